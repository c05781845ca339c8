//! The real binary, run as its users run it.
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    reason = "the tests' helpers may panic too"
)]
#![allow(dead_code)]

mod fits;
mod live;
mod logs;
mod support;
