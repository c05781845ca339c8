//! Rating and sizing, from the constants of a rig file.

mod inlets;
mod rate;
mod size;

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::keys::Task;
use crate::base::text::quoted;
use crate::channel::{Conversion, Readings};
use crate::exchanger::Operand;
use crate::physics::thermal::Side;
use crate::reduce::{Baseline, Origin, Point};
use crate::results::{
    Detail, Finding, Flag, Line, Quantity as Q, StreamScope, Values, Working, Worksheet,
};
use crate::rig::{Rig, Setup, Surroundings};
use crate::steady::Plateau;
use crate::stream::Flows;

/// An exchanger at a stated operating point.
pub struct Design {
    /// It has limits only if some constant has one, and they leave out the model's own error.
    pub point: Point,
    /// Every step of the calculation.
    pub lines: Vec<Line>,
    pub model: Option<String>,
    /// The keys that name a channel, and so took their defaults.
    pub defaulted: Vec<String>,
}

/// Does the `task`, which is to rate or to size, on the constants of `setup`.
pub fn work(rig: &Rig, setup: &Setup, task: Task, detail: Detail) -> Result<Working> {
    let (mut setup, mut sheet, conversion) =
        (setup.clone(), Worksheet::new(detail), Conversion::new(&[], &[])?);
    sheet.heading("The exchanger");
    setup.exchanger.describe(&mut sheet);
    sheet.heading("The streams");
    setup.drop_channels();
    setup.check_units(&conversion)?;
    let (readings, exchanger) =
        (Readings { values: &[], conversion: &conversion }, &setup.exchanger);
    let calculation = if task == Task::Size { size::size } else { rate::rate };
    let flows = &calculation(&setup, readings, &mut sheet)?;
    // The size in the rig file is not the one that was found.
    let outer = |operand: &Operand| match operand {
        Operand::Dimension(name, _)
            if task == Task::Size && exchanger.network.geometry.changes_with_size(name) =>
        {
            Some(f64::NAN)
        }
        Operand::Published(_) if task == Task::Size => Some(f64::NAN),
        _ => None,
    };
    rig.own_results
        .work_out(Surroundings { setup: &setup, flows, readings, outer: &outer }, &mut sheet);
    let mut working = sheet.finish();
    // The duty is asked for, and not measured.
    working.findings.retain(|finding| finding.flag != Flag::NoBalance);
    Ok(working)
}

impl Design {
    /// The outlets of the exchanger as it is.
    pub fn rated(rig: &Rig) -> Result<Self> {
        let setup = rig.as_written();
        setup.require_both_sides("rating")?;
        setup.exchanger.model.clone()?;
        setup.exchanger.require_size()?;
        Self::new(rig, Task::Rate)
    }

    /// The exchanger that meets the duty.
    pub fn sized(rig: &Rig) -> Result<Self> {
        let setup = rig.as_written();
        setup.require_both_sides("sizing")?;
        setup.exchanger.require_dry_relations()?;
        setup.exchanger.check_sizing()?;
        setup.exchanger.walls().map(|_| setup.exchanger.model.clone()).transpose()?;
        Self::new(rig, Task::Size)
    }

    /// The two-phase correlations that it rests on, beside any that it is named for.
    pub fn two_phase_models(&self) -> Vec<&'static str> {
        let (Point { setup, values, .. }, flows) = (&self.point, self.flows());
        let models = &setup.exchanger.network.films.two_phase;
        let is_used =
            |side: &Side| values.get(Q::HTwoPhase).is_some() && !flows[*side].inlet.has_capacity();
        let films = Side::BOTH
            .into_iter()
            .filter(is_used)
            .filter_map(|side| Some(models.films[side]?.model.name));
        let friction = values.get(Q::DpFriction).map(|_| models.friction.model.name);
        films.chain(friction).filter(|name| self.model.as_deref() != Some(name)).collect()
    }

    /// Both sides, as it has them leave.
    pub fn flows(&self) -> Flows<'_> {
        let (Point { setup, values, .. }, means) = (&self.point, self.point.means());
        let (now, duty) = (&setup.conditions(self.point.readings(&means)), values.or_nan(Q::Q));
        let condensed = values
            .get(Q::MCondensate)
            .map_or(0.0, |_| values.or_nan(Q::WIn) - values.or_nan(Q::WOut));
        let mut flows = self.point.flows();
        for side in Side::BOTH.into_iter().filter(|&side| setup.streams[side].has_fluid()) {
            let supply = setup.streams[side].supply(now).condensing(side.pick(condensed, 0.0));
            let flow = supply.after(
                duty,
                values.get(StreamScope::of(side).drop).unwrap_or(0.0),
                &mut Worksheet::scratch(),
            );
            // A size may have found its flow or its inlet.
            if flow.mass_flow.is_finite()
                && flow.ends()[1].is_finite()
                && !supply.is_level()
                && !self.at_saturation().contains(&side)
            {
                flows[side] = flow;
            }
        }
        flows
    }

    /// The refrigerants that it takes to be at saturation, whatever their ends.
    pub fn at_saturation(&self) -> Vec<Side> {
        let Point { setup, values, .. } = &self.point;
        let is_level = |&side: &Side| {
            let [t_in, t_out] = [StreamScope::of(side).t_in, StreamScope::of(side).t_out]
                .map(|end| values.get(end));
            let has_ends = [Q::QualityIn, Q::QualityOut, Q::Superheat, Q::Subcooling].map(|end| {
                end.of_side(side).filter(|_| setup.streams[side.other()].has_ends()).unwrap_or(end)
            });
            setup.streams[side].has_phases_to_find()
                && (t_out.is_none() || t_out == t_in)
                && has_ends.iter().all(|&end| values.get(end).is_none())
        };
        Side::BOTH.into_iter().filter(is_level).collect()
    }

    fn new(rig: &Rig, task: Task) -> Result<Self> {
        let (case, setup) = (&rig.cases[0], rig.as_written());
        if let Some(channel) = case.settings.first().map(|id| quoted(&rig.channels[id.0].name)) {
            return Err(Error::input(format!("there is no log to read channel {channel} from"))
                .help("give each dimension as a constant, in the rig file or with --set"));
        }
        let conversion = Conversion::new(&[], &[])?;
        let Working { values, mut findings, lines } = work(rig, setup, task, Detail::Steps)?;
        let review = setup.exchanger.review(&values, &Values::default());
        review.into_iter().for_each(|note| Finding::add(&mut findings, note));
        let moved = |setup: &Setup| Some(work(rig, setup, task, Detail::Values).ok()?.values);
        let u95 = match case.tolerances.is_empty() {
            true => Values::default(),
            false => {
                Baseline::new(&values, &rig.own_results.all()).limits(case, &rig.channels, moved)
            }
        };
        let name =
            rig.files.first().map_or_else(|| rig.name.clone(), |path| path.display().to_string());
        let plateau = Plateau {
            start: f64::NAN,
            end: f64::NAN,
            start_time: None,
            samples: 0,
            lines: 0..=0,
            label: None,
            step: None,
            hold: None,
            lap: 0,
            day_zero: None,
            remarks: None,
            levels: Vec::new(),
        };
        let blank =
            Point::new(1, Arc::new(Origin { log: None, name, conversion }), plateau, setup.clone());
        let (point, model) =
            (Point { values, u95, findings, ..blank }, rig.model().ok().map(|model| model.name));
        Ok(Self { point, lines, model, defaulted: Setup::clone(setup).drop_channels() })
    }
}
