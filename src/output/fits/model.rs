//! Fits as a `[models.NAME]` table.

use toml::Value;

use crate::analysis::fit::{Fit, FittedModel};
use crate::base::text::{counted, percent, plain};

/// Begins with an empty line, so that it can be appended to any rig file.
///
/// `base` is the published model on whose lengths the points were reduced, if the rig file names one.
pub fn model_table(name: &str, model: &FittedModel, base: Option<&str>) -> String {
    let is_bare =
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    let name = if is_bare { name.to_owned() } else { serde_json::Value::from(name).to_string() };
    let formula = |fit: &&Fit| {
        let deviation = fit
            .agreement()
            .map(|found| format!(", mean deviation {}", percent(found.mean_abs_deviation)));
        let (formula, points) = (Value::from(fit.formula()), counted(fit.data.len(), "point"));
        format!("{} = {formula}  # {points}{}\n", fit.data.y.name, deviation.unwrap_or_default())
    };
    let ranges = model.ranges.iter().map(|(name, [low, high])| {
        format!("{name} = [{}, {}]", rounded(*low, f64::floor), rounded(*high, f64::ceil))
    });
    let range = match ranges.collect::<Vec<_>>().join(", ") {
        ranges if ranges.is_empty() => ranges,
        ranges => format!("range = {{ {ranges} }}\n"),
    };
    let base = base.map(|base| format!("base = {}\n", Value::from(base))).unwrap_or_default();
    format!(
        "\n[models.{name}]\n{}{range}{base}",
        model.fits.iter().map(formula).collect::<String>()
    )
}

/// To four digits and outward, so that no measured point falls outside the range.
fn rounded(end: f64, outward: fn(f64) -> f64) -> String {
    let step = 10f64.powf(end.abs().max(f64::MIN_POSITIVE).log10().floor() - 3.0);
    plain(outward(end / step) * step, 6)
}
