//! `fit`, `wilson`, `rank` and `report`.

mod coverage;
mod filters;
mod fit;
mod nist;
mod rank;
mod report;
mod shared;
mod wilson;
