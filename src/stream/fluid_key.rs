//! The `fluid` key: a name, constants, an oil's data sheet, or a table against temperature.

use crate::base::error::Result;
use crate::base::keys::{Field, Form, Key, Table, keys};
use crate::base::text::{join_and, quoted};
use crate::base::units::{ATMOSPHERE, Dimension};
use crate::physics::fluid::oil::{CENTISTOKES, Oil, OilProperty, WaltherLine};
use crate::physics::fluid::{
    ConstantFluid, Fluid, Particles, PropertyTable, State, Suspension, TableRow,
};

keys! { pub mod key in "fluid":
    HEAT_CAPACITY "heat_capacity": CONSTANT => "the specific heat capacity, which only an oil may leave out";
    DENSITY "density": CONSTANT => "the density, for a volume flow or any geometry";
    VISCOSITY "viscosity" CONDUCTIVITY "conductivity": CONSTANT =>
        "the viscosity (dynamic or kinematic) and the thermal conductivity, for any geometry";
    WALL_VISCOSITY "wall_viscosity": CONSTANT =>
        "the viscosity at the wall's temperature, for the correlations' optional correction";
    VISCOSITY_40 "viscosity_40" VISCOSITY_100 "viscosity_100" DENSITY_15 "density_15": CONSTANT =>
        "an [oil](fluids.md#oils)'s kinematic viscosities and density at those °C, in place of `viscosity` and `density`";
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
const OF_A_DATA_SHEET: [Key; 3] = [key::VISCOSITY_40, key::VISCOSITY_100, key::DENSITY_15];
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
    if OF_A_DATA_SHEET.iter().any(|key| table.has(key)) {
        return oil(field, &table).map(Fluid::Oil);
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

fn oil(field: &Field, table: &Table) -> Result<Oil> {
    let others = [key::DENSITY, key::VISCOSITY, key::WALL_VISCOSITY, key::TABLE];
    if let Some(other) = others.iter().find_map(|key| table.get(key)) {
        return Err(other
            .error(format!("{} cannot go with an oil's data sheet", quoted(other.path())))
            .help("an oil has `viscosity_40`, `viscosity_100` and `density_15`, and may have `heat_capacity` and `conductivity`"));
    }
    let viscosity = walther_line(table)?;
    let density = table.require(key::DENSITY_15)?;
    let density_15 = density.positive(Dimension::DENSITY)?;
    if !(600.0..=1500.0).contains(&density_15) {
        return Err(density
            .must_be("from 600 to 1500 kg/m3")
            .help("check its unit: a relative density of 0.875 is \"875 kg/m3\""));
    }
    let mut estimates = Vec::new();
    let mut property = |key: Key, dimension, error: f64| match table.get(key) {
        Some(given) => given.positive(dimension).map(OilProperty::Given),
        None => {
            estimates.push(format!("{} (±{:.0} %)", quoted(key.name), 100.0 * error));
            Ok(OilProperty::Estimated(field.estimate_factor(key, error)))
        }
    };
    let heat_capacity =
        property(key::HEAT_CAPACITY, Dimension::HEAT_CAPACITY, Oil::HEAT_CAPACITY_ERROR)?;
    let conductivity =
        property(key::CONDUCTIVITY, Dimension::CONDUCTIVITY, Oil::CONDUCTIVITY_ERROR)?;
    table.caution_if(|_| !estimates.is_empty(), || format!(
        "{} is taken for a mineral oil, with Cragoe's estimate of its {}; the uncertainties include that. A synthetic oil may be 25 % out: give its maker's values.",
        quoted(field.path()), join_and(estimates.iter())));
    Ok(Oil { viscosity, density_15, heat_capacity, conductivity })
}

fn walther_line(table: &Table) -> Result<WaltherLine> {
    const THICKEST: f64 = 1e5 * CENTISTOKES;
    /// Mineral oils have 3 to 4.5.
    const STEEPEST: f64 = 6.0;
    let read = |key| {
        let field = table.require(key)?;
        let viscosity = field.positive(Dimension::KINEMATIC_VISCOSITY)?;
        match (0.999 * WaltherLine::THINNEST..=THICKEST).contains(&viscosity) {
            true => Ok((viscosity, field)),
            false => Err(field.must_be("from 1 to 100000 cSt").help(
                "check its unit; for a liquid that is no oil, give its properties as a `table`",
            )),
        }
    };
    let ((at_40, _), (at_100, hot)) = (read(key::VISCOSITY_40)?, read(key::VISCOSITY_100)?);
    if at_100 >= at_40 {
        return Err(hot
            .must_be("less than `viscosity_40`")
            .help("an oil thins as it warms: the two may be swapped"));
    }
    let line = WaltherLine::through(at_40, at_100);
    if line.steepness > STEEPEST {
        return Err(hot
            .error("no oil thins so much from `viscosity_40` to `viscosity_100`")
            .help("check both against the data sheet, or give its properties as a `table`"));
    }
    Ok(line)
}

/// A dynamic viscosity, which may be given as a kinematic one.
fn viscosity(field: &Field, density: Option<f64>) -> Result<f64> {
    let kinematic = Dimension::KINEMATIC_VISCOSITY;
    if field.measure_of(&[kinematic]).is_err() {
        return field.positive(Dimension::VISCOSITY);
    }
    let density = density.ok_or_else(|| {
        field
            .error(format!(
                "{} is a kinematic viscosity, so it needs a `density`",
                quoted(field.path())
            ))
            .help("add `density` beside it, or give the dynamic viscosity, as in \"40 cP\"")
    })?;
    Ok(field.positive(kinematic)? * density)
}

fn constants(table: &Table) -> Result<ConstantFluid> {
    let optional = |key, dimension| table.optional(key, |field| field.positive(dimension));
    let heat_capacity = table.require(key::HEAT_CAPACITY)?.positive(Dimension::HEAT_CAPACITY)?;
    let density = optional(key::DENSITY, Dimension::DENSITY)?;
    let dynamic = |key| table.optional(key, |field| viscosity(field, density));
    Ok(ConstantFluid {
        heat_capacity,
        density,
        viscosity: dynamic(key::VISCOSITY)?,
        conductivity: optional(key::CONDUCTIVITY, Dimension::CONDUCTIVITY)?,
        wall_viscosity: dynamic(key::WALL_VISCOSITY)?,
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
