//! What can be learnt from many points, or from a whole log.

pub mod calibrate;
pub mod choice;
pub mod compare;
pub mod design;
pub mod diagnose;
pub mod fit;
pub mod flow_levels;
pub mod forecast;
pub mod model_table;
pub mod profile;
pub mod rank;
pub mod shifts;
pub mod survey;
pub mod tables;
pub mod tested_unit;
pub mod verify;
pub mod wilson;
pub mod zero;
