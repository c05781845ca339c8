//! A survey as results.
