//! The `fluid` key: a name, constants, or a table against temperature.

use crate::base::error::Result;
use crate::base::keys::{Field, Form, Key, Table, keys};
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::physics::fluid::{
    ConstantFluid, Fluid, Particles, PropertyTable, State, Suspension, TableRow,
};

keys! { pub mod key in "fluid":
    HEAT_CAPACITY "heat_capacity": CONSTANT => "the specific heat capacity, which is always needed";
    DENSITY "density": CONSTANT => "the density, for a volume flow or any geometry";
    VISCOSITY "viscosity" CONDUCTIVITY "conductivity": CONSTANT =>
        "the dynamic viscosity and the thermal conductivity, for any geometry";
    WALL_VISCOSITY "wall_viscosity": CONSTANT =>
        "the viscosity at the wall's temperature, for the correlations' optional correction";
    TABLE "table": Either(&[Text, List(&Table(|| OF_A_ROW.into()))]).key().part_of("fluid", "table") =>
        "a file of properties against temperature, in place of the constants";
}

keys! { mod nano_key in "":
    BASE "base": Either(&[Text, Table(|| key::ALL.into())]).key().part_of("fluid", "nano") =>
        "the liquid that holds the particles";
    PARTICLES "particles": Either(&[Word(|| words(&Particles::BUILT_IN)), Table(|| OF_A_SOLID.into())]).key().part_of("fluid", "nano") =>
        "their name, or their properties";
    FRACTION "fraction": AMOUNT.part_of("fluid", "nano") => "their share of the volume";
}

pub const FORM: Form =
    Form::Either(&[Form::Text, Form::Table(|| [key::ALL, nano_key::ALL].concat())]);
const CONSTANT: Key = Form::AMOUNT.key().part_of("fluid", "constants");
const TEMPERATURE: Key = Key { name: "temperature", help: "of this row", ..Form::AMOUNT.key() };
const OF_A_ROW: [Key; 5] =
    [TEMPERATURE, key::HEAT_CAPACITY, key::DENSITY, key::VISCOSITY, key::CONDUCTIVITY];
const OF_A_SOLID: [Key; 3] = [key::DENSITY, key::HEAT_CAPACITY, key::CONDUCTIVITY];

pub fn read(field: &Field) -> Result<Fluid> {
    if let Some(name) = field.as_text() {
        return Fluid::named(name)
            .map_err(|unknown| field.error(unknown.to_string()).help(unknown.help()));
    }
    let table = field
        .table()
        .map_err(|_| field.must_be("a name such as \"water\", or a table of properties"))?;
    table.only(&FORM.keys())?;
    if nano_key::ALL.iter().any(|key| table.has(key)) {
        return nanofluid(&table);
    }
    let Some(rows) = table.get(key::TABLE) else {
        return constants(&table).map(Fluid::Constant);
    };
    table.only(&[key::TABLE])?;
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
    table.only(nano_key::ALL)?;
    let (base_field, solid, share) = (
        table.require(nano_key::BASE)?,
        table.require(nano_key::PARTICLES)?,
        table.require(nano_key::FRACTION)?,
    );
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
            own.only(&OF_A_SOLID)?;
            let particles = Particles {
                density: own.require(key::DENSITY)?.positive(Dimension::DENSITY)?,
                heat_capacity: own
                    .require(key::HEAT_CAPACITY)?
                    .positive(Dimension::HEAT_CAPACITY)?,
                conductivity: own.require(key::CONDUCTIVITY)?.positive(Dimension::CONDUCTIVITY)?,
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
        heat_capacity: table.require(key::HEAT_CAPACITY)?.positive(Dimension::HEAT_CAPACITY)?,
        density: optional(key::DENSITY, Dimension::DENSITY)?,
        viscosity: optional(key::VISCOSITY, Dimension::VISCOSITY)?,
        conductivity: optional(key::CONDUCTIVITY, Dimension::CONDUCTIVITY)?,
        wall_viscosity: optional(key::WALL_VISCOSITY, Dimension::VISCOSITY)?,
    })
}

fn row(field: &Field) -> Result<TableRow> {
    let table = field.table()?;
    table.only(&OF_A_ROW)?;
    let ConstantFluid { heat_capacity, density, viscosity, conductivity, .. } = constants(&table)?;
    let temperature = table.require(TEMPERATURE)?.value(Dimension::TEMPERATURE)?;
    Ok(TableRow { temperature, heat_capacity, density, viscosity, conductivity })
}

/// The TOML that gives a fluid these rows, so that a rig need not keep their file.
pub fn inline_table(rows: &[TableRow]) -> String {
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
    format!("table = [\n{}]", rows.iter().map(line).collect::<String>())
}
