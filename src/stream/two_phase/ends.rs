//! The readings at each end of a condensing or boiling side → its state there.

use crate::base::units::ATMOSPHERE;
use crate::physics::thermal::Side;
use crate::results::{Note, Worksheet};
use crate::stream::feed::StreamFeed;
use crate::stream::key::StreamKey as Key;
use crate::stream::path::Path;
use crate::stream::readings::{Margins, SideReadings};
use crate::stream::substance::{FluidState, Substance};

/// A thermometer and a gauge that are both sound agree on saturation to better than this, K.
const DISAGREEMENT: f64 = 2.0;

/// One side's instruments at one moment.
#[derive(Clone, Copy)]
pub struct EndReader<'a> {
    pub substance: Substance,
    pub now: SideReadings<'a, 'a>,
    /// Whether it is steam whose outlet is left to the duty.
    pub is_open: bool,
}

/// The keys that give one end's state.
#[derive(Clone, Copy)]
struct EndKeys {
    name: &'static str,
    /// Of its symbols on a worksheet.
    suffix: &'static str,
    temperature: Key,
    quality: Key,
    /// Its place among the side's [`Margins`].
    margin: usize,
}

const INLET: EndKeys = EndKeys {
    name: "inlet",
    suffix: "in",
    temperature: Key::TIn,
    quality: Key::QualityIn,
    margin: 0,
};
const OUTLET: EndKeys = EndKeys {
    name: "outlet",
    suffix: "out",
    temperature: Key::TOut,
    quality: Key::QualityOut,
    margin: 1,
};
const VALVE: EndKeys =
    EndKeys { name: "valve", suffix: "valve", temperature: Key::TValve, ..INLET };

