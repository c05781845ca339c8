//! The `[rated]` tables: the conditions of a data sheet, laid over the rig file.

use super::case::Case;
use super::focus::LeftOut;
use super::top_level::{CHANGEABLE, rated_key, rated_keys};
use crate::base::error::{Error, Place, Result};
use crate::base::keys::{Document, Field, KeyContext, Table};
use crate::base::text::quoted;
use crate::channel::Channel;

const MOST: usize = 1000;

#[derive(Clone, Debug)]
pub struct RatedPoint {
    /// That of its table, which the points of a map share.
    pub name: String,
    /// Its place in its map, from 1.
    pub number: Option<usize>,
    /// What its map sets each key to.
    pub settings: Vec<GridSetting>,
    pub case: Case,
    /// The keys that it lays over the file.
    own: Vec<Document>,
    place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub struct GridSetting {
    pub key: String,
    /// As it is written.
    pub value: String,
}

/// One key of a grid, and its values.
struct GridAxis<'a> {
    path: Vec<&'a str>,
    values: Vec<Field<'a>>,
}

impl RatedPoint {
    pub(super) fn read_all(
        document: &Document,
        rated: &Table,
        part: Option<&str>,
        left_out: &LeftOut,
        channels: &[Channel],
    ) -> Result<Vec<Self>> {
        let (mut points, mut channels) = (Vec::new(), channels.to_vec());
        for field in rated.fields().filter(|field| left_out.keeps(field)) {
            let table = field.table()?;
            table.only(&rated_keys())?;
            let (mut keys, mut axes) = (document.below(&["rated", field.key()]), Vec::new());
            keys.iter_mut().for_each(|keys| keys.remove(rated_key::GRID.name));
            read_axes(&table.table(rated_key::GRID)?, &[], &mut axes)?;
            let count =
                axes.iter().fold(1usize, |count, axis| count.saturating_mul(axis.values.len()));
            if count > MOST - points.len() {
                return Err(field
                    .error(format!("there can be {MOST} rated points at most"))
                    .help("give the grid fewer values"));
            }
            for index in 0..count {
                let chosen = combination(&axes, index);
                let set = chosen.iter().map(|(axis, value)| Document::setting(&axis.path, value));
                let own: Vec<_> = keys.iter().cloned().chain(set).collect();
                let setting = |(axis, value): &(&GridAxis, &Field)| GridSetting {
                    key: axis.path.join("."),
                    value: value.written(),
                };
                let point = Self {
                    name: field.key().into(),
                    number: (!axes.is_empty()).then_some(index + 1),
                    settings: chosen.iter().map(setting).collect(),
                    case: Case::laid_over(document, &own, None, part, &mut channels)?,
                    own,
                    place: field.place().clone(),
                };
                point.check()?;
                points.push(point);
            }
        }
        Ok(points)
    }

    fn check(&self) -> Result<()> {
        let (mut setup, what) =
            ((*self.case.setup).clone(), format!("the rated point {}", quoted(&self.name)));
        setup.require_both_sides(&what)?;
        setup.drop_channels();
        let help = format!(
            "give each under [rated.{}], as in {} = {{ t_in = \"28 degC\", flow = \"7 kg/s\" }}",
            self.name,
            setup.key("cold")
        );
        setup
            .require_inlets(&what, &help)
            .and_then(|()| setup.require_area_for_fouling())
            .map_err(|error| self.error(error))
    }

    /// The same fault, pointing at its table.
    pub fn error(&self, error: Error) -> Error {
        error.at(&self.place)
    }

    /// Whether it gives this dotted key itself.
    pub fn gives(&self, key: &str) -> bool {
        self.own.iter().any(|keys| keys.root(&KeyContext::default()).nested(key).is_some())
    }

    /// "`design`", or "`map` (hot.flow 3 kg/s)".
    pub fn title(&self) -> String {
        let settings: Vec<_> = self
            .settings
            .iter()
            .map(|setting| format!("{} {}", setting.key, setting.value))
            .collect();
        match &settings[..] {
            [] => quoted(&self.name),
            _ => format!("{} ({})", quoted(&self.name), settings.join(", ")),
        }
    }
}

/// A key may be written in quotes, as `"hot.flow"`, or without them.
fn read_axes<'a>(grid: &Table<'a>, above: &[&'a str], axes: &mut Vec<GridAxis<'a>>) -> Result<()> {
    for field in grid.fields() {
        let path: Vec<_> =
            above.iter().copied().chain(field.key().split('.').map(str::trim)).collect();
        if path.len() > 6 || CHANGEABLE.keys().iter().all(|key| key.name != path[0]) {
            return Err(field
                .error(format!(
                    "{} is not a key that a rated point can change",
                    quoted(path.join("."))
                ))
                .help("name it with its table, as in \"hot.flow\""));
        }
        match (field.table(), field.items()) {
            (Ok(table), _) => read_axes(&table, &path, axes)?,
            (_, values) if values.is_empty() => {
                return Err(field.must_be("a list of at least one value"));
            }
            (_, values) => axes.push(GridAxis { path, values }),
        }
    }
    Ok(())
}

/// Each axis, and its value at this point of the grid.
fn combination<'g, 'a>(
    axes: &'g [GridAxis<'a>],
    mut index: usize,
) -> Vec<(&'g GridAxis<'a>, &'g Field<'a>)> {
    let mut chosen = Vec::new();
    for axis in axes.iter().rev() {
        chosen.insert(0, (axis, &axis.values[index % axis.values.len()]));
        index /= axis.values.len();
    }
    chosen
}
