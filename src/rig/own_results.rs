//! The `[results]` table: the user's own formulas of results and channels.

use super::names::Vocabulary;
use super::part_results::PartResults;
use super::setup::Setup;
use super::top_level::result_key as key;
use crate::base::error::{Place, Result};
use crate::base::formula::{Formula, Mistake, spelled};
use crate::base::keys::Field;
use crate::base::order::sources_first;
use crate::base::text::{printable, quoted};
use crate::channel::{Channel, ChannelId, Readings, Role, Steadiness, Use, reading_unit};
use crate::exchanger::{Expression, Operand};
use crate::results::{Note, OwnResult, PointColumn, Quantity, Worksheet};
use crate::stream::Flows;

const MOST: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct OwnResults {
    /// In the order written.
    pub quantities: Vec<Quantity>,
    /// Each after those that it uses.
    definitions: Vec<Definition>,
    /// Those that [`Self::add_means`] added.
    means: Vec<Quantity>,
    /// Those that a limit or the command line names. They are in no output unless it names them.
    pub asked: Vec<Quantity>,
    /// Those that an analysis needs, and nothing can name.
    pub inner: Vec<Quantity>,
    /// Those of the rig's parts, which have their places ahead of all these.
    pub parts: Vec<PartResults>,
}

/// All that a formula is worked out from, beside the results that are on the sheet.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub setup: &'a Setup,
    pub flows: &'a Flows<'a>,
    pub readings: Readings<'a>,
    /// Gives what only the caller knows, such as a point's columns.
    pub outer: &'a dyn Fn(&Operand) -> Option<f64>,
}

#[derive(Clone, Debug)]
struct Definition {
    quantity: Quantity,
    expression: Expression,
}

