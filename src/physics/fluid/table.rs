//! A user's own table of properties against temperature.

use std::ops::RangeInclusive;

use super::Properties;

/// The properties at one temperature, in °C and SI.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TableRow {
    pub temperature: f64,
    pub heat_capacity: f64,
    pub density: Option<f64>,
    pub viscosity: Option<f64>,
    pub conductivity: Option<f64>,
}

/// Why a table cannot be interpolated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TableError {
    #[error("a property table needs at least two temperatures")]
    TooShort,
    #[error("a temperature in the table is not a finite number")]
    BadTemperature,
    #[error("the table gives {0} °C twice")]
    Repeated(f64),
    #[error("the {property} at {temperature} °C is not a positive number")]
    NotPositive { property: &'static str, temperature: f64 },
    #[error("the {property} is given at other temperatures, but not at {temperature} °C")]
    Gap { property: &'static str, temperature: f64 },
}

/// Properties interpolated linearly between rows; viscosity, in its logarithm.
#[derive(Clone, Debug, PartialEq)]
pub struct PropertyTable {
    /// At least two, by rising temperature.
    rows: Vec<TableRow>,
    /// The integral of the heat capacity from the first row to each.
    enthalpies: Vec<f64>,
}

impl PropertyTable {
    /// Checks `rows`, which may come in any order.
    pub fn new(mut rows: Vec<TableRow>) -> Result<Self, TableError> {
        if rows.len() < 2 {
            return Err(TableError::TooShort);
        }
        if rows.iter().any(|row| !row.temperature.is_finite()) {
            return Err(TableError::BadTemperature);
        }
        rows.sort_by(|a, b| a.temperature.total_cmp(&b.temperature));
        check_column(&rows, "heat capacity", |row| Some(row.heat_capacity))?;
        check_column(&rows, "density", |row| row.density)?;
        check_column(&rows, "viscosity", |row| row.viscosity)?;
        check_column(&rows, "conductivity", |row| row.conductivity)?;

        let mut enthalpy = 0.0;
        let mut enthalpies = vec![enthalpy];
        for [low, high] in rows.array_windows() {
            if low.temperature == high.temperature {
                return Err(TableError::Repeated(low.temperature));
            }
            enthalpy += (high.temperature - low.temperature)
                * low.heat_capacity.midpoint(high.heat_capacity);
            enthalpies.push(enthalpy);
        }
        Ok(Self { rows, enthalpies })
    }

    pub(super) fn range(&self) -> RangeInclusive<f64> {
        self.rows[0].temperature..=self.rows[self.rows.len() - 1].temperature
    }

    pub(super) fn properties(&self, temperature: f64) -> Properties {
        let (index, share) = self.locate(temperature);
        let (low, high) = (self.rows[index], self.rows[index + 1]);
        let linear = |(a, b): (f64, f64)| a + share * (b - a);
        let geometric = |(a, b): (f64, f64)| a * (b / a).powf(share);
        let conductivities = low.conductivity.zip(high.conductivity);
        Properties {
            density: low.density.zip(high.density).map_or(f64::NAN, linear),
            viscosity: low.viscosity.zip(high.viscosity).map_or(f64::NAN, geometric),
            conductivity: conductivities.map_or(f64::NAN, linear),
            heat_capacity: linear((low.heat_capacity, high.heat_capacity)),
        }
    }

    pub(super) fn enthalpy(&self, temperature: f64) -> f64 {
        let (index, share) = self.locate(temperature);
        let (low, high) = (self.rows[index], self.rows[index + 1]);
        let heat_capacity = low.heat_capacity + share * (high.heat_capacity - low.heat_capacity);
        let within = share * (high.temperature - low.temperature);
        let beyond = temperature - low.temperature - within;
        self.enthalpies[index]
            + within * low.heat_capacity.midpoint(heat_capacity)
            + beyond * heat_capacity
    }

    /// The row at or below `temperature` and the share of the way to the next, held at the ends.
    fn locate(&self, temperature: f64) -> (usize, f64) {
        let above = self.rows.partition_point(|row| row.temperature <= temperature);
        let index = above.clamp(1, self.rows.len() - 1) - 1;
        let (low, high) = (self.rows[index].temperature, self.rows[index + 1].temperature);
        (index, ((temperature - low) / (high - low)).clamp(0.0, 1.0))
    }
}

/// A property is positive in every row, or absent from every row.
fn check_column(
    rows: &[TableRow],
    property: &'static str,
    value: fn(&TableRow) -> Option<f64>,
) -> Result<(), TableError> {
    if rows.iter().all(|row| value(row).is_none()) {
        return Ok(());
    }
    rows.iter().try_for_each(|row| {
        let temperature = row.temperature;
        match value(row) {
            Some(value) if value > 0.0 && value.is_finite() => Ok(()),
            Some(_) => Err(TableError::NotPositive { property, temperature }),
            None => Err(TableError::Gap { property, temperature }),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::fluid::tests::assert_within;

    fn row(temperature: f64, heat_capacity: f64, viscosity: f64) -> TableRow {
        TableRow {
            temperature,
            heat_capacity,
            density: Some(900.0 - temperature),
            viscosity: Some(viscosity),
            conductivity: None,
        }
    }

    fn oil() -> PropertyTable {
        let rows = vec![row(100.0, 2400.0, 0.002), row(0.0, 1800.0, 0.8), row(40.0, 2000.0, 0.05)];
        PropertyTable::new(rows).unwrap()
    }

    #[test]
    fn viscosity_is_interpolated_in_its_logarithm_and_the_rest_linearly() {
        let at_20 = oil().properties(20.0);
        assert_within(at_20.viscosity, 0.2, 1e-12, "viscosity");
        assert_eq!((at_20.density, at_20.heat_capacity), (880.0, 1900.0));
        assert!(at_20.conductivity.is_nan());
        assert_eq!(oil().properties(150.0).heat_capacity, 2400.0);
    }

    #[test]
    fn enthalpy_is_the_integral_of_the_heat_capacity() {
        let rise = |from, to| oil().enthalpy(to) - oil().enthalpy(from);
        assert_within(rise(20.0, 70.0), 20.0 * 1950.0 + 30.0 * 2100.0, 1e-12, "within");
        assert_within(rise(-10.0, 0.0), 18_000.0, 1e-12, "below");
        assert_within(rise(100.0, 110.0), 24_000.0, 1e-12, "above");
    }

    #[test]
    fn a_faulty_table_is_refused() {
        let error = |second: TableRow| {
            let table = PropertyTable::new(vec![row(0.0, 1800.0, 0.8), second]);
            table.unwrap_err().to_string()
        };
        assert_eq!(PropertyTable::new(vec![]), Err(TableError::TooShort));
        assert!(error(row(0.0, 1900.0, 0.1)).contains("0 °C twice"));
        assert!(error(row(f64::NAN, 1900.0, 0.1)).contains("not a finite"));
        assert!(error(row(10.0, 1900.0, 0.0)).contains("viscosity at 10 °C"));
        let gap = TableRow { density: None, ..row(10.0, 1900.0, 0.1) };
        assert!(error(gap).contains("density is given at other"));
    }
}
