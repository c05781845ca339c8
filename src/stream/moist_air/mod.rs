//! Air, with the water vapour that it carries and any that it leaves on a cold surface.

mod water;

use std::sync::Arc;

use water::{
    Excess, leaves_saturated, may_condense, measured_outlet, measures_change, moisture, ratio,
};
pub use water::{LEAST_CHANGE, reading};

use super::flow::{Course, Flow};
use super::inlet::Inlet;
use super::inputs::Inputs;
use super::key::{OF_AIR, StreamKey as Key};
use super::medium::{Medium, Outline, complete, sensible_duty};
use super::metering::Metering;
use super::readings::{Margins, SideReadings};
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::text::quoted;
use crate::physics::fluid::air::{self};
use crate::physics::fluid::{Fluid, State};
use crate::physics::solve::{rising_root, rising_root_above};
use crate::physics::thermal::Side;
use crate::results::{Note, Quantity as Q, StreamScope, Worksheet};
use crate::stream::context::WaterTransfer;

/// Lower than on any mountain, Pa.
const THIN_AIR: f64 = 30e3;

#[derive(Debug)]
struct MoistAir;

pub fn read(fluid: Option<&Fluid>, inputs: &Inputs, _: &Table) -> Result<Option<Arc<dyn Medium>>> {
    if fluid != Some(&Fluid::Air) {
        return Ok(None);
    }
    let needs = |key: Key, needed: &str, is_met: bool| match inputs.get(key).filter(|_| !is_met) {
        Some(input) => Err(input
            .error(format!("{} needs {needed}", quoted(key.name())))
            .help("add that, or remove this key")),
        None => Ok(()),
    };
    needs(Key::Condensate, "the humidity at the inlet", measures_change(inputs))?;
    if inputs.transfer != WaterTransfer::Evaporates {
        needs(
            Key::TCondensate,
            "the humidity at the inlet, and at the outlet or as `condensate`",
            measures_change(inputs),
        )?;
    }
    needs(
        Key::Condensate,
        "moisture = \"condenses\"",
        inputs.transfer == WaterTransfer::Condenses,
    )?;
    for key in Key::OUTLET_HUMIDITY {
        needs(key, "`t_out`", inputs.has(Key::TOut))?;
    }
    Ok(Some(Arc::new(MoistAir)))
}

impl Medium for MoistAir {
    fn fluid(&self) -> &Fluid {
        &Fluid::Air
    }

    fn outline(&self, inputs: &Inputs) -> Outline {
        let mut outline = Outline::in_one_phase(inputs);
        outline.keys.extend(OF_AIR);
        let condenses = inputs.transfer == WaterTransfer::Condenses;
        outline.needs_other_inlet =
            condenses && inputs.side == Side::Hot && measures_change(inputs);
        if leaves_saturated(inputs) && outline.unknowns.is_empty() {
            outline.unknowns.push(Key::RelativeHumidityOut);
        }
        if outline.needs_other_inlet || inputs.transfer == WaterTransfer::Evaporates {
            outline.duty_keys.extend(Key::HYGROMETERS.into_iter().chain(Key::OUTLET_HUMIDITY));
        }
        if measures_change(inputs) {
            outline.settled.extend(Key::OUTLET_HUMIDITY.into_iter().chain([Key::TCondensate]));
        }
        let of_water = [Q::MCondensate, Q::QSensible, Q::QLatent, Q::Shr, Q::EffectivenessWet];
        let has_outlet = inputs.first_of(&Key::OUTLET_HUMIDITY).is_some();
        if has_outlet || inputs.first_of(&Key::HYGROMETERS).is_some() {
            outline.results.extend([Q::WIn, Q::WOut]);
        }
        let of_water: &[Q] = if condenses { &of_water } else { &[Q::QSensible, Q::QLatent] };
        outline.results.extend(of_water.iter().filter(|_| has_outlet || leaves_saturated(inputs)));
        outline
    }

    /// The fall in its humidity ratio, and how far the hygrometer at each end reads beyond saturation.
    fn margins(&self, now: SideReadings) -> Option<Margins> {
        let excess = |keys| {
            let excess = now.first_of(keys).and_then(|(key, _)| Excess::of(now, key));
            excess.filter(Excess::is_near).map_or(f64::NAN, |excess| excess.size)
        };
        let mut margins = [f64::NAN, excess(&Key::HYGROMETERS), excess(&Key::OUTLET_HUMIDITY)];
        if measures_change(&now) {
            let (mut conditions, scratch) = (*now.conditions, &mut Worksheet::scratch());
            conditions.margins_u95[now.inputs.side] = [f64::INFINITY; 3];
            let now = SideReadings { conditions: &conditions, ..now };
            let inlet = self.inlet(now, scratch);
            margins[0] =
                inlet.humidity_ratio - measured_outlet(now, inlet, now.value(Key::TOut), scratch);
        }
        margins.iter().any(|margin| !margin.is_nan()).then_some(margins)
    }

