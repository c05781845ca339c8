//! Live samples.
