//! Fits as results.
