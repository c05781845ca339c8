//! The physical rig: two streams, an exchanger and the room around them.

use super::accept::{self, Acceptance};
use super::top_level::{key, table};
use crate::base::error::Result;
use crate::base::keys::{Document, KeyContext, Table, Task};
use crate::base::units::ATMOSPHERE;
use crate::channel::{Channel, Conversion, Input, Readings, Role};
use crate::exchanger::{self, Exchanger};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::{Conditions, Flows, Inlet, SideKind, Stream, StreamKey, of_side, of_wall};

pub(super) const ADD_A_SIDE: &str =
    "add a [hot] table, a [cold] table or both; `hxrig init LOG` drafts a whole rig file";

#[derive(Clone, Debug)]
pub struct Setup {
    /// The label of its case; none for the file as it stands.
    pub case: Option<String>,
    pub streams: Sides<Stream>,
    pub exchanger: Exchanger,
    pub ambient_pressure: Option<Input>,
    pub ambient_temperature: Option<Input>,
    pub accept: Acceptance,
}

impl Setup {
    pub(super) fn read(root: &Table, channels: &mut [Channel]) -> Result<Self> {
        let streams = read_streams(root, channels)?;
        let table = root.table(table::EXCHANGER)?.varying();
        let exchanger = read_exchanger(root, &table, &streams)?;
        if root.table(table::HOT)?.has(of_wall::LOSS)
            && root.get(key::AMBIENT_TEMPERATURE).is_none()
        {
            return Err(root.table(table::HOT)?.error_at(of_wall::LOSS, "`loss` needs the room's temperature").help("add `ambient_temperature` at the top of the rig file, as a constant or a channel"));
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
            streams,
            exchanger,
            ambient_pressure: root.optional(key::AMBIENT_PRESSURE, |field| {
                Input::read(field, Role::Pressure, channels)
            })?,
            ambient_temperature: root.optional(key::AMBIENT_TEMPERATURE, |field| {
                Input::read(field, Role::Temperature, channels)
            })?,
            accept: Acceptance::read(&root.table(table::ACCEPT)?)?,
        };
        setup.note_idle(root, channels).map(|()| setup)
    }

    /// Notes the keys that make no difference to a task, where that depends on the whole setup.
    fn note_idle(&self, root: &Table, channels: &[Channel]) -> Result<()> {
        let (exchanger, streams) = (&self.exchanger, [&self.streams.hot, &self.streams.cold]);
        let has_own_model =
            root.has(table::MODELS) && root.table(table::EXCHANGER)?.has(exchanger::key::MODEL);
        for stream in streams {
            let (table, has_friction) =
                (root.table(stream.side().name())?, exchanger.walls().is_some() || has_own_model);
            table.idle_if(
                |task| !exchanger.uses_passages(task) && !stream.inputs.has(StreamKey::Velocity),
                &[of_side::PASSAGE],
            );
            let has_films = |task| exchanger.network.films.serve(task);
            stream.note_idle(&table, has_friction, has_films, channels);
        }
        let has_grid =
            streams.iter().flat_map(|stream| stream.grids()).any(|(_, grid)| grid.len() > 2);
        let rules = root.table(table::ACCEPT)?;
        rules.idle_if(|task| !task.measures(), accept::key::ALL);
        rules.idle_if(|_| !self.has_balance(), &[accept::key::BALANCE, accept::key::DUTY]);
        rules.idle_if(|_| !root.has(table::LIMITS), &[accept::key::RULE]);
        rules.idle_if(|_| !has_grid, &[accept::key::SPATIAL]);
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
        Side::BOTH.into_iter().try_for_each(|side| self.streams[side].check_flow(conversion))
    }

    /// Whether the rig measures both duties.
    pub fn has_balance(&self) -> bool {
        self.streams.hot.has_duty() && self.streams.cold.has_duty()
    }

    /// Whether the rig is only channels, as a calibration bath is.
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
            _ if self.has_no_side() => "Channels alone, with no exchanger.".into(),
            (Some(side), _) => format!("The {side} side alone: {}.", self.streams[side]),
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

    pub fn conditions<'a>(&self, readings: Readings<'a>) -> Conditions<'a> {
        let atmosphere =
            self.ambient_pressure.as_ref().map_or(ATMOSPHERE, |pressure| pressure.value(readings));
        let mut now = Conditions {
            readings,
            atmosphere,
            room: self.room(readings),
            facing: f64::NAN,
            margins_u95: Sides::default(),
        };
        if self.streams.hot.outline.needs_other_inlet {
            now.facing = self.streams.cold.entering(now).temperature;
        }
        now
    }

    /// The room's temperature, which is also the dead state.
    pub fn room(&self, readings: Readings) -> f64 {
        self.ambient_temperature.as_ref().map_or(25.0, |temperature| temperature.value(readings))
    }

    /// Both streams as they enter. No outlet reading is used, but for a nozzle's temperature.
    pub fn inlets(&self, readings: Readings, sheet: &mut Worksheet) -> Sides<Inlet<'_>> {
        Sides::new(|side| self.streams[side].inlet(self.conditions(readings), sheet))
    }

    /// Both streams as measured.
    pub fn flows(&self, readings: Readings, sheet: &mut Worksheet) -> Flows<'_> {
        self.flows_in(self.conditions(readings), sheet)
    }

    pub fn flows_in(&self, now: Conditions, sheet: &mut Worksheet) -> Flows<'_> {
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
        barometer.into_iter().chain(of_streams).collect()
    }
}

fn read_streams(root: &Table, channels: &mut [Channel]) -> Result<Sides<Stream>> {
    let has_exchanger = [table::EXCHANGER, table::CASES].iter().any(|key| root.has(key));
    let alone = root.get(table::CHANNELS).filter(|_| !channels.is_empty() && !has_exchanger);
    let Some(first) = root.get(table::HOT).or(root.get(table::COLD)).or(alone) else {
        return Err(root.lacks(&["hot", "cold"]).help(ADD_A_SIDE));
    };
    let streams = Sides::try_new(|side| match root.get(side.name()) {
        Some(field) => Stream::read(side, &field, channels),
        None => Ok(Stream::absent(side, first.place())),
    })?;
    let Sides { hot, cold } = &streams;
    if [hot, cold].iter().all(|stream| stream.outline.kind == SideKind::Saturated) {
        let both = if hot.fluid() == cold.fluid() {
            format!("are {cold}")
        } else {
            "condense or boil".into()
        };
        return Err(cold
            .error(format!("both streams {both}, so neither has a capacity rate"))
            .help("give one side a fluid that changes temperature, or describe it by its `wall` temperature"));
    }
    Ok(streams)
}

/// `table` is `[exchanger]`, which only two streams need.
fn read_exchanger(root: &Table, table: &Table, streams: &Sides<Stream>) -> Result<Exchanger> {
    if root.get(table::EXCHANGER).is_some() {
        return Exchanger::read(table, &root.table(table::MODELS)?, streams);
    }
    if streams.hot.has_fluid() && streams.cold.has_fluid() {
        return Err(root
            .lacks(&["exchanger"])
            .help("add an [exchanger] table; `hxrig init LOG` drafts a whole rig file"));
    }
    let unknown = Document::parse("the default exchanger", "type = \"generic\"")?;
    Exchanger::read(&unknown.root(&KeyContext::default()), &root.table(table::MODELS)?, streams)
}
