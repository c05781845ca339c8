//! The sources of error in a point, and what each one moves.

use super::effects::Cause;
use super::point::Point;
use crate::base::stats::{mean, quadrature, student_t95};
use crate::base::text::plain;
use crate::channel::{Accuracy, Channel, ChannelId, Junction, Role, Signal};
use crate::exchanger::KnownFilm;
use crate::physics::thermal::Side;
use crate::results::{Flag, Note};
use crate::rig::{Rig, Setup};

/// What one whole limit of a cause moves.
pub enum Movement {
    /// Each of these channels, by so much in SI; and through them, any that is computed from them.
    Channels(Vec<(ChannelId, f64)>),
    /// This one of the rig's tolerances.
    Constant(usize),
    /// The known film of this one of the setup's members.
    Film(usize, KnownFilm),
}

/// Every source of error in this point, whose channels have these `means`.
pub fn causes(rig: &Rig, point: &Point, means: &[f64]) -> Vec<(Cause, Movement)> {
    let (channels, scatter) = (&rig.channels, point.plateau.scatter_parts());
    let mut moves = Moves(Vec::with_capacity(2 * channels.len()));
    for (index, (channel, level)) in channels.iter().zip(&point.plateau.levels).enumerate() {
        if channel.has_role(Role::Count) || level.mean.is_nan() {
            continue;
        }
        let id = ChannelId(index);
        moves.add_stated(channel, level.mean, id);
        // A formula's noise is that of its sources.
        if !channel.is_computed() {
            for (ChannelId(leader), amount) in scatter.of(id) {
                moves.add_scatter(&channels[leader].name, id, amount);
            }
        }
    }
    moves.add_junctions(channels, point, means);
    for setup in point.setup.members().filter(|setup| setup.accept.spatial) {
        moves.add_grids(setup, means);
    }
    let constants =
        rig.cases[point.case].tolerances.iter().enumerate().map(|(index, tolerance)| {
            (Cause::Constant(tolerance.key.clone()), Movement::Constant(index))
        });
    let is_partly_wet = |part: Option<&str>| {
        let notes = point
            .findings
            .iter()
            .filter(|finding| finding.flag == Flag::PartlyWet)
            .flat_map(|finding| &finding.notes);
        notes.map(Note::part).any(|own| own == part)
    };
    let own = point.setup.exchanger.network.known_films(&point.values, is_partly_wet(None));
    let own = own.map(|film| (Cause::Correlation(film.quantity), Movement::Film(0, film)));
    let members = rig.own_results.parts.iter().filter_map(|part| {
        Some((part, point.setup.place_of(&part.name).filter(|&member| member > 0)?))
    });
    let of_parts = members.flat_map(|(part, member)| {
        let network = &point.setup.member(member).exchanger.network;
        network.known_films(&part.alone(&point.values), is_partly_wet(Some(&part.name))).map(
            move |film| {
                (
                    Cause::Correlation(part.get(film.quantity).unwrap_or(film.quantity)),
                    Movement::Film(member, film),
                )
            },
        )
    });
    let moves = moves.0.into_iter().map(|(cause, moves)| (cause, Movement::Channels(moves)));
    moves.chain(constants).chain(own).chain(of_parts).collect()
}

/// The limit that the rig file states for `cause`, as it is written there; empty if it states none.
///
/// Two campaigns share an error only if both its name and this agree.
pub fn stated_limit(rig: &Rig, cause: &Cause) -> String {
    let limits = |paths: &mut dyn Iterator<Item = Vec<&str>>| {
        let mut texts: Vec<_> = paths.filter_map(|path| rig.written(&path)).collect();
        texts.dedup();
        texts.join(", ")
    };
    match cause {
        Cause::Instrument(name) => {
            rig.written(&["channels", name, "uncertainty"]).unwrap_or_default()
        }
        Cause::Drift(name) => rig.written(&["channels", name, "drift"]).unwrap_or_default(),
        Cause::Calibration { title, .. } => title.clone(),
        Cause::Shared(name) => limits(
            &mut rig.channels.iter().map(|channel| vec!["channels", &channel.name, "shared", name]),
        ),
        Cause::Constant(key) => {
            // An estimate has no key of its own, and is known by the figures that it was made from.
            let path: Vec<_> = key.split('.').collect();
            let made_from = || {
                ["viscosity_40", "density_15"]
                    .into_iter()
                    .map(|key| [&path[..path.len() - 1], &[key]].concat())
            };
            rig.written(&path).unwrap_or_else(|| limits(&mut made_from()))
        }
        Cause::Correlation(film) => {
            let part = film.part().or(rig.as_written().part.as_deref());
            let above: Vec<_> = part.into_iter().flat_map(|part| ["parts", part]).collect();
            let keys = ["tube_side_uncertainty", "shell_side_uncertainty"].into_iter();
            limits(&mut keys.map(|key| [&above[..], &["exchanger", key]].concat()))
        }
        Cause::Scatter(_) => String::new(),
    }
}

