//! The physical rig: two streams, an exchanger and the room around them; and through it, any other exchangers.

use std::iter::successors;
use std::sync::Arc;

use super::accept::{self, Acceptance};
use super::top_level::{has_top_level, key, table};
use crate::base::error::Result;
use crate::base::keys::{Field, Table, Task};
use crate::base::text::{counted, join_and};
use crate::channel::{Channel, Conversion, Input, Readings, Role};
use crate::exchanger::moisture::is_tower;
use crate::exchanger::{self, Exchanger};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Conditions, Flows, Inlet, Stream, StreamKey, of_side, of_wall};

pub(super) const ADD_A_SIDE: &str =
    "add a [hot] table, a [cold] table or both; `hxrig init LOG` drafts a whole rig file";

/// One side of one of a setup's [members](Setup::members).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberSide {
    pub member: usize,
    pub side: Side,
}

/// A stream that passes from one side's outlet to another's inlet.
#[derive(Clone, Copy, Debug)]
pub struct StreamLink {
    pub from: MemberSide,
    pub to: MemberSide,
}

#[derive(Clone, Debug)]
pub struct Setup {
    /// The label of its case; none for the file as it stands.
    pub case: Option<String>,
    /// Its name among the `[parts]`; none for the top-level exchanger.
    pub part: Option<String>,
    pub streams: Sides<Stream>,
    pub exchanger: Exchanger,
    pub ambient_pressure: Option<Input>,
    pub ambient_temperature: Option<Input>,
    pub accept: Acceptance,
    /// The rig's other exchangers. They have no others and no links of their own.
    pub others: Vec<Arc<Self>>,
    /// Each after any that feeds it.
    pub links: Vec<StreamLink>,
}

impl Setup {
    /// One exchanger alone, whose `own` table is that of its `part` or else the `root`.
    pub(super) fn of_one(
        root: &Table,
        own: &Table,
        part: Option<&str>,
        streams: Sides<Stream>,
        channels: &mut [Channel],
    ) -> Result<Self> {
        let exchanger = read_exchanger(root, own, &streams)?;
        if own.table(table::HOT)?.has(of_wall::LOSS) && root.get(key::AMBIENT_TEMPERATURE).is_none()
        {
            return Err(own.table(table::HOT)?.error_at(of_wall::LOSS, "`loss` needs the room's temperature").help("add `ambient_temperature` at the top of the rig file, as a constant or a channel"));
        }
        if let Some(field) = root
            .get(key::AMBIENT_PRESSURE)
            .filter(|field| field.measure().is_ok_and(|measure| measure.unit.gauge))
        {
            return Err(field
                .must_be("an absolute pressure")
                .help("it is what gauge pressures are measured from"));
        }
        let setup = Self {
            case: None,
            part: part.map(String::from),
            others: Vec::new(),
            links: Vec::new(),
            streams,
            exchanger,
            ambient_pressure: root.optional(key::AMBIENT_PRESSURE, |field| {
                Input::read(field, Role::Pressure, channels)
            })?,
            ambient_temperature: root.optional(key::AMBIENT_TEMPERATURE, |field| {
                Input::read(field, Role::Temperature, channels)
            })?,
            accept: read_acceptance(root, own, part.is_some())?,
        };
        setup.require_area_for_tube()?;
        setup.note_idle(root, own, channels).map(|()| setup)
    }

