//! Where each film comes from: the rig file, the user's own model, a published one, or the test.

use std::sync::Arc;

use super::own_model::OwnModel;
use super::two_phase::TwoPhaseModels;
use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Key, Table, Task, keys};
use crate::base::units::Dimension;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::{Side, Sides};
use crate::results::SurfaceScope;
use crate::stream::{Stream, StreamKey};

keys! { pub mod tube_key in "films of tubes":
    TUBE_SIDE "tube_side": Word(|| words(&SIDES)).key().otherwise("for a coil, the side that is not air") =>
        "the stream that is inside the tubes: `hot` or `cold`";
    FIND "find": Word(|| words(&SOUGHT)).key().or("shell") =>
        "the film coefficient that `reduce` [finds by difference](methods.md#the-outside-film-by-difference): `shell` (outside the tubes) or `tube`";
    TUBE_SIDE_UNCERTAINTY "tube_side_uncertainty": AMOUNT.otherwise("10 %, [more in slow flow](models.md#smooth-tubes), and 30 % in two phases") =>
        "the 95 % uncertainty of the tube's film, when the outside one is found";
    SHELL_SIDE_UNCERTAINTY "shell_side_uncertainty": AMOUNT.or("25 %") =>
        r#"the 95 % uncertainty of the outside film, with `find = "tube"`"#;
    H_TUBE "h_tube" H_SHELL "h_shell": AMOUNT =>
        "a film coefficient to use in place of the correlation, in every zone. Its own `±` replaces the uncertainty above";
    PUMP_EFFICIENCY "pump_efficiency": AMOUNT.or("80 %") => "the efficiency of the pumps, for the pumping power";
}

keys! { pub mod side_key in "films of sides":
    H_HOT "h_hot" H_COLD "h_cold": AMOUNT =>
        "a film coefficient to use in place of a formula. With one given for plates, `reduce` finds the other";
}

const SIDES: [(&str, Side); 2] = [("hot", Side::Hot), ("cold", Side::Cold)];
/// Whether the tube's film is the known one.
const SOUGHT: [(&str, bool); 2] = [("shell", true), ("tube", false)];

/// How a type's surfaces are named, and so which keys give their films.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilmKeys {
    Tubes,
    /// The same, with air usually outside.
    TubesInAir,
    /// Each by its stream. If one film alone is given, a test finds the other.
    Channels,
    /// Each by its stream, with films only for a prediction.
    Passages,
}

impl FilmKeys {
    pub fn has_tubes(self) -> bool {
        matches!(self, Self::Tubes | Self::TubesInAir)
    }
}

/// A film coefficient in place of a surface's correlation: the rig file's, or the mean of many local ones.
#[derive(Clone, Copy, Debug)]
pub struct GivenFilm {
    pub h: f64,
    /// Whether it has a `±`, which then stands in for any default uncertainty.
    pub has_u95: bool,
    pub origin: &'static str,
}

impl GivenFilm {
    pub fn found(origin: &'static str, h: f64) -> Self {
        Self { h, has_u95: false, origin }
    }

    fn read(table: &Table, key: Key) -> Result<Option<Self>> {
        table.optional(key, |field| {
            let has_u95 = field.measure().is_ok_and(|measure| measure.limit.is_some());
            Ok(Self {
                h: field.positive(Dimension::COEFFICIENT)?,
                has_u95,
                origin: "from the rig file",
            })
        })
    }
}

#[derive(Clone, Debug)]
pub struct FilmSources {
    pub keys: FilmKeys,
    /// The stream on a body's first surface.
    pub first: Side,
    pub given: Sides<Option<GivenFilm>>,
    /// The side whose film is taken off a measured resistance, to leave the other's.
    pub known: Option<Side>,
    /// The relative 95 % uncertainty of that film; none to suit the flow.
    pub known_u95: Option<f64>,
    /// Laid over the published model.
    pub own: Option<Arc<OwnModel>>,
    pub pump_efficiency: f64,
    measures_second_drop: bool,
    pub two_phase: TwoPhaseModels,
    /// Whether each side's end states may lie in different phases.
    has_ends: Sides<bool>,
    /// Each station's distance, and its share of the heated length.
    pub stations: Option<Arc<[[f64; 2]]>>,
}

impl FilmSources {
    pub fn read(
        table: &Table,
        keys: FilmKeys,
        streams: &Sides<Stream>,
        own: Option<Arc<OwnModel>>,
    ) -> Result<Self> {
        let given = Sides::default();
        let none = Self {
            keys,
            first: Side::Hot,
            given,
            known: None,
            known_u95: None,
            own,
            pump_efficiency: f64::NAN,
            measures_second_drop: false,
            two_phase: TwoPhaseModels::none(),
            has_ends: Sides::new(|side| streams[side].has_ends()),
            stations: streams.hot.inputs.stations.as_ref().map(|own| {
                own.all
                    .iter()
                    .map(|station| [station.at, station.at.max(0.0) / own.heated_length])
                    .collect()
            }),
        };
        if keys.has_tubes() {
            return none.in_tubes(table, streams);
        }
        let given = Sides::try_new(|side| {
            GivenFilm::read(table, side.pick(side_key::H_HOT, side_key::H_COLD))
        })?;
        let is_alone = |side: &Side| given[*side].is_some() && given[side.other()].is_none();
        let known = Side::BOTH.into_iter().find(is_alone).filter(|_| keys == FilmKeys::Channels);
        table.idle_if(|task| !task.predicts() && known.is_none(), side_key::ALL);
        Ok(Self { given, known, ..none })
    }

