//! Every kind of side, against every other, in every type, with anything left out, in two cases, by every command.
//!
//! Each must be refused with a reason, be called an estimate, or agree with a march along the exchanger. As a rule the
//! types take turns; `HXRIG_WHOLE=1` gives every combination to every type, which takes some minutes.

mod lists;
mod truth;

use lists::{KINDS, Kind, OMISSIONS, Type, Way, types};
use rayon::prelude::*;
use serde_json::Value;
use truth::{SIDES, Truth};

use crate::support::*;

/// The share of a duty, a UA or a flow, and the kelvins of a temperature, by which a result may miss the truth.
const WITHIN: (f64, f64) = (0.005, 0.2);
/// Between two of these there is no capacity rate to predict by.
const LEVEL: [&str; 2] = ["saturated", "steam"];
/// A prediction that says any of these is only an estimate.
const ESTIMATES: [&str; 2] = ["only an estimate", "water may condense"];
/// The truth is that of a dry surface. Wet fins have their own, in `rigs::wet_fins`.
const WET: &str = "Water condenses from the air";

#[derive(Clone, Copy)]
struct Combination<'a> {
    kinds: [Kind; 2],
    exchanger: &'a Type,
    /// The keys that each side is without.
    omitted: [&'static [&'static str]; 2],
}

/// What one combination got wrong, and how many of its commands gave the truth.
#[derive(Default)]
struct Findings {
    faults: Vec<String>,
    agreed: Vec<&'static str>,
}

