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

#[derive(Clone, Debug, Default)]
pub struct SideRoles {
    pub t_in: Option<RoleGuess>,
    pub t_out: Option<RoleGuess>,
    pub flow: Option<RoleGuess>,
    /// Only for steam, which needs nothing else.
    pub pressure: Option<RoleGuess>,
    pub velocity: Option<RoleGuess>,
    /// The thermometers of a side that is a solid surface.
    pub wall: Vec<RoleGuess>,
    /// Its heater's power, or its volts and its amperes.
    pub heater: Vec<RoleGuess>,
    /// Whether the log has nothing of this side.
    pub is_absent: bool,
    /// What the names call this stream.
    stream: Option<StreamClue>,
}

impl SideRoles {
    pub fn guesses(&self) -> impl Iterator<Item = RoleGuess> {
        let of_a_fluid =
            [self.t_in, self.t_out, self.flow, self.pressure, self.velocity].into_iter().flatten();
        of_a_fluid.chain(self.wall.iter().chain(&self.heater).copied())
    }

    pub fn is_solid(&self) -> bool {
        !self.wall.is_empty() || !self.heater.is_empty()
    }

    pub fn is_air(&self) -> bool {
        self.medium().map_or(self.velocity.is_some(), |medium| medium == StreamClue::Air)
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
        ([a, b, ..], _) if is_hotter(a, b) => [a.clone(), b.clone()],
        ([a, b, ..], _) => [b.clone(), a.clone()],
        ([cold], Some(sensor)) => [
            SideRoles {
                pressure: Some(RoleGuess { sensor, ground: Ground::Name }),
                ..SideRoles::default()
            },
            cold.clone(),
        ],
        ([only], None)
            if only.t_in.zip(only.t_out).is_some_and(|(a, b)| a.sensor.mean < b.sensor.mean) =>
        {
            [SideRoles::default(), only.clone()]
        }
        ([only], None) => [only.clone(), SideRoles::default()],
        ([], _) => by_values(&temperatures),
    };
    if steam.is_none()
        && let Some(against_a_wall) = with_a_wall(sensors, &temperatures)
    {
        sides = against_a_wall;
    }
    let is_one_stream = temperatures.len() == 2
        && of(Measurand::Flow).len() <= 1
        && sides.iter().any(|side| side.t_out.is_some());
    for side in sides.iter_mut().filter(|side| is_one_stream && side.guesses().next().is_none()) {
        side.is_absent = true;
    }
    assign_flows(&mut sides, of(Measurand::Flow));
    if let Some(stream) = sides.iter_mut().find(|side| side.t_in.is_some() && side.flow.is_none()) {
        stream.velocity = of(Measurand::Velocity)
            .first()
            .map(|&sensor| RoleGuess { sensor, ground: Ground::Name });
    }
    sides
}

/// Both sides, if the log is of one stream and a heater or a wall.
fn with_a_wall(
    sensors: &[RoleCandidate],
    temperatures: &[RoleCandidate],
) -> Option<[SideRoles; 2]> {
    let named = |&sensor: &RoleCandidate| RoleGuess { sensor, ground: Ground::Name };
    let first =
        |measured| sensors.iter().find(|sensor| sensor.clues.measured == Some(measured)).map(named);
    let meters = || Some(vec![first(Measurand::Volts)?, first(Measurand::Amperes)?]);
    let heater =
        first(Measurand::Power).map(|power| vec![power]).or_else(meters).unwrap_or_default();
    let on_a_wall = |sensor: &&RoleCandidate| {
        sensor.clues.is_wall && sensor.clues.measured == Some(Measurand::Temperature)
    };
    let solid = SideRoles {
        wall: sensors.iter().filter(on_a_wall).map(named).collect(),
        heater,
        ..SideRoles::default()
    };
    let mut others: Vec<_> =
        temperatures.iter().copied().filter(|sensor| !sensor.clues.is_wall).collect();
    if !solid.is_solid() || others.len() > 3 {
        return None;
    }
    let is_hot = !solid.heater.is_empty() || solid.wall.first()?.sensor.mean > others.first()?.mean;
    others
        .sort_by(|a, b| if is_hot { a.mean.total_cmp(&b.mean) } else { b.mean.total_cmp(&a.mean) });
    let stream = named_pairs(&others).pop().unwrap_or_else(|| {
        let by_value = |&sensor: &RoleCandidate| RoleGuess { sensor, ground: Ground::Values };
        SideRoles {
            t_in: others.first().map(by_value),
            t_out: others.iter().skip(1).next_back().map(by_value),
            ..SideRoles::default()
        }
    });
    Some(if is_hot { [solid, stream] } else { [stream, solid] })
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
        return Default::default();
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
    let takes_flow =
        |side: &SideRoles| side.pressure.is_none() && !side.is_solid() && !side.is_absent;
    for (side, own) in sides
        .iter_mut()
        .zip([StreamClue::Hot, StreamClue::Cold])
        .filter(|(side, _)| !side.is_solid() && !side.is_absent)
    {
        let belongs = |flow: &RoleCandidate| {
            flow.clues.stream().is_some_and(|stream| stream == own || Some(stream) == side.stream)
        };
        let found = flows.iter().position(belongs);
        side.flow = found.map(|at| RoleGuess { sensor: flows.remove(at), ground: Ground::Name });
    }
    let is_alone = sides.iter().any(|side| side.is_solid() || side.is_absent);
    let mut unplaced = flows.into_iter().filter(|flow| flow.clues.stream().is_none() || is_alone);
    for side in sides.iter_mut().filter(|side| side.flow.is_none() && takes_flow(side)) {
        side.flow = unplaced.next().map(|sensor| RoleGuess { sensor, ground: Ground::Order });
    }
}
