//! Which correlations give the film and the friction of a side that condenses or boils, and their values on a surface.

use super::surface::{TwoPhaseSurface, check_range};
use crate::base::error::Result;
use crate::base::keys::{Field, Table, Task, keys};
use crate::base::text::{join_or, quoted};
use crate::physics::fluid::Fluid;
use crate::physics::thermal::two_phase::{
    BothPhases, Confinement, FILMS, FRICTIONS, FilmLaw, TwoPhaseFilm, TwoPhaseFlow,
    TwoPhaseFriction,
};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Worksheet};
use crate::stream::Stream;

keys! { pub mod key in "two-phase models":
    TWO_PHASE_MODEL "two_phase_model": Word(|| FILMS.iter().map(|film| film.model.name).collect()).key().otherwise("the first that applies") =>
        "the [correlation](two-phases.md#correlations) for a film that condenses or boils";
    TWO_PHASE_FRICTION "two_phase_friction": Word(|| FRICTIONS.iter().map(|own| own.model.name).collect()).key().or("muller-steinhagen-heck") =>
        "the same for its friction in a tube: `muller-steinhagen-heck` or `friedel`";
}

#[derive(Clone, Debug)]
pub struct TwoPhaseModels {
    /// None for a side that keeps its phase, whose film is given, or whose surface has no correlation.
    pub films: Sides<Option<&'static TwoPhaseFilm>>,
    pub friction: &'static TwoPhaseFriction,
}

/// What the rest of the rig file says of one side.
#[derive(Clone, Copy)]
pub struct TwoPhaseSide<'a> {
    pub stream: &'a Stream,
    pub surface: Option<TwoPhaseSurface>,
    pub has_given_film: bool,
    /// Whether a reduction takes its film as known, or else finds it.
    pub is_known: bool,
    pub is_sought: bool,
}

impl TwoPhaseModels {
    pub fn none() -> Self {
        Self { films: Sides::default(), friction: &FRICTIONS[0] }
    }

    pub fn read(table: &Table, sides: &Sides<TwoPhaseSide>) -> Result<Self> {
        let named = table.optional(key::TWO_PHASE_MODEL, |field| read_film(field, sides))?;
        let frictions: Vec<_> = FRICTIONS.iter().map(|own| (own.model.name, own)).collect();
        let friction = table.read(key::TWO_PHASE_FRICTION, |field| field.choice(&frictions))?;
        let films = Sides::new(|side| {
            let own = named.filter(|film| film.side == side).or(sides[side].suited().next());
            own.filter(|_| !sides[side].has_given_film)
        });
        let uses = |side: Side, task: Task| {
            films[side].is_some() && (task.predicts() || sides[side].is_known)
        };
        table.idle_if(
            |task| !named.is_some_and(|film| uses(film.side, task)),
            &[key::TWO_PHASE_MODEL],
        );
        let has_friction = |task| Side::BOTH.iter().any(|&side| sides[side].has_friction(task));
        table.idle_if(|task| !has_friction(task), &[key::TWO_PHASE_FRICTION]);
        for side in Side::BOTH {
            sides[side].caution(table, |task| uses(side, task));
            let default = films[side]
                .filter(|_| sides[side].is_known && named.is_none_or(|film| film.side != side));
            table.caution_if(|task| task.measures() && task != Task::Compare && default.is_some(), || {
 let (name, does) = (quoted(default.map_or("", |film| film.model.name)), side.pick("condenses", "boils"));
 format!("Where the {side} side {does}, its film is taken from {name}, to find the other. Choose another with `two_phase_model`, or find this one with `find`.")
});
        }
        Ok(Self { films, friction })
    }

    /// Every one that could stand in for one in use.
    pub fn all(&self) -> impl Iterator<Item = &'static TwoPhaseFilm> {
        let is_like = |film: &&TwoPhaseFilm| {
            self.films[film.side].is_some_and(|own| own.confinement == film.confinement)
        };
        FILMS.iter().filter(is_like)
    }
}

