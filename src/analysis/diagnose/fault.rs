//! The single faults that can open an energy balance, and what each does to a point.

use crate::base::text::{fixed, quoted, significant};
use crate::channel::{ChannelId, Role};
use crate::physics::thermal::{Side, Sides};
use crate::reduce::{Point, Reducer};
use crate::results::{Quantity as Q, Values};
use crate::rig::Rig;
use crate::stream::{Stream, StreamKey, WaterTransfer};

/// Its size is the reading less the truth, or for a loss a conductance.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    /// In kelvin.
    Offset { side: Side, channel: ChannelId, name: String },
    /// As a fraction. A flow that is stated as a constant has no channel.
    Gain { side: Side, channel: Option<ChannelId>, name: String, instrument: Gauge },
    /// In W/K, from the hot stream's mean temperature to the room.
    HeatLoss,
}

/// What kind of instrument has a gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gauge {
    /// Of a flow or a power, which the duty is in proportion to.
    Meter,
    Pressure,
    /// A hygrometer, or another measure of how much is vapour.
    Moisture,
}

/// The two duties that the balance of `point` compares, when it has these `values`.
pub(super) fn balanced_duties(point: &Point, values: &Values) -> Sides<f64> {
    if point.setup.exchanger.transfer != WaterTransfer::Crosses {
        return Sides { hot: values.or_nan(Q::QHot), cold: values.or_nan(Q::QCold) };
    }
    let sensible = values.get(Q::QSensible).unwrap_or_else(|| {
        point.flows().hot.capacity() * (values.or_nan(Q::THotIn) - values.or_nan(Q::THotOut))
    });
    Sides::new(|side| sensible * (1.0 - side.sign() * values.or_nan(Q::Imbalance) / 2.0))
}

