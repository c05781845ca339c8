//! Serial protocols.