impl OwnResults {
    /// `names` has the results that this rig has of itself.
    pub fn read(
        fields: &[Field],
        parts: Vec<PartResults>,
        names: &Vocabulary,
        channels: &mut [Channel],
    ) -> Result<Self> {
        let first: usize = parts.iter().map(|part| part.results.len()).sum();
        if let Some(extra) = fields.get(MOST) {
            return Err(extra.error(format!("a rig can have at most {MOST} results of its own")));
        }
        let quantities = fields
            .iter()
            .enumerate()
            .map(|(index, field)| declare(first + index, field))
            .collect::<Result<Vec<_>>>()?;
        let names = Vocabulary { results: &[names.results, &quantities].concat(), ..*names };
        let mut definitions = Vec::new();
        for (field, &quantity) in fields.iter().zip(&quantities) {
            let field = field.table()?.require(key::FORMULA)?;
            let expression = resolved(field.formula()?, &names, channels)
                .map_err(|mistake| mistake.at(field.place()))?;
            use_channels(&expression, field.path(), field.place(), channels);
            definitions.push(Definition { quantity, expression });
        }
        let sources = |index: usize| {
            let own = definitions[index].expression.operands().into_iter().filter_map(|operand| {
                match operand {
                    Operand::Result(Quantity::Own(own))
                    | Operand::Uncertainty(Quantity::Own(own)) => own.index.checked_sub(first),
                    _ => None,
                }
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
            parts,
            definitions: order.into_iter().map(|index| definitions[index].clone()).collect(),
            ..Self::default()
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
                || PointColumn::ALL
                    .iter()
                    .any(|column| column.name() == name && *column != PointColumn::Station)
                || self.quantities.iter().any(|quantity| quantity.name() == name);
            let mean = lone(&name, Operand::Channel(ChannelId(index)));
            let Some(expression) = mean.filter(|_| !is_taken && self.quantities.len() < MOST)
            else {
                continue;
            };
            let unit =
                reading_unit(channel, None)?.map(|unit| unit.to_string()).unwrap_or_default();
            let quantity = self.define(
                OwnResult {
                    index: 0,
                    formula: format!("the mean of {name}"),
                    name,
                    unit,
                    is_si: false,
                    of_part: None,
                },
                expression,
            );
            self.quantities.push(quantity);
            self.means.push(quantity);
        }
        Ok(())
    }

    /// Gives `result` its place after all the others.
    fn define(&mut self, result: OwnResult, expression: Expression) -> Quantity {
        let quantity =
            OwnResult { index: self.of_parts().count() + self.definitions.len(), ..result }.into();
        self.definitions.push(Definition { quantity, expression });
        quantity
    }

    /// A result for an `expression` that is one name, so that it has an uncertainty like any other.
    pub(super) fn ask(
        &mut self,
        expression: Expression,
        key: &str,
        place: &Place,
        names: &Vocabulary,
        channels: &mut [Channel],
    ) -> Quantity {
        let name = expression.formula.names().first().map_or("", |name| &name.text);
        if let Some(known) = self.asked.iter().find(|known| known.name() == name) {
            return *known;
        }
        use_channels(&expression, key, place, channels);
        let si = expression.as_operand().and_then(|operand| names.unit(operand));
        let unit = match expression.as_operand() {
            Some(Operand::Channel(id)) => {
                reading_unit(&channels[id.0], None).ok().flatten().map(|unit| unit.to_string())
            }
            _ => si.map(String::from),
        };
        let (name, formula, unit) = (name.into(), name.into(), unit.unwrap_or_default());
        let quantity = self.define(
            OwnResult { index: 0, name, formula, unit, is_si: si.is_some(), of_part: None },
            expression,
        );
        self.asked.push(quantity);
        quantity
    }

    pub(super) fn add_inner(&mut self, expression: Expression) {
        let (text, unit) =
            (expression.formula.text(), expression.as_operand().and_then(Operand::unit));
        let (name, formula, unit) = (text.into(), text.into(), unit.unwrap_or_default().into());
        let quantity = self.define(
            OwnResult { index: 0, name, formula, unit, is_si: true, of_part: None },
            expression,
        );
        self.inner.push(quantity);
    }

    pub fn all(&self) -> Vec<Quantity> {
        self.of_parts().chain([&self.quantities[..], &self.asked, &self.inner].concat()).collect()
    }

    pub fn of_parts(&self) -> impl Iterator<Item = Quantity> {
        self.parts.iter().flat_map(|part| &part.results).copied()
    }

    /// All that the formulas name.
    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.definitions.iter().flat_map(|definition| definition.expression.operands())
    }

    /// The built-in results that the rig file's formulas use.
    pub fn built_in_used(&self) -> impl Iterator<Item = Quantity> {
        let written = self.definitions.iter().take(self.quantities.len());
        written.flat_map(|own| own.expression.operands()).filter_map(|operand| match *operand {
            Operand::Result(Quantity::Own(_)) => None,
            Operand::Result(quantity) | Operand::Deviation { predicted: quantity, .. } => {
                Some(quantity)
            }
            _ => None,
        })
    }

    /// Adds them to a sheet that holds the built-in results.
    pub fn work_out(&self, around: Surroundings, sheet: &mut Worksheet) {
        for part in self.parts.iter().filter(|part| Some(&part.name) == around.setup.part.as_ref())
        {
            for &result in &part.results {
                sheet.keep(result, sheet.results_for_formulas().or_nan(result.plain()));
            }
        }
        if self.definitions.is_empty() {
            return;
        }
        sheet.heading("The rig file's own results");
        let Surroundings { setup: Setup { exchanger, .. }, flows, readings, outer } = around;
        let of_model =
            exchanger.network.lookup(flows, sheet.results_for_formulas().or_nan(Quantity::Q));
        for (place, Definition { quantity, expression }) in self.definitions.iter().enumerate() {
            let (values, mut notes) = (sheet.results_for_formulas(), Vec::new());
            let lookup = |operand: &Operand| match *operand {
                Operand::Result(quantity) => values.or_nan(quantity),
                Operand::Dimension(_, Some(result)) if values.get(result).is_some() => {
                    values.or_nan(result)
                }
                Operand::Deviation { measured, predicted } => {
                    values.or_nan(predicted) / values.or_nan(measured) - 1.0
                }
                Operand::Channel(id) => readings
                    .values
                    .get(id.0)
                    .map_or(f64::NAN, |&mean| readings.conversion.unit(id).express(mean)),
                Operand::Dimension(..) | Operand::Published(_) if exchanger.is_provisional => {
                    f64::NAN
                }
                _ => outer(operand).unwrap_or_else(|| of_model(operand)),
            };
            let value = expression.value(flows, &lookup, &mut notes);
            let is_written = place < self.quantities.len();
            if value.is_some_and(|value| !value.is_finite()) && is_written {
                notes.push(Note::NoOwnResult { result: *quantity });
            }
            if is_written || self.asked.contains(quantity) {
                notes.into_iter().for_each(|note| sheet.flag(note));
            }
            sheet.result(*quantity, quantity.meaning(), value.unwrap_or(f64::NAN));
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
        || PointColumn::ALL.iter().any(|column| column.name() == name && !column.yields());
    let fault = match () {
        () if Quantity::named(name).is_some_and(|known| !known.yields()) || is_column => {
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
        is_si: false,
        of_part: None,
    };
    Ok(own.into())
}

pub(super) fn resolved(
    formula: Formula,
    names: &Vocabulary,
    channels: &[Channel],
) -> Result<Expression, Mistake> {
    Expression::new(formula, &mut |name| names.operand(name, channels))
}

/// Notes in each channel that `expression` names that this `key` uses it.
fn use_channels(expression: &Expression, key: &str, place: &Place, channels: &mut [Channel]) {
    for operand in expression.operands() {
        if let Operand::Channel(id) = operand {
            channels[id.0].add_use(Use {
                key: key.into(),
                role: Role::Reported,
                place: place.clone(),
            });
        }
    }
}

/// The expression that is this one `name`, which stands for `operand`.
pub(super) fn lone(name: &str, operand: Operand) -> Option<Expression> {
    Expression::new(Formula::parse(&spelled(name)).ok()?, &mut |_| Ok(operand.clone())).ok()
}
