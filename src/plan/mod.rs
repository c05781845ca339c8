//! The test plan and the trips, as state machines with no I/O.

mod aim;
mod description;
mod following;
mod progress;
mod sensor;
mod sequencer;
mod target;
#[cfg(test)]
mod tests;
mod trips;

pub use aim::{Aim, Itinerary};
pub use description::Plan;
pub use description::key;
pub use progress::{PlanEnding, PlanProgress, StepState, StepWait};
pub use sequencer::{Observation, PlanAction, PlanCommand, PlanStart, Sequencer};
pub use trips::{Breach, Trips};
