//! What each type of exchanger must provide: two surfaces and a wall.

use std::fmt::Debug;
use std::sync::Arc;

use super::headlines::{Headlines, OF_ANY};
use super::sources::{FilmKeys, FilmSources};
use super::surface::Surface;
use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Key, Table};
use crate::physics::thermal::model::Model;
use crate::physics::thermal::{Arrangement, Sides};
use crate::results::{Note, Quantity, Values, Worksheet};
use crate::stream::Stream;

/// A type, as the rig file knows it.
pub struct TypeEntry {
    pub name: &'static str,
    pub keys: &'static [Key],
    /// Those of them that its arrangement follows from.
    pub arranged_by: &'static [Key],
    pub films: FilmKeys,
    pub read: fn(&Table, &TypeContext) -> Result<Construction>,
    pub models: fn() -> Vec<&'static Model>,
}

/// What the rest of the rig file says, for the reader of a type's own keys.
pub struct TypeContext<'a> {
    pub streams: &'a Sides<Stream>,
    pub films: &'a FilmSources,
    /// The key that names a published model; none for the type's default.
    pub published: Option<Field<'a>>,
    /// Whether the rig file gives the `arrangement`.
    pub is_arranged: bool,
    /// In series.
    pub shells: u32,
}

impl TypeContext<'_> {
    /// The one of `methods` whose `model` is named, or else the first.
    pub fn choose<T>(&self, methods: &'static [T], model: fn(&T) -> &Model) -> Result<&'static T> {
        let choices: Vec<_> = methods.iter().map(|method| (model(method).name, method)).collect();
        self.published.as_ref().map_or(Ok(&methods[0]), |field| field.choice(&choices))
    }
}

/// What a type's keys come to.
#[derive(Clone, Debug)]
pub struct Construction {
    pub body: Arc<dyn Body>,
    /// The relation that it implies, if it implies one.
    pub arrangement: Option<Arrangement>,
    /// The published model in use, or else what the rig file lacks for one.
    pub model: Result<&'static Model>,
    /// Every one that applies, the default first; none if all of its type's do.
    pub models: Option<Vec<&'static Model>>,
    /// The error for a size that was left for `size` to find.
    pub missing_size: Option<Error>,
    /// The key that gives that size.
    pub size_key: &'static str,
    /// Whether both surfaces are known well enough to correlate their films.
    pub has_geometry: bool,
    /// Whether `shells` multiplies its area, whatever its arrangement.
    pub has_shells: bool,
    /// What it adds to a measured point.
    pub results: &'static [Quantity],
    pub headlines: &'static Headlines,
}

impl Construction {
    pub fn new(body: impl Body + 'static, model: Result<&'static Model>) -> Self {
        Self {
            body: Arc::new(body),
            arrangement: None,
            models: model.is_err().then(Vec::new),
            model,
            missing_size: None,
            size_key: "",
            has_geometry: true,
            has_shells: false,
            results: &[],
            headlines: &OF_ANY,
        }
    }

    /// For one whose size is given by `key`, which only sizing can do without.
    pub fn sized_by(self, key: Key, table: &Table, help: &str) -> Self {
        let error = || Error::input(format!("[exchanger] needs `{}`", key.name)).help(help);
        Self { missing_size: (!table.has(key)).then(error), size_key: key.name, ..self }
    }
}

/// The least size that meets a duty, in whatever measure the type grows by, and its area.
#[derive(Clone, Copy, Debug)]
pub struct RequiredSize {
    pub size: f64,
    pub area: f64,
}

pub trait Body: Debug + Send + Sync {
    /// Inside the tubes and then outside them, or else hot and then cold. U is on the second one's area.
    fn surfaces(&self) -> [Arc<dyn Surface>; 2];

    /// The resistance between them, K/W.
    fn wall(&self) -> f64;

    /// Writes the derived dimensions.
    fn describe(&self, sheet: &mut Worksheet);

    /// The same at another size, which need not be one that can be built.
    fn resized(&self, size: f64) -> Arc<dyn Body>;

    /// Writes the size to build, and returns that body. `meets` tells whether one is large enough.
    fn built(
        &self,
        required: RequiredSize,
        _meets: &dyn Fn(&Arc<dyn Body>) -> bool,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        Some(self.resized(write_length(required, sheet)))
    }

    /// The clean UA, if the rig file gives that in place of films.
    fn given_ua(&self) -> Option<f64> {
        None
    }

    /// The same with this UA, if it has no size that could give one.
    fn without_size(&self, _ua: f64) -> Option<Arc<dyn Body>> {
        None
    }

    /// What only a finished point's `values`, with their uncertainties, can show.
    fn review(&self, _values: &Values, _u95: &Values) -> Option<Note> {
        None
    }
}

/// For a type that grows by the length of its tubes.
pub fn write_length(required: RequiredSize, sheet: &mut Worksheet) -> f64 {
    sheet.result(Quantity::LengthRequired, "the tube length that has that area", required.size)
}
