//! `fit`, `wilson`, `rank` and `report`.

mod fit;
mod nist;
mod rank;
mod report;
mod wilson;
