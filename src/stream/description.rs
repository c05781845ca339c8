//! The `[hot]` and `[cold]` tables.

use std::fmt;
use std::sync::Arc;

use super::context::{SideContext, Upstream};
use super::flow::Flow;
use super::inlet::{Inlet, SideState};
use super::inputs::Inputs;
use super::key::{OF_AIR, StreamKey, of_side, stream_keys};
use super::medium::{Medium, Outline, SideKind};
use super::passage::Passage;
use super::readings::{Conditions, Margins, SideReadings};
use super::single_phase::{self, NeededProperty};
use super::supply::Supply;
use super::wall::{self, Absent};
use super::{fluid_key, moist_air, two_phase};
use crate::base::error::{Error, Place, Result};
use crate::base::keys::{Field, Key, Table};
use crate::base::text::quoted;
use crate::base::units::Dimension;
use crate::channel::{Channel, ChannelId, Conversion, Input};
use crate::physics::fluid::{Fluid, State};
use crate::physics::thermal::Side;
use crate::results::{Note, Quantity, SurfaceScope, Worksheet};

/// The reader of one kind of side, which gives none for a side of another kind.
type MediumReader = fn(Option<&Fluid>, &Inputs, &Table) -> Result<Option<Arc<dyn Medium>>>;

/// The first that takes a side has it.
const MEDIA: [MediumReader; 4] = [wall::read, moist_air::read, two_phase::read, single_phase::read];

/// One side: what is measured of it, and the kind of thing that it is.
#[derive(Clone, Debug)]
pub struct Stream {
    pub inputs: Inputs,
    pub outline: Outline,
    medium: Arc<dyn Medium>,
    max_dp: Option<f64>,
}

impl Stream {
    pub fn read(
        side: Side,
        field: &Field,
        context: SideContext,
        channels: &mut [Channel],
    ) -> Result<Self> {
        let table = field.table()?;
        table.only(&stream_keys())?;
        let fluid = table.optional(of_side::FLUID, fluid_key::read)?;
        let fluid = match (fluid, &context.upstream) {
            (Some(own), Some(upstream)) if own != upstream.fluid => {
                let fault = format!(
                    "this side comes from {}, which is {}",
                    quoted(&upstream.name),
                    upstream.fluid
                );
                return Err(table
                    .error_at(of_side::FLUID, fault)
                    .help("remove `fluid`, or correct `from`"));
            }
            (own, upstream) => own.or(upstream.as_ref().map(|upstream| upstream.fluid.clone())),
        };
        let inputs = Inputs::read(side, field, context, channels)?;
        let medium =
            MEDIA.iter().find_map(|read| read(fluid.as_ref(), &inputs, &table).transpose());
        let medium = medium.ok_or_else(|| {
            table.lacks(&[of_side::FLUID]).help("add `fluid`; or for a solid surface, its `wall` temperature or its heater's `power`")
        })??;
        let max_dp =
            table.optional(of_side::MAX_DP, |field| field.positive(Dimension::PRESSURE))?;
        let stream = Self { outline: medium.outline(&inputs), inputs, medium, max_dp };
        stream.refuse_strays(&table).map(|()| stream)
    }

    /// What a side that comes from this one, which has this `name`, takes from it.
    pub fn as_upstream(&self, name: String) -> Upstream {
        let (is_humid, may_change_phase) =
            (self.outline.results.contains(&Quantity::WIn), self.may_change_phase());
        let has_pressure = self.inputs.has(StreamKey::Pressure);
        Upstream { name, fluid: self.fluid().clone(), is_humid, has_pressure, may_change_phase }
    }

    /// A side that the rig file, which starts at `place`, leaves out.
    pub fn absent(side: Side, place: &Place) -> Self {
        let inputs = Inputs::none(side, place);
        Self { outline: Absent.outline(&inputs), inputs, medium: Arc::new(Absent), max_dp: None }
    }

    /// Refuses a key that belongs to another kind of side.
    fn refuse_strays(&self, table: &Table) -> Result<()> {
        let is_among = |keys: &[Key], field: &Field| keys.iter().any(|key| key.name == field.key());
        let Some(stray) = table.fields().find(|field| !is_among(&self.outline.keys, field)) else {
            return Ok(());
        };
        let (fault, help) = match self.has_fluid() {
            _ if is_among(OF_AIR, &stray) => {
                ("is only for air".into(), "remove it, or set fluid = \"air\"")
            }
            true => (
                format!("is not for {}", self.fluid()),
                "remove it; docs/rig-file.md lists the keys of each kind of side",
            ),
            false => ("is not for a side with no `fluid`".into(), "remove it, or add the `fluid`"),
        };
        Err(stray.error(format!("{} {fault}", quoted(stray.key()))).help(help))
    }

