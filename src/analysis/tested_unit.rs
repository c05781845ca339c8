//! The one exchanger that some points were taken on.

use crate::base::error::{Error, Result};
use crate::base::stats::mean;
use crate::exchanger::{Operand, PublishedTerm};
use crate::physics::thermal::Side;
use crate::reduce::Point;
use crate::results::Quantity;
use crate::rig::Setup;

#[derive(Clone, Copy, Debug)]
pub struct TestedUnit {
    pub area: Option<f64>,
    /// The mean resistance of the fouling that the rig file states, K/W.
    pub fouling: f64,
}

impl TestedUnit {
    /// None if there is no point.
    pub fn of(points: &[&Point]) -> Result<Option<Self>> {
        let Some(first) = points.first() else { return Ok(None) };
        check_one_exchanger(points.iter().map(|point| (point.number, &*point.setup)))?;
        points.iter().try_for_each(|point| point.setup.require_area_for_fouling())?;
        let fouling = |point: &&Point| {
            let (flows, duty) = (point.flows(), point.values.or_nan(Quantity::Q));
            point.setup.exchanger.network.lookup(&flows, duty)(&Operand::Published(
                PublishedTerm::Fouling,
            ))
        };
        let area = Some(first.setup.exchanger.network.area()).filter(|area| area.is_finite());
        Ok(Some(Self {
            area,
            fouling: mean(points.iter().map(fouling).filter(|each| each.is_finite())),
        }))
    }
}

/// A unit's constants are those of one exchanger, so no label or row may change its size.
pub fn check_one_exchanger<'a>(points: impl IntoIterator<Item = (usize, &'a Setup)>) -> Result<()> {
    let mut points = points.into_iter();
    let Some((first, own)) = points.next() else { return Ok(()) };
    match points.find(|(_, setup)| !is_same_size(own, setup)) {
        Some((other, _)) => Err(Error::input(format!(
            "points {first} and {other} are from exchangers of different sizes"
        ))
        .help("this is for one exchanger: choose its points with --where")),
        None => Ok(()),
    }
}

/// As far as both sizes are known.
pub fn is_same_size(a: &Setup, b: &Setup) -> bool {
    let size = |setup: &Setup| {
        let walls = setup.exchanger.walls();
        let diameter = |side| walls.map_or(f64::NAN, |walls| walls.faces[side].diameter);
        let wall = walls.map_or(f64::NAN, |walls| walls.wall);
        [setup.exchanger.network.area(), diameter(Side::Hot), diameter(Side::Cold), wall]
    };
    !size(a).into_iter().zip(size(b)).any(|(a, b)| (a / b - 1.0).abs() > 1e-6)
}
