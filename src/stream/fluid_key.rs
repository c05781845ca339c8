//! The `fluid` key: a name, constants, or a table against temperature.

use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::physics::fluid::{
    ConstantFluid, Fluid, Particles, PropertyTable, State, Suspension, TableRow,
};
use crate::physics::thermal::Side;

const CONSTANT_KEYS: &[&str] =
    &["heat_capacity", "density", "viscosity", "conductivity", "wall_viscosity"];
const NANOFLUID_KEYS: &[&str] = &["base", "particles", "fraction"];

pub fn read(field: &Field) -> Result<Fluid> {
    if let Some(name) = field.as_text() {
        return Fluid::named(name)
            .map_err(|unknown| field.error(unknown.to_string()).help(unknown.help()));
    }
    let table = field
        .table()
        .map_err(|_| field.must_be("a name such as \"water\", or a table of properties"))?;
    table.only(&[CONSTANT_KEYS, &["table"], NANOFLUID_KEYS].concat())?;
    if NANOFLUID_KEYS.iter().any(|key| table.get(key).is_some()) {
        return nanofluid(&table);
    }
    let Some(rows) = table.get("table") else {
        return constants(&table).map(Fluid::Constant);
    };
    table.only(&["table"])?;
    if rows.as_text().is_some() {
        return Err(rows.error("a file of properties can be named only in [hot] or [cold] itself").help("list its rows here, as in table = [{ temperature = \"20 degC\", heat_capacity = \"2 kJ/(kg K)\" }]"));
    }
    let read = rows.items().iter().map(row).collect::<Result<_>>()?;
    PropertyTable::new(read).map(Fluid::Table).map_err(|fault| {
        rows.error(fault.to_string())
            .help("correct that row or column in the file of the fluid's properties")
    })
}

fn nanofluid(table: &Table) -> Result<Fluid> {
    /// The mixing rules are for dilute suspensions.
    const DENSEST: f64 = 0.1;
    table.only(NANOFLUID_KEYS)?;
    let (base_field, solid, share) =
        (table.require("base")?, table.require("particles")?, table.require("fraction")?);
    let base = read(&base_field)?;
    let density =
        base.density(State { temperature: 20.0, pressure: ATMOSPHERE, humidity_ratio: 0.0 });
    if base.is_gas() || density.is_nan() {
        return Err(base_field
            .must_be("a liquid with a density")
            .help("for example, base = \"water\""));
    }
    let (name, particles) = match solid.table() {
        Err(_) => {
            solid.choice(&Particles::BUILT_IN.map(|(name, solid)| (name, (Some(name), solid))))?
        }
        Ok(own) => {
            own.only(&["density", "heat_capacity", "conductivity"])?;
            let particles = Particles {
                density: own.require("density")?.positive(Dimension::DENSITY)?,
                heat_capacity: own.require("heat_capacity")?.positive(Dimension::HEAT_CAPACITY)?,
                conductivity: own.require("conductivity")?.positive(Dimension::CONDUCTIVITY)?,
            };
            (None, particles)
        }
    };
    let fraction = share.value(Dimension::NONE)?;
    if !(0.0..=DENSEST * 1.001).contains(&fraction) {
        return Err(share.must_be("from 0 to 10 % by volume").help(
            "write a percentage with its sign, as in \"1 %\"; for a denser suspension, give measured properties as a `table`"));
    }
    Ok(Fluid::Nano(Box::new(base), Suspension { name, particles, fraction }))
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
