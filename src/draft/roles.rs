//! Which columns are the two streams' temperatures and flows: a guess, from names and then values.

use super::clues::{Clues, End, Measured, Stream};

/// A column of numbers.
#[derive(Clone, Copy, Debug)]
pub struct Sensor {
    pub column: usize,
    pub clues: Clues,
    /// In SI, if the unit is known.
    pub mean: f64,
}

/// What a guess rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    Name,
    Values,
    Order,
}

#[derive(Clone, Copy, Debug)]
pub struct Guess {
    pub sensor: Sensor,
    pub ground: Ground,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Side {
    pub t_in: Option<Guess>,
    pub t_out: Option<Guess>,
    pub flow: Option<Guess>,
    /// Only for steam, which needs nothing else.
    pub pressure: Option<Guess>,
    /// What the names call this stream.
    stream: Option<Stream>,
}

impl Side {
    pub fn guesses(&self) -> impl Iterator<Item = Guess> {
        [self.t_in, self.t_out, self.flow, self.pressure].into_iter().flatten()
    }

    pub fn medium(&self) -> Option<Stream> {
        self.guesses().find_map(|guess| guess.sensor.clues.medium)
    }
}

/// The hot side and the cold.
pub fn guess(sensors: &[Sensor]) -> [Side; 2] {
    let of = |measured| {
        let wanted =
            move |sensor: &Sensor| sensor.clues.measured == Some(measured) && !sensor.clues.aside;
        sensors.iter().copied().filter(wanted).collect::<Vec<_>>()
    };
    let temperatures = of(Measured::Temperature);
    let steam = of(Measured::Pressure)
        .into_iter()
        .find(|sensor| sensor.clues.medium == Some(Stream::Steam));
    let mut sides = match (&named_pairs(&temperatures)[..], steam) {
        ([a, b, ..], _) if is_hotter(a, b) => [*a, *b],
        ([a, b, ..], _) => [*b, *a],
        ([cold], Some(sensor)) => [
            Side { pressure: Some(Guess { sensor, ground: Ground::Name }), ..Side::default() },
            *cold,
        ],
        ([only], None)
            if only.t_in.zip(only.t_out).is_some_and(|(a, b)| a.sensor.mean < b.sensor.mean) =>
        {
            [Side::default(), *only]
        }
        ([only], None) => [*only, Side::default()],
        ([], _) => by_values(&temperatures),
    };
    assign_flows(&mut sides, of(Measured::Flow));
    sides
}

/// The inlets that have an outlet of the same stream; hot and cold by name come first.
fn named_pairs(temperatures: &[Sensor]) -> Vec<Side> {
    let at = |end| temperatures.iter().filter(move |sensor| sensor.clues.end == Some(end));
    let mut pairs: Vec<Side> = Vec::new();
    for inlet in at(End::Inlet) {
        let stream = inlet.clues.stream();
        let guess = |sensor: &Sensor| Guess { sensor: *sensor, ground: Ground::Name };
        let t_out = at(End::Outlet).find(|outlet| outlet.clues.stream() == stream).map(guess);
        if t_out.is_some() && pairs.iter().all(|pair| pair.stream != stream) {
            pairs.push(Side { t_in: Some(guess(inlet)), t_out, stream, ..Side::default() });
        }
    }
    pairs.sort_by_key(|pair| !matches!(pair.stream, Some(Stream::Hot | Stream::Cold)));
    pairs
}

fn is_hotter(a: &Side, b: &Side) -> bool {
    let inlet = |side: &Side| side.t_in.map(|guess| guess.sensor.mean);
    match (a.stream, b.stream) {
        (Some(Stream::Hot), _) | (_, Some(Stream::Cold)) => true,
        (Some(Stream::Cold), _) | (_, Some(Stream::Hot)) => false,
        _ => inlet(a) > inlet(b),
    }
}

/// Of the first four temperatures, the hottest and the coldest must be the inlets.
fn by_values(temperatures: &[Sensor]) -> [Side; 2] {
    let Some(mut four) = temperatures.first_chunk::<4>().copied() else {
        return [Side::default(); 2];
    };
    four.sort_by(|a, b| b.mean.total_cmp(&a.mean));
    let [hot_in, hot_out, cold_out, cold_in] =
        four.map(|sensor| Some(Guess { sensor, ground: Ground::Values }));
    let side = |t_in, t_out, stream| Side { t_in, t_out, stream: Some(stream), ..Side::default() };
    [side(hot_in, hot_out, Stream::Hot), side(cold_in, cold_out, Stream::Cold)]
}

fn assign_flows(sides: &mut [Side; 2], mut flows: Vec<Sensor>) {
    for (side, own) in sides.iter_mut().zip([Stream::Hot, Stream::Cold]) {
        let belongs = |flow: &Sensor| {
            flow.clues.stream().is_some_and(|stream| stream == own || Some(stream) == side.stream)
        };
        let found = flows.iter().position(belongs);
        side.flow = found.map(|at| Guess { sensor: flows.remove(at), ground: Ground::Name });
    }
    let mut unplaced = flows.into_iter().filter(|flow| flow.clues.stream().is_none());
    for side in sides.iter_mut().filter(|side| side.flow.is_none() && side.pressure.is_none()) {
        side.flow = unplaced.next().map(|sensor| Guess { sensor, ground: Ground::Order });
    }
}
