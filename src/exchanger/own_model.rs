//! The user's own correlation: a `[models.NAME]` table, laid over a published model.

use std::sync::Arc;

use super::expression::{Expression, Lookup, Operand, PublishedTerm};
use super::surface::Groups;
use crate::base::error::{Error, Place, Result};
use crate::base::formula::{Formula, Mistake, Name};
use crate::base::keys::{Field, Form, Key, Table, keys};
use crate::base::text::{join_and, join_or, quoted};
use crate::base::units::Dimension;
use crate::physics::thermal::model::is_outside;
use crate::results::{Note, Quantity as Q, SurfaceScope, Worksheet};
use crate::stream::Flows;

keys! { pub mod key in "":
    RANGE "range": Named(&List(&Number)) =>
        "the least and the greatest value of each variable; outside them, a point is flagged";
    BASE "base": TEXT => "the published model that gives whatever has no formula here";
    AREA "area": AMOUNT => "the area of the one unit that the model is for";
    AT_SATURATION "at_saturation": TRUTH.or("false") => "whether its `ua` takes a side that changes phase to be at `t_sat` throughout, as `ua_sat` does";
}

/// What a model can give of a whole unit, whatever its type.
pub const OF_THE_UNIT: [Q; 3] = [Q::Ua, Q::DpHot, Q::DpCold];

/// The results that a model can be written in, beside each surface's groups.
const OF_THE_STREAMS: [Q; 13] = [
    Q::THotIn,
    Q::THotOut,
    Q::TColdIn,
    Q::TColdOut,
    Q::MHot,
    Q::MCold,
    Q::Q,
    Q::TWall,
    Q::TSat,
    Q::Z,
    Q::Quality,
    Q::HeatFlux,
    Q::MassFlux,
];

/// Those of a `[models.NAME]` table.
pub fn model_keys() -> Vec<Key> {
    let key = |result: Q| Key {
        name: result.name(),
        help: result.meaning(),
        gives: matches!(result, Q::J | Q::JMod).then_some("j"),
        ..Form::Text.key()
    };
    modelled().map(key).chain(key::ALL.iter().copied()).collect()
}

/// Every result that a model can give.
pub fn modelled() -> impl Iterator<Item = Q> {
    SurfaceScope::all_correlated().chain(OF_THE_UNIT)
}

/// Whether a name is one of some type's dimensions.
pub type IsDimension = fn(&str) -> bool;

/// A formula in the names that a model may use. Those need no log.
pub fn model_expression(
    formula: Formula,
    is_dimension: IsDimension,
) -> Result<Expression, Mistake> {
    Expression::new(formula, &mut |name: &Name| {
        let groups =
            SurfaceScope::ALL.iter().flat_map(|scope| scope.groups().chain([scope.velocity]));
        let result = groups.chain(OF_THE_STREAMS).find(|known| known.name() == name.text);
        let dimension = || is_dimension(&name.text).then(|| Operand::dimension(&name.text));
        Operand::of_flows(&name.text).or(result.map(Operand::Result)).or_else(dimension).ok_or_else(|| {
            Mistake::new(format!("{} cannot be used in a model", quoted(&name.text)), name.spans[0].clone()).help(
                "write it in a surface's groups, such as `re_shell` and `pr_shell`; in flows, temperatures and properties; or in the exchanger's dimensions",
            )
        })
    })
}

#[derive(Debug)]
pub struct OwnModel {
    pub name: String,
    formulas: Vec<OwnFormula>,
    ranges: Vec<MeasuredRange>,
    /// Of the one unit that it is for.
    area: Option<f64>,
    /// Whether the published model gives a pressure drop for which it has no formula.
    pub has_base: bool,
    pub is_at_saturation: bool,
    place: Place,
}

#[derive(Debug)]
struct OwnFormula {
    result: Q,
    expression: Expression,
    place: Place,
}

#[derive(Debug)]
struct MeasuredRange {
    variable: Expression,
    ends: [f64; 2],
}

/// A model, and the streams that it is worked out for.
#[derive(Clone, Copy)]
pub struct ModelInUse<'a> {
    pub model: &'a OwnModel,
    pub flows: &'a Flows<'a>,
    pub lookup: Lookup<'a>,
}

