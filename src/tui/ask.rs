//! `init --ask`: the user chooses the kind of rig and a column for each role, and sees the balance.

use std::io::{self, IsTerminal};

use inquire::validator::Validation;
use inquire::{InquireError, MultiSelect, Select, Text};

use crate::base::error::{Error, Result};
use crate::base::list::distinct;
use crate::base::text::{clipped, printable};
use crate::base::units::{Dimension, Measure, Unit};
use crate::channel::Role;
use crate::draft::{Draft, DraftColumn, SideRoles, StreamColumns};
use crate::output::console;
use crate::output::inspection::sparkline;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Side;

const PAGE: usize = 12;
const ANOTHER: &str = "another…";

#[derive(Clone, Copy, PartialEq)]
enum RigKind {
    TwoStreams,
    Alone(Side),
    Steam,
    /// A wall on this side.
    Wall(Side),
}

const KINDS: [(RigKind, &str); 6] = [
    (RigKind::TwoStreams, "two streams"),
    (RigKind::Alone(Side::Hot), "one stream that is cooled"),
    (RigKind::Alone(Side::Cold), "one stream that is heated"),
    (RigKind::Steam, "steam that heats a stream"),
    (RigKind::Wall(Side::Hot), "a heater or a hot wall, and a stream"),
    (RigKind::Wall(Side::Cold), "a cold wall, and a stream"),
];

/// What may be given for a role.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Column,
    ColumnOrNothing,
    ColumnOrConstant,
    Optional,
}

enum RoleAnswer {
    Column(usize),
    /// A constant, or nothing.
    Typed(String),
}

pub fn require_terminal() -> Result<()> {
    match io::stdin().is_terminal() && io::stderr().is_terminal() {
        true => Ok(()),
        false => Err(Error::input("--ask needs a terminal to ask its questions on")
            .help("leave it out, and edit the draft instead")),
    }
}

/// Asks until the user is content with the `outcome` of the draft, which is a few lines.
pub fn ask(draft: &mut Draft, outcome: impl Fn(&Draft) -> String) -> Result<()> {
    let as_logged = draft.columns.clone();
    loop {
        // A unit that was given before is asked for again.
        draft.columns.clone_from(&as_logged);
        ask_roles(draft)?;
        console::note("");
        outcome(draft).lines().for_each(console::remark);
        if choose(
            "Is that right?",
            vec!["yes: write the rig file".into(), "no: choose again".into()],
            0,
        )? == 0
        {
            return Ok(());
        }
    }
}

fn ask_roles(draft: &mut Draft) -> Result<()> {
    let likely = |side: Side| match &draft.sides[side] {
        own if own.is_absent => Some(RigKind::Alone(side.other())),
        own if own.is_solid() => Some(RigKind::Wall(side)),
        own => own.pressure.map(|_| RigKind::Steam),
    };
    let likely = Side::BOTH.into_iter().find_map(likely).unwrap_or(RigKind::TwoStreams);
    let start = KINDS.iter().position(|(kind, _)| *kind == likely).unwrap_or(0);
    let (kind, _) =
        KINDS[choose("What kind of rig is it?", KINDS.map(|(_, name)| name.into()).into(), start)?];
    draft.is_chosen = true;
    let mut asker = RoleAsker { draft, taken: Vec::new() };
    for side in Side::BOTH {
        asker.draft.sides[side] = match kind {
            RigKind::Alone(own) if own != side => {
                SideRoles { is_absent: true, ..SideRoles::default() }
            }
            RigKind::Steam if side == Side::Hot => {
                let answer = asker.role(
                    "the steam's pressure",
                    Role::Pressure,
                    asker.draft.sides.hot.pressure,
                    Need::Column,
                )?;
                SideRoles { pressure: answer.column(), ..SideRoles::default() }
            }
            RigKind::Wall(own) if own == side => asker.wall(side)?,
            _ => asker.stream(
                side,
                if matches!(kind, RigKind::Alone(_)) {
                    Need::ColumnOrConstant
                } else {
                    Need::Optional
                },
            )?,
        };
    }
    if kind == RigKind::TwoStreams {
        let names = ["counterflow", "parallel", "crossflow", "shell-and-tube"];
        let start =
            names.iter().position(|name| Some(*name) == draft.arrangement.as_deref()).unwrap_or(0);
        draft.arrangement = Some(
            names[choose("How do the streams meet?", names.map(String::from).into(), start)?]
                .into(),
        );
    }
    Ok(())
}

struct RoleAsker<'a, 'b> {
    draft: &'a mut Draft<'b>,
    /// The columns that have a role by now.
    taken: Vec<usize>,
}