/// The channels that each cause moves.
struct Moves(Vec<(Cause, Vec<(ChannelId, f64)>)>);

impl Moves {
    fn add(&mut self, cause: Cause, channel: ChannelId, amount: f64) {
        let place = self.0.iter().position(|(known, _)| *known == cause);
        self.add_at(place, || cause, channel, amount);
    }

    /// As `add`, but `name` is copied only if it is new. Channels that move together share many of these.
    fn add_scatter(&mut self, name: &str, channel: ChannelId, amount: f64) {
        let is_it = |cause: &Cause| matches!(cause, Cause::Scatter(known) if known == name);
        let place = self.0.iter().position(|(cause, _)| is_it(cause));
        self.add_at(place, || Cause::Scatter(name.into()), channel, amount);
    }

    fn add_at(
        &mut self,
        place: Option<usize>,
        cause: impl FnOnce() -> Cause,
        channel: ChannelId,
        amount: f64,
    ) {
        match place {
            _ if amount == 0.0 || !amount.is_finite() => {}
            Some(place) => self.0[place].1.push((channel, amount)),
            None => self.0.push((cause(), vec![(channel, amount)])),
        }
    }

    /// The errors that the rig file states for a channel, at this `reading`.
    fn add_stated(&mut self, channel: &Channel, reading: f64, id: ChannelId) {
        let total = |all: &[Accuracy]| quadrature(all.iter().map(|own| own.of(reading)));
        self.add(Cause::Instrument(channel.name.clone()), id, total(&channel.uncertainty));
        if !channel.drift.is_empty() {
            self.add(Cause::Drift(channel.name.clone()), id, total(&channel.drift));
        }
        for shared in &channel.shared {
            self.add(Cause::Shared(shared.name.clone()), id, shared.accuracy.of(reading));
        }
        let Some(calibration) = &channel.calibration else { return };
        let run = &calibration.run;
        let cause = |name| Cause::Calibration { name, title: run.title.clone() };
        for (error, size) in calibration.errors_at(reading) {
            self.add(cause(format!("{} {error}", channel.name)), id, size);
        }
        let reference = match run.is_reference_here {
            true => Cause::Instrument(run.reference.clone()),
            false => cause(format!("reference {}", run.reference)),
        };
        self.add(reference, id, run.reference_error.at(reading));
    }

    /// The mean of three or more thermometers is known only as well as their spread allows.
    fn add_grids(&mut self, setup: &Setup, means: &[f64]) {
        for side in Side::BOTH {
            for (key, grid) in setup.streams[side].grids().filter(|(_, grid)| grid.len() > 2) {
                let (count, readings) = (grid.len() as f64, || grid.iter().map(|id| means[id.0]));
                let centre = mean(readings());
                let error = quadrature(readings().map(|reading| reading - centre))
                    / (count * (count - 1.0)).sqrt();
                let cause = Cause::Shared(format!("spread of {}", setup.key(&key.path(side))));
                for &id in &grid {
                    self.add(cause.clone(), id, student_t95(count - 1.0) * error);
                }
            }
        }
    }

    /// A cold junction's noise is already in its thermocouples' own scatter; its bias is not.
    fn add_junctions(&mut self, channels: &[Channel], point: &Point, means: &[f64]) {
        let junction_of = |channel: &Channel| match channel.signal {
            Signal::Thermocouple { junction, .. } => Some(junction),
            _ => None,
        };
        for (index, channel) in
            channels.iter().enumerate().filter(|(index, _)| !means[*index].is_nan())
        {
            let Some(junction) = junction_of(channel) else { continue };
            let (id, gain) =
                (ChannelId(index), channel.signal.junction_sensitivity(means[index], means));
            match junction {
                // Thermocouples that give the same constant are in one bath.
                Junction::Constant { temperature, limit } => {
                    let is_another =
                        |other| matches!(other, Junction::Constant { .. }) && other != junction;
                    let name = match channels.iter().filter_map(junction_of).any(is_another) {
                        true => format!(
                            "cold_junction at {} ± {} °C",
                            plain(temperature, 6),
                            plain(limit, 6)
                        ),
                        false => "cold_junction".into(),
                    };
                    self.add(Cause::Shared(name), id, gain * limit);
                }
                Junction::Channel(block) => {
                    for (_, moves) in self.0.iter_mut().filter(|(cause, _)| cause.is_shared()) {
                        let mut all = moves.clone();
                        point.origin.conversion.pass_on(means, &mut all);
                        let biases = all.into_iter().filter(|(moved, _)| *moved == block);
                        moves.extend(biases.map(|(_, bias)| (id, gain * bias)));
                    }
                }
            }
        }
    }
}