impl Fault {
    /// Every one that this rig could have.
    pub(super) fn all(rig: &Rig) -> Vec<Self> {
        let name = |ChannelId(index)| rig.channels[index].name.clone();
        let mut faults = Vec::new();
        for side in Side::BOTH {
            let streams = rig.setups().flat_map(|setup| setup.way_to(side));
            for (key, input) in
                streams.flat_map(Stream::duty_inputs).filter(|(_, input)| !input.is_supplied())
            {
                let instrument = match key.role() {
                    Role::Temperature => {
                        faults.extend(input.channels().map(|channel| Self::Offset {
                            side,
                            channel,
                            name: name(channel),
                        }));
                        continue;
                    }
                    Role::Pressure => Gauge::Pressure,
                    Role::RelativeHumidity
                    | Role::HumidityRatio
                    | Role::Quality
                    | Role::Condensate => Gauge::Moisture,
                    _ => Gauge::Meter,
                };
                let gain = |channel, name| Self::Gain { side, channel, name, instrument };
                faults.extend(input.channels().map(|channel| gain(Some(channel), name(channel))));
                let key = if key == StreamKey::NozzleDp { StreamKey::Flow } else { key };
                faults.extend(
                    (input.is_constant() && instrument == Gauge::Meter)
                        .then(|| gain(None, key.path(side))),
                );
            }
        }
        // One meter may serve both streams of a loop, and is still one fault.
        let is_first = |(index, fault): &(usize, &Self)| {
            !faults[..*index].iter().any(|earlier| earlier.channel() == fault.channel())
        };
        faults
            .iter()
            .enumerate()
            .filter(is_first)
            .map(|(_, fault)| fault.clone())
            .chain([Self::HeatLoss])
            .collect()
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Offset { .. } => "offset",
            Self::Gain { .. } => "gain",
            Self::HeatLoss => "heat-loss",
        }
    }

    pub fn channel(&self) -> Option<&str> {
        match self {
            Self::Offset { name, .. } | Self::Gain { name, .. } => Some(name),
            Self::HeatLoss => None,
        }
    }

    /// "`T1` reads 0.62 K high".
    pub fn describe(&self, size: f64) -> String {
        let way = if size < 0.0 { "low" } else { "high" };
        match self {
            Self::Offset { name, .. } => {
                format!("{} reads {} K {way}", quoted(name), fixed(size.abs(), 2))
            }
            Self::Gain { name, .. } => {
                format!("{} reads {} % {way}", quoted(name), fixed(100.0 * size.abs(), 1))
            }
            Self::HeatLoss => {
                format!("the hot side loses {} W/K to the room", significant(size, 3))
            }
        }
    }

    /// The sizes that it can have.
    pub(super) fn clamped(&self, size: f64) -> f64 {
        match self {
            Self::Offset { .. } => size.clamp(-100.0, 100.0),
            Self::Gain { .. } => size.clamp(-0.95, 20.0),
            Self::HeatLoss => size.max(0.0),
        }
    }

    /// Whether an instrument that is merely faulty could be this far off.
    pub(super) fn is_credible(&self, size: f64) -> bool {
        match self {
            Self::Offset { .. } => size.abs() <= 15.0,
            Self::Gain { .. } => (-0.6..=1.5).contains(&size),
            Self::HeatLoss => true,
        }
    }

    /// The imbalance that `point` would have without this fault.
    pub(super) fn imbalance_without(&self, size: f64, reducer: &Reducer, point: &Point) -> f64 {
        let duties = |values: &Values| balanced_duties(point, values);
        let mut means = point.means();
        let mut q = duties(&point.values);
        match *self {
            Self::Offset { channel: ChannelId(index), .. } => {
                means[index] -= size;
                q = duties(&reducer.values_at(point, &means));
            }
            Self::Gain { channel: Some(ChannelId(index)), .. } => {
                means[index] /= 1.0 + size;
                q = duties(&reducer.values_at(point, &means));
            }
            Self::Gain { side, channel: None, .. } => q[side] /= 1.0 + size,
            Self::HeatLoss => {
                let stream =
                    point.values.or_nan(Q::THotIn).midpoint(point.values.or_nan(Q::THotOut));
                let hot = point
                    .values
                    .get(Q::TSat)
                    .filter(|_| point.changes_phase(Side::Hot))
                    .or(Some(stream).filter(|t| t.is_finite()))
                    .unwrap_or(point.values.or_nan(Q::TWall));
                q.hot -= size * (hot - point.setup.room(point.readings(&means)));
            }
        }
        (q.hot - q.cold) / q.hot.abs().midpoint(q.cold.abs())
    }

    /// The run that would tell this fault from `other`.
    pub(super) fn separation(&self, other: &Self) -> &'static str {
        match (self, other) {
            (Self::Offset { side, .. }, Self::Offset { side: other, .. }) if side == other => {
                "In one stream, an inlet that reads high has the same effect as an outlet that reads low. Log the rig with no heating, all at one temperature, and run `hxrig zero`."
            }
            (Self::Offset { .. }, Self::Offset { .. }) => {
                "To tell the streams' sensors apart, take points with the hot flow high and the cold low, and the reverse."
            }
            (Self::Gain { instrument: Gauge::Pressure, .. }, _)
            | (_, Self::Gain { instrument: Gauge::Pressure, .. }) => {
                "To check a pressure gauge, stop the rig and let it come to the room's temperature: with liquid in it, `t_sat` should then be that temperature."
            }
            (Self::Gain { instrument: Gauge::Moisture, .. }, _)
            | (_, Self::Gain { instrument: Gauge::Moisture, .. }) => {
                "To check the hygrometers, take a point with the coolant above the dew point: both must then give the same humidity."
            }
            (Self::Gain { .. }, Self::Gain { .. }) => {
                "One meter reading high looks like the other reading low, at any operating point. Check either against a weighed or timed volume, or pipe them in series."
            }
            (Self::HeatLoss, _) | (_, Self::HeatLoss) => {
                "To test for a loss, take a point with the hot stream near room temperature, or one with the exchanger insulated."
            }
            _ => {
                "To tell an offset from a gain, repeat a point with twice the difference between the inlets: an offset's share halves, and a gain's stays."
            }
        }
    }
}
