//! A stream against a wall: the temperature difference that drives the heat, and what follows from it.

use super::conductance::Performance;
use crate::base::error::Result;
use crate::base::keys::{Key, Table};
use crate::physics::solve::{rising_root, rising_root_above};
use crate::physics::thermal::{Side, Sides, log_mean};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{
    Course, Flows, Inlet, Profiles, SideKind, SideState, Stream, StreamKey, Supply,
};

/// Which of the stream's temperatures is set against the wall's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    Mean,
    LogMean,
    Inlet,
}

#[derive(Clone, Copy, Debug)]
pub struct WallContact {
    /// The side that is a wall; the hot one, if both are.
    pub wall: Side,
    pub difference: Difference,
}

pub const DIFFERENCES: [(&str, Difference); 3] =
    [("mean", Difference::Mean), ("log-mean", Difference::LogMean), ("inlet", Difference::Inlet)];

impl WallContact {
    /// From `[exchanger]`; none unless a wall faces another side.
    pub fn read(table: &Table, key: Key, streams: &Sides<Stream>) -> Result<Option<Self>> {
        let facing = |&side: &Side| streams[side].is_wall() && streams[side.other()].is_present();
        let Some(wall) = Side::BOTH.into_iter().find(facing) else {
            return Ok(None);
        };
        let (is_heated, stream) = (streams[wall].has_duty(), &streams[wall.other()]);
        let has_outlet = stream.outline.kind != SideKind::OnePhase
            || stream.inputs.has(StreamKey::TOut)
            || stream.inputs.is_metered();
        if let Some(field) = table.get(key).filter(|_| streams[wall].inputs.stations.is_some()) {
            return Err(field
                .error("`difference` cannot be chosen for a wall with `stations`")
                .help("remove it: each station has its own difference"));
        }
        let difference = match table.optional(key, |field| field.choice(&DIFFERENCES))? {
            Some(Difference::Mean | Difference::LogMean) if !has_outlet => {
                let side = stream.side();
                let fault =
                    format!("this `difference` needs the {side} stream's outlet temperature");
                let help =
                    format!("give `{side}.t_out` or `{side}.flow`, or use difference = \"inlet\"");
                return Err(table.error_at(key, fault).help(help));
            }
            Some(chosen) => chosen,
            None if !has_outlet => Difference::Inlet,
            None if is_heated => Difference::Mean,
            None => Difference::LogMean,
        };
        Ok(Some(Self { wall, difference }))
    }

