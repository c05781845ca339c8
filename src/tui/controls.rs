//! What the keys do.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::Snapshot;
use crate::plan::PlanCommand;
use crate::run::RunCommand;

/// The longest note or number that can be typed.
const LONGEST_ENTRY: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Page {
    #[default]
    Rig,
    Charts,
    Points,
    Link,
    Plan,
}

impl Page {
    const ALL: [(Self, &str); 5] = [
        (Self::Rig, "rig"),
        (Self::Charts, "charts"),
        (Self::Points, "points"),
        (Self::Link, "link"),
        (Self::Plan, "plan"),
    ];

    /// Those that this run has, with their names.
    pub fn all(snapshot: &Snapshot) -> &'static [(Self, &'static str)] {
        &Self::ALL[..Self::ALL.len() - usize::from(snapshot.plan.is_none())]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Note { point: usize },
    Reading { channel: usize },
}

/// What covers the keys' line, or the screen.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Overlay {
    #[default]
    None,
    Help,
    Entry(Subject, String),
    /// Why the last key did nothing.
    Refusal(&'static str),
}

/// Where the operator is on the screen.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub page: Page,
    pub overlay: Overlay,
    /// None to follow the channel that is awaited, or the latest point.
    pub channel: Option<usize>,
    pub point: Option<usize>,
    /// None to follow the plan.
    pub step: Option<usize>,
}

impl View {
    pub fn press(&mut self, key: KeyEvent, snapshot: &Snapshot) -> Option<RunCommand> {
        // Windows also reports each release.
        if key.kind != KeyEventKind::Press {
            return None;
        }
        // AltGr, which types characters, comes as Ctrl and Alt together.
        if key.modifiers == KeyModifiers::CONTROL {
            return (key.code == KeyCode::Char('c')).then_some(RunCommand::Quit);
        }
        match std::mem::take(&mut self.overlay) {
            Overlay::Entry(subject, text) => self.edit(subject, text, key.code, snapshot),
            Overlay::Help if key.code != KeyCode::Char('q') => None,
            _ => self.command(key.code, snapshot),
        }
    }

    pub fn chosen_channel(&self, snapshot: &Snapshot) -> usize {
        self.channel.or(snapshot.awaited).unwrap_or(0)
    }

    pub fn chosen_point(&self, snapshot: &Snapshot) -> Option<usize> {
        self.point.or(snapshot.campaign.points.len().checked_sub(1))
    }

    fn command(&mut self, key: KeyCode, snapshot: &Snapshot) -> Option<RunCommand> {
        let pages = Page::all(snapshot).len();
        match (key, self.chosen_point(snapshot)) {
            (KeyCode::Char('q'), _) => return Some(RunCommand::Quit),
            (KeyCode::Char('c'), _) => return Some(RunCommand::Capture),
            (KeyCode::Char('d' | 'n'), None) => {
                self.overlay = Overlay::Refusal("There is no point yet.")
            }
            (KeyCode::Char('d'), Some(point)) => return Some(RunCommand::ToggleDiscard(point)),
            (KeyCode::Char('n'), Some(point)) => {
                self.overlay = Overlay::Entry(
                    Subject::Note { point },
                    snapshot.campaign.points[point].note.clone(),
                );
            }
            (KeyCode::Char('s'), _) => self.ask_reading(self.chosen_channel(snapshot), snapshot),
            (KeyCode::Char(letter @ ('p' | 'x' | 'r')), _) => return self.steer(letter, snapshot),
            (KeyCode::Char(' '), _) if !snapshot.is_paced && snapshot.plan.is_some() => {
                return self.steer('p', snapshot);
            }
            (KeyCode::Char(' ' | '+' | '=' | '-'), _) if !snapshot.is_paced => {
                self.overlay = Overlay::Refusal("A real rig keeps its own pace.");
            }
            (KeyCode::Char(' '), _) => return Some(RunCommand::TogglePause),
            (KeyCode::Char('+' | '='), _) => return Some(RunCommand::Faster),
            (KeyCode::Char('-'), _) => return Some(RunCommand::Slower),
            (KeyCode::Char('?'), _) => self.overlay = Overlay::Help,
            (KeyCode::Char(digit @ '1'..='5'), _) if digit as usize - ('1' as usize) < pages => {
                self.turn_to(digit as usize - '1' as usize)
            }
            (KeyCode::Tab | KeyCode::Right, _) => self.turn_to((self.page as usize + 1) % pages),
            (KeyCode::BackTab | KeyCode::Left, _) => {
                self.turn_to((self.page as usize + pages - 1) % pages)
            }
            (KeyCode::Up, _) => self.select(-1, snapshot),
            (KeyCode::Down, _) => self.select(1, snapshot),
            (KeyCode::Esc, _) => (self.channel, self.point, self.step) = (None, None, None),
            _ => {}
        }
        None
    }

