//! A stream against a wall: the temperature difference that drives the heat, and what follows from it.

use super::description::Stream;
use super::flow::{Flows, Inlet};
use super::inputs::Conditions;
use super::key::StreamKey;
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::text::fixed;
use crate::physics::thermal::solve::{rising_root, rising_root_above};
use crate::physics::thermal::{Side, Sides, log_mean};
use crate::results::{Flag, Quantity as Q, Worksheet};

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

const DIFFERENCES: [(&str, Difference); 3] =
    [("mean", Difference::Mean), ("log-mean", Difference::LogMean), ("inlet", Difference::Inlet)];

impl WallContact {
    pub fn differences() -> Vec<&'static str> {
        crate::base::keys::forms::words(&DIFFERENCES)
    }

    /// From `[exchanger]`; none unless a wall faces another side.
    pub fn read(table: &Table, streams: &Sides<Stream>) -> Result<Option<Self>> {
        let facing = |&side: &Side| streams[side].is_wall() && streams[side.other()].is_present();
        let Some(wall) = Side::BOTH.into_iter().find(facing) else {
            return Ok(None);
        };
        let (is_heated, stream) = (streams[wall].has_duty(), &streams[wall.other()]);
        let has_outlet = stream.is_isothermal()
            || stream.inputs.has(StreamKey::TOut)
            || stream.inputs.is_metered();
        let difference = match table.optional("difference", |field| field.choice(&DIFFERENCES))? {
            Some(Difference::Mean | Difference::LogMean) if !has_outlet => {
                let side = stream.side();
                return Err(table
                    .error_at(
                        "difference",
                        format!("this `difference` needs the {side} stream's outlet temperature"),
                    )
                    .help(format!(
                        "give `{side}.t_out` or `{side}.flow`, or use difference = \"inlet\""
                    )));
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
        [stream.inlet.temperature, stream.t_out]
            .map(|temperature| self.wall.sign() * (temperature - wall))
    }

    /// The difference that drives the heat; NaN if there is no log mean.
    pub fn driving(self, flows: &Flows) -> f64 {
        let [at_inlet, at_outlet] = self.ends(flows);
        match self.difference {
            Difference::Mean => at_inlet.midpoint(at_outlet),
            Difference::LogMean => log_mean(at_inlet, at_outlet).unwrap_or(f64::NAN),
            Difference::Inlet => at_inlet,
        }
    }

    /// Writes the UA with which `duty` passes, and returns it.
    pub fn conductance(self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> f64 {
        let (side, [at_inlet, at_outlet]) = (self.wall.other(), self.ends(flows));
        let equation = match self.difference {
            Difference::Mean => format_args!("between t_wall and t_{side}"),
            Difference::LogMean => {
                format_args!("the log mean of t_wall minus t_{side}_in and t_{side}_out")
            }
            Difference::Inlet => format_args!("between t_wall and t_{side}_in"),
        };
        let driving = sheet.step("dt_wall", "K", equation, self.driving(flows));
        let way = self.wall.pick("hotter", "colder");
        if at_inlet <= 0.0 || driving <= 0.0 {
            sheet.flag(
                Flag::WrongDirection,
                format_args!(
                    "The wall, at {} °C, is not {way} than the {side} side.",
                    fixed(flows[self.wall].inlet.temperature, 2)
                ),
            );
        } else if at_outlet <= 0.0 && self.difference == Difference::LogMean {
            sheet.flag(Flag::BeyondMaxEffectiveness, format_args!(
                "The {side} stream leaves {} K {way} than the wall, so there is no log-mean difference.", fixed(-at_outlet, 2)));
        }
        let possible = duty > 0.0 && driving > 0.0 && at_inlet > 0.0;
        let ua = sheet.result(Q::Ua, "q/dt_wall", if possible { duty / driving } else { f64::NAN });
        let capacity = flows[side].capacity();
        if self.difference == Difference::LogMean && capacity.is_finite() && possible {
            for (quantity, value) in
                [(Q::Lmtd, driving), (Q::FLmtd, 1.0), (Q::UaLmtd, ua), (Q::CRatio, 0.0)]
            {
                sheet.values.set(quantity, value);
            }
            sheet.step(
                format_args!("c_{side}"),
                "W/K",
                format_args!("m_{side} cp_{side}"),
                capacity,
            );
            sheet.result(
                Q::Effectiveness,
                format_args!("q/(c_{side} |t_wall − t_{side}_in|)"),
                duty / (capacity * at_inlet),
            );
            sheet.result(Q::Ntu, format_args!("ua/c_{side}"), ua / capacity);
        }
        ua
    }

    /// Writes predicted `flows`, their `duty`, and the UA with which it passes.
    pub fn write(self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> f64 {
        let stream = &flows[self.wall.other()];
        stream.inlet.leaving_at(stream.t_out, sheet);
        if !stream.inlet.metering.gives_mass_flow() {
            sheet.values.set(stream.side().pick(Q::THotOut, Q::TColdOut), f64::NAN);
        }
        sheet.result(Q::TWall, "at which the wall passes q", flows[self.wall].inlet.temperature);
        sheet.result(Q::Q, "what passes from hot to cold", duty);
        let ua = self.conductance(flows, duty, sheet);
        sheet.result(Q::ThermalResistance, "1/ua", ua.recip());
        ua
    }

    /// Both sides and their duty, given the conductance `ua` as a function of them; none if no heat can pass.
    ///
    /// A heater's power sets its wall's temperature. Without one, that temperature sets the duty.
    pub fn predict<'a>(
        self,
        wall: &Stream,
        inlets: &Sides<Inlet<'a>>,
        now: Conditions,
        ua: impl Fn(&Flows, f64) -> f64,
    ) -> Option<(Flows<'a>, f64)> {
        let stream = inlets[self.wall.other()];
        let at = |t_wall: f64, duty: f64| {
            let t_out = if stream.metering.gives_mass_flow() {
                stream.outlet_after(duty)
            } else {
                stream.temperature
            };
            Sides::new(|side| match side == self.wall {
                true => Inlet { temperature: t_wall, ..inlets[side] }.at_rest(),
                false => stream.leaving_at(t_out, &mut Worksheet::scratch()),
            })
        };
        let passed = |t_wall, duty| {
            let flows = at(t_wall, duty);
            ua(&flows, duty) * self.driving(&flows).max(0.0)
        };
        let (t_wall, duty) = match wall.input(StreamKey::Power) {
            Some(power) => {
                let net = |t_wall: f64| {
                    (power.value(now.readings) - wall.loss().unwrap_or(0.0) * (t_wall - now.room))
                        .max(0.0)
                };
                let surplus = |rise: f64| {
                    passed(stream.temperature + rise, net(stream.temperature + rise))
                        - net(stream.temperature + rise)
                };
                let t_wall = stream.temperature + rising_root_above(surplus, 1e-4)?;
                (t_wall, net(t_wall))
            }
            None => {
                let t_wall = inlets[self.wall].temperature;
                let most = passed(t_wall, 0.0) * 4.0;
                (t_wall, rising_root(|duty| duty - passed(t_wall, duty), 0.0, most))
            }
        };
        (duty > 0.0 && t_wall.is_finite()).then(|| (at(t_wall, duty), duty))
    }
}
