//! The named units, from which all others are put together.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::{ATMOSPHERE, Dimension as D, ICE_POINT};

/// A unit with a name of its own.
pub(super) struct Named {
    /// Its spellings, between spaces.
    pub spellings: &'static str,
    pub factor: f64,
    pub dimension: D,
    /// What a temperature scale reads at 0 °C.
    pub zero: f64,
}

const fn unit(spellings: &'static str, factor: f64, dimension: D) -> Named {
    Named { spellings, factor, dimension, zero: 0.0 }
}

const fn scale(spellings: &'static str, factor: f64, zero: f64) -> Named {
    Named { spellings, factor, dimension: D::TEMPERATURE, zero }
}

const INCH: f64 = 0.0254;
const FOOT: f64 = 0.3048;
const POUND: f64 = 0.453_592_37;
const GRAVITY: f64 = 9.806_65;
const GALLON: f64 = 231.0 * INCH * INCH * INCH;
const CUBIC_FOOT: f64 = FOOT * FOOT * FOOT;
/// Conventional columns, in pascals per metre.
const WATER: f64 = 1000.0 * GRAVITY;
const MERCURY: f64 = 13_595.1 * GRAVITY;

#[rustfmt::skip]
pub(super) const UNITS: &[Named] = &[
    unit("1 - fraction count counts fin fins", 1.0, D::NONE),
    unit("% percent pct %RH RH% %r.h.", 0.01, D::NONE),
    unit("ppm", 1e-6, D::NONE),

    scale("degC °C C ℃ oC gradC celsius degreeC degreesC °celsius degreescelsius", 1.0, 0.0),
    scale("K kelvin kelvins °K degK", 1.0, ICE_POINT),
    scale("degF °F F ℉ oF fahrenheit degreeF degreesF degreesfahrenheit", 5.0 / 9.0, 32.0),
    scale("degR °R rankine degreesrankine", 5.0 / 9.0, 491.67),

    unit("m meter meters metre metres", 1.0, D::LENGTH),
    unit("km", 1e3, D::LENGTH),
    unit("dm", 0.1, D::LENGTH),
    unit("cm", 0.01, D::LENGTH),
    unit("mm", 1e-3, D::LENGTH),
    unit("um micron", 1e-6, D::LENGTH),
    unit("in inch inches \" ″", INCH, D::LENGTH),
    unit("ft foot feet", FOOT, D::LENGTH),
    unit("fpi", 1.0 / INCH, D::PER_LENGTH),
    unit("sqm", 1.0, D::AREA),
    unit("sqft", FOOT * FOOT, D::AREA),
    unit("sqin", INCH * INCH, D::AREA),

    unit("s sec secs second seconds seg", 1.0, D::TIME),
    unit("ms msec millis millisecond milliseconds", 1e-3, D::TIME),
    unit("us usec micros microseconds", 1e-6, D::TIME),
    unit("min mins minute minutes", 60.0, D::TIME),
    unit("h hr hrs hour hours", 3600.0, D::TIME),
    unit("d day days", 86_400.0, D::TIME),
    unit("Hz hertz", 1.0, D::FREQUENCY),
    unit("kHz", 1e3, D::FREQUENCY),
    unit("rpm", 1.0 / 60.0, D::FREQUENCY),

    unit("kg", 1.0, D::MASS),
    unit("g", 1e-3, D::MASS),
    unit("tonne", 1e3, D::MASS),
    unit("lb lbs lbm", POUND, D::MASS),
    unit("t/h t/hr", 1e3 / 3600.0, D::MASS_FLOW),

    unit("L l lt ltr liter liters litre litres", 1e-3, D::VOLUME),
    unit("mL cc", 1e-6, D::VOLUME),
    unit("gal usgal gallon gallons", GALLON, D::VOLUME),
    unit("impgal ukgal", 4.546_09e-3, D::VOLUME),
    unit("lps", 1e-3, D::VOLUME_FLOW),
    unit("lpm", 1e-3 / 60.0, D::VOLUME_FLOW),
    unit("lph", 1e-3 / 3600.0, D::VOLUME_FLOW),
    unit("gpm usgpm", GALLON / 60.0, D::VOLUME_FLOW),
    unit("gph", GALLON / 3600.0, D::VOLUME_FLOW),
    unit("cfm acfm", CUBIC_FOOT / 60.0, D::VOLUME_FLOW),
    unit("cfh", CUBIC_FOOT / 3600.0, D::VOLUME_FLOW),
    unit("cfs", CUBIC_FOOT, D::VOLUME_FLOW),

    unit("N newton newtons", 1.0, D::FORCE),
    unit("kgf", GRAVITY, D::FORCE),
    unit("lbf", POUND * GRAVITY, D::FORCE),
    unit("Pa pascals pascal", 1.0, D::PRESSURE),
    unit("uPa", 1e-6, D::PRESSURE),
    unit("mPa", 1e-3, D::PRESSURE),
    unit("hPa mbar", 100.0, D::PRESSURE),
    unit("kPa", 1e3, D::PRESSURE),
    unit("MPa", 1e6, D::PRESSURE),
    unit("bar bars", 1e5, D::PRESSURE),
    unit("atm", ATMOSPHERE, D::PRESSURE),
    unit("torr", ATMOSPHERE / 760.0, D::PRESSURE),
    unit("psi poundspersquareinch pounds/squareinch", POUND * GRAVITY / (INCH * INCH), D::PRESSURE),
    unit("mmH2O mmca mmc.a. mmWC mmWG mmWS mmAq", 1e-3 * WATER, D::PRESSURE),
    unit("cmH2O cmca", 0.01 * WATER, D::PRESSURE),
    unit("mH2O mca", WATER, D::PRESSURE),
    unit("inH2O inWC inWG inw.c. inw.g. in.w.c. in.w.g. in.wg in.H2O \"H2O \"WC", INCH * WATER, D::PRESSURE),
    unit("ftH2O ftWC", FOOT * WATER, D::PRESSURE),
    unit("mmHg", 1e-3 * MERCURY, D::PRESSURE),
    unit("cmHg", 0.01 * MERCURY, D::PRESSURE),
    unit("inHg in.Hg \"Hg", INCH * MERCURY, D::PRESSURE),
    unit("cP centipoise", 1e-3, D::VISCOSITY),
    unit("poise", 0.1, D::VISCOSITY),
    unit("cSt centistoke centistokes", 1e-6, D::KINEMATIC_VISCOSITY),

    unit("J", 1.0, D::ENERGY),
    unit("kJ", 1e3, D::ENERGY),
    unit("MJ", 1e6, D::ENERGY),
    unit("cal", 4.1868, D::ENERGY),
    unit("kcal", 4186.8, D::ENERGY),
    unit("Btu", 1_055.055_852_62, D::ENERGY),
    unit("W watt watts", 1.0, D::POWER),
    unit("mW", 1e-3, D::POWER),
    unit("kW", 1e3, D::POWER),
    unit("MW", 1e6, D::POWER),

    unit("V volt volts Vdc", 1.0, D::VOLTAGE),
    unit("mV mVdc", 1e-3, D::VOLTAGE),
    unit("uV", 1e-6, D::VOLTAGE),
    unit("A amp amps ampere amperes Adc", 1.0, D::CURRENT),
    unit("mA", 1e-3, D::CURRENT),
    unit("ohm ohms Ω Ω", 1.0, D::RESISTANCE),
    unit("kohm kΩ kΩ", 1e3, D::RESISTANCE),
];

