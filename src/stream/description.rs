//! The `[hot]` and `[cold]` tables.

use std::fmt;
use std::sync::Arc;

use super::absent::Absent;
use super::flow::{Flow, Inlet};
use super::fluid_key;
use super::inputs::{Conditions, Inputs, Margins};
use super::key::{StreamKey, stream_keys};
use super::medium::{Medium, Saturation};
use super::moist_air::{self, MoistAir};
use super::passage::Passage;
use super::single_phase::{self, NeededProperty, SinglePhase};
use super::two_phase::TwoPhase;
use super::wall::Wall;
use crate::base::error::{Error, Place, Result};
use crate::base::keys::{Field, Table};
use crate::base::text::{quoted, significant};
use crate::base::units::Dimension;
use crate::channel::{Calibration, Channel, ChannelId, Input};
use crate::physics::fluid::{Fluid, State};
use crate::physics::thermal::Side;
use crate::results::{Flag, Quantity, Worksheet};

/// The keys beyond the [`StreamKey`]s.
const OF_A_FLUID: &[&str] = &["fluid", "metered_at", "nozzles", "passage", "max_dp"];
const OF_A_WALL: &[&str] = &["loss"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SideKind {
    Fluid,
    Wall,
    Absent,
}

/// One side: what is measured of it, and the kind of thing that it is.
#[derive(Clone, Debug)]
pub struct Stream {
    pub inputs: Inputs,
    medium: Arc<dyn Medium>,
    presence: SideKind,
    max_dp: Option<f64>,
}

impl Stream {
    pub fn read(side: Side, field: &Field, channels: &mut [Channel]) -> Result<Self> {
        let table = field.table()?;
        table.only(&stream_keys())?;
        let fluid = table.optional("fluid", fluid_key::read)?;
        let inputs = Inputs::read(side, field, channels)?;
        let presence = if fluid.is_some() { SideKind::Fluid } else { SideKind::Wall };
        let medium: Arc<dyn Medium> = match fluid {
            Some(Fluid::Air) => Arc::new(MoistAir::new(&inputs)?),
            Some(fluid) => match TwoPhase::new(&fluid, &inputs)? {
                Some(side) => Arc::new(side),
                None => Arc::new(SinglePhase::new(fluid, &inputs)?),
            },
            None if inputs.first_of(&[StreamKey::Wall, StreamKey::Power]).is_some() => {
                Arc::new(Wall::read(&table, &inputs)?)
            }
            None => {
                return Err(table.lacks(&["fluid"]).help("add `fluid`; or for a solid surface, its `wall` temperature or its heater's `power`"));
            }
        };
        let max_dp = table.optional("max_dp", |field| field.positive(Dimension::PRESSURE))?;
        let stream = Self { inputs, medium, presence, max_dp };
        stream.refuse_strays(&table).map(|()| stream)
    }

    /// A side that the rig file, which starts at `place`, leaves out.
    pub fn absent(side: Side, place: &Place) -> Self {
        Self {
            inputs: Inputs::none(side, place),
            medium: Arc::new(Absent),
            presence: SideKind::Absent,
            max_dp: None,
        }
    }

    /// Refuses a key that belongs to another kind of side.
    fn refuse_strays(&self, table: &Table) -> Result<()> {
        let inputs =
            StreamKey::ALL.iter().filter(|&&key| !self.medium.takes(key)).map(|key| key.name());
        let others: &[&str] = match self.presence {
            SideKind::Fluid if self.is_isothermal() => &["loss", "passage"],
            SideKind::Fluid => OF_A_WALL,
            _ => OF_A_FLUID,
        };
        let Some(stray) = inputs.chain(others.iter().copied()).find_map(|key| table.nested(key))
        else {
            return Ok(());
        };
        let is_air_key =
            StreamKey::ALL.iter().any(|&key| key.name() == stray.key() && key.is_of_humidity());
        let key = quoted(stray.key());
        Err(match self.presence {
            _ if is_air_key => stray
                .error(format!("{key} is only for air"))
                .help("remove it, or set fluid = \"air\""),
            SideKind::Fluid => stray
                .error(format!("{key} is not for {}", self.fluid()))
                .help("remove it; docs/rig-file.md lists the keys of each kind of side"),
            _ => stray
                .error(format!("{key} is not for a side with no `fluid`"))
                .help("remove it, or add the `fluid`"),
        })
    }

    /// Whether the rig file describes this side at all.
    pub fn is_present(&self) -> bool {
        self.presence != SideKind::Absent
    }

    pub fn has_fluid(&self) -> bool {
        self.presence == SideKind::Fluid
    }

    pub fn is_wall(&self) -> bool {
        self.presence == SideKind::Wall
    }

    pub fn passage(&self) -> Option<&Passage> {
        self.inputs.passage.as_ref()
    }

    /// The conductance to the room that is taken off its duty, W/K.
    pub fn loss(&self) -> Option<f64> {
        self.medium.loss()
    }

    /// Whether the rig measures all that its duty needs.
    pub fn has_duty(&self) -> bool {
        self.unknowns().is_empty()
    }

    /// A sentence on why its duty is not measured, and what is found in its place.
    pub fn why_no_duty(&self) -> String {
        let side = self.side();
        let cause = match self.unknowns()[..] {
            _ if self.is_wall() => "The wall has no `power`".into(),
            [] => format!("The {side} side's readings give no duty, and the other side's is used"),
            [StreamKey::Flow]
                if self.is_isothermal()
                    && (*self.fluid() == Fluid::Steam || !self.follows_path()) =>
            {
                format!("The {}'s flow is not measured", self.fluid())
            }
            [StreamKey::Flow] => format!("The {side} flow is found from the other side's duty"),
            [StreamKey::TIn] => format!("The {side} inlet is found from the other side's duty"),
            [_] => format!("The {side} outlet is found from the other side's duty"),
            _ => format!("The {side} stream's duty is not measured"),
        };
        cause + ", so there is no balance to check."
    }

    /// The inputs that its duty rests on.
    pub fn duty_inputs(&self) -> impl Iterator<Item = (StreamKey, &Input)> {
        self.medium
            .duty_keys(&self.inputs)
            .into_iter()
            .filter_map(|key| Some((key, self.input(key)?)))
    }

    /// What it adds to the results of every rig.
    pub fn results(&self) -> Vec<Quantity> {
        use Quantity::*;
        let mut results = self.medium.results(&self.inputs);
        if self.passage().is_some() {
            results.extend(self.side().pick(
                [VHot, ReHot, PrHot, HHot, NuHot, FHot, DpHot],
                [VCold, ReCold, PrCold, HCold, NuCold, FCold, DpCold],
            ));
        }
        results
    }

    pub fn side(&self) -> Side {
        self.inputs.side
    }

    pub fn fluid(&self) -> &Fluid {
        self.medium.fluid()
    }

    /// Whether it stays at one temperature, so that its capacity rate is endless.
    pub fn is_isothermal(&self) -> bool {
        self.medium.is_isothermal()
    }

    pub fn input(&self, key: StreamKey) -> Option<&Input> {
        self.inputs.get(key)
    }

    /// The channels that any of these keys name.
    pub fn channels(&self, keys: &[StreamKey]) -> impl Iterator<Item = ChannelId> {
        keys.iter().filter_map(|&key| self.input(key)).flat_map(Input::channels)
    }

    /// The one hygrometer whose reading is free to set, and what it reads in air of a given state.
    pub fn hygrometer(&self) -> Option<(StreamKey, impl Fn(State) -> f64)> {
        let (key, _) = self
            .inputs
            .first_of(&StreamKey::HYGROMETERS)
            .or(self.inputs.first_of(&StreamKey::OUTLET_HUMIDITY))?;
        Some((key, move |state| moist_air::reading(key, state)))
    }

    /// Whether its end states may lie off its saturation temperature.
    pub fn follows_path(&self) -> bool {
        self.medium.follows_path(&self.inputs)
    }

    /// Whether it is cooled air whose loss of water is measured, which needs [`Conditions::facing`].
    pub fn needs_other_inlet(&self) -> bool {
        self.medium.needs_other_inlet(&self.inputs)
    }

    pub fn has_margins(&self) -> bool {
        self.follows_path() && *self.fluid() != Fluid::Steam
            || moist_air::measures_change(&self.inputs)
    }

    /// Its margins, whose limits come back in [`Conditions::doubts`]; none if it has no threshold.
    pub fn margins(&self, now: Conditions) -> Option<Margins> {
        self.medium.margins(&self.inputs, now)
    }

    /// An error that points at the table's heading.
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.inputs.error(message)
    }

    /// The keys that are absent, of those that fix its duty.
    pub fn unknowns(&self) -> Vec<StreamKey> {
        self.medium.unknowns(&self.inputs)
    }

    /// Those of the [`unknowns`](Self::unknowns) that its ends and its capacity rate need.
    pub fn lacking(&self) -> Vec<StreamKey> {
        self.medium.lacking(&self.inputs)
    }

    /// What to do about the keys that are [`lacking`](Self::lacking).
    pub fn advice(&self) -> &'static str {
        self.medium.advice()
    }

    /// Refuses a user's own fluid that lacks what a film's correlation needs.
    pub fn require_transport(&self, purpose: &str) -> Result<()> {
        let needed =
            [NeededProperty::Density, NeededProperty::Viscosity, NeededProperty::Conductivity];
        match self.presence {
SideKind::Wall => Err(self.error(format!("{purpose} has a fluid on both sides")).help("against a wall, use type = \"generic\" with its `area`, and give the stream a `passage`")),
_ if self.is_isothermal() || matches!(self.fluid(), Fluid::Refrigerant(_)) => Ok(()),
_ => single_phase::require(self.fluid(), &self.inputs, &needed, purpose),
}
    }

    /// Checks what depends on whether the flow is of mass or of volume.
    pub fn check_flow(&self, calibration: &Calibration) -> Result<()> {
        let Some(flow) = self.input(StreamKey::Flow) else {
            return Ok(());
        };
        let dimension = flow.dimension(calibration);
        if flow.terms.iter().any(|term| term.dimension(calibration) != dimension) {
            return Err(flow
                .error("a mass flow and a volume flow cannot be averaged")
                .help("list meters of one kind"));
        }
        match dimension {
            Dimension::MASS_FLOW => Ok(()),
            _ => self.medium.check_volume_flow(&self.inputs),
        }
    }

    /// The side as it enters. Whatever the rig or the readings lack is NaN.
    pub fn inlet(&self, now: Conditions, sheet: &mut Worksheet) -> Inlet<'_> {
        self.medium.inlet(&self.inputs, now, sheet)
    }

    /// The side from its inlet to its measured outlet.
    pub fn flow(&self, now: Conditions, sheet: &mut Worksheet) -> Flow<'_> {
        self.medium.flow(&self.inputs, now, sheet)
    }

    /// The heat that it gives up if hot, or takes up if cold; none if the rig does not measure it.
    pub fn duty(&self, flow: &Flow, now: Conditions, sheet: &mut Worksheet) -> Option<f64> {
        self.medium.duty(&self.inputs, flow, now, sheet)
    }

    /// The same side with the flow or the outlet that the rig does not measure, found from `duty`.
    pub fn completed<'a>(
        &'a self,
        flow: Flow<'a>,
        duty: f64,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        self.medium.completed(&self.inputs, flow, duty, now, sheet)
    }

    /// Flags a pressure drop that is negative, or more than the stream may lose.
    pub fn check_drop(&self, dp: f64, sheet: &mut Worksheet) {
        if dp < 0.0 {
            let (side, dp) = (self.side(), significant(dp, 3));
            sheet.flag(Flag::OutOfRange, format_args!(
"The {side} stream's pressure drop reads {dp} Pa, so it has no friction factor: the taps may be swapped, or the gauge needs zeroing."));
        }
        if let Some(most) = self.max_dp.filter(|&most| dp > most) {
            let [dp, most] = [dp, most].map(|pascals| significant(pascals / 1e3, 4));
            let side = self.side();
            let note =
                format_args!("The {side} stream loses {dp} kPa, and its `max_dp` is {most} kPa.");
            sheet.flag(Flag::DpLimit, note);
        }
    }

    /// The keys whose values the exchanger settles, and which a simulation cannot set.
    pub fn settled(&self) -> Vec<StreamKey> {
        self.medium.settled(&self.inputs)
    }

    /// What its instruments would read once `flow` has exchanged `duty`. Pressures are absolute.
    pub fn readings(&self, flow: &Flow, duty: f64, now: Conditions) -> Vec<(StreamKey, f64)> {
        self.medium.readings(&self.inputs, flow, duty, now)
    }

    /// A usual state for a side whose pressure sets its temperature.
    pub fn usual_saturation(&self) -> Option<Saturation> {
        self.medium.usual_saturation(self.side())
    }
}

impl fmt::Display for Stream {
    /// What the side is, in a few words.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.presence {
            SideKind::Fluid => self.fluid().fmt(f),
            SideKind::Wall if self.inputs.has(StreamKey::Power) => {
                f.write_str("an electric heater")
            }
            SideKind::Wall => f.write_str("a wall"),
            SideKind::Absent => f.write_str("not described"),
        }
    }
}
