//! A model as a `[models.NAME]` table.

use toml::Value;

use crate::analysis::model_table::{ModelLine, ModelTable};
use crate::base::text::{counted, percent, plain};

/// Begins with an empty line, so that it can be appended to any rig file.
pub fn model_table(name: &str, model: &ModelTable) -> String {
    let formula = |ModelLine { result, formula, points, deviation }: &ModelLine| {
        let deviation = deviation.map(|share| format!(", mean deviation {}", percent(share)));
        let (formula, points) = (Value::from(formula.as_str()), counted(points, "point"));
        format!("{} = {formula}  # {points}{}\n", result.name(), deviation.unwrap_or_default())
    };
    let ranges = model.ranges.iter().map(|(name, [low, high])| {
        format!("{} = [{}, {}]", as_key(name), rounded(*low, f64::floor), rounded(*high, f64::ceil))
    });
    let range = match ranges.collect::<Vec<_>>().join(", ") {
        ranges if ranges.is_empty() => ranges,
        ranges => format!("range = {{ {ranges} }}\n"),
    };
    let area =
        model.area.map(|area| format!("area = \"{} m2\"\n", plain(area, 6))).unwrap_or_default();
    let base = model
        .base
        .as_deref()
        .map(|base| format!("base = {}\n", Value::from(base)))
        .unwrap_or_default();
    let level = if model.is_at_saturation { "at_saturation = true\n" } else { "" };
    format!(
        "\n[models.{}]\n{}{range}{area}{base}{level}",
        as_key(name),
        model.lines.iter().map(formula).collect::<String>()
    )
}

fn as_key(name: &str) -> String {
    let is_bare =
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    if is_bare { name.to_owned() } else { serde_json::Value::from(name).to_string() }
}

/// To four digits and outward, so that no measured point falls outside the range.
fn rounded(end: f64, outward: fn(f64) -> f64) -> String {
    let step = 10f64.powf(end.abs().max(f64::MIN_POSITIVE).log10().floor() - 3.0);
    plain(outward(end / step) * step, 6)
}
