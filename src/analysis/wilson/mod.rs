//! Wilson plots.