fn read_film(field: &Field, sides: &Sides<TwoPhaseSide>) -> Result<&'static TwoPhaseFilm> {
    let film =
        field.choice(&FILMS.iter().map(|film| (film.model.name, film)).collect::<Vec<_>>())?;
    let suited: Vec<_> = Side::BOTH
        .iter()
        .flat_map(|&side| sides[side].suited())
        .map(|own| own.model.name)
        .collect();
    if suited.contains(&film.model.name) {
        return Ok(film);
    }
    let help = match suited.is_empty() {
        true => "none applies here: they need steam or a refrigerant, and an exchanger with a geometry or a heated tube with `stations`".into(),
        false => format!("use {}", join_or(suited.into_iter().map(quoted))),
    };
    Err(field
        .error(format!(
            "{} is for {}, which this rig does not have",
            quoted(film.model.name),
            film.purpose()
        ))
        .help(help))
}

impl TwoPhaseSide<'_> {
    fn suited(&self) -> impl Iterator<Item = &'static TwoPhaseFilm> {
        let confinement = self
            .surface
            .filter(|_| self.stream.may_change_phase())
            .map(|own| own.shape.confinement);
        FILMS.iter().filter(move |film| {
            film.side == self.stream.side() && Some(film.confinement) == confinement
        })
    }

    fn is_followed(&self, task: Task) -> bool {
        self.stream.has_ends()
            && self.surface.is_some()
            && (task.predicts() || self.is_known || self.is_sought)
    }

    fn has_friction(&self, task: Task) -> bool {
        self.surface.is_some_and(TwoPhaseSurface::has_friction)
            && (self.is_followed(task) || self.stream.may_change_phase() && task.predicts())
    }

    /// What its zones and its correlation leave out.
    fn caution(&self, table: &Table, is_correlated: impl Fn(Task) -> bool) {
        let (stream, side) = (self.stream, self.stream.side());
        let is_blend = matches!(stream.fluid(), Fluid::Refrigerant(fluid) if fluid.is_blend());
        table.caution_if(|task| is_blend && is_correlated(task), || format!(
            "{} is a blend. The two-phase correlations leave out its resistance to mass transfer, so their film is too high if its glide is large.", stream.fluid()));
        let enters_hot =
            side == Side::Hot && stream.has_inlet_temperature() && !self.has_given_film;
        table.caution_if(|task| enters_hot && self.is_followed(task), ||
            "Any superheated vapour is taken to cool as a dry gas. What condenses early, on a cold wall, is not counted.".into());
        let is_unmeasured = !stream.has_outlet_pressure() && (self.is_known || self.is_sought);
        table.caution_if(|task| task.measures() && is_unmeasured && self.is_followed(task) && self.has_friction(task), || format!(
            "`{side}.dp` is not measured, so where that side changes phase, the films by difference rest on its predicted drop. Measure it, or give dp = \"0 Pa\"."));
    }
}

impl TwoPhaseSurface {
    pub fn has_friction(self) -> bool {
        self.shape.confinement == Confinement::InTubes
    }

    /// A stream of this `mass_flow`, at one place on it.
    pub fn flow<'a>(
        &self,
        mass_flow: f64,
        quality: f64,
        [phases, typical]: [&'a BothPhases; 2],
    ) -> TwoPhaseFlow<'a> {
        TwoPhaseFlow {
            shape: self.shape,
            phases,
            typical,
            quality,
            mass_flux: mass_flow / self.flow_area,
        }
    }

    /// Flags what lies outside the correlation's range.
    pub fn film(&self, film: &TwoPhaseFilm, flow: &TwoPhaseFlow, sheet: &mut Worksheet) -> FilmLaw {
        check_range(&film.model, &flow.variables(), sheet);
        self.unlike
            .into_iter()
            .for_each(|shape| sheet.flag(Note::Borrowed { model: film.model.name, shape }));
        film.at(flow)
    }

    /// The loss to friction if all of its length were as this place is; NaN where no correlation applies.
    pub fn drop(&self, friction: &TwoPhaseFriction, flow: &TwoPhaseFlow) -> f64 {
        let dynamic =
            flow.mass_flux.powi(2) / (2.0 * flow.phases.homogeneous_density(flow.quality));
        if self.has_friction() {
            friction.gradient(flow) * self.length + self.turning * dynamic
        } else {
            f64::NAN
        }
    }
}
