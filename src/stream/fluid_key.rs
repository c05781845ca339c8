//! The `fluid` key: a name, constants, or a table against temperature.

use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;
use crate::physics::fluid::{ConstantFluid, Fluid, PropertyTable, TableRow};
use crate::physics::thermal::Side;

pub fn read(field: &Field) -> Result<Fluid> {
    if let Some(name) = field.as_text() {
        return Fluid::named(name)
            .map_err(|unknown| field.error(unknown.to_string()).help(unknown.help()));
    }
    let table = field
        .table()
        .map_err(|_| field.must_be("a name such as \"water\", or a table of properties"))?;
    let Some(rows) = table.get("table") else {
        table.only(&[
            "heat_capacity",
            "density",
            "viscosity",
            "conductivity",
            "wall_viscosity",
            "table",
        ])?;
        return constants(&table).map(Fluid::Constant);
    };
    table.only(&["table"])?;
    let read = rows.items().iter().map(row).collect::<Result<_>>()?;
    PropertyTable::new(read)
        .map(Fluid::Table)
        .map_err(|fault| rows.error(fault.to_string()).help("mend the fluid's table"))
}

fn constants(table: &Table) -> Result<ConstantFluid> {
    let optional = |key, dimension| table.optional(key, |field| field.positive(dimension));
    Ok(ConstantFluid {
        heat_capacity: table.require("heat_capacity")?.positive(Dimension::HEAT_CAPACITY)?,
        density: optional("density", Dimension::DENSITY)?,
        viscosity: optional("viscosity", Dimension::VISCOSITY)?,
        conductivity: optional("conductivity", Dimension::CONDUCTIVITY)?,
        wall_viscosity: optional("wall_viscosity", Dimension::VISCOSITY)?,
    })
}

fn row(field: &Field) -> Result<TableRow> {
    let table = field.table()?;
    table.only(&["temperature", "heat_capacity", "density", "viscosity", "conductivity"])?;
    let ConstantFluid { heat_capacity, density, viscosity, conductivity, .. } = constants(&table)?;
    let temperature = table.require("temperature")?.value(Dimension::TEMPERATURE)?;
    Ok(TableRow { temperature, heat_capacity, density, viscosity, conductivity })
}

/// The TOML that gives `side` these rows, so that a rig need not keep their file.
pub fn inline_table(side: Side, rows: &[TableRow]) -> String {
    let line = |row: &TableRow| {
        let cells = [
            ("temperature", Some(row.temperature), Dimension::TEMPERATURE),
            ("heat_capacity", Some(row.heat_capacity), Dimension::HEAT_CAPACITY),
            ("density", row.density, Dimension::DENSITY),
            ("viscosity", row.viscosity, Dimension::VISCOSITY),
            ("conductivity", row.conductivity, Dimension::CONDUCTIVITY),
        ];
        let cells = cells.into_iter().filter_map(|(key, value, dimension)| {
            Some(format!("{key} = \"{:?} {}\"", value?, dimension.example()))
        });
        format!("{{ {} }},\n", cells.collect::<Vec<_>>().join(", "))
    };
    format!("{side}.fluid.table = [\n{}]", rows.iter().map(line).collect::<String>())
}