    /// Drops every input that needs a log, and returns those that fall back on a default.
    pub fn drop_channels(&mut self) -> Vec<StreamKey> {
        let defaulted = self.inputs.drop_channels();
        self.outline = self.medium.outline(&self.inputs);
        defaulted
    }

    /// Whether the rig file describes this side at all.
    pub fn is_present(&self) -> bool {
        self.outline.kind != SideKind::Absent
    }

    pub fn has_fluid(&self) -> bool {
        self.is_present() && !self.is_wall()
    }

    pub fn is_wall(&self) -> bool {
        self.outline.kind == SideKind::Wall
    }

    /// Whether it is steam or a refrigerant, which may condense or boil.
    pub fn may_change_phase(&self) -> bool {
        matches!(self.outline.kind, SideKind::Saturated | SideKind::WithEnds)
    }

    /// Whether it is such a side, and its end states may lie off its saturation temperature.
    pub fn has_ends(&self) -> bool {
        self.outline.kind == SideKind::WithEnds
    }

    /// Whether it is a refrigerant whose end states show which phases it has.
    pub fn has_phases_to_find(&self) -> bool {
        self.has_ends() && *self.fluid() != Fluid::Steam
    }

    pub fn passage(&self) -> Option<&Passage> {
        self.inputs.passage.as_ref()
    }

    /// Whether the rig measures its pressure drop.
    pub fn has_drop(&self) -> bool {
        self.inputs.has(StreamKey::Dp)
            || self.inputs.has(StreamKey::Pressure) && self.inputs.has(StreamKey::PressureOut)
    }

    /// Whether the rig settles the pressure at its outlet.
    pub fn has_outlet_pressure(&self) -> bool {
        self.inputs.has(StreamKey::Dp) || self.inputs.has(StreamKey::PressureOut)
    }

    /// Whether a temperature, and no quality, gives the state at its inlet.
    pub fn has_inlet_temperature(&self) -> bool {
        self.inputs.has(StreamKey::TIn) && !self.inputs.has(StreamKey::QualityIn)
    }

    /// Whether the rig measures all that its duty needs.
    pub fn has_duty(&self) -> bool {
        self.outline.unknowns.is_empty()
    }

    /// A sentence on why its duty is not measured, and what is found in its place.
    pub fn why_no_duty(&self) -> String {
        let side = self.side();
        let cause = match self.outline.unknowns[..] {
            _ if self.is_wall() => "The wall has no `power`".into(),
            [] => format!("The {side} side's readings give no duty, and the other side's is used"),
            [StreamKey::Flow]
                if self.may_change_phase()
                    && (*self.fluid() == Fluid::Steam || !self.has_ends()) =>
            {
                format!("The {}'s flow is not measured", self.fluid())
            }
            [StreamKey::Flow] => format!("The {side} flow is found from the other side's duty"),
            [StreamKey::RelativeHumidityOut] => {
                "The air's humidity is not measured at its outlet".into()
            }
            [StreamKey::TIn] => format!("The {side} inlet is found from the other side's duty"),
            [_] => format!("The {side} outlet is found from the other side's duty"),
            _ => format!("The {side} stream's duty is not measured"),
        };
        cause + ", so there is no balance to check."
    }

    /// The inputs that its duty rests on.
    pub fn duty_inputs(&self) -> impl Iterator<Item = (StreamKey, &Input)> {
        self.outline.duty_keys.iter().copied().filter_map(|key| Some((key, self.input(key)?)))
    }

    /// What it adds to the results of every rig.
    pub fn results(&self) -> Vec<Quantity> {
        let scope = SurfaceScope::of(self.side());
        let in_passage = scope.groups().chain(scope.correlated()).chain([
            scope.velocity,
            scope.film,
            scope.drop,
        ]);
        self.outline
            .results
            .iter()
            .copied()
            .chain(in_passage.filter(|_| self.passage().is_some()))
            .collect()
    }

    pub fn side(&self) -> Side {
        self.inputs.side
    }

    pub fn fluid(&self) -> &Fluid {
        self.medium.fluid()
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

    fn at<'r>(&self, conditions: &'r Conditions<'r>) -> SideReadings<'_, 'r> {
        SideReadings { inputs: &self.inputs, conditions }
    }

    /// Its margins, whose uncertainties come back in [`Conditions::margins_u95`]; none if it is near no threshold.
    pub fn margins(&self, now: &Conditions) -> Option<Margins> {
        self.medium.margins(self.at(now))
    }