    fn inlet<'a>(&'a self, now: SideReadings<'a, '_>, sheet: &mut Worksheet) -> Inlet<'a> {
        let dry = now.inlet(self.fluid(), THIN_AIR, sheet);
        // A hygrometer at the outlet that is the only one holds throughout.
        let (key, temperature) =
            match (now.first_of(&Key::HYGROMETERS), now.first_of(&Key::OUTLET_HUMIDITY)) {
                (Some((key, _)), _) => (key, dry.temperature),
                (None, Some((key, _))) => (key, now.value(Key::TOut)),
                (None, None) => return dry,
            };
        let humidity_ratio =
            ratio(now, key, dry.state(temperature), format_args!("w_{}", now.side), sheet);
        Inlet { humidity_ratio, ..dry }
    }

    fn flow<'a>(&'a self, now: SideReadings<'a, '_>, sheet: &mut Worksheet) -> Flow<'a> {
        let flow = now.measured_flow(self.inlet(now, sheet), sheet);
        if now.first_of(&Key::OUTLET_HUMIDITY).is_none()
            && !(leaves_saturated(&now) && now.has(Key::TOut))
        {
            return flow;
        }
        let moisture = moisture(now, &flow, sheet);
        let mass_flow = moisture.dry_flow * (1.0 + flow.inlet.humidity_ratio);
        Flow { mass_flow, course: Course::Moist(moisture), ..flow }
    }

    /// Where moisture crosses, it is the sensible duty, since the whole one may be near zero.
    fn duty(&self, now: SideReadings, flow: &Flow, sheet: &mut Worksheet) -> Option<f64> {
        let (duty, moisture) = (StreamScope::of(now.side).duty, flow.moisture());
        match (now.transfer, moisture) {
            _ if leaves_saturated(&now) => None,
            (WaterTransfer::Crosses, None) => sensible_duty(flow, &mut Worksheet::scratch()),
            (_, None) => sensible_duty(flow, sheet),
            _ if !now.is_metered() => None,
            (WaterTransfer::Crosses, Some(moisture)) => {
                sheet.result(duty, "m_dry Δi, with i per dry air", moisture.duty);
                Some(moisture.sensible)
            }
            (WaterTransfer::Evaporates, Some(moisture)) => {
                Some(sheet.result(duty, "m_dry Δi − m_water i_water(t_condensate)", moisture.duty))
            }
            (WaterTransfer::Condenses, Some(moisture)) => {
                let equation = "m_dry |i_in − i_out| − m_condensate i_water(t_condensate)";
                Some(sheet.result(duty, equation, moisture.duty))
            }
        }
    }

    fn completed<'a>(
        &'a self,
        now: SideReadings<'a, '_>,
        flow: Flow<'a>,
        duty: f64,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        /// More heat than any kilogram of air gives, J.
        const MOST: f64 = 5e6;
        if leaves_saturated(&now) {
            sheet.flag(Note::TakenAsSaturated {});
            if !now.has(Key::TOut) {
                return saturated_outlet(now, flow, duty, sheet);
            }
        }
        if flow.moisture().is_none() {
            return complete(flow, duty, sheet);
        }
        if now.is_metered() {
            return flow;
        }
        let at = |mass_flow| Flow {
            inlet: Inlet { metering: Metering::Found(mass_flow), ..flow.inlet },
            mass_flow,
            ..flow
        };
        let excess = |mass_flow| {
            let found = moisture(now, &at(mass_flow), &mut Worksheet::scratch());
            (if now.transfer == WaterTransfer::Crosses { found.sensible } else { found.duty })
                - duty
        };
        let flow = at(rising_root_above(excess, duty / MOST).unwrap_or(f64::NAN));
        Flow { course: Course::Moist(moisture(now, &flow, sheet)), ..flow }
    }

    /// Unless `flow` says what became of its water, the air heads straight for saturation at the surface.
    fn readings(&self, now: SideReadings, flow: &Flow, _duty: f64) -> Vec<(Key, f64)> {
        let Inlet { temperature: t_in, humidity_ratio: w_in, pressure, .. } = flow.inlet;
        let surface = now.conditions.facing.midpoint(flow.t_out);
        let fall = (w_in - air::saturated_ratio(surface, pressure)) * (t_in - flow.t_out)
            / (t_in - surface);
        let w_out = match flow.moisture() {
            Some(moisture) => moisture.w_out,
            None if may_condense(&flow.inlet, now.conditions) => (w_in - fall.max(0.0))
                .min(0.96 * air::saturated_ratio(flow.t_out, pressure))
                .min(w_in),
            None => w_in,
        };
        let outlet = State { temperature: flow.t_out, pressure, humidity_ratio: w_out };
        let condensate = flow.mass_flow * (w_in - w_out) / (1.0 + w_in);
        let humidity = Key::OUTLET_HUMIDITY.map(|key| {
            (key, if key == Key::Condensate { condensate } else { reading(key, outlet) })
        });
        [
            (Key::TOut, flow.t_out),
            (Key::NozzleTemperature, flow.t_out),
            (Key::TCondensate, air::wet_bulb(outlet)),
        ]
        .into_iter()
        .chain(humidity)
        .collect()
    }
}

/// The air with the saturated outlet at which it takes up `duty`.
fn saturated_outlet<'a>(
    now: SideReadings,
    flow: Flow<'a>,
    duty: f64,
    sheet: &mut Worksheet,
) -> Flow<'a> {
    /// Just under boiling, where saturated air is all vapour.
    const HOTTEST: f64 = 90.0;
    let at = |t_out: f64, sheet: &mut Worksheet| {
        let dry = Flow { dp: flow.dp, ..flow.inlet.leaving_at(t_out, sheet) };
        let moisture = moisture(now, &dry, sheet);
        let mass_flow = moisture.dry_flow * (1.0 + dry.inlet.humidity_ratio);
        Flow { mass_flow, course: Course::Moist(moisture), ..dry }
    };
    let excess = |t_out| {
        at(t_out, &mut Worksheet::scratch()).moisture().map_or(f64::NAN, |found| found.duty) - duty
    };
    let coldest = air::wet_bulb(flow.inlet.state(flow.inlet.temperature)) - 1.0;
    let t_out = Some(rising_root(excess, coldest, HOTTEST)).filter(|&t| coldest < t && t < HOTTEST);
    let equation = "the saturated outlet that takes the other side's duty";
    at(
        sheet.step(format_args!("t_{}_out", now.side), "degC", equation, t_out.unwrap_or(f64::NAN)),
        sheet,
    )
}
