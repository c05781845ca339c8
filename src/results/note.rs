//! Everything that can be said of a point: its flag, its figures and its sentence.

use std::fmt;

use super::flag::Flag;
use super::table::Quantity;
use crate::base::text::{mm, percent, plain, significant};
use crate::physics::thermal::Side;
use crate::physics::thermal::model::Range;
use crate::physics::thermal::tube::TRANSITION_END;

/// A row is the flag, the note's name, what it is about, its figures, and its sentence.
macro_rules! notes {
    ($($flag:ident $note:ident($($subject:ident: $kind:ty),*) [$($figure:ident)*] $text:literal $(, $part:expr)*;)*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Note {
            $($note { $($subject: $kind,)* $($figure: f64,)* },)*
        }

        impl Note {
            pub fn flag(&self) -> Flag {
                match self { $(Self::$note { .. } => Flag::$flag,)* }
            }

            /// The same without its figures, by which the notes of many points are grouped.
            pub fn gist(&self) -> Self {
                match self.clone() {
                    $(Self::$note { $($subject,)* .. } => Self::$note { $($subject,)* $($figure: 0.0,)* },)*
                }
            }
        }

        impl fmt::Display for Note {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.clone() {
                    $(Self::$note { $($subject,)* $($figure,)* } => write!(f, $text $(, $part)*),)*
                }
            }
        }
    };
}

notes! {
    // Models
    OutOfRange OutsideModel(model: &'static str, range: Range) [value]
        "Outside {model}: {}, and its range is {range}.", range.0.at(value);
    OutOfRange OutsideOwnModel(model: String, variable: Quantity) [value low high]
        "Outside {model}: {} is {}, and its range is {} to {}.", variable.name(), significant(value, 3), plain(low, 4), plain(high, 4);
    OutOfRange NoOwnValue(model: String, result: Quantity) [] "At this point, {model} gives no positive {}.", result.name();
    OutOfRange NoAirValue(model: &'static str) [re] "At re_dc {}, {model} gives no value.", significant(re, 3);
    OutOfRange Inline(model: &'static str) [] "Outside {model}: the layout is inline, and it was fitted to staggered tubes.";
    OutOfRange Crowded() [most] "At this pitch and layout, the shell holds {most:.0} `tubes` at most.";
    OutOfRange Unbaffled() [length]
        "The baffles leave {} of the tubes to the two ends: leave `baffles` out to have them counted from `baffle_spacing`.", mm(length);
    OutOfRange LargeClearances(assumed: String) [shell kept]
        "The default clearances ({assumed}) are for large shells. In this one of {}, leakage and bypass leave only {} of the film: measure the clearances and give them.", mm(shell), percent(kept);
    OutOfRange FilmsWithoutArea() [] "The films give no UA without the exchanger's `area`.";
    OutOfRange NoTransport(side: Side) [] "The {side} fluid needs a `viscosity` and a `conductivity` for its film.";
    OutOfRange NoKnownFilm(fluid: String, place: &'static str, film: Quantity) []
        "No correlation covers the {fluid} {place}, so the other film is unknown: give `{}`.", film.name();
    NegativeResistance NothingLeft(known: &'static str, sought: &'static str) [ua share]
        "The {known} side, the wall and any fouling leave no resistance for the {sought} side's film: the measured UA is {} W/K, and the first two take {} of 1/UA.", significant(ua, 4), percent(share);
    LowTubeReynolds SlowTube() [u95]
        "re_tube is under {}, where the tube's film is poorly known (it is taken as ±{} %), and so is the outside film found from it: raise the tube side's flow, or give `h_tube`.", TRANSITION_END, plain(100.0 * u95, 3);
    PassesUnknown MorePasses(rows: u32) [fall]
        "The tubes are taken to make one pass. With {rows} passes, one for each row, {}: give `passes`.",
        if fall.is_nan() { "this effectiveness is possible".into() } else { format!("the same duty means a UA that is {} lower", percent(fall)) };
}
