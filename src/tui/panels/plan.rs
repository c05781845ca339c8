//! The plan's steps, and how each stands.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length, Min};
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Row, Table, TableState};

use crate::base::text::{ABSENT, hours_and_minutes, plain};
use crate::plan::{Aim, PlanProgress, StepState};
use crate::results::typeset;
use crate::tui::snapshot::Tone;
use crate::tui::style::{panel, safe};
use crate::tui::{Snapshot, View};

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot, view: &View) {
    let Some(plan) = &snapshot.plan else { return };
    let (columns, chosen) = (plan.itinerary.columns(), view.step.unwrap_or(plan.step));
    let room = usize::from(area.height.saturating_sub(3));
    let first = chosen.saturating_sub(room / 2).min(plan.states.len().saturating_sub(room));
    let row = |step: usize| {
        let value = |column| {
            plan.itinerary.aim(step, column).map_or(ABSENT.into(), |aim| plain(aim.value, 6))
        };
        let figures = [(step + 1).to_string()].into_iter().chain(columns.iter().map(value));
        Row::new(
            figures
                .map(|text| Line::from(text).right_aligned())
                .chain([state(plan.states[step]), points(snapshot, step)]),
        )
    };
    let unit = |aim: &Aim| {
        format!(
            "{}{}",
            typeset(aim.unit.symbol()),
            if aim.output.is_some() { "" } else { " by hand" }
        )
    };
    let heading = |aim: &Aim| {
        [aim.name.clone(), unit(aim)]
            .map(|text| Line::from(safe(&text).to_string()).right_aligned())
    };
    let width =
        |aim: &Aim| Length(heading(aim).iter().map(Line::width).fold(7, usize::max).min(20) as u16);
    let headings =
        [vec![Line::from("step")]].into_iter().chain(columns.iter().map(|aim| heading(aim).into()));
    let header =
        Row::new(headings.chain([vec!["   state".into()], vec!["points".into()]])).height(2).dim();
    let widths = [Length(4)].into_iter().chain(columns.iter().map(width)).chain([Min(17), Fill(1)]);
    let highlight = if view.step.is_some() { Style::new().reversed() } else { Style::new().bold() };
    let table = Table::new((first..plan.states.len()).take(room).map(row), widths)
        .header(header)
        .row_highlight_style(highlight)
        .block(panel("Plan", &detail(plan)));
    frame.render_stateful_widget(
        table,
        area,
        &mut TableState::new().with_selected(chosen.checked_sub(first)),
    );
}

fn detail(plan: &PlanProgress) -> String {
    let left = hours_and_minutes(plan.left);
    let left = match plan.ending {
        Some(_) => String::new(),
        None if plan.has_timed_a_step => format!(", about {left} left"),
        None => format!(", at least {left} left"),
    };
    format!("{} of {} done{left}", plan.done(), plan.states.len())
}

fn state(state: StepState) -> Line<'static> {
    let (mark, style) = match state {
        StepState::Pending => (' ', Style::new().dim()),
        StepState::Running => ('►', Tone::Waiting.style()),
        StepState::Done | StepState::DoneEarlier => ('√', Tone::Good.style()),
        StepState::Skipped | StepState::Discarded => ('–', Tone::Neutral.style()),
        StepState::Rejected | StepState::GivenUp | StepState::Unfinished => {
            ('×', Tone::Bad.style())
        }
    };
    Line::styled(format!(" {mark} {}", state.words()), style)
}

/// The numbers of the step's points, each in the colour of its verdict.
fn points(snapshot: &Snapshot, step: usize) -> Line<'static> {
    let own = snapshot
        .campaign
        .points
        .iter()
        .filter(|view| view.point.plateau.step == Some(step as u32 + 1));
    own.map(|view| Span::styled(format!("{} ", view.point.number), view.verdict.0.style()))
        .collect()
}