impl Combination<'_> {
    fn has(&self, side: usize, key: &str) -> bool {
        let Kind { keys, measures, .. } = self.kinds[side];
        measures.contains(&key) || keys[side].unwrap().contains(key)
    }

    fn measured(&self) -> impl Iterator<Item = (usize, &'static str)> {
        let of = move |side: usize| {
            self.kinds[side]
                .measures
                .iter()
                .filter(move |key| !self.omitted[side].contains(key))
                .map(move |&key| (side, key))
        };
        of(0).chain(of(1))
    }

    /// The dotted key that holds this reading.
    fn path(&self, side: usize, key: &str) -> String {
        let name = SIDES[side];
        match (self.kinds[side].way, key) {
            (Way::Fed, "t_in") => format!("parts.{name}_source.{name}.t_out"),
            (Way::Fed, "flow") => format!("parts.{name}_source.{name}.flow"),
            _ => format!("{name}.{key}"),
        }
    }

    /// Each measured key is given whatever `value` makes of it.
    fn rig(&self, arrangement: &str, value: impl Fn(usize, &str) -> String) -> String {
        let (mut lines, Type { name, keys, .. }) = (Vec::new(), self.exchanger);
        for (side, own) in SIDES.into_iter().enumerate() {
            let mut table = own.to_owned();
            if self.kinds[side].way == Way::Fed {
                table = format!("parts.{own}_source.{own}");
                lines.push(format!(
                    "{own}.from = '{own}_source.{own}'\n{table}.t_in = '{} degC'",
                    [95, 5][side]
                ));
                lines.extend(
                    (self.kinds[side].like == "across").then(|| format!("{own}.dp = '0 Pa'")),
                );
            }
            let fixed = self.kinds[side].keys[side].unwrap().split(", ").filter(|pair| {
                !pair.is_empty() && !self.omitted[side].iter().any(|key| pair.starts_with(key))
            });
            lines.extend(fixed.map(|pair| format!("{table}.{pair}")));
        }
        lines.extend(self.measured().map(|(side, key)| match (self.kinds[side].way, key) {
            (Way::Stations, "wall") => {
                let station =
                    |n| format!("{{ at = '{} cm', wall = '{}' }}", 2 * n + 1, value(side, key));
                let all: Vec<_> = (0..50).map(station).collect();
                format!(
                    "hot.stations = [{}]\ncold.passage = {{ diameter = '10 mm', length = '1 m' }}",
                    all.join(", ")
                )
            }
            _ => format!("{} = '{}'", self.path(side, key), value(side, key)),
        }));
        let moisture = self.kinds.iter().find_map(|kind| match kind.way {
            Way::Moisture(way) => Some(format!("moisture = '{way}', ")),
            _ => None,
        });
        let moisture = moisture.unwrap_or_default();
        lines.join("\n")
            + &format!(
                "\nexchanger = {{ type = '{name}', arrangement = '{arrangement}', {moisture}{keys} }}\n"
            )
    }

    /// A rig with channels and a case, and a log with a row for counterflow and one for that case.
    fn write_campaign(&self, truths: &[Truth; 2], folder: &Scratch) {
        let channel = |side: usize, key: &str| format!("{}_{key}", SIDES[side]);
        let rest = "log.label = 'mode'\ncases.parallel.exchanger.arrangement = 'parallel'\nchannels.n = {}\n";
        let declared = self.measured().map(|(side, key)| {
            format!("channels.{}.unit = '{}'\n", channel(side, key), truths[0].reading(side, key).1)
        });
        folder.write(
            "rig.toml",
            self.rig("counterflow", channel) + rest + &declared.collect::<String>(),
        );
        let line = |start: &str, cell: &dyn Fn(usize, &str) -> String| {
            self.measured()
                .fold(start.to_owned(), |line, (side, key)| line + "," + &cell(side, key))
                + "\n"
        };
        let row =
            |start, truth: &Truth| line(start, &|side, key| truth.reading(side, key).0.to_string());
        folder.write(
            "log.csv",
            line("mode,n", &channel)
                + &row("counter,1", &truths[0])
                + &row("parallel,2", &truths[1]),
        );
    }

    /// The results that the truth gives, each with the most that it may be off by.
    fn expected(&self, truth: &Truth, is_measured: bool) -> Vec<(String, f64, f64)> {
        let share = |name: &str, value: f64| (name.to_owned(), value, WITHIN.0 * value);
        // The vapour that crosses takes its enthalpy with it, which no prediction counts.
        let crosses = is_measured && self.kinds[0].way == Way::Moisture("crosses");
        let latent = if crosses {
            truth.mass_flow(0) / 1.005 * 0.002 * (2501e3 + 1860.0 * 60.0)
        } else {
            0.0
        };
        let mut all = vec![share("q", truth.duty + latent), share("ua", self.exchanger.ua)];
        // The error in UA falls on this film alone, and a coil's has a fifteenth of the resistance.
        all.extend(self.exchanger.found.map(|(name, h)| {
            (
                name.to_owned(),
                h,
                WITHIN.0 * h * if self.exchanger.name == "fin-tube" { 8.0 } else { 1.6 },
            )
        }));
        for (side, name) in SIDES.into_iter().enumerate() {
            for &key in self.kinds[side].measures {
                let value = truth.reading(side, key).0;
                all.extend(match key {
                    "flow" => Some(share(&format!("m_{name}"), truth.mass_flow(side))),
                    "t_in" | "t_out" => Some((format!("t_{name}{}", &key[1..]), value, WITHIN.1)),
                    "wall" if (side == 1) == self.measured().any(|own| own == (1, "wall")) => {
                        Some(("t_wall".into(), value, WITHIN.1))
                    }
                    _ => None,
                });
            }
        }
        all
    }

    /// Whether a command has all that it could need, and so no reason to refuse or to leave UA out.
    fn is_complete(&self) -> bool {
        let [hot, cold] = self.kinds.map(|kind| kind.name);
        let has_fluid = |side| self.has(side, "fluid");
        self.omitted.iter().all(|keys| keys.is_empty())
            && ![hot, cold].iter().any(|name| ["none", "wet air", "tower air"].contains(name))
            && (hot != "crossing air" || cold == "moist air")
            && (self.has(0, "t_in") || self.has(1, "t_in"))
            && (has_fluid(0) && has_fluid(1) || self.exchanger.name == "generic")
    }

    fn try_all(&self) -> Findings {
        // A wall's UA is on the inlet's temperature, if nothing else is known of a liquid or a gas.
        let is_on_inlet =
            self.has(0, "power") && self.omitted[1].len() == 2 && !self.has(1, "pressure");
        let truths = [false, true]
            .map(|is_parallel| Truth::new(self.kinds, self.exchanger, is_parallel, is_on_inlet));
        let mut trial = Trial { of: self, folder: Scratch::new(), findings: Findings::default() };
        self.write_campaign(&truths, &trial.folder);
        trial.campaign(&truths);
        trial.designs(&truths[1]);
        trial.verification(&truths[1]);
        let [hot, cold] = [0, 1]
            .map(|side| format!("{} without {:?}", self.kinds[side].name, self.omitted[side]));
        let faults = trial
            .findings
            .faults
            .iter()
            .map(|fault| format!("{hot}, {cold}, {}: {fault}", self.exchanger.name));
        Findings { faults: faults.collect(), ..trial.findings }
    }
}

