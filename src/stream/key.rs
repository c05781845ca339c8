//! The keys of a side that take a channel or a constant.

use crate::channel::Role;
use crate::physics::thermal::Side;

macro_rules! stream_keys {
    ($($variant:ident $name:literal $role:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum StreamKey {
            $($variant,)*
        }

        impl StreamKey {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its dotted name within the side's table.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn role(self) -> Role {
                match self { $(Self::$variant => Role::$role,)* }
            }
        }
    };
}

stream_keys! {
    TIn "t_in" Temperature;
    TOut "t_out" Temperature;
    Pressure "pressure" Pressure;
    Dp "dp" PressureDifference;
    Flow "flow" Flow;
    Velocity "velocity" Velocity;
    NozzleDp "nozzles.dp" PressureDifference;
    NozzlesOpen "nozzles.open" Count;
    NozzleTemperature "nozzles.temperature" Temperature;
    WetBulb "wet_bulb" Temperature;
    RelativeHumidity "relative_humidity" RelativeHumidity;
    DewPoint "dew_point" Temperature;
    HumidityRatio "humidity_ratio" HumidityRatio;
    WetBulbOut "wet_bulb_out" Temperature;
    RelativeHumidityOut "relative_humidity_out" RelativeHumidity;
    DewPointOut "dew_point_out" Temperature;
    HumidityRatioOut "humidity_ratio_out" HumidityRatio;
    Condensate "condensate" Condensate;
    TCondensate "t_condensate" Temperature;
    PressureOut "pressure_out" Pressure;
    QualityIn "quality_in" Quality;
    QualityOut "quality_out" Quality;
    TValve "t_valve" Temperature;
    PressureValve "pressure_valve" Pressure;
    Wall "wall" Temperature;
    Power "power" Power;
}

impl StreamKey {
    /// Those of the `nozzles` table.
    pub(super) const OF_NOZZLES: [Self; 3] =
        [Self::NozzleDp, Self::NozzlesOpen, Self::NozzleTemperature];

    /// The ways to give the flow.
    pub const METERS: [Self; 3] = [Self::Flow, Self::Velocity, Self::NozzleDp];

    /// Those that every fluid has.
    pub(super) const OF_A_FLUID: [Self; 5] =
        [Self::TIn, Self::TOut, Self::Pressure, Self::Dp, Self::Flow];

    /// The ways to give the humidity at the inlet.
    pub const HYGROMETERS: [Self; 4] =
        [Self::WetBulb, Self::RelativeHumidity, Self::DewPoint, Self::HumidityRatio];

    /// The ways to give it at the outlet.
    pub const OUTLET_HUMIDITY: [Self; 5] = [
        Self::WetBulbOut,
        Self::RelativeHumidityOut,
        Self::DewPointOut,
        Self::HumidityRatioOut,
        Self::Condensate,
    ];

    /// Those that only a side that condenses or boils has.
    pub(super) const OF_TWO_PHASES: [Self; 5] =
        [Self::PressureOut, Self::QualityIn, Self::QualityOut, Self::TValve, Self::PressureValve];

    /// Its full name in the rig file, as in `hot.t_in`.
    pub fn path(self, side: Side) -> String {
        format!("{side}.{}", self.name())
    }

    /// Whether a gauge unit adds the atmosphere to it.
    pub(super) fn is_a_pressure(self) -> bool {
        self.role() == Role::Pressure
    }

    pub(super) fn is_of_humidity(self) -> bool {
        Self::HYGROMETERS.contains(&self)
            || Self::OUTLET_HUMIDITY.contains(&self)
            || self == Self::TCondensate
    }

    /// Whether a calculation that lacks it goes on with a default.
    pub(super) fn has_default(self) -> bool {
        matches!(self, Self::Pressure | Self::NozzleTemperature)
            || Self::HYGROMETERS.contains(&self)
    }
}
