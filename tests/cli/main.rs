//! The real binary, run as its users run it.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "the tests' helpers may panic too")]

mod bench_rig;
mod calibration;
mod choosing;
mod cross_product;
mod design;
mod diagnosis;
mod exchangers;
mod fits;
mod inputs;
mod layers;
mod live;
mod logs;
mod manual;
mod notes;
mod project;
mod results;
mod rig_file;
mod rigs;
mod schema;
mod screen;
mod shells;
mod support;
mod validation;
mod verdicts;
mod verify;
