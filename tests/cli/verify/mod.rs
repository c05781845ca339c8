//! `verify`.

mod coverage;