/// One combination, on its way through the commands.
struct Trial<'a> {
    of: &'a Combination<'a>,
    folder: Scratch,
    findings: Findings,
}

impl Trial<'_> {
    fn require(&mut self, holds: bool, fault: impl Fn() -> String) {
        self.findings.faults.extend((!holds).then(fault));
    }

    /// None if it is refused, which it must be with a reason and some advice.
    fn run(&mut self, line: &str) -> Option<Run> {
        let run = self.folder.hxrig(&line.split(' ').collect::<Vec<_>>());
        let is_refused = matches!(run.status, Some(1 | 2))
            && run.stderr.contains("Error:")
            && run.stderr.contains("help:");
        let may_refuse = !self.of.is_complete()
            || line.starts_with("size")
            || (line.starts_with("rate") || line.starts_with("verify"))
                && self.of.kinds.iter().all(|kind| LEVEL.contains(&kind.like));
        self.require(run.status == Some(0) || is_refused && may_refuse, || {
            format!("{line}: {}", run.stderr)
        });
        self.require(!run.stdout.contains("NaN") && !run.stderr.contains("NaN"), || {
            format!("{line} prints NaN")
        });
        (run.status == Some(0)).then_some(run)
    }

    /// Each value that the `point` has under one of the `names` must be the truth's, unless it is `excused`.
    fn judge(
        &mut self,
        command: &'static str,
        point: &Value,
        truth: &Truth,
        names: &[(&str, &str)],
        excused: bool,
    ) {
        let mut agrees = false;
        for (name, value, within) in self.of.expected(truth, command == "reduce") {
            let shown =
                names.iter().find(|(own, _)| *own == name).map_or(&*name, |(_, shown)| shown);
            let Some(found) = point[shown].as_f64() else { continue };
            let is_true = (found - value).abs() <= within;
            let is_of_fins = (name == "h_air" || command != "reduce")
                && point["notes"].as_str().unwrap().contains(WET);
            let excused = excused || is_of_fins;
            self.require(is_true || excused, || {
                format!("{command}: {shown} is {found}, and not {value}. {}", point["notes"])
            });
            agrees |= is_true && name == "ua";
        }
        self.findings.agreed.extend(agrees.then_some(command));
    }

    fn campaign(&mut self, truths: &[Truth; 2]) {
        let runs = ["reduce", "explain --point 2", "compare"]
            .map(|command| self.run(&format!("{command} rig.toml log.csv --rows --format json")));
        let report = self.run("report rig.toml log.csv --rows -o -");
        self.require([runs[1].is_some(), report.is_some()] == [runs[0].is_some(); 2], || {
            "only some commands refuse it".into()
        });
        let [Some(reduced), Some(explained), compared] = runs else { return };
        let (points, explained) = (reduced.json()["points"].take(), explained.json());
        for (point, truth) in points.as_array().unwrap().iter().zip(truths) {
            let notes = point["notes"].as_str().unwrap();
            self.judge("reduce", point, truth, &[], notes.contains(ESTIMATES[0]));
            self.require(point["verdict"] == "accepted" || !self.of.is_complete(), || {
                format!("is rejected: {notes}")
            });
            self.require(point["ua"].is_number() || !self.of.is_complete(), || "has no UA".into());
            self.require(point["q"].is_number() || !notes.is_empty(), || {
                "has no duty, and no reason".into()
            });
        }
        self.require(explained["points"][0] == points[1], || "explain differs from reduce".into());
        for name in [
            "q",
            "ua",
            "effectiveness",
            "ntu",
            self.of.exchanger.found.map_or("u", |(name, _)| name),
        ] {
            let step =
                explained["steps"].as_array().unwrap().iter().rfind(|step| step["name"] == name);
            self.require(
                step.map_or(&Value::Null, |step| &step["value"]) == &points[1][name],
                || format!("explain's working differs in {name}"),
            );
        }
        if let Some(report) = report {
            self.check_report(&report.stdout, &points);
        }
        if let Some(compared) = compared {
            // The truth is the UA that is given, and not that of a published film.
            let compared = compared.json();
            for point in compared["points"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|point| point["model"] != "gnielinski-local")
            {
                let truth = &truths[usize::from(point["case"] == "parallel")];
                let excused = is_estimate(point);
                self.judge(
                    "compare",
                    point,
                    truth,
                    &[("q", "q_model"), ("ua", "ua_model")],
                    excused,
                );
            }
        }
    }

    /// Its first findings count the verdicts, and give the range of UA.
    fn check_report(&mut self, page: &str, points: &Value) {
        let accepted: Vec<_> = points
            .as_array()
            .unwrap()
            .iter()
            .filter(|point| point["verdict"] == "accepted")
            .collect();
        self.require(page.contains(&format!("2 points: {} accepted", accepted.len())), || {
            "the report's verdicts differ".into()
        });
        let greatest = accepted.iter().filter_map(|point| point["ua"].as_f64()).reduce(f64::max);
        let shown = page
            .split_once("UA is ")
            .filter(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit() || c == 'f'))
            .map(|(_, rest)| {
                let last = rest.split(" W/K").next().unwrap().rsplit("to ").next().unwrap();
                last.split(' ').next().unwrap().parse::<f64>().unwrap()
            });
        let agrees = greatest
            .zip(shown)
            .map_or(greatest == shown, |(ua, shown)| (shown / ua - 1.0).abs() < 0.01);
        self.require(agrees, || {
            format!("the report has a UA of {shown:?}, and reduce {greatest:?}")
        });
    }

    /// Only if too little is given to follow a side that may change phase can a warning about that excuse a design.
    fn may_change_phase(&self) -> bool {
        let may = |side: usize| match self.of.kinds[side].like {
            "subcooled" | "superheated" => {
                matches!(self.of.omitted[side], ["t_in"] | ["t_out", "flow"])
            }
            name => ["across", "wet vapour"].contains(&name) && !self.of.omitted[side].is_empty(),
        };
        may(0) || may(1)
    }

    /// The parallel point's own model, rated at its inlets, must give its duty or have a note.
    fn verification(&mut self, truth: &Truth) {
        if !self.of.is_complete() {
            return;
        }
        let given = self.of.measured().map(|(side, key)| {
            let (value, unit) = truth.reading(side, key);
            format!("{} = '{value} {unit}'\n", self.of.path(side, key))
        });
        let rated = "extends = 'rig.toml'\n[rated.other]\nexchanger.arrangement = 'parallel'\n";
        self.folder.write("rated.toml", rated.to_owned() + &given.collect::<String>());
        let Some(run) = self.run("verify rated.toml log.csv --rows --where n==2 --format json")
        else {
            return;
        };
        let point = run.json()["rated"][0].take();
        let (duty, u95) = (number(&point["q"]), number(&point["q_u95"]));
        self.require((duty / truth.duty - 1.0).abs() <= WITHIN.0 || point["notes"] != "", || {
            format!("verify: q is {duty} ± {u95}, and not {}", truth.duty)
        });
    }

    fn designs(&mut self, truth: &Truth) {
        let constant = |side, key: &str| {
            let (value, unit) = truth.reading(side, key);
            format!("{value} {unit}")
        };
        self.folder.write("design.toml", self.of.rig("parallel", constant));
        for (command, names) in [("rate", &[][..]), ("size", &[("ua", "ua_required")])] {
            let Some(run) = self.run(&format!("{command} design.toml --format json")) else {
                continue;
            };
            let is_warned = run.stderr.contains(ESTIMATES[0]);
            let point = run.json()["points"][0].take();
            self.judge(
                command,
                &point,
                truth,
                names,
                is_warned && self.may_change_phase() || is_estimate(&point),
            );
        }
    }
}