/// The volumes of a standard flow, in lower case. Each is only ever divided by a time.
pub(super) const STANDARD_VOLUMES: &[Named] = &[
    unit("nm3", 1.0, D::NORMAL_FLOW),
    unit("nl ln", 1e-3, D::NORMAL_FLOW),
    unit("nml mln", 1e-6, D::NORMAL_FLOW),
    unit("sm3", 1.0, D::STANDARD_FLOW),
    unit("sl ls", 1e-3, D::STANDARD_FLOW),
    unit("sml mls scc", 1e-6, D::STANDARD_FLOW),
    unit("scf", CUBIC_FOOT, D::STANDARD_FLOW),
];

/// Standard flows that are written as one word.
pub(super) const STANDARD_FLOWS: [(&str, &str); 8] = [
    ("scfm", "scf/min"),
    ("scfh", "scf/h"),
    ("slpm", "sl/min"),
    ("slm", "sl/min"),
    ("slph", "sl/h"),
    ("sccm", "scc/min"),
    ("nlpm", "nl/min"),
    ("nlph", "nl/h"),
];

/// Alone it is a small temperature, but in `W/mK` it is a metre and a kelvin.
pub(super) const MILLIKELVIN: Named = scale("mK", 1e-3, 273_150.0);

/// The unit so spelt. Case is forgiven unless it matters, as it does between mPa and MPa.
pub(super) fn named(word: &str) -> Option<&'static Named> {
    static SPELLINGS: LazyLock<BTreeMap<String, Vec<(&str, &Named)>>> = LazyLock::new(|| {
        let mut by_lower_case = BTreeMap::<_, Vec<_>>::new();
        for unit in UNITS {
            for spelling in unit.spellings.split(' ') {
                by_lower_case
                    .entry(spelling.to_ascii_lowercase())
                    .or_default()
                    .push((spelling, unit));
            }
        }
        by_lower_case
    });
    let mut loose = SPELLINGS.get(&word.to_ascii_lowercase())?.iter();
    if let Some((_, unit)) = loose.clone().find(|(spelling, _)| *spelling == word) {
        return Some(unit);
    }
    let (_, first) = loose.next()?;
    loose.all(|(_, other)| other.spellings == first.spellings).then_some(first)
}