    /// Itself, and then the rig's other exchangers.
    pub fn members(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.others.iter().map(|other| &**other))
    }

    #[inline]
    pub fn member(&self, index: usize) -> &Self {
        index.checked_sub(1).map_or(self, |other| &self.others[other])
    }

    /// Whether this `member` is itself, or feeds it, perhaps by way of others.
    pub fn bears_on_first(&self, member: usize) -> bool {
        let mut reached = vec![0];
        let is_next = |reached: &[usize], link: &StreamLink| {
            reached.contains(&link.to.member) && !reached.contains(&link.from.member)
        };
        while let Some(link) = self.links.iter().find(|link| is_next(&reached, link)) {
            reached.push(link.from.member);
        }
        reached.contains(&member)
    }

    /// This `side`, and each that its stream has passed through before.
    pub fn way_to(&self, side: Side) -> impl Iterator<Item = &Stream> {
        let before = |at: &MemberSide| Some(self.links.iter().find(|link| link.to == *at)?.from);
        successors(Some(MemberSide { member: 0, side }), before)
            .map(|at| &self.member(at.member).streams[at.side])
    }

    /// The place among its members of this `part`.
    pub fn place_of(&self, part: &str) -> Option<usize> {
        self.members().position(|member| member.part.as_deref() == Some(part))
    }

    /// The rig file's dotted name for one of its keys, such as `hot.t_in`.
    pub fn key(&self, key: &str) -> String {
        self.part.as_ref().map_or_else(|| key.into(), |part| format!("parts.{part}.{key}"))
    }

    /// Whether a number of any member's exchanger is yet to come from a channel.
    pub fn is_provisional(&self) -> bool {
        self.members().any(|member| member.exchanger.is_provisional)
    }

    /// Notes the keys that make no difference to a task, where that depends on the whole setup.
    fn note_idle(&self, root: &Table, own: &Table, channels: &[Channel]) -> Result<()> {
        let (exchanger, streams) = (&self.exchanger, [&self.streams.hot, &self.streams.cold]);
        let has_own_model =
            root.has(table::MODELS) && own.table(table::EXCHANGER)?.has(exchanger::key::MODEL);
        for stream in streams {
            let (table, has_friction) =
                (own.table(stream.side().name())?, exchanger.walls().is_some() || has_own_model);
            table.idle_if(
                |task| !exchanger.uses_passages(task) && !stream.inputs.has(StreamKey::Velocity),
                &[of_side::PASSAGE],
            );
            let has_films = |task| exchanger.network.films.serve(task);
            stream.note_idle(
                &table,
                [has_friction, self.streams.hot.inputs.stations.is_some()],
                has_films,
                channels,
            );
        }
        let has_grid =
            streams.iter().flat_map(|stream| stream.grids()).any(|(_, grid)| grid.len() > 2);
        let stations = own.table(table::HOT)?;
        stations.caution_if(|task| task.measures() && self.streams.hot.inputs.stations.is_some(),
 || "The stations take the heat flux as uniform, the passage as horizontal, and its pressure as linear over the heated length. Conduction along the wall is left out.".into());
        // The tables at the top of a rig of parts serve them all.
        if self.has_no_side() && root.has(table::PARTS) {
            return Ok(());
        }
        let rules = own.table(table::ACCEPT)?;
        rules.idle_if(|task| !task.measures(), accept::key::ALL);
        rules.idle_if(|_| !self.has_balance(), &[accept::key::BALANCE, accept::key::DUTY]);
        rules.idle_if(|_| !root.has(table::LIMITS), &[accept::key::RULE]);
        rules.idle_if(|_| !has_grid, &[accept::key::SPATIAL]);
        if root.has(table::PARTS) {
            return Ok(());
        }
        root.idle_if(
            |_| !streams.iter().any(|stream| stream.may_have_gauge(channels)),
            &[key::AMBIENT_PRESSURE],
        );
        let has_loss = root.table(table::HOT)?.has(of_wall::LOSS);
        let needs_room = |task: Task| {
            task.measures() && exchanger.results.contains(&Q::KaysCrawford)
                || task == Task::Diagnose && self.has_balance()
                || has_loss
        };
        root.idle_if(|task| !needs_room(task), &[key::AMBIENT_TEMPERATURE]);
        Ok(())
    }

    /// Checks what can be checked only once a source has settled the channels' units.
    pub fn check_units(&self, conversion: &Conversion) -> Result<()> {
        let mut streams =
            self.members().flat_map(|member| [&member.streams.hot, &member.streams.cold]);
        streams.try_for_each(|stream| stream.check_flow(conversion))
    }

    /// Whether the rig measures both duties.
    pub fn has_balance(&self) -> bool {
        self.streams.hot.has_duty() && self.streams.cold.has_duty()
    }

    /// Whether it has no exchanger of its own: the rig is only channels, as a calibration bath is, or only parts.
    pub fn has_no_side(&self) -> bool {
        !self.streams.hot.is_present() && !self.streams.cold.is_present()
    }

    /// The one side that the rig file describes, if it describes only one.
    pub fn lone_side(&self) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| {
            self.streams[side].is_present() && !self.streams[side.other()].is_present()
        })
    }

    /// What the rig is, in one sentence.
    pub fn description(&self) -> String {
        let exchanger = &self.exchanger;
        match (self.lone_side(), exchanger.contact) {
            _ if self.has_no_side() && !self.others.is_empty() => {
                let names = self.members().filter_map(|member| member.part.as_ref());
                format!("A rig of {}: {}.", counted(self.others.len(), "part"), join_and(names))
            }
            _ if self.has_no_side() => "Channels alone, with no exchanger.".into(),
            (Some(side), _) => format!("The {side} side alone: {}.", self.streams[side]),
            _ if is_tower(&self.streams) => format!("A cooling tower: {}.", exchanger.arrangement),
            (_, Some(_)) if self.streams.hot.inputs.stations.is_some() => format!(
                "A heated passage with {}, on the mean difference at its stations.",
                self.streams.cold
            ),
            (_, Some(contact)) => {
                let (wall, stream) =
                    (&self.streams[contact.wall], &self.streams[contact.wall.other()]);
                format!("Between {wall} and {stream}, on {}.", contact.described())
            }
            _ if exchanger.is_provisional => {
                format!("A {} exchanger, whose geometry is read from the log.", exchanger.kind)
            }
            _ => format!("A {} exchanger: {}.", exchanger.kind, exchanger.arrangement),
        }
    }

    /// The room's temperature, which is also the dead state.
    pub fn room(&self, readings: Readings) -> f64 {
        self.ambient_temperature.as_ref().map_or(25.0, |temperature| temperature.value(readings))
    }

    /// Both streams as they enter. No outlet reading is used, but for a nozzle's temperature.
    pub fn inlets(&self, readings: Readings, sheet: &mut Worksheet) -> Sides<Inlet<'_>> {
        let now = &self.conditions(readings);
        self.check_feeds(now, sheet);
        Sides::new(|side| self.streams[side].inlet(now, sheet))
    }

    fn check_feeds(&self, now: &Conditions, sheet: &mut Worksheet) {
        for side in Side::BOTH {
            if let Some(upstream) =
                self.streams[side].inputs.upstream.as_ref().filter(|_| !now.feeds[side].is_known())
            {
                sheet.flag(Note::NoFeed { side, from: upstream.name.clone() });
            }
        }
    }

    /// Both streams as measured.
    pub fn flows(&self, readings: Readings, sheet: &mut Worksheet) -> Flows<'_> {
        self.flows_in(&self.conditions(readings), sheet)
    }

    pub fn flows_in(&self, now: &Conditions, sheet: &mut Worksheet) -> Flows<'_> {
        if sheet.keeps_findings() {
            self.check_feeds(now, sheet);
        }
        Sides::new(|side| {
            match &self.streams[side] {
                stream if stream.has_fluid() => sheet.heading(format_args!("The {side} stream")),
                stream if stream.is_wall() => sheet.heading(format_args!("The {side} wall")),
                _ => {}
            }
            self.streams[side].flow(now, sheet)
        })
    }

    /// Drops every input that needs a log, and returns the keys of those that fall back on a default.
    pub fn drop_channels(&mut self) -> Vec<String> {
        let measured = |input: &mut Input| !input.is_constant();
        self.ambient_temperature.take_if(measured);
        let barometer = self.ambient_pressure.take_if(measured).map(|_| "ambient_pressure".into());
        let of_streams = Side::BOTH.into_iter().flat_map(|side| {
            self.streams[side].drop_channels().into_iter().map(move |key| key.path(side))
        });
        let mut keys: Vec<_> = barometer.into_iter().chain(of_streams).collect();
        for (index, other) in self.others.iter_mut().enumerate() {
            let own =
                Arc::make_mut(other).drop_channels().into_iter().filter(|key| key.contains('.'));
            let feeds = self.links.iter().any(|link| link.from.member == index + 1);
            keys.extend(own.filter(|_| feeds).map(|key| other.key(&key)));
        }
        keys
    }
}

