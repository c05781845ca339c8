//! What each type of exchanger must provide.

use std::fmt::Debug;
use std::sync::Arc;

use super::headlines::{self, Headlines};
use super::model::Model;
use super::own_model::OwnModel;
use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Table};
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Finding, Quantity, Task, Values, Worksheet};
use crate::stream::{Flows, Stream};

/// The keys of `[exchanger]` that every type has.
pub const COMMON_KEYS: &[&str] = &["type", "arrangement", "shells", "model", "difference"];

type BodyReader = fn(&Table, &Sides<Stream>, &ModelChoice) -> Result<Arc<dyn Body>>;

/// A type's name in the rig file, and the reader of its keys.
pub struct TypeEntry {
    pub name: &'static str,
    pub read: BodyReader,
    pub models: fn() -> Vec<&'static Model>,
}

/// What the `model` key asks for.
pub struct ModelChoice<'a> {
    /// The key that names a published model; none for the type's default.
    pub published: Option<Field<'a>>,
    /// What is laid over that.
    pub own: Option<Arc<OwnModel>>,
}

/// The surface that one side wets.
#[derive(Clone, Copy, Debug)]
pub struct Surface {
    pub area: f64,
    /// The length on which its Nusselt number is taken.
    pub diameter: f64,
    /// Where it is, in a word: "inside".
    pub place: &'static str,
    pub is_finned: bool,
    /// The results that its film is correlated by.
    pub reynolds: Quantity,
    pub prandtl: Quantity,
    /// A Reynolds number, and a value of it at which this type is often run.
    pub usual: (Quantity, f64),
}

/// The path that heat takes from one stream to the other.
#[derive(Clone, Copy, Debug)]
pub struct Walls {
    pub surfaces: Sides<Surface>,
    /// Of the metal between them, K/W.
    pub resistance: f64,
}

/// Factors on the two film coefficients, by which their effect on a result is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FilmFactors {
    pub tube: f64,
    pub shell: f64,
}

impl Default for FilmFactors {
    fn default() -> Self {
        Self { tube: 1.0, shell: 1.0 }
    }
}

/// What the model predicts for given streams. Whatever it cannot is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Conductance {
    /// W/K.
    pub clean: f64,
    pub fouled: f64,
    pub dp: Sides<f64>,
}

/// The film that is taken off the measured resistance, to leave the other.
#[derive(Clone, Copy, Debug)]
pub struct KnownFilm {
    /// The result that it is, which names it in a budget.
    pub quantity: Quantity,
    /// Its relative 95 % limit, in its own place; the other is zero.
    pub limits: FilmFactors,
}

impl KnownFilm {
    /// The factors when it errs by this many of its limits.
    pub fn erring_by(self, error: f64) -> FilmFactors {
        FilmFactors { tube: 1.0 + error * self.limits.tube, shell: 1.0 + error * self.limits.shell }
    }
}

pub trait Body: Debug + Send + Sync {
    /// The relation that its construction implies, if it implies one.
    fn arrangement(&self) -> Option<Arrangement> {
        None
    }

    /// Whether `shells` multiplies its area, whatever its arrangement.
    fn has_shells(&self) -> bool {
        false
    }

    /// The area that U is taken on.
    fn area(&self) -> Option<f64>;

    /// None if its geometry is not known.
    fn walls(&self) -> Option<Walls> {
        None
    }

    /// The side whose flow alone a test varies, if that is how this type is tested.
    fn studied_side(&self) -> Option<Side> {
        None
    }

    /// The film that a reduction took as known, at a point with these `values`.
    fn known_film(&self, _values: &Values) -> Option<KnownFilm> {
        None
    }

    /// Raises the flags that only a point's `limits` can settle.
    fn check_against_limits(
        &self,
        _values: &Values,
        _limits: &Values,
        _findings: &mut Vec<Finding>,
    ) {
    }

    /// Whether `task` works out films, and so takes each side's fouling into account.
    fn has_films(&self, task: Task) -> bool {
        task.predicts() || self.walls().is_some()
    }

    /// Its keys that make no difference to `task`, whether or not they are given.
    fn unused_keys(&self, _task: Task) -> Vec<&'static str> {
        Vec::new()
    }

    /// What it assumes in `task` that the user may not expect, each as a sentence.
    fn cautions(&self, _task: Task) -> Vec<String> {
        Vec::new()
    }

    /// The model in use, or else what the rig file lacks for one.
    fn model(&self) -> Result<&'static Model>;

    /// Every model that applies, the default first.
    fn models(&self) -> Vec<&'static Model>;

    /// The error for an exchanger whose size was left for `size` to find.
    fn missing_size(&self) -> Option<Error> {
        None
    }

    /// What [`reduce`](Self::reduce) adds to a measured point.
    fn results(&self) -> &'static [Quantity] {
        &[]
    }

    /// The results that the user's own model may give, or be written in.
    fn modelled_results(&self) -> Vec<Quantity> {
        self.results().to_vec()
    }

    /// Whether both fluids must have a density, a viscosity and a conductivity.
    fn needs_transport(&self) -> bool {
        self.walls().is_some()
    }

    fn headlines(&self) -> &'static Headlines {
        &headlines::OF_ANY
    }

    /// Writes the derived dimensions.
    fn describe(&self, sheet: &mut Worksheet);

    /// The model's UA and pressure drops while `duty` passes between these streams.
    fn conductance(
        &self,
        flows: &Flows,
        duty: f64,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> Conductance;

    /// Writes the films and the dimensionless groups that a measurement gives.
    fn reduce(&self, _measured: &Measurement, _factors: FilmFactors, _sheet: &mut Worksheet) {}

    /// The exchanger of this type that has the `needed` UA; none if no size has.
    fn sized(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>>;
}

/// What a test has found before any geometry is used.
#[derive(Clone, Copy, Debug)]
pub struct Measurement<'a> {
    pub flows: Flows<'a>,
    pub duty: f64,
    pub ua: f64,
    /// The room's temperature, which is the dead state.
    pub room: f64,
}

pub fn shell_count(table: &Table) -> Result<u32> {
    Ok(table.optional("shells", |field| field.whole(1..=100))?.unwrap_or(1))
}

/// The keys of each group whose condition holds.
pub fn keys_if(groups: &[(bool, &[&'static str])]) -> Vec<&'static str> {
    groups.iter().filter(|(holds, _)| *holds).flat_map(|(_, keys)| *keys).copied().collect()
}
