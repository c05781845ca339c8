//! Everything that can be said of a point: its flag, its figures and its sentence.

use std::fmt;

use jiff::civil::Date;

use super::flag::Flag;
use super::table::Quantity;
use crate::base::text::{ended, fixed, mm, percent, plain, quoted, significant, with_limit};
use crate::physics::fluid::air::ImpossibleHumidity;
use crate::physics::thermal::model::Range;
use crate::physics::thermal::tube::TRANSITION_END;
use crate::physics::thermal::{Arrangement, Side};

/// A row is the flag, the note's name, what it is about, its figures, and its sentence.
macro_rules! notes {
    ($($flag:ident $note:ident($($subject:ident: $kind:ty),*) [$($figure:ident)*] $text:literal $(, $part:expr)*;)*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Note {
            $($note { $($subject: $kind,)* $($figure: f64,)* },)*
            /// What is said of one of the rig's `[parts]`.
            InPart(String, Box<Self>),
        }

        impl Note {
            pub fn flag(&self) -> Flag {
                match self { $(Self::$note { .. } => Flag::$flag,)* Self::InPart(_, note) => note.flag() }
            }

            /// The same without its figures, by which the notes of many points are grouped.
            pub fn gist(&self) -> Self {
                match self.clone() {
                    $(Self::$note { $($subject,)* .. } => Self::$note { $($subject,)* $($figure: 0.0,)* },)*
                    Self::InPart(part, note) => Self::InPart(part, Box::new(note.gist())),
                }
            }
        }

        impl fmt::Display for Note {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.clone() {
                    $(Self::$note { $($subject,)* $($figure,)* } => write!(f, $text $(, $part)*),)*
                    Self::InPart(part, note) => write!(f, "In {}: {note}", quoted(part)),
                }
            }
        }
    };
}