impl OwnModel {
    /// Every table of `[models]`.
    pub fn read_all(models: &Table, is_dimension: IsDimension) -> Result<Vec<Arc<Self>>> {
        models.fields().map(|field| Self::read(&field, is_dimension).map(Arc::new)).collect()
    }

    pub fn read(field: &Field, is_dimension: IsDimension) -> Result<Self> {
        let table = field.table()?;
        table.only(&model_keys())?;
        let expression = |text: &str, field: &Field| {
            Formula::parse(text)
                .and_then(|formula| model_expression(formula, is_dimension))
                .map_err(|mistake| mistake.at(field.place()))
        };
        let mut formulas = Vec::new();
        for (result, field) in
            modelled().filter_map(|result| Some((result, table.get(result.name())?)))
        {
            formulas.push(OwnFormula {
                result,
                expression: expression(field.text()?, &field)?,
                place: field.place().clone(),
            });
        }
        if formulas.is_empty() {
            return Err(table
                .lacks(&modelled().map(Q::name).collect::<Vec<_>>())
                .help("give a formula, as in nu_shell = \"0.023 * re_shell^0.8 * pr_shell^0.4\""));
        }
        let mut ranges = Vec::new();
        for field in table.table(key::RANGE)?.fields() {
            let range = MeasuredRange::read(&field, expression(field.key(), &field)?)?;
            if !formulas.iter().any(|formula| formula.is_bound_by(&range)) {
                return Err(field
                    .error(format!("no formula here depends on {}", quoted(field.key())))
                    .help("give the range of a variable that a formula uses"));
            }
            ranges.push(range);
        }
        let area = table.optional(key::AREA, |field| field.positive(Dimension::AREA))?;
        Ok(Self {
            name: field.key().into(),
            formulas,
            ranges,
            area,
            has_base: true,
            is_at_saturation: table.read(key::AT_SATURATION, |field| field.boolean())?,
            place: field.place().clone(),
        })
    }

    /// Refuses an exchanger of this `kind` that lacks any result or dimension that the formulas need.
    pub fn check_applies(
        &self,
        kind: &str,
        results: &[Q],
        has_dimension: impl Fn(&str) -> bool,
    ) -> Result<()> {
        let has = |result: &Q| {
            [results, &OF_THE_UNIT, &OF_THE_STREAMS].iter().any(|all| all.contains(result))
        };
        for formula in &self.formulas {
            let lacks = |operand: &Operand| match operand {
                Operand::Result(result) if !has(result) => Some(result.name().to_owned()),
                Operand::Dimension(name, _) if !has_dimension(name) => Some(name.clone()),
                _ => None,
            };
            let own = Operand::Result(formula.result);
            if let Some(lacking) =
                [&own].into_iter().chain(formula.expression.operands()).find_map(lacks)
            {
                let possible: Vec<_> =
                    modelled().filter(has).map(|result| quoted(result.name())).collect();
                let help = match possible.len() == OF_THE_UNIT.len() {
                    true => "give each side a `passage`, or choose a `type` with a geometry".into(),
                    false => format!("its formulas can give {}", join_and(possible)),
                };
                let message = format!(
                    "the model {} uses {}, which this {kind} exchanger does not have",
                    quoted(&self.name),
                    quoted(lacking)
                );
                return Err(Error::input(message).at(&formula.place).help(help));
            }
        }
        Ok(())
    }

    /// A note, if it is for a unit whose area is not this one.
    pub fn misfit(&self, area: f64) -> Option<Note> {
        let own = self.area.filter(|own| (area / own - 1.0).abs() > 1e-3)?;
        Some(Note::OtherUnit { model: self.name.clone(), area, own })
    }

    /// Refuses a unit of another area.
    pub fn check_area(&self, area: f64) -> Result<()> {
        self.misfit(area).map_or(Ok(()), |note| {
            Err(Error::input(note.to_string())
                .at(&self.place)
                .help("it holds only for the unit that it was fitted to"))
        })
    }

