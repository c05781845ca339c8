//! The stable codes that reject a point or warn about it.

macro_rules! flags {
    ($($variant:ident $code:literal $rejects:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Flag {
            $($variant,)*
        }

        impl Flag {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn code(self) -> &'static str {
                match self { $(Self::$variant => $code,)* }
            }

            pub fn rejects(self) -> bool {
                match self { $(Self::$variant => $rejects,)* }
            }
        }
    };
}

flags! {
    Excluded "excluded" true;
    MissingReading "missing-reading" true;
    NoFlow "no-flow" true;
    WrongDirection "wrong-direction" true;
    ImpossibleHumidity "impossible-humidity" true;
    Balance "balance" true;
    BeyondMaxEffectiveness "beyond-max-effectiveness" true;
    NegativeResistance "negative-resistance" true;
    SmallTemperatureChange "small-temperature-change" false;
    Drift "drift" false;
    FrozenSensor "frozen-sensor" false;
    OutOfRange "out-of-range" false;
    NoBalance "no-balance" false;
    Condensation "condensation" false;
    DpLimit "dp-limit" false;
    BalanceBeyondLimits "balance-beyond-limits" false;
    UnevenGrid "uneven-grid" false;
    Cycling "cycling" false;
    LowTubeReynolds "low-tube-reynolds" false;
    PassesUnknown "passes-unknown" false;
    SaturatedState "saturated-state" false;
    WetSurface "wet-surface" false;
    NoValue "no-value" false;
    OffTarget "off-target" false;
    ShortHold "short-hold" false;
    BaseModel "base-model" false;
    CalibrationDue "calibration-due" false;
    Extrapolated "extrapolated" false;
    PartlyWet "partly-wet" false;
}