    /// With no step chosen, `x` skips the running one, and `r` repeats the one before it.
    fn steer(&mut self, key: char, snapshot: &Snapshot) -> Option<RunCommand> {
        let Some(plan) = snapshot.plan.as_ref().filter(|plan| plan.ending.is_none()) else {
            self.overlay = Overlay::Refusal("No plan is running.");
            return None;
        };
        Some(RunCommand::Plan(match key {
            'x' => PlanCommand::Skip(self.step.unwrap_or(plan.step)),
            'r' => PlanCommand::Repeat(self.step.or(plan.previous).unwrap_or(plan.step)),
            _ => PlanCommand::TogglePause,
        }))
    }

    /// A point or a step is chosen only while it can be seen to be.
    fn turn_to(&mut self, page: usize) {
        (self.page, self.point, self.step) = (Page::ALL[page].0, None, None);
    }

    fn select(&mut self, by: isize, snapshot: &Snapshot) {
        let moved = |from: usize, count: usize| {
            Some(from.saturating_add_signed(by).min(count.checked_sub(1)?))
        };
        match self.page {
            Page::Points => {
                self.point = self
                    .chosen_point(snapshot)
                    .and_then(|point| moved(point, snapshot.campaign.points.len()))
            }
            Page::Plan => {
                self.step = snapshot
                    .plan
                    .as_ref()
                    .and_then(|plan| moved(self.step.unwrap_or(plan.step), plan.states.len()))
            }
            _ => self.channel = moved(self.chosen_channel(snapshot), snapshot.channels.len()),
        }
    }

    /// Asks for the first hand-read channel from `first` on.
    fn ask_reading(&mut self, first: usize, snapshot: &Snapshot) {
        let count = snapshot.channels.len();
        let channel = (first..first + count)
            .map(|index| index % count)
            .find(|&index| snapshot.channels[index].is_by_hand);
        self.overlay = match channel {
            Some(channel) => Overlay::Entry(Subject::Reading { channel }, String::new()),
            None => Overlay::Refusal("Every channel comes from an instrument."),
        };
    }

    fn edit(
        &mut self,
        subject: Subject,
        mut text: String,
        key: KeyCode,
        snapshot: &Snapshot,
    ) -> Option<RunCommand> {
        match (key, subject) {
            (KeyCode::Esc, _) => return None,
            (KeyCode::Enter, Subject::Note { point }) => {
                return Some(RunCommand::Annotate(point, text));
            }
            (KeyCode::Enter, Subject::Reading { channel }) => {
                let number = text
                    .trim()
                    .replace(',', ".")
                    .parse()
                    .ok()
                    .filter(|number: &f64| number.is_finite());
                if number.is_none() {
                    self.overlay = Overlay::Refusal("That is not a number: press s to try again.");
                } else if let Some(untyped) = &snapshot.untyped {
                    // With no instrument, the next channel of the set is asked for at once.
                    let others = || untyped.iter().copied().filter(|&other| other != channel);
                    let next = others().find(|&other| other > channel).or(others().next());
                    next.into_iter().for_each(|next| self.ask_reading(next, snapshot));
                    self.channel = None;
                }
                return number.map(|number| RunCommand::SetChannel(channel, number));
            }
            (KeyCode::Tab, Subject::Reading { channel }) => {
                self.ask_reading(channel + 1, snapshot);
                return None;
            }
            (KeyCode::Char('s'), Subject::Reading { .. }) if text.is_empty() => {}
            (KeyCode::Backspace, _) => drop(text.pop()),
            (KeyCode::Char(c), _) if !c.is_control() && text.len() < LONGEST_ENTRY => text.push(c),
            _ => {}
        }
        self.overlay = Overlay::Entry(subject, text);
        None
    }
}
