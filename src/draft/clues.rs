//! What a column's name and unit suggest that it measures, and where.

use crate::base::units::{Dimension, Unit};
use crate::log::{Heading, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measurand {
    Temperature,
    Flow,
    Pressure,
    /// The pressure of the room.
    Barometer,
    Velocity,
    /// Of a heater, as are the next two.
    Power,
    Volts,
    Amperes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Inlet,
    Outlet,
}

/// What a name calls the stream that its sensor is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StreamClue {
    Hot,
    Cold,
    Water,
    Air,
    Steam,
    Other,
    Tube,
    Shell,
}

/// Each meaning, with the words for it in English, Portuguese, Spanish, French and German.
type Lexicon<T> = &'static [(T, &'static str)];

const MEASURED: Lexicon<Measurand> = &[
    (Measurand::Flow, "flow flowrate mdot vdot gpm lpm vazao vazão caudal debit débit durchfluss"),
    (
        Measurand::Pressure,
        "p dp press pressure gauge gage baro barometer pressao pressão presion pression druck",
    ),
    (Measurand::Temperature, "t tc temp temperature temperatura température temperatur"),
];

const ENDS: Lexicon<End> = &[
    (End::Inlet, "in inlet i e entry supply entrada ent entree entrée ein eintritt"),
    (End::Outlet, "out outlet o s exit return saida saída salida sortie aus austritt"),
];

const SIDES: Lexicon<StreamClue> = &[
    (StreamClue::Hot, "hot h warm quente q caliente chaud heiss heiß"),
    (StreamClue::Cold, "cold c cool cooling coolant frio fria f froid kalt"),
];

const MEDIA: Lexicon<StreamClue> = &[
    (StreamClue::Water, "water w liq liquid agua água eau wasser"),
    (StreamClue::Air, "air a aire luft"),
    (StreamClue::Steam, "steam vapor vapeur dampf"),
    (StreamClue::Other, "oil glycol brine gas"),
    (StreamClue::Tube, "tube inner"),
    (StreamClue::Shell, "shell annulus outer"),
];

/// Words for readings that are no part of a stream's balance.
const ASIDES: &str = "setpoint set sp alarm control ambient amb room makeup house bulb dew wall tank \
                      nozzle cjc junction drop dp delta diff dt uncertainty unc u95 error err std stdev stddev sd \
                      sigma dev deviation tolerance min max total totalizer target cmd command valve \
                      predicted calc calculated model theory sim";

/// Words for a pressure that is the room's.
const BAROMETERS: &str = "baro barometer barometric barometrica atm atmospheric atmosferica patm \
                          ambient ambiente amb pamb room luftdruck";
/// Words for a solid surface.
const WALLS: &str = "wall fin surface surf base sink parede pared paroi wand";
/// Words for a power that is a heater's, unless it is that of one of the `MACHINES`.
const POWERS: &str =
    "p pel power heater heating electric electrical input potencia potência puissance leistung";
const MACHINES: &str = "fan pump blower compressor motor";

#[derive(Clone, Debug)]
pub struct Clues {
    pub measured: Option<Measurand>,
    pub end: Option<End>,
    /// Hot or cold, if the name says.
    pub side: Option<StreamClue>,
    pub medium: Option<StreamClue>,
    pub aside: bool,
    pub is_wall: bool,
    /// Whether a word of its name is one for a temperature.
    pub says_temperature: bool,
    /// The words of its name, without those for an end. An inlet's are its outlet's.
    pub stem: Vec<String>,
}

