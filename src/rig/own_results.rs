//! The `[results]` table: the user's own formulas of results and channels.

use crate::base::error::{Error, Result};
use crate::base::formula::{Formula, spelled};
use crate::base::keys::{Field, Table, keys};
use crate::base::order::sources_first;
use crate::base::text::{printable, quoted, suggestion};
use crate::channel::{
    Channel, ChannelId, Readings, Role, Steadiness, Use, channel_names, reading_unit,
};
use crate::results::{Note, OwnResult, PointColumn, Quantity, Worksheet};

keys! { pub mod key in "":
    FORMULA "formula": TEXT => "in results and channels";
    UNIT "unit": TEXT => "a label for the result";
}

const MOST: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct OwnResults {
    /// In the order written.
    pub quantities: Vec<Quantity>,
    /// Each after those that it uses.
    definitions: Vec<Definition>,
    /// Those that [`Self::add_means`] added.
    means: Vec<Quantity>,
}

#[derive(Clone, Debug)]
struct Definition {
    quantity: Quantity,
    formula: Formula,
    /// One for each of the formula's names.
    operands: Vec<Operand>,
}

#[derive(Clone, Copy, Debug)]
enum Operand {
    Result(Quantity),
    /// Its mean, in its own unit.
    Channel(ChannelId),
}

impl OwnResults {
    /// `built_in` are the results that this rig has of itself.
    pub fn read(table: &Table, built_in: &[Quantity], channels: &mut [Channel]) -> Result<Self> {
        let fields: Vec<_> = table.fields().collect();
        if let Some(extra) = fields.get(MOST) {
            return Err(extra.error(format!("a rig can have at most {MOST} results of its own")));
        }
        let quantities = fields
            .iter()
            .enumerate()
            .map(|(index, field)| declare(index, field))
            .collect::<Result<Vec<_>>>()?;
        let known = [built_in, &quantities].concat();
        let mut definitions = Vec::new();
        for (field, &quantity) in fields.iter().zip(&quantities) {
            let field = field.table()?.require(key::FORMULA)?;
            let formula = field.formula()?;
            let operands =
                formula.names().iter().map(|name| operand(&field, &name.text, &known, channels));
            definitions.push(Definition {
                quantity,
                operands: operands.collect::<Result<_>>()?,
                formula,
            });
        }
        let sources = |index: usize| {
            let own = definitions[index].operands.iter().filter_map(|operand| match operand {
                Operand::Result(Quantity::Own(own)) => Some(own.index),
                _ => None,
            });
            own.collect()
        };
        let order = sources_first(definitions.len(), sources).map_err(|circle| {
            let names: Vec<_> = circle
                .iter()
                .chain(&circle[..1])
                .map(|&index| quoted(fields[index].key()))
                .collect();
            fields[circle[0]]
                .error(format!(
                    "these results are worked out from each other in a circle: {}",
                    names.join(" from ")
                ))
                .help("write one of them in terms of channels or built-in results")
        })?;
        Ok(Self {
            quantities,
            means: Vec::new(),
            definitions: order.into_iter().map(|index| definitions[index].clone()).collect(),
        })
    }

    /// Whether this result is no more than a channel's mean.
    pub fn is_mean(&self, quantity: Quantity) -> bool {
        self.means.contains(&quantity)
    }

    /// For a rig of channels alone: each channel's mean is a result under its name, in its own unit.
    pub fn add_means(&mut self, channels: &mut [Channel]) -> Result<()> {
        for (index, channel) in channels.iter_mut().enumerate() {
            let role = if matches!(channel.steady, Steadiness::Ignored) {
                Role::Reported
            } else {
                Role::Recorded
            };
            let (name, place) = (channel.name.clone(), channel.place.clone());
            channel.add_use(Use { key: "channels".into(), role, place });
            let is_taken = name.ends_with("_u95")
                || PointColumn::ALL.iter().any(|column| column.name() == name)
                || self.quantities.iter().any(|quantity| quantity.name() == name);
            let Some(formula) = Formula::parse(&spelled(&name))
                .ok()
                .filter(|_| !is_taken && self.quantities.len() < MOST)
            else {
                continue;
            };
            let unit =
                reading_unit(channel, None)?.map(|unit| unit.to_string()).unwrap_or_default();
            let quantity = OwnResult {
                index: self.quantities.len(),
                formula: format!("the mean of {name}"),
                name,
                unit,
            }
            .into();
            self.quantities.push(quantity);
            self.means.push(quantity);
            self.definitions.push(Definition {
                quantity,
                formula,
                operands: vec![Operand::Channel(ChannelId(index))],
            });
        }
        Ok(())
    }

