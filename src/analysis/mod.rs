//! What can be learnt from many points, or from a whole log.

pub mod draft;
pub mod fit;
pub mod rank;
pub mod survey;
pub mod tables;
pub mod wilson;