impl RoleAnswer {
    fn column(&self) -> Option<usize> {
        if let Self::Column(at) = self { Some(*at) } else { None }
    }
}

impl RoleAsker<'_, '_> {
    /// `need` is for its outlet and its flow.
    fn stream(&mut self, side: Side, need: Need) -> Result<SideRoles> {
        let was = self.draft.sides[side].clone();
        let is_fluid = |text: &str| Fluid::named(text).map(drop).map_err(|unknown| unknown.help());
        let fluids = [
            self.draft.fluid(&was),
            "water",
            "air",
            "ethylene-glycol 30 %",
            "propylene-glycol 30 %",
        ];
        let mut typed = vec![(
            "fluid",
            choose_or_type(&format!("What is the {side} fluid?"), &fluids, is_fluid)?,
        )];
        let mut ask = |key, what: &str, role, guess, need| {
            let answer = self.role(&format!("the {side} {what}"), role, guess, need)?;
            if let RoleAnswer::Typed(text) = &answer {
                typed.push((key, text.clone()));
            }
            Ok::<_, Error>(answer.column())
        };
        let stream = StreamColumns {
            t_in: ask(
                "t_in",
                "inlet's temperature",
                Role::Temperature,
                was.stream.t_in,
                Need::ColumnOrConstant,
            )?,
            t_out: ask("t_out", "outlet's temperature", Role::Temperature, was.stream.t_out, need)?,
            flow: ask("flow", "flow", Role::Flow, was.stream.flow, need)?,
        };
        Ok(SideRoles { typed, ..SideRoles::of_stream(stream) })
    }

    fn wall(&mut self, side: Side) -> Result<SideRoles> {
        let SideRoles { wall, mut heater, .. } = self.draft.sides[side].clone();
        // Volts and amperes are kept as they were guessed.
        if side == Side::Hot && heater.len() < 2 {
            heater = self
                .role("the heater's power", Role::Power, heater.pop(), Need::ColumnOrNothing)?
                .column()
                .into_iter()
                .collect();
        }
        let suited = self.suited(Role::Temperature);
        let marked: Vec<_> =
            (0..suited.len()).filter(|&place| wall.contains(&suited[place])).collect();
        let question = MultiSelect::new("Which columns are on the wall?", self.lines(&suited));
        let chosen = match suited.is_empty() {
            true => Vec::new(),
            false => {
                question.with_default(&marked).with_page_size(PAGE).raw_prompt().map_err(stopped)?
            }
        };
        let wall: Vec<_> = chosen.iter().map(|option| suited[option.index]).collect();
        wall.iter().try_for_each(|&at| self.take(at, Role::Temperature))?;
        Ok(SideRoles { wall, heater, ..SideRoles::default() })
    }

    fn role(
        &mut self,
        what: &str,
        role: Role,
        guess: Option<usize>,
        need: Need,
    ) -> Result<RoleAnswer> {
        let suited = self.suited(role);
        let mut options = self.lines(&suited);
        let may_be_constant = matches!(need, Need::ColumnOrConstant | Need::Optional);
        options.extend(may_be_constant.then(|| "a constant…".into()));
        options.extend(
            matches!(need, Need::ColumnOrNothing | Need::Optional).then(|| "not measured".into()),
        );
        if options.is_empty() {
            return Err(Error::input(format!("no column could be {what}"))
                .help("choose another kind of rig, or start from `hxrig init --template`"));
        }
        let start = suited.iter().position(|&at| Some(at) == guess).unwrap_or(0);
        let place = choose(&format!("Which column is {what}?"), options, start)?;
        if let Some(&at) = suited.get(place) {
            return self.take(at, role).map(|()| RoleAnswer::Column(at));
        }
        let suits = move |text: &str| check(Measure::parse(text).map(|measure| measure.unit), role);
        let question =
            format!("Its value, with its unit, as in 20 {}:", role.dimensions()[0].example());
        Ok(RoleAnswer::Typed(if may_be_constant && place == suited.len() {
            type_in(&question, suits)?
        } else {
            String::new()
        }))
    }

    /// The free columns whose unit suits this role, and then those that have none.
    fn suited(&self, role: Role) -> Vec<usize> {
        let columns = &self.draft.columns;
        let suits = |at: &usize| {
            !self.taken.contains(at)
                && columns[*at]
                    .unit
                    .as_ref()
                    .is_none_or(|unit| role.dimensions().contains(&unit.dimension))
        };
        let mut suited: Vec<_> = (0..columns.len()).filter(suits).collect();
        suited.sort_by_key(|&at| columns[at].unit.is_none());
        suited
    }