    /// The built-in results that the formulas use.
    pub fn built_in_used(&self) -> impl Iterator<Item = Quantity> {
        let operands = self.definitions.iter().flat_map(|definition| &definition.operands);
        operands.filter_map(|operand| match *operand {
            Operand::Result(Quantity::Own(_)) | Operand::Channel(_) => None,
            Operand::Result(quantity) => Some(quantity),
        })
    }

    /// Adds them to a sheet that holds the built-in results.
    pub fn work_out(&self, readings: Readings, sheet: &mut Worksheet) {
        if !self.definitions.is_empty() {
            sheet.heading("The rig file's own results");
        }
        for Definition { quantity, formula, operands } in &self.definitions {
            let value_of = |name: usize| match operands[name] {
                Operand::Result(quantity) => sheet.results_for_formulas().or_nan(quantity),
                Operand::Channel(id) => readings
                    .values
                    .get(id.0)
                    .map_or(f64::NAN, |&mean| readings.conversion.unit(id).express(mean)),
            };
            // A power of zero would make one of a missing value.
            let is_complete = (0..operands.len()).all(|name| value_of(name).is_finite());
            let value = if is_complete { formula.value_by(value_of) } else { f64::NAN };
            if is_complete && !value.is_finite() {
                sheet.flag(Note::NoOwnResult { result: *quantity });
            }
            sheet.result(*quantity, quantity.meaning(), value);
        }
    }
}

fn declare(index: usize, field: &Field) -> Result<Quantity> {
    let name = field.key();
    let table = field
        .table()
        .map_err(|error| error.help("describe a result as in cop = { formula = \"q / power\" }"))?;
    table.only(key::ALL)?;
    let is_word = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    // `model` is a column of `compare`.
    let is_column = name == "model"
        || PointColumn::ALL.iter().any(|column| column.name() == name && !column.is_of_cases());
    let fault = match () {
        () if Quantity::named(name).is_some() || is_column => {
            Some("is the name of a built-in result")
        }
        () if name.contains("_u95") => Some("would be taken for an uncertainty"),
        () => (!is_word).then_some("is not a name of letters, digits and _"),
    };
    if let Some(fault) = fault {
        return Err(field
            .error(format!("{} {fault}", quoted(name)))
            .help("give this result another name"));
    }
    let text = |key| {
        table
            .optional(key, Field::text)
            .map(|text| printable(text.unwrap_or_default().trim()).into_owned())
    };
    let own = OwnResult {
        index,
        name: name.into(),
        unit: text(key::UNIT)?,
        formula: text(key::FORMULA)?,
    };
    Ok(own.into())
}

/// What `name` stands for in the formula of `field`.
fn operand(
    field: &Field,
    name: &str,
    results: &[Quantity],
    channels: &mut [Channel],
) -> Result<Operand> {
    let result = results.iter().copied().find(|quantity| quantity.name() == name);
    let channel = ChannelId::named_in(field, name, &channel_names(channels)).ok();
    match (result.or(Quantity::named(name).filter(|_| channel.is_none())), channel) {
        (Some(quantity), None) => Ok(Operand::Result(quantity)),
        (None, Some(id)) => {
            channels[id.0].used_by(field, Role::Reported);
            Ok(Operand::Channel(id))
        }
        (Some(_), Some(_)) => Err(field
            .error(format!(
                "{} is both a channel and a result, so this formula could mean either",
                quoted(name)
            ))
            .help(format!("rename the channel, and give it column = \"{name}\""))),
        (None, None) => Err(unknown(field, name, results, channels)),
    }
}

fn unknown(field: &Field, name: &str, results: &[Quantity], channels: &[Channel]) -> Error {
    let names: Vec<_> =
        results.iter().map(|quantity| quantity.name()).chain(channel_names(channels)).collect();
    field
        .error(format!("{} is neither a result nor a channel", quoted(name)))
        .help(suggestion(name, "names", &names))
}
