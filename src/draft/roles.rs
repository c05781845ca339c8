//! Which columns are the two streams' temperatures and flows: a guess, from names and then values.

use super::clues::{Clues, End, Measurand, StreamClue};

/// A column of numbers.
#[derive(Clone, Copy, Debug)]
pub struct RoleCandidate {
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
pub struct RoleGuess {
    pub sensor: RoleCandidate,
    pub ground: Ground,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct SideRoles {
    pub t_in: Option<RoleGuess>,
    pub t_out: Option<RoleGuess>,
    pub flow: Option<RoleGuess>,
    /// Only for steam, which needs nothing else.
    pub pressure: Option<RoleGuess>,
    /// What the names call this stream.
    stream: Option<StreamClue>,
}

impl SideRoles {
    pub fn guesses(&self) -> impl Iterator<Item = RoleGuess> {
        [self.t_in, self.t_out, self.flow, self.pressure].into_iter().flatten()
    }

    pub fn medium(&self) -> Option<StreamClue> {
        self.guesses().find_map(|guess| guess.sensor.clues.medium)
    }
}

/// The hot side and the cold.
pub fn guess(sensors: &[RoleCandidate]) -> [SideRoles; 2] {
    let of = |measured| {
        let wanted = move |sensor: &RoleCandidate| {
            sensor.clues.measured == Some(measured) && !sensor.clues.aside
        };
        sensors.iter().copied().filter(wanted).collect::<Vec<_>>()
    };
    let temperatures = of(Measurand::Temperature);
    let steam = of(Measurand::Pressure)
        .into_iter()
        .find(|sensor| sensor.clues.medium == Some(StreamClue::Steam));
    let mut sides = match (&named_pairs(&temperatures)[..], steam) {
        ([a, b, ..], _) if is_hotter(a, b) => [*a, *b],
        ([a, b, ..], _) => [*b, *a],
        ([cold], Some(sensor)) => [
            SideRoles {
                pressure: Some(RoleGuess { sensor, ground: Ground::Name }),
                ..SideRoles::default()
            },
            *cold,
        ],
        ([only], None)
            if only.t_in.zip(only.t_out).is_some_and(|(a, b)| a.sensor.mean < b.sensor.mean) =>
        {
            [SideRoles::default(), *only]
        }
        ([only], None) => [*only, SideRoles::default()],
        ([], _) => by_values(&temperatures),
    };
    assign_flows(&mut sides, of(Measurand::Flow));
    sides
}

/// The inlets that have an outlet of the same stream; hot and cold by name come first.
fn named_pairs(temperatures: &[RoleCandidate]) -> Vec<SideRoles> {
    let at = |end| temperatures.iter().filter(move |sensor| sensor.clues.end == Some(end));
    let mut pairs: Vec<SideRoles> = Vec::new();
    for inlet in at(End::Inlet) {
        let stream = inlet.clues.stream();
        let guess = |sensor: &RoleCandidate| RoleGuess { sensor: *sensor, ground: Ground::Name };
        let t_out = at(End::Outlet).find(|outlet| outlet.clues.stream() == stream).map(guess);
        if t_out.is_some() && pairs.iter().all(|pair| pair.stream != stream) {
            pairs.push(SideRoles {
                t_in: Some(guess(inlet)),
                t_out,
                stream,
                ..SideRoles::default()
            });
        }
    }
    pairs.sort_by_key(|pair| !matches!(pair.stream, Some(StreamClue::Hot | StreamClue::Cold)));
    pairs
}

fn is_hotter(a: &SideRoles, b: &SideRoles) -> bool {
    let inlet = |side: &SideRoles| side.t_in.map(|guess| guess.sensor.mean);
    match (a.stream, b.stream) {
        (Some(StreamClue::Hot), _) | (_, Some(StreamClue::Cold)) => true,
        (Some(StreamClue::Cold), _) | (_, Some(StreamClue::Hot)) => false,
        _ => inlet(a) > inlet(b),
    }
}

/// Of the first four temperatures, the hottest and the coldest must be the inlets.
fn by_values(temperatures: &[RoleCandidate]) -> [SideRoles; 2] {
    let Some(mut four) = temperatures.first_chunk::<4>().copied() else {
        return [SideRoles::default(); 2];
    };
    four.sort_by(|a, b| b.mean.total_cmp(&a.mean));
    let [hot_in, hot_out, cold_out, cold_in] =
        four.map(|sensor| Some(RoleGuess { sensor, ground: Ground::Values }));
    let side = |t_in, t_out, stream| SideRoles {
        t_in,
        t_out,
        stream: Some(stream),
        ..SideRoles::default()
    };
    [side(hot_in, hot_out, StreamClue::Hot), side(cold_in, cold_out, StreamClue::Cold)]
}

fn assign_flows(sides: &mut [SideRoles; 2], mut flows: Vec<RoleCandidate>) {
    for (side, own) in sides.iter_mut().zip([StreamClue::Hot, StreamClue::Cold]) {
        let belongs = |flow: &RoleCandidate| {
            flow.clues.stream().is_some_and(|stream| stream == own || Some(stream) == side.stream)
        };
        let found = flows.iter().position(belongs);
        side.flow = found.map(|at| RoleGuess { sensor: flows.remove(at), ground: Ground::Name });
    }
    let mut unplaced = flows.into_iter().filter(|flow| flow.clues.stream().is_none());
    for side in sides.iter_mut().filter(|side| side.flow.is_none() && side.pressure.is_none()) {
        side.flow = unplaced.next().map(|sensor| RoleGuess { sensor, ground: Ground::Order });
    }
}