    fn in_tubes(self, table: &Table, streams: &Sides<Stream>) -> Result<Self> {
        use tube_key::*;
        let air = |side: Side| *streams[side].fluid() == Fluid::Air;
        let is_usual =
            |&side: &Side| self.keys == FilmKeys::TubesInAir && air(side.other()) && !air(side);
        let stated = table.optional(TUBE_SIDE, |field| field.choice(&SIDES))?;
        let first = stated.or(Side::BOTH.into_iter().find(is_usual)).ok_or_else(|| {
            table.lacks(&[TUBE_SIDE]).help("say which stream is in the tubes: \"hot\" or \"cold\"")
        })?;
        let given = Sides::try_new(|side| {
            GivenFilm::read(table, if side == first { H_TUBE } else { H_SHELL })
        })?;
        let (inside, outside) = (
            table.optional(TUBE_SIDE_UNCERTAINTY, Field::fraction)?,
            table.read(SHELL_SIDE_UNCERTAINTY, |field| field.fraction())?,
        );
        let (known, known_u95, [stating, other, sought]) =
            match table.read(FIND, |field| field.choice(&SOUGHT))? {
                true => (first, inside, [TUBE_SIDE_UNCERTAINTY, SHELL_SIDE_UNCERTAINTY, H_SHELL]),
                false => (
                    first.other(),
                    Some(outside),
                    [SHELL_SIDE_UNCERTAINTY, TUBE_SIDE_UNCERTAINTY, H_TUBE],
                ),
            };
        table.idle_if(|task| task.measures(), &[PUMP_EFFICIENCY]);
        table.idle_if(|task| !task.measures(), &[FIND]);
        table.idle_if(
            |task| !task.measures() || given[known].is_some_and(|film| film.has_u95),
            &[stating],
        );
        table.idle_if(|_| true, &[other]);
        table.idle_if(|task| !task.predicts(), &[sought]);
        let efficiency =
            |field: &Field| field.fraction().and_then(|_| field.positive(Dimension::NONE));
        Ok(Self {
            first,
            given,
            known: Some(known),
            known_u95,
            pump_efficiency: table.read(PUMP_EFFICIENCY, efficiency)?,
            measures_second_drop: streams[first.other()].inputs.has(StreamKey::Dp),
            ..self
        })
    }

    /// Whether `task` works out films, and so takes the wall and any fouling into account.
    pub fn serve(&self, task: Task) -> bool {
        task.predicts() || self.known.is_some()
    }

    /// Whether a test finds the film of a side whose zones of one phase take their published films.
    pub fn seeks_zones(&self) -> bool {
        self.known.is_some_and(|known| self.has_ends[known.other()])
    }

    /// Whether the user's own model has a formula for the film of this scope.
    pub fn has_own_film(&self, scope: &SurfaceScope) -> bool {
        self.own.as_ref().is_some_and(|own| own.gives_film(scope))
    }

    /// Whether `task` takes the film outside the tubes, which has this `scope`, from the published model.
    pub fn models_outside(&self, scope: &SurfaceScope, task: Task) -> bool {
        let outside = self.first.other();
        (task.predicts() || self.known == Some(outside) || self.seeks_zones())
            && self.given[outside].is_none()
            && !self.has_own_film(scope)
    }

    /// Whether `task` measures or predicts the pressure drop outside the tubes.
    pub fn has_outside_drop(&self, task: Task) -> bool {
        task.predicts() || self.measures_second_drop
    }

    /// Refuses to predict a `stream` that condenses or boils on a surface of this `scope`, unless its film is given or correlated.
    pub fn require_given(&self, stream: &Stream, scope: &SurfaceScope) -> Result<()> {
        let (fluid, key) = (stream.fluid(), scope.film.name());
        let side = stream.side();
        (self.given[side].is_some() || self.two_phase.films[side].is_some())
            .then_some(())
            .ok_or_else(|| {
                Error::input(format!(
                    "no correlation here covers {fluid} that {} on this surface",
                    side.pick("condenses", "boils")
                ))
                .help(format!("give that side's film coefficient, as in {key} = \"8000 W/(m2 K)\""))
            })
    }

    /// Refuses to predict a `stream` on a surface of this `scope`, if nothing gives its film.
    pub fn require_film(&self, stream: &Stream, scope: &SurfaceScope) -> Result<()> {
        let (side, key) = (stream.side(), scope.film.name());
        match &self.own {
            _ if !stream.has_fluid() || self.given[side].is_some() => Ok(()),
            Some(own)
                if self.keys == FilmKeys::Passages
                    && !own.gives_film(scope)
                    && self.stations.is_none() =>
            {
                let name = &own.name;
                Err(Error::input(format!("the model `{name}` leaves the {side} film unknown"))
                    .help(format!("give `{key}` in [exchanger], or a formula for `nu_{side}` in [models.{name}]")))
            }
            // The readings may show that it stays in one phase.
            _ if stream.may_change_phase()
                && !stream.has_phases_to_find()
                && self.stations.is_none() =>
            {
                self.require_given(stream, scope)
            }
            _ => Ok(()),
        }
    }
}