    /// An error that points at the table's heading.
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.inputs.error(message)
    }

    /// Refuses a user's own fluid that lacks what a film's correlation needs.
    pub fn require_transport(&self, purpose: &str) -> Result<()> {
        let needed =
            [NeededProperty::Density, NeededProperty::Viscosity, NeededProperty::Conductivity];
        let help = "against a wall, use type = \"generic\" with its `area`, and give the stream a `passage`";
        match self.outline.kind {
            SideKind::Wall => {
                Err(self.error(format!("{purpose} has a fluid on both sides")).help(help))
            }
            _ if self.may_change_phase() || matches!(self.fluid(), Fluid::Refrigerant(_)) => Ok(()),
            _ => single_phase::require(self.fluid(), &self.inputs, &needed, purpose),
        }
    }

    /// Checks what depends on whether the flow is of mass or of volume.
    pub fn check_flow(&self, conversion: &Conversion) -> Result<()> {
        let Some(flow) = self.input(StreamKey::Flow) else {
            return Ok(());
        };
        let dimension = flow.dimension(conversion);
        if flow.terms.iter().any(|term| term.dimension(conversion) != dimension) {
            return Err(flow
                .error("a mass flow and a volume flow cannot be averaged")
                .help("list meters of one kind"));
        }
        match dimension {
            Dimension::MASS_FLOW => Ok(()),
            _ if dimension.is_standard_flow() => {
                self.inputs.standard.check(self.side(), flow, self.fluid(), dimension)
            }
            _ => self.medium.check_volume_flow(&self.inputs),
        }
    }

    /// The side as it enters. Whatever the rig or the readings lack is NaN.
    pub fn inlet(&self, now: &Conditions, sheet: &mut Worksheet) -> Inlet<'_> {
        self.medium.inlet(self.at(now), sheet)
    }

    /// The same, but a refrigerant that enters as a liquid or a vapour is an ordinary stream.
    pub fn entering(&self, now: &Conditions) -> Inlet<'_> {
        self.medium.entering(self.at(now))
    }

    /// What a prediction is given of it.
    pub fn supply(&self, now: &Conditions) -> Supply<'_> {
        let flow = self.has_ends().then(|| self.flow(now, &mut Worksheet::scratch()));
        flow.filter(Flow::can_be_followed)
            .map_or_else(|| self.supply_as_one_zone(now), |flow| flow.supply())
    }

    /// The same where it is not followed: in the phase that it enters in, or else at saturation.
    pub fn supply_as_one_zone(&self, now: &Conditions) -> Supply<'_> {
        match self.entering(now) {
            Inlet { state: SideState::TwoPhase { .. }, .. } => self.level_supply(now),
            inlet => Supply::Plain(inlet),
        }
    }

    /// Whether the rig file gives what its zones can be followed from: its flow, and the state at its inlet.
    pub fn can_be_followed(&self) -> bool {
        let inlet =
            self.inputs.first_of(&[StreamKey::TIn, StreamKey::QualityIn, StreamKey::TValve]);
        self.has_ends() && inlet.is_some() && self.inputs.is_metered()
    }

    /// The same at saturation throughout.
    pub fn level_supply(&self, now: &Conditions) -> Supply<'_> {
        let sheet = &mut Worksheet::scratch();
        let (inlet, flow) = (self.inlet(now, sheet), self.flow(now, sheet));
        flow.path()
            .map_or(Supply::Plain(inlet), |path| Supply::Held(inlet, path.flattened(inlet.side)))
    }

    /// The side from its inlet to its measured outlet.
    pub fn flow(&self, now: &Conditions, sheet: &mut Worksheet) -> Flow<'_> {
        self.medium.flow(self.at(now), sheet)
    }

    /// The heat that it gives up if hot, or takes up if cold; none if the rig does not measure it.
    pub fn duty(&self, flow: &Flow, now: &Conditions, sheet: &mut Worksheet) -> Option<f64> {
        self.medium.duty(self.at(now), flow, sheet)
    }

    /// The same side with the flow or the outlet that the rig does not measure, found from `duty`.
    pub fn completed<'a>(
        &'a self,
        flow: Flow<'a>,
        duty: f64,
        now: &Conditions,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        self.medium.completed(self.at(now), flow, duty, sheet)
    }

    /// Flags a pressure drop that is negative, or more than the stream may lose.
    pub fn check_drop(&self, dp: f64, sheet: &mut Worksheet) {
        if dp < 0.0 {
            sheet.flag(Note::NegativeDrop { side: self.side(), dp });
        }
        if let Some(most) = self.max_dp.filter(|&most| dp > most) {
            sheet.flag(Note::LargeDrop { side: self.side(), dp, most });
        }
    }

    /// What its instruments would read once `flow` has exchanged `duty`. Pressures are absolute.
    pub fn readings(&self, flow: &Flow, duty: f64, now: &Conditions) -> Vec<(StreamKey, f64)> {
        self.medium.readings(self.at(now), flow, duty)
    }
}

impl fmt::Display for Stream {
    /// What the side is, in a few words.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.outline.kind {
            SideKind::Wall if self.inputs.has(StreamKey::Power) => {
                f.write_str("an electric heater")
            }
            SideKind::Wall => f.write_str("a wall"),
            SideKind::Absent => f.write_str("not described"),
            _ => self.fluid().fmt(f),
        }
    }
}