    /// Each column's name, unit, range and trend.
    fn lines(&self, places: &[usize]) -> Vec<String> {
        let name = |column: &DraftColumn| {
            let namesakes = self.draft.columns.iter().filter(|own| own.heading == column.heading);
            let is_telling = !column.heading.is_empty() && namesakes.count() <= 1;
            let name = if is_telling { &column.heading } else { &column.name };
            printable(&clipped(name, 26)).into_owned()
        };
        let columns = || places.iter().map(|&at| &self.draft.columns[at]);
        let width = columns().map(|column| name(column).chars().count()).max().unwrap_or(0);
        let line = |column: &DraftColumn| {
            let unit = column.unit.as_ref().map_or("?", Unit::symbol);
            let range = column.range();
            let trend: Vec<_> = column
                .series
                .iter()
                .map(|level| Some(*level).filter(|level| level.is_finite()))
                .collect();
            format!("{:width$}  {unit:6} {range:>22}  {}", name(column), sparkline(&trend))
        };
        columns().map(line).collect()
    }

    /// Gives a column its role, and asks for its unit if its heading has none.
    fn take(&mut self, at: usize, role: Role) -> Result<()> {
        let earlier =
            self.taken.iter().rev().filter_map(|&other| self.draft.columns[other].unit.as_ref());
        let earlier =
            earlier.map(Unit::to_string).find(|unit| check(Unit::parse(unit), role).is_ok());
        self.taken.push(at);
        if self.draft.columns[at].unit.is_some() {
            return Ok(());
        }
        let usual: &[&str] = match role.dimensions()[0] {
            Dimension::TEMPERATURE => &["degC", "degF", "K"],
            Dimension::PRESSURE => &["kPa", "kPag", "bar", "barg", "psia", "psig"],
            Dimension::POWER => &["W", "kW"],
            _ => &["L/min", "L/h", "L/s", "m3/h", "gpm", "kg/s", "kg/h", "g/s"],
        };
        let likely = earlier.or(self.draft.likely_unit(at));
        let units: Vec<_> = likely.as_deref().into_iter().chain(usual.iter().copied()).collect();
        let question = format!("What is the unit of {}?", self.draft.columns[at].name);
        let unit = choose_or_type(&question, &units, move |text| check(Unit::parse(text), role))?;
        self.draft.columns[at].unit = Some(Unit::parse(&unit)?);
        Ok(())
    }
}

/// Why this unit will not do for the role, if it will not.
fn check(unit: Result<Unit>, role: Role) -> Result<(), String> {
    match unit.map_err(|error| error.to_string())? {
        unit if role.dimensions().contains(&unit.dimension) => Ok(()),
        _ => Err(format!("it needs a unit such as {}", role.dimensions()[0].example())),
    }
}

/// The place of the option that is chosen.
fn choose(question: &str, options: Vec<String>, start: usize) -> Result<usize> {
    let select = Select::new(question, options).with_starting_cursor(start).with_page_size(PAGE);
    // Of a column, only its name is kept on the screen.
    let answer = select
        .with_formatter(&|option| option.value.split("  ").next().unwrap_or_default().into())
        .raw_prompt();
    Ok(answer.map_err(stopped)?.index)
}

/// One of the `usual` answers that pass the `check`, or another that does.
fn choose_or_type(
    question: &str,
    usual: &[&str],
    check: impl Fn(&str) -> Result<(), String> + Clone + 'static,
) -> Result<String> {
    let sound = usual.iter().copied().filter(|text| check(text).is_ok());
    let options = distinct(sound.chain([ANOTHER]));
    match options[choose(question, options.iter().map(ToString::to_string).collect(), 0)?] {
        ANOTHER => type_in(question, check),
        chosen => Ok(chosen.into()),
    }
}

fn type_in(
    question: &str,
    check: impl Fn(&str) -> Result<(), String> + Clone + 'static,
) -> Result<String> {
    let validate = move |text: &str| {
        Ok(check(text.trim())
            .map_or_else(|why| Validation::Invalid(printable(&why).into()), |()| Validation::Valid))
    };
    Ok(Text::new(question).with_validator(validate).prompt().map_err(stopped)?.trim().into())
}

fn stopped(cause: InquireError) -> Error {
    match cause {
        InquireError::OperationCanceled | InquireError::OperationInterrupted => {
            Error::nothing("stopped, and nothing was written")
        }
        other => Error::input(format!("cannot ask on this terminal: {other}"))
            .help("leave out --ask, and edit the draft instead"),
    }
}
