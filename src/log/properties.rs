//! A user's table of a fluid's properties against temperature.

use std::path::Path;

use super::{DataTable, LogOptions, TableColumn, fold};
use crate::base::error::{Error, Result};
use crate::base::text::{join_or, quoted};
use crate::base::units::{Dimension, Unit};
use crate::physics::fluid::TableRow;

struct Property {
    /// The full name comes first.
    names: &'static [&'static str],
    dimension: Dimension,
}

const TEMPERATURE: Property =
    Property { names: &["temperature", "temp", "t"], dimension: Dimension::TEMPERATURE };
const HEAT_CAPACITY: Property = Property {
    names: &["heat_capacity", "specific_heat", "specific_heat_capacity", "cp", "c"],
    dimension: Dimension::HEAT_CAPACITY,
};
const DENSITY: Property =
    Property { names: &["density", "rho", "ρ"], dimension: Dimension::DENSITY };
const VISCOSITY: Property = Property {
    names: &["viscosity", "dynamic_viscosity", "mu", "µ", "μ", "eta", "η"],
    dimension: Dimension::VISCOSITY,
};
const KINEMATIC_VISCOSITY: Property = Property {
    names: &["kinematic_viscosity", "viscosity", "nu", "ν"],
    dimension: Dimension::KINEMATIC_VISCOSITY,
};
const CONDUCTIVITY: Property = Property {
    names: &["conductivity", "thermal_conductivity", "k", "lambda", "λ"],
    dimension: Dimension::CONDUCTIVITY,
};

/// The rows of the table at `path`, in SI. Every column that is used must state its unit.
pub fn property_table(path: &Path) -> Result<Vec<TableRow>> {
    let table = DataTable::read(path, &LogOptions::default())?;
    rows(&table).map_err(|error| error.in_file(&table.name))
}

fn rows(table: &DataTable) -> Result<Vec<TableRow>> {
    // A row that was skipped would be bridged by interpolation, and nobody would know.
    if let Some(damage) = &table.damage {
        return Err(Error::input(format!("the table has {damage}"))
            .help("correct or remove the line, and end it with a line break"));
    }
    let required = |property: &Property| {
        let values = property.read(table)?.ok_or_else(|| property.absent())?;
        match values.iter().position(|value| value.is_nan()) {
            Some(row) => {
                Err(Error::input(format!("line {} has no {}", table.lines[row], property.names[0]))
                    .help("fill it in, or remove the line"))
            }
            None => Ok(values),
        }
    };
    let (temperature, heat_capacity) = (required(&TEMPERATURE)?, required(&HEAT_CAPACITY)?);
    let (density, conductivity) = (DENSITY.read(table)?, CONDUCTIVITY.read(table)?);
    let viscosity = viscosities(table, density.as_deref())?;
    let row = |row: usize| {
        let optional =
            |values: &Option<Vec<f64>>| Some(values.as_ref()?[row]).filter(|value| !value.is_nan());
        TableRow {
            temperature: temperature[row],
            heat_capacity: heat_capacity[row],
            density: optional(&density),
            viscosity: optional(&viscosity),
            conductivity: optional(&conductivity),
        }
    };
    Ok((0..table.lines.len()).map(row).collect())
}

/// The dynamic viscosity in each row: from its own column, or else from the kinematic one.
fn viscosities(table: &DataTable, density: Option<&[f64]>) -> Result<Option<Vec<f64>>> {
    let is_kinematic = |column: &&TableColumn| KINEMATIC_VISCOSITY.unit_of(column).is_ok();
    let is_not =
        |column: &&TableColumn| !(is_kinematic(column) && KINEMATIC_VISCOSITY.names(column));
    if let Some(dynamic) = VISCOSITY.read_among(table.columns.iter().filter(is_not))? {
        return Ok(Some(dynamic));
    }
    let Some(kinematic) =
        KINEMATIC_VISCOSITY.read_among(table.columns.iter().filter(is_kinematic))?
    else {
        return Ok(None);
    };
    match density {
        Some(density) => {
            Ok(Some(kinematic.iter().zip(density).map(|(nu, rho)| nu * rho).collect()))
        }
        None if table.columns.iter().any(|column| VISCOSITY.names(column)) => Err(Error::input(
            "the table has a kinematic viscosity, so it needs a density",
        )
        .help(format!("add a column `{}`, or give `{}`", DENSITY.example(), VISCOSITY.example()))),
        // A column such as `nu` may just be left over. Whatever needs a viscosity asks for a density too.
        None => Ok(None),
    }
}

impl Property {
    fn names(&self, column: &TableColumn) -> bool {
        self.names.iter().any(|name| fold(name) == fold(&column.heading.name))
    }

    /// This property in each row, if the table has it.
    fn read(&self, table: &DataTable) -> Result<Option<Vec<f64>>> {
        self.read_among(table.columns.iter())
    }

    fn read_among<'a>(
        &self,
        columns: impl Iterator<Item = &'a TableColumn>,
    ) -> Result<Option<Vec<f64>>> {
        let mut columns = columns.filter(|column| self.names(column));
        let Some(column) = columns.next() else {
            return Ok(None);
        };
        if let Some(other) = columns.next() {
            let (first, second) = (quoted(&column.heading.text), quoted(&other.heading.text));
            return Err(Error::input(format!(
                "both {first} and {second} give the {}",
                self.names[0]
            ))
            .help("keep one of them"));
        }
        let unit = self.unit_of(column)?;
        Ok(Some(column.numbers.iter().map(|number| unit.to_si(*number)).collect()))
    }

    fn unit_of(&self, column: &TableColumn) -> Result<Unit> {
        let unit = column.heading.unit.as_deref().and_then(|unit| Unit::parse(unit).ok());
        unit.filter(|unit| unit.dimension == self.dimension).ok_or_else(|| {
            Error::input(format!(
                "column {} needs the unit of {}",
                quoted(&column.heading.text),
                self.dimension.described()
            ))
            .help(format!("write it in the header, as in `{}`", self.example()))
        })
    }

    fn absent(&self) -> Error {
        Error::input(format!("there is no column {}", join_or(self.names.iter().map(quoted)))).help(
            format!(
                "a property table needs `{}` and `{}`",
                TEMPERATURE.example(),
                HEAT_CAPACITY.example()
            ),
        )
    }

    fn example(&self) -> String {
        format!("{} [{}]", self.names[0], self.dimension.example())
    }
}