/// A part with no `accept` of its own takes the top level's, unless that is an exchanger's.
fn read_acceptance(root: &Table, own: &Table, is_part: bool) -> Result<Acceptance> {
    let top = Acceptance::read(&root.table(table::ACCEPT)?)?;
    let (rules, is_shared) = (own.table(table::ACCEPT)?, !has_top_level(root));
    if !is_part || is_shared && !own.has(table::ACCEPT) {
        return Ok(top);
    }
    if let Some(rule) = rules.get(accept::key::RULE) {
        return Err(rule
            .error("there is one `rule` for all the limits")
            .help("move it to [accept]"));
    }
    let changed = root
        .table(table::ACCEPT)?
        .fields()
        .find(|field| field.key() != accept::key::RULE.name && !rules.has(field.key()));
    own.caution_if(
        |task| task.measures() && changed.is_some(),
        || format!("The top-level `accept.{}` does not apply to this part, which takes the default: give it in the part's own `accept`.", changed.as_ref().map_or("", Field::key)),
    );
    Ok(Acceptance { rule: top.rule, ..Acceptance::read(&rules)? })
}

/// Only two streams need an `exchanger` in their `own` table.
fn read_exchanger(root: &Table, own: &Table, streams: &Sides<Stream>) -> Result<Exchanger> {
    if !own.has(table::EXCHANGER) && streams.hot.has_fluid() && streams.cold.has_fluid() {
        return Err(own.lacks(&["exchanger"]).help(
            "add an `exchanger` table, with at least arrangement = \"counterflow\"; `hxrig init LOG` drafts a whole rig file",
        ));
    }
    Exchanger::read(&own.table(table::EXCHANGER)?.varying(), &root.table(table::MODELS)?, streams)
}