notes! {
    // Models
    OutOfRange OutsideModel(model: &'static str, range: Range) [value]
        "Outside {model}: {}, and its range is {range}.", range.0.at(value);
    OutOfRange OutsideOwnModel(model: String, variable: String) [value low high]
        "Outside {model}: {variable} is {}, and its range is {} to {}.", significant(value, 3), plain(low, 4), plain(high, 4);
    OutOfRange OtherUnit(model: String) [area own] "The model {model} is of a unit with {} m², and this one has {} m².", plain(own, 5), plain(area, 5);
    Extrapolated Untested(side: Side, what: &'static str) [ratio]
        "The {side} side's {what} is {} times the {} that was tested.", significant(ratio, 2), if ratio < 1.0 { "least" } else { "greatest" };
    OutOfRange NoOwnValue(model: String, result: Quantity) [] "At this point, {model} gives no positive {}.", result.name();
    OutOfRange NoAirValue(model: &'static str) [re] "At re_dc {}, {model} gives no value.", significant(re, 3);
    OutOfRange NoFriction(model: &'static str, range: Range) [value]
        "{model} gives no f, and so no pressure drop: {}, and its range is {range}. Give your own `f` in [models].", range.0.at(value);
    OutOfRange Inline(model: &'static str) [] "Outside {model}: the layout is inline, and it was fitted to staggered tubes.";
    BaseModel BaseFriction(model: &'static str, friction: Quantity) []
        "Your model has no formula for {0}, so that is by {model}, which is outside its range here: fit {0} too.", friction.name();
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
    OutOfRange OnAStep() [share] "The flow sits on a step between two of the model's regimes, so the duty is uncertain by at least {}.", percent(share);
    OutOfRange ShortOfVapour(fluid: String) [share] "This duty takes {} more {fluid} than its `flow` supplies.", percent(share);
    OutOfRange SteepFactor() [factor least]
        "The LMTD's factor F is {}. Below {least}, a small error in a temperature changes the size greatly: use more `shells` or `passes`, or counterflow.", fixed(factor, 3);
    OutOfRange Borrowed(model: &'static str, shape: &'static str) [] "Outside {model}: it is for a straight, smooth tube, and is taken on the hydraulic diameter of {shape}.";
    OutOfRange MayDryOut() [quality most] "The quality is {quality:.2} at a station. Above {most}, the wall may be dry, which no correlation here predicts.";
    OutOfRange ZonesAsCounterflow(arrangement: Arrangement) []
        "The zones are followed along a counterflow exchanger, and this one is {arrangement}: outside the two-phase zone, it passes less heat.";
    OutOfRange FreshAir(passes: u32) [] "Each zone is given fresh air, although the tubes make {passes} passes from row to row.";
    OutOfRange Pinched() [share] "The streams reach one temperature, so {} of the area passes next to no heat.", percent(share);
    OutOfRange LosesPressure(side: Side) [drop pressure]
        "The {side} side would lose about {} kPa of its {} kPa, and has no steady state then: use more circuits, wider tubes or less flow, or give its `dp`.", significant(drop / 1e3, 3), significant(pressure / 1e3, 3);
    OutOfRange FilmFades() [] "With no `flow`, the side that changes phase takes only the flow that the duty needs, and its film fades away with that: give its `flow`, and the state at its inlet.";
    OutOfRange LeavesProperties(side: Side) [] "Along its way, the {side} fluid would leave the range of its properties.";
    OutOfRange ZonesCross() [] "With the pressure along the way, the two temperatures would cross, so there are no zones: check the pressures, and measure `dp`.";
    NoValue NoTwoPhaseFilm() [share]
        "There is no `h_two_phase`: even with no resistance in that film, the rest would need {} of the area. Check the other side's film.", percent(share);
    NoValue NoZoneFilm() [] "There is no `h_two_phase`, since no correlation gives the film of a zone in one phase here. For plates, give `chevron_angle`.";
    NoValue NoFilmPasses(sought: &'static str) []
        "No film on the {sought} side would pass this duty: the other side, the wall and any fouling leave no resistance for it. Check the other side's film, or use `find` to find that one.";
    OutOfRange DryCorrelation() [] "The air side's correlation is for dry fins, and these are wet: above all, the true pressure drop is larger.";
    OutOfRange Frosts() [t] "The fins' base is at about {t:.1} °C, so frost will build up, and nothing here allows for that.";
    PartlyWet PartlyWet() [surface dew_point]
        "Where the air enters, the tubes are at {surface:.1} °C, above its dew point of {dew_point:.1} °C. So the coil is only partly wet, and its film is uncertain by a further 15 %.";
    OutOfRange AtSaturation(side: Side) [] "The {side} side's flow or its inlet's state is not known, so all of it is taken to be at `t_sat`, and the prediction is only an estimate.";
    OutOfRange Unpredictable(side: Side) []
        "The {side} side's heat capacity varies too much to predict it without its `flow` and its inlet's state.";

    // Sensors and plans
    MissingReading NoFormulaValue(channel: String) [] "The formula of {} gives no usable value here: it may divide by zero.", quoted(channel);
    MissingReading NoReading(channel: String) [] "{} has no usable reading.", quoted(channel);
    MissingReading FewReadings(channel: String) [missing all] "{} lacks {missing} of its {all} readings.", quoted(channel);
    MissingReading ImpossibleExchanger(fault: String) [] "This point's dimensions are not a possible exchanger: {fault}.";
    Cycling Swings(channel: String, unit: String) [swing period] "{} swings by {} {unit} {}.", quoted(channel), significant(swing, 2),
        if period.is_nan() { "with no clear period".into() } else { format!("every {} s", significant(period, 2)) };
    Drift Wanders(channel: String, unit: String) [drift] "{} wandered by {} {unit} during the point.", quoted(channel), significant(drift, 2);
    OutOfRange BeyondScale(channel: String) [] "{} reads beyond the ends of its `scale`, so the last line of the table is extended.", quoted(channel);
    OutOfRange LoopAtItsEnd(channel: String) [current]
        "The 4–20 mA loop of {} carries {current:.2} mA, so its transmitter is at the end of its range.", quoted(channel);
    OutOfRange StandardHeading(channel: String, heading: String, unit: String) []
        "The log heads {} with {heading}, a standard flow, and it is read as {unit}, which can be 10 % or more out: give it unit = \"{heading}\".", quoted(channel);
    OutOfRange BeyondCalibration(channel: String, unit: String) [reading low high]
        "{} reads {} {unit}, and was calibrated from {} to {} {unit}.", quoted(channel), plain(reading, 4), plain(low, 4), plain(high, 4);
    CalibrationDue Overdue(channel: String, due: Date) [] "The calibration of {} was due on {due}.", quoted(channel);
    Excluded Excluded(reason: String) [] "The reason for excluding it: {}", ended(&reason);
    FrozenSensor Stuck(channel: String) [] "{} was noisy and then stopped changing: it may be stuck.", quoted(channel);
    UnevenGrid Unmixed(key: String, can_count: bool) [spread change]
        "The thermometers of {} differ by {spread:.2} K, and the stream changes by {change:.2} K: mix the stream before it reaches them{}.",
        quoted(key), if can_count { ", or count their spread as an error with [accept] spatial = true" } else { "" };
    OffTarget MissesSetPoint(channel: String, unit: String, output: String, step: u32, set_point: String) [mean]
        "{} is at {} {unit}, but step {step} sets {} to {set_point}. If that is as it should be, widen the output's `target_tolerance`.", quoted(channel), plain(mean, 4), quoted(output);
    ShortHold CutShort() [lasted step] "It ended after {} s, before the hold of step {step} was complete and its set-points were checked.", plain(lasted, 3);
    NoValue NoProperty(side: Side, name: &'static str) [] "A formula names `{name}_{side}`, and the {side} fluid has no such property here.";
    NoValue NoOwnResult(result: Quantity) []
        "{} has no value here: its formula divides by zero, or takes a root or a logarithm of a negative number.", quoted(result.name());

    // Streams and their meters
    OutOfRange BeyondProperties(side: Side, fluid: String) [t low high]
        "The {side} stream is at {} °C, and the properties of {fluid} hold from {} to {} °C.", significant(t, 3), plain(low, 3), plain(high, 3);
    OutOfRange Boils(side: Side, fluid: String) [t pressure boils]
        "The {side} {fluid} is at {t:.1} °C, but at {} kPa it boils at {boils:.1} °C: check `{side}.pressure`{}.",
        significant(pressure / 1e3, 4), if fluid == "water" { ", or use fluid = \"steam\"" } else { "" };
    MissingReading NoPressure(side: Side) [pressure] "{}", like_a_gauge(side, pressure);
    OutOfRange LowPressure(side: Side) [pressure] "{}", like_a_gauge(side, pressure);
    OutOfRange NegativeDrop(side: Side) [dp]
        "The {side} stream's pressure drop reads {} Pa, so it has no friction factor: the taps may be swapped, or the gauge needs zeroing.", significant(dp, 3);
    DpLimit LargeDrop(side: Side) [dp most] "The {side} stream loses {} kPa, and its `max_dp` is {} kPa.", significant(dp / 1e3, 4), significant(most / 1e3, 4);
    MissingReading OddNozzleCount(most: usize) [open] "The count of open nozzles reads {}, and must be a whole number up to {most}.", plain(open, 4);
    OutOfRange SlowNozzle() [re least] "A nozzle's Reynolds number is {}, and its discharge coefficient holds from {least}.", significant(re, 3);
    OutOfRange OddOrifice(what: &'static str, range: &'static str) [value] "The orifice's {what} is {}, and ISO 5167 holds {range}.", significant(value, 3);
    OutOfRange LargeNozzleDrop() [share most] "The nozzles lose {} of the pressure, and their expansion factor holds up to {}.", percent(share), percent(most);
    NoFlow Still(side: Side, cause: &'static str) [] "The {side} stream has no flow: {cause}.";
    NoFlow Trickle(side: Side) [] "The {side} stream has next to no flow, beside the earlier points: the rig may be shut down.";
    NoFlow FlowInNoise(side: Side) [flow u95] "The {side} flow, {} kg/s, is within its uncertainty of zero.", with_limit(flow, u95);

    // Moist air
    ImpossibleHumidity Humidity(fault: ImpossibleHumidity) [] "{fault}";
    ImpossibleHumidity Wetter() [w_out w_in]
        "The air leaves with {} g/kg, which is wetter than the {} g/kg that it enters with: the hygrometers may be swapped, or a wet bulb's wick may be dry.{}", grams(w_out), grams(w_in), if_wetter(true);
    ImpossibleHumidity TooMuchCondensate() [] "The condensate is more than all the water that the air brings: check its unit, and the inlet's humidity.";
    OutOfRange HygrometersDiffer(gains: bool) [w_in w_out]
        "Nothing can condense here, so the inlet's {} g/kg is used throughout, but the outlet gives {} g/kg: check both hygrometers.{}", grams(w_in), grams(w_out), if_wetter(gains);
    OutOfRange Drier() [w_out w_in]
        "Water should evaporate here, but the air enters with {} g/kg and leaves with {} g/kg: check both hygrometers.", grams(w_in), grams(w_out);
    OutOfRange WaterImbalance() [lost gained]
        "The hot air loses {} g/s of water and the cold air gains {} g/s, which differ by more than their uncertainty: check the hygrometers, and look for leaks or condensate.", significant(1e3 * lost, 3), significant(1e3 * gained, 3);
    NoBalance TakenAsSaturated() []
        "The air's outlet is not measured, so it is taken as saturated. That suits a cooling tower, and not an evaporative pad.";
    BeyondMaxEffectiveness BelowWetBulb() [by]
        "The water leaves {} K colder than the wet bulb of the air that enters, which no tower can do.", fixed(by, 2);
    OutOfRange MerkelCrosses() [] "Somewhere in the tower the air would hold more heat than saturated air at the water's temperature, so there is no `merkel`: check both flows.";
    OutOfRange MerkelAsCounterflow(arrangement: Arrangement) [] "`merkel` is that of a counterflow tower, and this one is {arrangement}: its true value is larger.";
    OutOfRange Mist() [w_out saturated]
        "The air leaves with {} g/kg, and saturated air holds {} g/kg: some may be mist, and all of it is counted as vapour.", grams(w_out), grams(saturated);
    SaturatedState SaturatedAir(side: Side, key: &'static str) []
        "`{side}.{key}` reads beyond saturation, but within its uncertainty, so the air there is taken as saturated.";
    WetSurface Wet() [] "Water condenses from the air, so the dry effectiveness, NTU and UA do not apply.";
    Condensation MayCondense(is_wall: bool) [coolant dew_point]
        "The cold {} at {coolant:.1} °C, below the air's dew point of {dew_point:.1} °C: water may condense, and its heat is not counted.", if is_wall { "wall is" } else { "stream enters" };

    // Steam and refrigerants
    OutOfRange UncheckedTransport(side: Side, fluid: &'static str) [t pressure] "The {side} {fluid}, at {t:.1} °C and {} kPa, is where its viscosity and conductivity have not been checked, as near its critical point: its Re, Nu and film are only estimates.", significant(pressure / 1e3, 4);
    OutOfRange VariedCapacity(side: Side) [low high]
        "The {side} side's heat capacity runs from {} to {} J/(kg K), and a prediction uses its mean, so that is only an estimate.", significant(low, 3), significant(high, 3);
    OutOfRange OpenEnd(side: Side, is_estimated: bool) [] "The {side} side's state is known at only one end, so {}: give its `flow`, or its other end.",
        if is_estimated { "UA is only an estimate, on its saturation temperature" } else { "it has no mean temperature and no UA" };
    MissingReading NoSaturationPressure(fluid: &'static str) [t] "{fluid} has no saturation pressure at {t:.1} °C.";
    MissingReading NoSaturationTemperature(fluid: &'static str) [pressure] "{fluid} has no saturation temperature here at {} kPa.", significant(pressure / 1e3, 3);
    MissingReading OddPressure(fluid: &'static str) [pressure]
        "{fluid} has no properties at {} kPa: check the pressure's unit, and whether it is a gauge pressure.", significant(pressure / 1e3, 3);
    MissingReading OddState(side: Side) [t pressure]
        "The {side} fluid has no properties at {t:.1} °C and {} kPa: check both, and their units.", significant(pressure / 1e3, 3);
    MissingReading QualityWithoutDome(key: String) [] "{} has no meaning at a pressure that has no saturation.", quoted(key);
    MissingReading OddQuality(key: String) [quality] "{} reads {quality:.3}, and a quality lies from 0 to 1: if it is in per cent, give it that unit.", quoted(key);
    MissingReading VapourAtValve(gauge: Option<String>) [] "The readings ahead of the valve are those of a vapour, where there must be liquid.{}", if_gauge(gauge);
    OutOfRange StillVapour(side: Side, gauge: String) [] "The {side} side leaves as a vapour, so nothing has condensed.{}", if_gauge(Some(gauge));
    OutOfRange SteamDiffers() [t t_sat] "The steam reads {t:.1} °C, but its pressure gives {t_sat:.1} °C, which is used.";
    OutOfRange EndDiffers(side: Side, end: &'static str) [t found] "The {side} {end} reads {t:.1} °C, but its pressure and enthalpy give {found:.1} °C, which is used.";
    SaturatedState NearSaturation(side: Side, end: &'static str, gauge: Option<String>) [t margin t_sat]
        "At the {side} {end}, {t:.1} °C is within {margin:.1} K of saturation ({t_sat:.1} °C), so its enthalpy is unknown: it could be liquid, vapour or both.{}", if_gauge(gauge);
    WrongDirection WrongEnthalpy(side: Side) [heat] "The {side} side {} {} kJ/kg: its inlet and outlet may be swapped.", side.pick("gains", "loses"), fixed(-heat / 1e3, 1);
    WrongDirection NoSuchState(side: Side, fluid: String) [] "No state of {fluid} takes the other side's duty at this flow: check `{side}.flow`, and its unit.";

    // Parts and stations
    MissingReading NoFeed(side: Side, from: String) []
        "The {side} side comes from {}, whose flow or outlet is not known here.", quoted(from);
    WrongDirection ColdStation(station: usize) [by] "At station {station}, the wall is {} K colder than the stream: check its thermometers.", fixed(by, 2);
    NoValue NoLocalState(fluid: String) [] "The state of the {fluid} is not known along the tube, so the stations have no film: give its `flow`, and its state at one end.";
    NoValue BoilsAtStation() [] "A station has no `h_model` where its quality is not known: give the `flow`, and the state at one end.";

    // The balance
    NoBalance OneDuty(why: String) [] "{why}";
    WrongDirection ColderInlet(may_be_gauge: bool) [by] "The hot inlet is {} K colder than the cold inlet: the streams may be swapped{}.",
        fixed(by, 2), if may_be_gauge { ", or `hot.pressure` may be a gauge pressure, whose unit is such as kPag" } else { "" };
    WrongDirection EqualInlets() [] "There is no temperature difference between the inlets.";
    WrongDirection ColdHeater() [] "The heater gives no heat: its power, minus any `loss`, is not above zero.";
    WrongDirection NoChange() [] "Neither stream changes temperature, so no heat passes.";
    WrongDirection WrongChange(side: Side) [by] "The {side} stream {} by {} K: its inlet and outlet may be swapped.", side.pick("warms", "cools"), fixed(by, 2);
    WrongDirection SlightWrongChange(side: Side) [by]
        "The {side} stream {} by {} K, so next to no heat passes: there may be no flow.", side.pick("warms", "cools"), fixed(by, 2);
    SmallTemperatureChange SmallChange(side: Side) [change least] "The {side} stream changes by only {change:.2} K, less than {} K.", plain(least, 3);
    Balance Imbalance(hot_is_larger: bool) [size most] "The duties differ by {}, and the balance limit is {}: {}.", percent(size), percent(most),
        if hot_is_larger { "the hot stream loses more heat than the cold one gains" } else { "the cold stream gains more heat than the hot one loses" };
    BalanceBeyondLimits Unexplained() [size u95]
        "The duties differ by {}, but the instruments' uncertainties explain only {}: heat is lost, or an instrument is worse than stated.", percent(size), percent(u95);
    MissingReading NoDuty() [] "Neither side gives a duty: measure the other side's flow and outlet, or give a quality.";
    MissingReading Unreal(wanted: &'static str) [] "These readings are too far from any real state to give {wanted}.";

    // The temperature difference
    BeyondMaxEffectiveness BeyondArrangement(arrangement: Arrangement) [effectiveness ratio most]
        "The effectiveness is {}, and the maximum for {arrangement} at a capacity ratio of {} is {}.", fixed(effectiveness, 4), fixed(ratio, 3), fixed(most, 4);
    BeyondMaxEffectiveness BeyondInlet(side: Side) [by]
        "The {side} stream leaves {} K {} than the {} stream enters, which no exchanger can do.", fixed(by, 2), side.pick("colder", "hotter"), side.other();
    BeyondMaxEffectiveness NoRoomToPass() [by] "Inside the exchanger, the hot side would be {} K colder than the cold.", fixed(by, 2);
    BeyondMaxEffectiveness BeyondWall(side: Side) [by]
        "The {side} stream leaves {} K {} than the wall, so there is no log-mean difference.", fixed(by, 2), side.pick("colder", "hotter");
    WrongDirection WrongWall(wall: Side) [t] "The wall, at {} °C, is not {} than the {} side.", fixed(t, 2), wall.pick("hotter", "colder"), wall.other();
    WrongDirection NegativePinch() [by]
        "Inside the exchanger the hot side would be {} K colder than the cold: check the pressure, which may be a gauge pressure, and the `arrangement`.", fixed(by, 2);
    OutOfRange EndsCross() [by] "The temperatures cross by {} K at one end, so there is no LMTD.", significant(by, 2);
    OutOfRange ProfilesCross() [by] "The two temperature profiles cross by {} K, so there is no UA.", fixed(by, 2);
    OutOfRange AsCounterflow(arrangement: Arrangement) []
        "UA is integrated along a counterflow exchanger, and this one is {arrangement}: outside the two-phase zone, its true UA is larger.";
}

/// A sentence on the key that allows for air that `gains` water.
fn if_wetter(gains: bool) -> &'static str {
    const HINT: &str = " If the air does take up water, give [exchanger] `moisture`: \"evaporates\" for a tower or a pad, or \"crosses\" for a membrane or a wheel.";
    if gains { HINT } else { "" }
}

impl Note {
    pub fn in_part(self, part: &str) -> Self {
        Self::InPart(part.into(), Box::new(self))
    }

    pub fn is_of_a_part(&self) -> bool {
        self.part().is_some()
    }

    /// The name of the part that it is said of.
    pub fn part(&self) -> Option<&str> {
        if let Self::InPart(part, _) = self { Some(part) } else { None }
    }
}

fn grams(ratio: f64) -> String {
    fixed(1e3 * ratio, 2)
}

fn like_a_gauge(side: Side, pressure: f64) -> String {
    format!(
        "The {side} stream's absolute pressure is {} kPa: if the instrument is a gauge, give it a unit such as kPag.",
        significant(pressure / 1e3, 3)
    )
}

/// A sentence on the `key` of a pressure that would suit a liquid, were it a gauge's.
fn if_gauge(key: Option<String>) -> String {
    let hint = |key| {
        format!(
            " It would be a liquid if {} were a gauge pressure: if so, give it a unit such as kPag.",
            quoted(key)
        )
    };
    key.map(hint).unwrap_or_default()
}
