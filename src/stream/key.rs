//! The keys of a side.

use super::metering::{self, PLACES};
use super::{fluid_key, passage};
use crate::base::keys::forms::{AMOUNTS as MEASURED, *};
use crate::base::keys::{Form, Key, keys};
use crate::channel::Role;
use crate::physics::thermal::Side;

keys! { pub mod of_side in "side":
    FLUID "fluid": fluid_key::FORM => "a [built-in fluid](fluids.md), constants or a table";
    FROM "from": TEXT => r#"the [side that this stream comes from](whole-rigs.md#parts), as in `"condenser.hot"`"#;
    STANDARD "standard": super::STANDARD_STATE.key().otherwise("0 °C and 1 atm for `Nm3/h`, `Nl/min` and `ln/min`") =>
        r#"the state of a standard flow such as `scfm`, `slpm` or `Sm3/h`: `"70 degF"` at 1 atm, or `{ temperature, pressure }`"#;
    PASSAGE "passage": Table(|| passage::key::ALL.into()).key().otherwise("`flow_area`: a circle's, unless there is a `velocity`") =>
        "a duct of any shape, as `{ diameter, flow_area, length }`. `diameter` is the length that Re and Nu are based on, `flow_area` is the cross-section, and `length` is the distance between the `dp` taps. Each may name a channel";
    NOZZLES "nozzles": Table(nozzle_keys).key().gives("flow") =>
        "in place of `flow`; see [below](#sidenozzles-in-place-of-flow)";
    METERED_AT "metered_at": Word(|| words(&PLACES)).key().or("mean") =>
        "where the meter is, which sets the density for a volume flow: `inlet`, `outlet` or `mean`";
    FOULING "fouling": AMOUNT.or("0 m2 K/W") =>
        r#"the fouling resistance on this side's surface, as in `"0.0002 m2 K/W"`"#;
    MAX_DP "max_dp": AMOUNT => "the largest pressure drop that you allow. A point above it is flagged `dp-limit`";
}

keys! { pub mod of_wall in "wall":
    LOSS "loss": AMOUNT.otherwise("0") =>
        r#"its conductance to the room, as in `"0.02 W/K"`. The heat that is lost this way is subtracted from the power. It needs `ambient_temperature`"#;
    STATIONS "stations": List(&Table(|| super::station_key::ALL.into())).key().gives("wall") =>
        "in place of `wall`: [thermometers along a heated passage](whole-rigs.md#stations), each `{ at, wall }`";
    HEATED_LENGTH "heated_length": AMOUNT.otherwise("the passage's `length`") => "the length over which the stations' passage is heated";
    TUBE "tube": Table(|| super::wall_tube_key::ALL.into()) =>
        "`{ od, conductivity, heating }`, if the thermometers are outside a round tube that is heated from `outside` or by a `current`";
}

keys! {
    pub mod station_key in "":
    AT "at": AMOUNT => "its distance from the start of the heating";
    WALL "wall": AMOUNTS => "its thermometer, or a list of them, which is averaged";
}

keys! {
    pub mod wall_tube_key in "":
    OD "od": AMOUNT => "the tube's outside diameter";
    CONDUCTIVITY "conductivity": AMOUNT => "the thermal conductivity of its wall";
    HEATING "heating": Word(|| words(&super::HEATINGS)) => "`outside`, or by a `current` through it";
}

/// Whether the heat arises within the wall.
pub const HEATINGS: [(&str, bool); 2] = [("outside", false), ("current", true)];

keys! {
    pub mod standard_key in "":
    TEMPERATURE "temperature": AMOUNT => "of the standard state";
    PRESSURE "pressure": AMOUNT.or("1 atm") => "of the standard state, absolute";
}

const STANDARD_STATE: Form = Form::Either(&[Form::Text, Form::Table(|| standard_key::ALL.into())]);

/// As `keys`, for those that take channels or constants. Each list has a section, and a table within the side's.
macro_rules! stream_keys {
    ($($list:ident in $section:literal $within:literal {
        $($($variant:ident $name:literal $role:ident)+: $form:expr => $help:literal;)*
    })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum StreamKey {
            $($($($variant,)+)*)*
        }

        $(pub const $list: &[Key] = &[$($(Key { name: $name, help: $help, section: $section, ..$form },)+)*];)*

        impl StreamKey {
            pub const ALL: &[Self] = &[$($($(Self::$variant,)+)*)*];

            /// Its dotted name within the side's table.
            pub fn name(self) -> &'static str {
                match self { $($($(Self::$variant => concat!($within, $name),)+)*)* }
            }

            pub fn role(self) -> Role {
                match self { $($($(Self::$variant => Role::$role,)+)*)* }
            }
        }
    };
}

