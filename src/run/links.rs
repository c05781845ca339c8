//! How each link is doing, and the latest of what passed on them.

use std::collections::VecDeque;

use crate::instrument::live::{LinkState, Traffic};

const TRAFFIC_KEPT: usize = 60;
/// The first line that is rejected for each of so many reasons is told aloud.
const REASONS_TOLD: usize = 12;

#[derive(Clone, Debug)]
pub struct LinkStatus {
    pub name: String,
    /// None until the first attempt to open it is over.
    pub state: Option<LinkState>,
    pub advice: Option<String>,
    pub received: u64,
    pub rejected: u64,
    /// The reasons for which it has had a line rejected.
    reasons: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Links {
    pub all: Vec<LinkStatus>,
    pub traffic: VecDeque<Traffic>,
}

/// What to say of a rejected line. A flood of them must fill neither the screen nor the disk.
pub enum Mention {
    Aloud(String),
    InTheLog(String),
}

impl Links {
    pub fn new(names: &[String]) -> Self {
        let link = |name: &String| LinkStatus {
            name: name.clone(),
            state: None,
            advice: None,
            received: 0,
            rejected: 0,
            reasons: Vec::new(),
        };
        Self { all: names.iter().map(link).collect(), traffic: VecDeque::new() }
    }

    /// Gives the event that the change is.
    pub fn set_state(&mut self, index: usize, state: LinkState) -> String {
        let link = &mut self.all[index];
        let event = format!("{}: {}", link.name, describe(&state));
        link.state = Some(state);
        event
    }

    pub fn advise(&mut self, index: usize, advice: String) -> String {
        let link = &mut self.all[index];
        format!("{}: {}", link.name, link.advice.insert(advice))
    }

    pub fn note(&mut self, index: usize, traffic: Traffic) -> Option<Mention> {
        let link = &mut self.all[index];
        let mut mention = None;
        match &traffic {
            Traffic::Sent(_) | Traffic::Echo(_) => {}
            Traffic::Received(_) => (link.received, link.advice) = (link.received + 1, None),
            Traffic::Rejected { text, why, is_binary } => {
                let text = if *is_binary { "" } else { text };
                link.rejected += 1;
                let line =
                    format!("{}: rejected ({why}; {} so far) {text}", link.name, link.rejected);
                let is_new = link.reasons.len() < REASONS_TOLD && !link.reasons.contains(why);
                link.reasons.extend(is_new.then(|| why.clone()));
                mention = match link.rejected {
                    count if is_new || count <= 3 || count == 10_u64.pow(count.ilog10()) => {
                        Some(Mention::Aloud(line))
                    }
                    count if count <= 1000 || count % 100 == 0 => Some(Mention::InTheLog(line)),
                    _ => None,
                };
            }
        }
        if self.traffic.len() == TRAFFIC_KEPT {
            self.traffic.pop_front();
        }
        self.traffic.push_back(traffic);
        mention
    }

    pub fn are_all_down(&self) -> bool {
        let is_down = |link: &LinkStatus| {
            link.state.as_ref().is_some_and(|state| *state != LinkState::Receiving)
        };
        !self.all.is_empty() && self.all.iter().all(is_down)
    }

    pub fn rejected(&self) -> u64 {
        self.all.iter().map(|link| link.rejected).sum()
    }
}

pub fn describe(state: &LinkState) -> String {
    match state {
        LinkState::Listening => "connected, and waiting for data".into(),
        LinkState::Receiving => "receiving".into(),
        LinkState::Mute => "connected, for set-points".into(),
        LinkState::Silent => "silent: no sample is coming".into(),
        LinkState::Down(why) => format!("disconnected: {why}"),
    }
}