impl Clues {
    pub fn of(heading: &Heading) -> Self {
        let words: Vec<String> =
            words(&heading.name).iter().flat_map(|word| unpacked(word)).collect();
        // The `Q` of `Q_cold` and the `F` of `F1` say what is measured, and not where.
        let symbol = words.first().is_some_and(|word| is_among("m v q f", word));
        let last = |lexicon| {
            words.iter().skip(symbol.into()).rev().find_map(|word| meaning(lexicon, word))
        };
        let end = words.iter().rev().find_map(|word| meaning(ENDS, word));
        let by_name = || {
            let named =
                MEASURED.iter().find(|(_, list)| words.iter().any(|word| is_among(list, word)));
            let symbol = symbol && words.len() == 2 && end.is_none();
            (named.map(|(measured, _)| *measured))
                .or(symbol.then_some(Measurand::Flow))
                .or(end.map(|_| Measurand::Temperature))
        };
        let says = |list| words.iter().any(|word| is_among(list, word));
        let measured = match heading.unit.as_deref().map(Unit::parse) {
            Some(Ok(unit)) => match unit.dimension {
                Dimension::TEMPERATURE => Some(Measurand::Temperature),
                dimension if dimension.is_flow() => Some(Measurand::Flow),
                Dimension::PRESSURE => Some(Measurand::Pressure),
                Dimension::VELOCITY => Some(Measurand::Velocity),
                _ if says(MACHINES) => None,
                Dimension::POWER if says(POWERS) => Some(Measurand::Power),
                // Millivolts and milliamperes are a sensor's signal.
                Dimension::VOLTAGE if unit.factor() == 1.0 => Some(Measurand::Volts),
                Dimension::CURRENT if unit.factor() == 1.0 => Some(Measurand::Amperes),
                _ => None,
            },
            Some(Err(_)) | None => by_name(),
        };
        let is_barometer = measured == Some(Measurand::Pressure) && says(BAROMETERS);
        let measured = if is_barometer { Some(Measurand::Barometer) } else { measured };
        let spelt_out =
            words.iter().filter(|word| word.len() > 1).find_map(|word| meaning(SIDES, word));
        let (is_wall, aside) = (says(WALLS), says(ASIDES));
        Self {
            measured,
            end,
            side: spelt_out.or(last(SIDES)),
            medium: last(MEDIA),
            aside,
            is_wall,
            says_temperature: words
                .iter()
                .any(|word| meaning(MEASURED, word) == Some(Measurand::Temperature)),
            stem: words.iter().filter(|word| meaning(ENDS, word).is_none()).cloned().collect(),
        }
    }

    /// Whether both names have a word that may be their stream's, as `t_evap_in` and `flow_evap` do.
    pub fn shares_a_word(&self, other: &Self) -> bool {
        let is_telling =
            |word: &&String| meaning(MEASURED, word).is_none() && meaning(SIDES, word).is_none();
        self.stem.iter().filter(is_telling).any(|word| other.stem.contains(word))
    }

    pub fn stream(&self) -> Option<StreamClue> {
        self.side.or(self.medium)
    }
}

fn meaning<T: Copy>(lexicon: Lexicon<T>, word: &str) -> Option<T> {
    lexicon.iter().find(|(_, list)| is_among(list, word)).map(|(meaning, _)| *meaning)
}

fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

/// The parts of a symbol such as `Thi`, `Tcout`, `mh` or `Tfin2`; any other word, whole.
fn unpacked(word: &str) -> Vec<String> {
    let named = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_place = |place: &&str| {
        place.len() > 2 && (is_among(WALLS, place) || meaning(MEDIA, place).is_some())
    };
    if let Some(place) = named.strip_prefix('t').filter(is_place) {
        return vec!["t".into(), place.into()];
    }
    if is_place(&named) {
        return vec![named.into()];
    }
    let parts = || {
        let (symbol, rest) =
            word.split_at_checked(1).filter(|(symbol, _)| is_among("t m v q", symbol))?;
        // A chiller's `TEI` is at its evaporator's inlet.
        if let ("t", Some(end @ ("i" | "o"))) = (symbol, rest.strip_prefix('e')) {
            return Some([symbol, "evaporator", end]);
        }
        ["hot", "cold", "h", "c", "w", "a", ""].into_iter().find_map(|stream| {
            let end = rest.strip_prefix(stream)?;
            (end.is_empty() || is_among("i o in out", end)).then_some([symbol, stream, end])
        })
    };
    // `Tc` alone is as likely a thermocouple as the cold side.
    let parts = parts().filter(|_| word != "tc").unwrap_or([word, "", ""]);
    parts.into_iter().filter(|part| !part.is_empty()).map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_in_several_styles_give_the_same_clues() {
        let read = |name| {
            let clues = Clues::of(&Heading::parse(name));
            (clues.measured, clues.side, clues.end)
        };
        for name in ["H Inlet", "T_q_e", "Thi", "T_hot_in", "hotInlet (°F)", "Th,in"] {
            assert_eq!(
                read(name),
                (Some(Measurand::Temperature), Some(StreamClue::Hot), Some(End::Inlet)),
                "{name}"
            );
        }
        for name in ["Cold Flow", "Vazao_f_(L/s)", "mc", "Q_cold", "V_c [gpm]"] {
            assert_eq!(read(name), (Some(Measurand::Flow), Some(StreamClue::Cold), None), "{name}");
        }
        assert_eq!(read("q_f_(W)").0, None);
    }
}
