//! Steam that condenses, or water that boils, at one temperature.

use super::flow::{Flow, Inlet};
use super::inputs::{Conditions, Inputs};
use super::key::StreamKey;
use super::medium::{Medium, Saturation, metered_duty};
use crate::base::error::Result;
use crate::base::text::significant;
use crate::physics::fluid::{Fluid, steam};
use crate::physics::thermal::Side;
use crate::results::{Flag, Worksheet};

#[derive(Debug)]
pub struct Steam;

impl Steam {
    pub fn new(inputs: &Inputs) -> Result<Self> {
        match inputs.get(StreamKey::NozzleDp) {
            Some(nozzles) => Err(nozzles
                .error("nozzles cannot meter steam here")
                .help("give its mass `flow`, or leave the flow out")),
            None => Ok(Self),
        }
    }
}

impl Medium for Steam {
    fn fluid(&self) -> &Fluid {
        &Fluid::Steam
    }

    fn is_isothermal(&self) -> bool {
        true
    }

    fn check_volume_flow(&self, inputs: &Inputs) -> Result<()> {
        inputs.get(StreamKey::Flow).map_or(Ok(()), |flow| {
            Err(flow
                .error("the flow of steam must be a mass flow")
                .help("a volume could be of vapour or of condensate: give it in kg/h"))
        })
    }

    fn unknowns(&self, inputs: &Inputs) -> Vec<StreamKey> {
        let has_level = inputs.has(StreamKey::TIn) || inputs.has(StreamKey::Pressure);
        let keys = [(StreamKey::TIn, has_level), (StreamKey::Flow, inputs.is_metered())];
        keys.into_iter().filter(|(_, given)| !given).map(|(key, _)| key).collect()
    }

    fn advice(&self) -> &'static str {
        "give the steam's `t_in` or its `pressure`"
    }

    fn inlet<'a>(
        &'a self,
        inputs: &'a Inputs,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Inlet<'a> {
        let measured = inputs.inlet(self.fluid(), 0.0, now, sheet);
        let temperature = match inputs.has(StreamKey::Pressure) {
            true => saturation(&measured, sheet),
            false => measured.temperature,
        };
        let latent_heat = Some(steam::latent_heat(temperature).unwrap_or(f64::NAN));
        Inlet { temperature, latent_heat, ..measured }
    }

    fn flow<'a>(&'a self, inputs: &'a Inputs, now: Conditions, sheet: &mut Worksheet) -> Flow<'a> {
        let inlet = self.inlet(inputs, now, sheet);
        let name = format_args!("t_{}_out", inputs.side);
        let t_out = sheet.step(name, "degC", "still at saturation", inlet.temperature);
        inputs.flow(inlet, t_out, now, sheet)
    }

    fn takes(&self, key: StreamKey) -> bool {
        StreamKey::OF_A_FLUID.contains(&key)
    }

    fn duty_keys(&self) -> &'static [StreamKey] {
        &[StreamKey::Flow]
    }

    fn completed<'a>(
        &'a self,
        _: &'a Inputs,
        flow: Flow<'a>,
        _: f64,
        _: &mut Worksheet,
    ) -> Flow<'a> {
        flow
    }

    fn duty(&self, _: &Inputs, flow: &Flow, _: Conditions, sheet: &mut Worksheet) -> Option<f64> {
        metered_duty(flow, "the latent heat", sheet)
    }

    fn settled(&self, inputs: &Inputs) -> Vec<StreamKey> {
        let inlet = inputs.has(StreamKey::Pressure).then_some(StreamKey::TIn);
        [StreamKey::TOut, StreamKey::Dp, StreamKey::Flow].into_iter().chain(inlet).collect()
    }

    fn readings(&self, flow: &Flow, duty: f64) -> Vec<(StreamKey, f64)> {
        vec![
            (StreamKey::TOut, flow.inlet.temperature),
            (StreamKey::TIn, flow.inlet.temperature),
            (StreamKey::Flow, duty / flow.inlet.heat_per_mass(flow.t_out)),
        ]
    }

    fn usual_saturation(&self, side: Side) -> Option<Saturation> {
        let temperature = side.pick(120.0, 105.0);
        Some(Saturation { temperature, pressure: steam::saturation_pressure(temperature)? })
    }
}

/// Steam condenses at the temperature that its pressure sets, whatever superheat it arrives with.
fn saturation(inlet: &Inlet, sheet: &mut Worksheet) -> f64 {
    /// More than the error of any sound pair of instruments.
    const DISAGREEMENT: f64 = 2.0;
    let &Inlet { side, temperature: measured, pressure, .. } = inlet;
    let Some(saturation) = steam::saturation_temperature(pressure) else {
        if pressure.is_finite() {
            let kilopascals = significant(pressure / 1e3, 3);
            let note =
                format_args!("Steam has no saturation temperature here at {kilopascals} kPa.");
            sheet.flag(Flag::MissingReading, note);
        }
        return f64::NAN;
    };
    if (measured - saturation).abs() > DISAGREEMENT {
        sheet.flag(Flag::OutOfRange, format_args!(
            "The steam reads {measured:.1} °C, but its pressure gives {saturation:.1} °C, which is used."));
    }
    let equation = format_args!("saturation at p_{side}, by IAPWS-IF97");
    sheet.step(format_args!("t_{side}_in"), "degC", equation, saturation)
}