    /// Refuses to size an exchanger by formulas that cannot follow its size.
    pub fn check_sizing(&self, size_key: &str) -> Result<()> {
        let refuse = |fault: String, help| {
            Err(Error::input(format!(
                "the model {} {fault}, so it cannot find a size",
                quoted(&self.name)
            ))
            .at(&self.place)
            .help(help))
        };
        if self.area.is_some() || OF_THE_UNIT.iter().any(|&result| self.gives(result)) {
            return refuse(
                "is for one unit".into(),
                "size by a published model, or by your own formula for a film",
            );
        }
        let size = self.dimensions().filter(|name| *name == size_key && *name != key::AREA.name);
        match join_or(size.map(quoted)) {
            size if size.is_empty() => Ok(()),
            size => refuse(format!("names {size}"), "write it in `area`, which follows the size"),
        }
    }

    fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.formulas.iter().flat_map(|formula| formula.expression.operands())
    }

    /// Those that its formulas name.
    pub fn dimensions(&self) -> impl Iterator<Item = &str> {
        self.operands().filter_map(Operand::as_dimension)
    }

    pub fn names_published(&self, term: PublishedTerm) -> bool {
        self.operands()
            .any(|operand| matches!(operand, Operand::Published(named) if *named == term))
    }

    pub fn gives(&self, result: Q) -> bool {
        self.formulas.iter().any(|own| own.result == result)
    }

    /// Whether it has a formula for the film of a surface of this scope.
    pub fn gives_film(&self, scope: &SurfaceScope) -> bool {
        scope.correlated().any(|result| result != scope.friction && self.gives(result))
    }
}

impl ModelInUse<'_> {
    /// Works `result` out, as a step; none if it has no formula for it. A `surface` gives its own groups.
    pub fn value(
        self,
        result: Q,
        surface: Option<(&SurfaceScope, &Groups)>,
        sheet: &mut Worksheet,
    ) -> Option<f64> {
        let (own, name) =
            (self.model.formulas.iter().find(|own| own.result == result)?, &self.model.name);
        let lookup = |operand: &Operand| match (operand, surface) {
            (&Operand::Result(group), Some((scope, groups)))
                if scope.groups().any(|own| own == group) =>
            {
                groups.get(scope, group)
            }
            _ => (self.lookup)(operand),
        };
        let mut notes = Vec::new();
        for range in self
            .model
            .ranges
            .iter()
            .filter(|range| sheet.keeps_findings() && own.is_bound_by(range))
        {
            let value = range.variable.value(self.flows, &lookup, &mut Vec::new());
            if let Some(value) = value.filter(|&value| is_outside(value, range.ends)) {
                let (model, variable, [low, high]) =
                    (name.clone(), range.variable.formula.text().into(), range.ends);
                notes.push(Note::OutsideOwnModel { model, variable, value, low, high });
            }
        }
        let found = own.expression.value(self.flows, &lookup, &mut notes);
        let value = found.filter(|value| *value > 0.0 && value.is_finite());
        if found.is_some() && value.is_none() {
            notes.push(Note::NoOwnValue { model: name.clone(), result });
        }
        notes.into_iter().for_each(|note| sheet.flag(note));
        let (equation, value) =
            (format_args!("{name}: {}", own.expression.formula.text()), value.unwrap_or(f64::NAN));
        Some(match result {
            Q::Ua => sheet.step("ua_clean", "W/K", equation, value),
            _ => sheet.interim(result, equation, value),
        })
    }
}

impl OwnFormula {
    /// A whole unit's UA depends on everything. A surface's formula depends on its groups, named or not.
    fn is_bound_by(&self, range: &MeasuredRange) -> bool {
        let scopes = || {
            SurfaceScope::ALL
                .iter()
                .filter(|scope| scope.correlated().any(|own| own == self.result))
        };
        self.result == Q::Ua
            || range.variable.formula.names().iter().any(|name| {
                self.expression.formula.names().iter().any(|own| own.text == name.text)
                    || scopes()
                        .flat_map(|scope| scope.groups())
                        .any(|group| group.name() == name.text)
            })
    }
}

impl MeasuredRange {
    fn read(field: &Field, variable: Expression) -> Result<Self> {
        let [low, high] = field.pair()?;
        let ends = [low.number()?, high.number()?];
        (ends[0] <= ends[1])
            .then_some(Self { variable, ends })
            .ok_or_else(|| field.must_be("the least value and then the greatest"))
    }
}