fn is_estimate(point: &Value) -> bool {
    ESTIMATES.iter().any(|words| point["notes"].as_str().unwrap().contains(words))
}

/// Each pair of sides, with nothing left out, something left out of one, or the flow of one and the outlet of the other.
fn combinations(types: &[Type], is_whole: bool) -> Vec<Combination<'_>> {
    let of = |side: usize| KINDS.iter().copied().filter(move |kind| kind.keys[side].is_some());
    let of_one = OMISSIONS.iter().flat_map(|&keys| [[keys, &[]], [&[], keys]]);
    let ways: Vec<[&[&str]; 2]> =
        [[&[][..], &[]], [&["flow"], &["t_out"]]].into_iter().chain(of_one).collect();
    let mut all = Vec::new();
    for (pair, kinds) in of(0).flat_map(|hot| of(1).map(move |cold| [hot, cold])).enumerate() {
        for (way, &omitted) in ways.iter().enumerate() {
            let each = types.iter().map(|exchanger| Combination { kinds, exchanger, omitted });
            let applies = |one: &Combination| {
                // An exchanger has one `moisture`.
                !kinds.iter().all(|kind| matches!(kind.way, Way::Moisture(_)))
                    && (0..2).all(|side| omitted[side].iter().all(|key| one.has(side, key)))
            };
            // A side with no fluid is refused by every type but the first.
            let has_turn = |index, one: &Combination| {
                let is_solid = (way > 0 || kinds[0].way == Way::Stations)
                    && !(one.has(0, "fluid") && one.has(1, "fluid"));
                index == if is_solid { 0 } else { (pair + way) % types.len() }
            };
            all.extend(
                each.enumerate()
                    .filter(|(index, one)| {
                        applies(one)
                            && (is_whole && kinds.iter().all(|kind| kind.way == Way::Plain)
                                || has_turn(*index, one))
                    })
                    .map(|(_, one)| one),
            );
        }
    }
    all
}