impl EndReader<'_> {
    pub fn has_pressure(&self) -> bool {
        self.now.has(Key::Pressure) || self.now.has(Key::PressureOut)
    }

    /// At the inlet and the outlet. One that is not measured is taken to be the other's.
    fn pressures(&self) -> [f64; 2] {
        let given = |key| self.now.has(key).then(|| self.now.absolute(key));
        let predicted = self.now.conditions.predicted_drops[self.now.side];
        let dp = if self.now.has(Key::Dp) { self.now.value(Key::Dp) } else { predicted };
        match (given(Key::Pressure), given(Key::PressureOut), self.substance) {
            (Some(inlet), _, Substance::Steam) if !self.now.finds_outlet => [inlet; 2],
            (Some(inlet), outlet, _) => [inlet, outlet.unwrap_or(inlet - dp)],
            (None, Some(outlet), _) => [outlet + dp, outlet],
            (None, None, of) => [of.dew_pressure(self.now.value(Key::TIn)).unwrap_or(f64::NAN); 2],
        }
    }

    /// How far each end's temperature is from saturation: above the dew point, or below the bubble point.
    pub fn margins(&self) -> Margins {
        let [inlet, outlet] = self.pressures();
        let first = match self.now.has(Key::TValve) {
            true => (Key::TValve, self.now.absolute(Key::PressureValve)),
            false => (Key::TIn, inlet),
        };
        let [first, last] = [first, (Key::TOut, outlet)].map(|(key, pressure)| {
            let temperature = self.now.value(key);
            let range = self.substance.boiling_range(pressure);
            range.map_or(f64::NAN, |[bubble, dew]| (temperature - dew).max(bubble - temperature))
        });
        [if self.now.upstream.is_some() { f64::NAN } else { first }, last, f64::NAN]
    }

    /// Both ends, as far as the readings fix them, written on the sheet.
    pub fn path(&self, sheet: &mut Worksheet) -> Path {
        let (side, substance) = (self.now.side, self.substance);
        let [p_in, p_out] = self.pressures();
        if self.now.has(Key::Pressure) {
            self.now.pressure(0.0, sheet);
        } else if p_in != p_out {
            sheet.step(format_args!("p_{side}"), "Pa", format_args!("p_{side}_out + dp"), p_in);
        }
        if p_out != p_in || !self.now.has(Key::Pressure) {
            let origin = if self.has_pressure() {
                "absolute"
            } else {
                "saturation at the inlet's temperature"
            };
            sheet.step(format_args!("p_{side}_out"), "Pa", origin, p_out);
        }
        let first = substance.end(p_in);
        let last = if p_out == p_in { first } else { substance.end(p_out) };
        for end in [&first, &last] {
            self.check_pressure(end, sheet);
        }
        let [inlet, outlet] = match substance {
            Substance::Steam => {
                let inlet = self.fed(first).or_else(|| self.steam_end(first, INLET, sheet));
                [inlet, if self.is_open { Some(last) } else { self.steam_end(last, OUTLET, sheet) }]
            }
            Substance::Refrigerant(_) if !self.has_pressure() => [None; 2],
            Substance::Refrigerant(_) => [
                self.fed(first).or_else(|| self.inlet(first, sheet)),
                self.refrigerant_end(last, OUTLET, sheet),
            ],
        };
        // With nothing to say otherwise, it enters as one saturated phase and leaves as the other.
        let is_bare =
            [inlet, outlet].iter().all(Option::is_none) || matches!(substance, Substance::Steam);
        let or_usual = |end: Option<FluidState>, blank: FluidState, quality| {
            end.unwrap_or(if is_bare { blank.at_quality(quality) } else { blank })
        };
        let is_flat = !self.is_open
            && [inlet, outlet]
                .iter()
                .flatten()
                .all(|end| end.enthalpy.is_nan() && end.dome.is_some());
        let is_inlet_assumed = inlet.is_none() && is_bare;
        let given_drop = match self.now.has(Key::PressureOut) {
            true => Some(p_in - self.now.absolute(Key::PressureOut)),
            false => self.now.has(Key::Dp).then(|| self.now.value(Key::Dp)),
        };
        let inlet = or_usual(inlet, first, side.pick(1.0, 0.0));
        let outlet = or_usual(outlet, last, side.pick(0.0, 1.0));
        let path = Path {
            substance,
            inlet,
            outlet,
            t_sat: f64::NAN,
            is_flat,
            is_straight: false,
            given_drop,
            is_inlet_assumed,
        };
        Path { t_sat: self.saturation_temperature(&path), ..path }
    }

    /// With no pressure, it is the one temperature that is given.
    pub fn saturation_temperature(&self, path: &Path) -> f64 {
        if !self.has_pressure() {
            return if path.inlet.dome.is_some() { self.now.value(Key::TIn) } else { f64::NAN };
        }
        path.saturation_temperature(self.now.side)
    }

    fn check_pressure(&self, end: &FluidState, sheet: &mut Worksheet) {
        let has_temperatures = self.now.has(Key::TIn) || self.now.has(Key::TOut);
        let (fluid, range) = match self.substance {
            _ if end.dome.is_some() || !sheet.keeps_findings() => return,
            Substance::Steam => ("Steam", None),
            Substance::Refrigerant(fluid) => (fluid.name, Some(fluid.pressures())),
        };
        let pressure = end.pressure;
        match range {
            _ if !self.has_pressure() && self.now.value(Key::TIn).is_finite() => {
                sheet.flag(Note::NoSaturationPressure { fluid, t: self.now.value(Key::TIn) })
            }
            _ if end.pressure.is_nan()
                || end.pressure <= 0.0 && self.now.absolute(Key::Pressure) <= 0.0 => {}
            Some(range) if range.contains(&end.pressure) && has_temperatures => {}
            Some(range) if !range.contains(&end.pressure) => {
                sheet.flag(Note::OddPressure { fluid, pressure })
            }
            _ => sheet.flag(Note::NoSaturationTemperature { fluid, pressure }),
        }
    }

    /// None if it is saturated, as steam's ends are unless a reading plainly says otherwise.
    fn steam_end(
        &self,
        end: FluidState,
        keys: EndKeys,
        sheet: &mut Worksheet,
    ) -> Option<FluidState> {
        let (side, saturation) = (self.now.side, end.dome?.dew.temperature);
        if self.now.has(keys.quality) {
            return Some(self.at_quality(end, keys, sheet));
        }
        let measured = self.now.temperature(keys.temperature, sheet);
        let is_vapour = (keys.temperature == Key::TIn) == (side == Side::Hot);
        let beyond = if is_vapour { measured - saturation } else { saturation - measured };
        if beyond < -DISAGREEMENT {
            sheet.flag(Note::SteamDiffers { t: measured, t_sat: saturation });
        }
        (beyond > DISAGREEMENT).then(|| self.in_one_phase(end, measured, sheet))
    }

    /// The inlet with the enthalpy of the side that it comes from, if there is one.
    fn fed(&self, end: FluidState) -> Option<FluidState> {
        let &StreamFeed { pressure, temperature, enthalpy, .. } = self.now.feed()?;
        let near = end
            .dome
            .is_none()
            .then(|| self.substance.single_phase(pressure, temperature))
            .flatten();
        Some(match enthalpy.is_nan() {
            true => end,
            false => self.substance.at_enthalpy(end, enthalpy, &near.unwrap_or(end.phase())),
        })
    }

    /// An expansion valve keeps the enthalpy that the liquid had ahead of it.
    fn inlet(&self, end: FluidState, sheet: &mut Worksheet) -> Option<FluidState> {
        if !self.now.has(Key::TValve) {
            return self.refrigerant_end(end, INLET, sheet);
        }
        let pressure =
            sheet.step("p_valve", "Pa", "absolute", self.now.absolute(Key::PressureValve));
        let blank = self.substance.end(pressure);
        self.check_pressure(&blank, sheet);
        let ahead = self.refrigerant_end(blank, VALVE, sheet)?;
        if ahead.dome.is_some_and(|dome| ahead.enthalpy > dome.dew.enthalpy) {
            let gauge = self.gauge_hint(Key::PressureValve, &ahead);
            sheet.flag(Note::VapourAtValve { gauge });
            return Some(end);
        }
        let inlet = if ahead.enthalpy.is_nan() {
            end
        } else {
            self.substance.at_enthalpy(end, ahead.enthalpy, &ahead.phase())
        };
        self.cross_check(&inlet, INLET, sheet);
        Some(inlet)
    }

    /// None if the rig gives nothing of it. Its enthalpy is NaN if what is given does not fix it.
    fn refrigerant_end(
        &self,
        end: FluidState,
        keys: EndKeys,
        sheet: &mut Worksheet,
    ) -> Option<FluidState> {
        if self.now.has(keys.quality) {
            return Some(self.at_quality(end, keys, sheet));
        }
        let (side, input) = (self.now.side, self.now.get(keys.temperature)?);
        let name = format_args!("t_{side}_{}", keys.suffix);
        let temperature =
            sheet.step(name, "degC", &input.origin, input.value(self.now.conditions.readings));
        let pressure_key =
            if keys.temperature == Key::TValve { Key::PressureValve } else { Key::Pressure };
        let is_measured = match keys.temperature {
            Key::TOut => self.now.has(Key::PressureOut) || self.now.has(Key::Dp),
            _ => self.now.has(pressure_key) || self.now.has(Key::Dp),
        };
        let margin = self.now.conditions.margins_u95[side][keys.margin].max(if is_measured {
            1.0
        } else {
            3.0
        });
        let end = FluidState { temperature, ..end };
        let must_be_liquid =
            keys.temperature == Key::TValve || keys.temperature == Key::TOut && side == Side::Hot;
        let hint = || self.gauge_hint(pressure_key, &end).filter(|_| must_be_liquid);
        match end.dome.map(|dome| [dome.bubble.temperature, dome.dew.temperature]) {
            Some([bubble, dew]) if (bubble - margin..=dew + margin).contains(&temperature) => {
                if sheet.keeps_findings() {
                    let t_sat = temperature.clamp(bubble, dew);
                    let (end, gauge, t) = (keys.name, hint(), temperature);
                    sheet.flag(Note::NearSaturation { side, end, gauge, t, margin, t_sat });
                }
                Some(end)
            }
            range => {
                let is_vapour = range.is_some_and(|[_, dew]| temperature > dew);
                if let Some(gauge) =
                    (is_vapour && keys.temperature == Key::TOut && sheet.keeps_findings())
                        .then(hint)
                        .flatten()
                {
                    sheet.flag(Note::StillVapour { side, gauge });
                }
                Some(self.in_one_phase(end, temperature, sheet))
            }
        }
    }

    fn in_one_phase(&self, end: FluidState, temperature: f64, sheet: &mut Worksheet) -> FluidState {
        let phase = self.substance.single_phase(end.pressure, temperature);
        if phase.is_none() && (temperature + end.pressure).is_finite() {
            sheet.flag(Note::OddState {
                side: self.now.side,
                t: temperature,
                pressure: end.pressure,
            });
        }
        phase.map_or(FluidState { temperature, ..end }, |phase| end.with(phase))
    }

    fn at_quality(&self, end: FluidState, keys: EndKeys, sheet: &mut Worksheet) -> FluidState {
        let (quality, key) = (self.now.value(keys.quality), || keys.quality.path(self.now.side));
        if end.dome.is_none() && end.pressure.is_finite() {
            sheet.flag(Note::QualityWithoutDome { key: key() });
        } else if !(0.0..=1.0).contains(&quality) && quality.is_finite() {
            sheet.flag(Note::OddQuality { key: key(), quality });
            return end;
        }
        let end = end.at_quality(quality);
        self.cross_check(&end, keys, sheet);
        end
    }

    /// A thermometer at an end whose state comes from elsewhere is only a check.
    fn cross_check(&self, end: &FluidState, keys: EndKeys, sheet: &mut Worksheet) {
        let measured = self.now.value(keys.temperature);
        if (measured - end.temperature).abs() > DISAGREEMENT {
            let (side, found) = (self.now.side, end.temperature);
            sheet.flag(Note::EndDiffers { side, end: keys.name, t: measured, found });
        }
    }

    /// The key of its pressure, if this state would be a liquid were that a gauge's.
    fn gauge_hint(&self, key: Key, end: &FluidState) -> Option<String> {
        let (key, input) = self.now.first_of(&[key, Key::PressureOut])?;
        let is_absolute =
            !input.terms.iter().any(|term| term.is_gauge(self.now.conditions.readings.conversion));
        let [bubble, _] = self.substance.boiling_range(end.pressure + ATMOSPHERE)?;
        (is_absolute && end.temperature < bubble).then(|| key.path(self.now.side))
    }
}
