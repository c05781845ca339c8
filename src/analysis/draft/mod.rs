//! A draft rig file.