#[test]
fn every_combination_is_refused_with_a_reason_or_called_an_estimate_or_true() {
    let types = types();
    let all = combinations(&types, std::env::var_os("HXRIG_WHOLE").is_some());
    let found: Vec<_> = all.par_iter().map(Combination::try_all).collect();
    let faults: Vec<_> = found.iter().flat_map(|found| &found.faults).map(String::as_str).collect();
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    for command in ["reduce", "compare", "rate", "size"] {
        let agreed = found.iter().filter(|found| found.agreed.contains(&command)).count();
        println!("{command} gives the true UA in {agreed} of {} combinations", all.len());
        assert!(8 * agreed > all.len(), "{command} hardly ever gives a UA");
    }
}

#[test]
fn every_type_of_exchanger_is_listed() {
    let folder = Scratch::new();
    folder.write("rig.toml", "hot.wall = '30 degC'\nexchanger.type = '?'");
    let said = folder.hxrig(&["check", "rig.toml"]).stderr;
    let mut known: Vec<_> =
        said.split_once("help:").unwrap().1.split('`').skip(1).step_by(2).collect();
    let mut listed: Vec<_> = types().iter().map(|exchanger| exchanger.name).collect();
    known.sort_unstable();
    listed.sort_unstable();
    listed.dedup();
    assert_eq!(known, listed, "{said}");
}