stream_keys! {
    OF_A_FLUID in "side" "" {
        TIn "t_in" Temperature TOut "t_out" Temperature: MEASURED =>
            "the inlet and outlet temperatures";
        Pressure "pressure" Pressure: MEASURED.otherwise("1 atm") =>
            "the stream's pressure at its inlet, at which its properties are taken";
        Dp "dp" PressureDifference: MEASURED =>
            "the measured pressure drop, for friction factors";
        Flow "flow" Flow: MEASURED.gives("flow") =>
            "mass or volume flow";
    }
    OF_ONE_PHASE in "side" "" {
        Velocity "velocity" Velocity: MEASURED.gives("flow") =>
            "in place of `flow`. It needs a `passage`; without a `flow_area` there it gives a Reynolds number and no duty";
    }
    AT_NOZZLES in "nozzles" "nozzles." {
        NozzleDp "dp" PressureDifference: MEASURED =>
            "the pressure drop across the plate";
        NozzlesOpen "open" Count: MEASURED.otherwise("all") =>
            "how many are open";
        NozzleTemperature "temperature" Temperature: MEASURED.otherwise("`t_out`") =>
            "the temperature at the nozzles";
    }
    OF_AIR in "air" "" {
        WetBulb "wet_bulb" Temperature RelativeHumidity "relative_humidity" RelativeHumidity
        DewPoint "dew_point" Temperature HumidityRatio "humidity_ratio" HumidityRatio: MEASURED.gives("humidity").otherwise("dry") =>
            "one of these is the humidity at the inlet. `humidity_ratio` is in kg/kg or g/kg of dry air";
        WetBulbOut "wet_bulb_out" Temperature RelativeHumidityOut "relative_humidity_out" RelativeHumidity
        DewPointOut "dew_point_out" Temperature HumidityRatioOut "humidity_ratio_out" HumidityRatio: MEASURED.gives("outlet").otherwise("the inlet's") =>
            "one of these is the humidity at the outlet. If you give none at the inlet, it is used for both ends";
        Condensate "condensate" Condensate: MEASURED.gives("outlet") =>
            "the mass flow of water from the coil, in place of the outlet's humidity";
        TCondensate "t_condensate" Temperature: MEASURED.part_of("outlet", "condensate").otherwise("the outlet's wet bulb") =>
            "the temperature of the water that leaves the air, or that evaporates into it";
    }
    OF_TWO_PHASES in "two phases" "" {
        QualityIn "quality_in" Quality QualityOut "quality_out" Quality: MEASURED.otherwise("by the temperature, or found from the other side's duty") =>
            "the vapour's share of the mass at that end. A `t_in` or `t_out` beside it is then only checked";
    }
    OF_A_REFRIGERANT in "two phases" "" {
        PressureOut "pressure_out" Pressure: MEASURED.otherwise("`pressure` minus any `dp`") =>
            "the pressure at the outlet. Give one or two of `pressure`, `pressure_out` and `dp`";
        TValve "t_valve" Temperature PressureValve "pressure_valve" Pressure: MEASURED =>
            "for an evaporator: the liquid ahead of the expansion valve, in place of the inlet's state";
    }
    OF_A_WALL in "wall" "" {
        Wall "wall" Temperature: MEASURED.gives("wall") =>
            "the surface's temperature";
        Power "power" Power: MEASURED =>
            "its electric heating; only for `[hot]`";
    }
}

/// Those of any kind of side.
pub fn stream_keys() -> Vec<Key> {
    let (fluid, others) = of_side::ALL.split_at(1);
    [
        fluid,
        OF_A_FLUID,
        OF_ONE_PHASE,
        others,
        OF_AIR,
        OF_TWO_PHASES,
        OF_A_REFRIGERANT,
        OF_A_WALL,
        of_wall::ALL,
    ]
    .concat()
}

pub fn nozzle_keys() -> Vec<Key> {
    [metering::key::ALL, AT_NOZZLES].concat()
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
