//! Ranking of surfaces.
