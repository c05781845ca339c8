//! The two sides of an exchanger, and a value for each.

use std::fmt;
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Hot,
    Cold,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Hot, Self::Cold];

    pub fn other(self) -> Self {
        self.pick(Self::Cold, Self::Hot)
    }

    pub fn name(self) -> &'static str {
        self.pick("hot", "cold")
    }

    /// The sign of the stream's change in temperature.
    pub fn sign(self) -> f64 {
        self.pick(-1.0, 1.0)
    }

    pub fn pick<T>(self, hot: T, cold: T) -> T {
        match self {
            Self::Hot => hot,
            Self::Cold => cold,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sides<T> {
    pub hot: T,
    pub cold: T,
}

impl<T> Sides<T> {
    pub fn new(mut each: impl FnMut(Side) -> T) -> Self {
        Self { hot: each(Side::Hot), cold: each(Side::Cold) }
    }

    pub fn try_new<E>(mut each: impl FnMut(Side) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { hot: each(Side::Hot)?, cold: each(Side::Cold)? })
    }
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        side.pick(&self.hot, &self.cold)
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        side.pick(&mut self.hot, &mut self.cold)
    }
}
