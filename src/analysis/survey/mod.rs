//! What a log holds.