    /// "the mean temperature difference".
    pub fn described(self) -> &'static str {
        match self.difference {
            Difference::Mean => "the difference from the stream's mean temperature",
            Difference::LogMean => "the log-mean temperature difference",
            Difference::Inlet => "the difference from the stream's inlet temperature",
        }
    }

    /// From hot to cold, at the stream's inlet and its outlet.
    fn ends(self, flows: &Flows) -> [f64; 2] {
        let (wall, stream) = (flows[self.wall].inlet.temperature, &flows[self.wall.other()]);
        let ends = stream.bent_path().filter(|path| path.has_both_ends()).map(|_| stream.ends());
        ends.unwrap_or([stream.inlet.temperature, stream.t_out])
            .map(|temperature| self.wall.sign() * (temperature - wall))
    }

    /// The difference that drives the heat; NaN if there is no log mean.
    pub fn driving(self, flows: &Flows) -> f64 {
        let [at_inlet, at_outlet] = self.ends(flows);
        let path = flows[self.wall.other()].bent_path().and_then(|_| Profiles::new(flows, true));
        match (self.difference, path) {
            (Difference::Inlet, _) => at_inlet,
            (Difference::Mean, Some(path)) => path.mean_difference(),
            (Difference::Mean, None) => at_inlet.midpoint(at_outlet),
            (Difference::LogMean, Some(path)) => path.conductance_per_duty().recip(),
            (Difference::LogMean, None) => log_mean(at_inlet, at_outlet).unwrap_or(f64::NAN),
        }
    }

    /// Works out the UA with which `duty` passes.
    pub fn conductance(self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> Performance {
        let (side, [at_inlet, at_outlet]) = (self.wall.other(), self.ends(flows));
        let path = flows[side].bent_path();
        let is_along_path = path.is_some_and(|path| path.has_both_ends());
        let equation = match (self.difference, is_along_path) {
            (Difference::Mean, true) => format_args!("∫ ΔT dq/q, along the {side} side's path"),
            (Difference::LogMean, true) => format_args!("q/∫ dq/ΔT, along the {side} side's path"),
            (Difference::Mean, _) => format_args!("between t_wall and t_{side}"),
            (Difference::LogMean, _) => {
                format_args!("the log mean of t_wall minus t_{side}_in and t_{side}_out")
            }
            (Difference::Inlet, _) => format_args!("between t_wall and t_{side}_in"),
        };
        let driving = sheet.step("dt_wall", "K", equation, self.driving(flows));
        if !is_along_path && path.is_some_and(|path| path.leaves_saturation()) {
            sheet.flag(Note::OpenEnd { side, is_estimated: driving.is_finite() });
        }
        // A boiling stream cools as its pressure falls, so it may enter above the mean of its wall.
        let at_inlet =
            if is_along_path && at_inlet <= 0.0 { at_inlet.max(driving) } else { at_inlet };
        if at_inlet <= 0.0 || driving <= 0.0 {
            sheet.flag(Note::WrongWall { wall: self.wall, t: flows[self.wall].inlet.temperature });
        } else if at_outlet <= 0.0 && self.difference == Difference::LogMean {
            sheet.flag(Note::BeyondWall { side, by: -at_outlet });
        }
        let possible = duty > 0.0 && driving > 0.0 && at_inlet > 0.0;
        let ua =
            sheet.interim(Q::Ua, "q/dt_wall", if possible { duty / driving } else { f64::NAN });
        let capacity = flows[side].capacity();
        if !(self.difference == Difference::LogMean && capacity.is_finite() && possible) {
            return Performance { ua, ..Performance::UNKNOWN };
        }
        for (quantity, value) in
            [(Q::Lmtd, driving), (Q::FLmtd, 1.0), (Q::UaLmtd, ua), (Q::CRatio, 0.0)]
        {
            sheet.keep(quantity, value);
        }
        sheet.step(format_args!("c_{side}"), "W/K", format_args!("m_{side} cp_{side}"), capacity);
        let equation = format_args!("q/(c_{side} |t_wall − t_{side}_in|)");
        let effectiveness = sheet.result(Q::Effectiveness, equation, duty / (capacity * at_inlet));
        sheet.result(Q::Ntu, format_args!("ua/c_{side}"), ua / capacity);
        Performance { ua, effectiveness, lmtd: driving, factor: 1.0, ..Performance::UNKNOWN }
    }

    /// Writes the working of predicted `flows`, and returns them. A stream with no mass flow has no outlet.
    pub fn write<'a>(self, mut flows: Flows<'a>, duty: f64, sheet: &mut Worksheet) -> Flows<'a> {
        let stream = &mut flows[self.wall.other()];
        if stream.path().is_none() {
            stream.inlet.leaving_at(stream.t_out, sheet);
        }
        if !stream.inlet.metering.gives_mass_flow() {
            stream.course = Course::Open;
        }
        sheet.interim(Q::TWall, "at which the wall passes q", flows[self.wall].inlet.temperature);
        sheet.result(Q::Q, "what passes from hot to cold", duty);
        flows
    }

    /// Both sides and their duty, given the conductance `ua` as a function of them; none if no heat can pass.
    ///
    /// A heater's power sets its wall's temperature. Without one, that temperature sets the duty.
    pub fn predict<'a>(
        self,
        supplies: &Sides<Supply<'a>>,
        ua: impl Fn(&Flows, f64) -> f64,
    ) -> Option<(Flows<'a>, f64)> {
        let (inlets, supply) =
            (Sides::new(|side| supplies[side].inlet()), supplies[self.wall.other()]);
        let stream = inlets[self.wall.other()];
        let at = |t_wall: f64, duty: f64| {
            let t_out = if stream.metering.gives_mass_flow() {
                stream.outlet_after(duty)
            } else {
                stream.temperature
            };
            Sides::new(|side| match side == self.wall {
                true => Inlet { temperature: t_wall, ..inlets[side] }.at_rest(),
                false if supply.is_followed() => supply.after(duty, 0.0, &mut Worksheet::scratch()),
                false => stream.leaving_at(t_out, &mut Worksheet::scratch()),
            })
        };
        let passed = |t_wall, duty| {
            let flows = at(t_wall, duty);
            // A stream that would leave its properties has long since passed the wall.
            let is_lost = supply.is_followed() && flows[stream.side].ends()[1].is_nan();
            if is_lost { 0.0 } else { ua(&flows, duty) * self.driving(&flows).max(0.0) }
        };
        let (t_wall, duty) = match inlets[self.wall].state {
            SideState::Wall(Some(heater)) => {
                let net = |t_wall: f64| (heater.power - heater.lost(t_wall)).max(0.0);
                // A boiling stream cools as its pressure falls.
                let coldest = supply.path().map_or(stream.temperature, |path| {
                    path.outlet
                        .dome
                        .map_or(f64::INFINITY, |dome| dome.bubble.temperature)
                        .min(supply.temperature())
                });
                let surplus =
                    |rise: f64| passed(coldest + rise, net(coldest + rise)) - net(coldest + rise);
                let t_wall = coldest + rising_root_above(surplus, 1e-4)?;
                (t_wall, net(t_wall))
            }
            _ => {
                let t_wall = inlets[self.wall].temperature;
                // A boiling film grows with its duty.
                let mut bounds = (1..=8).map(|times| passed(t_wall, 0.0) * 4f64.powi(times));
                let most = bounds
                    .find(|&most| passed(t_wall, most) <= most || passed(t_wall, most).is_nan())?;
                (t_wall, rising_root(|duty| duty - passed(t_wall, duty), 0.0, most))
            }
        };
        (duty > 0.0 && t_wall.is_finite()).then(|| (at(t_wall, duty), duty))
    }
}
