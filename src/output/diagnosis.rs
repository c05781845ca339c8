//! A diagnosis and a zero check, as results.

use super::calibration::toml_key;
use super::table::{hanging, paragraph};
use super::{Column, Results, Sheet, json};
use crate::analysis::diagnose::{Diagnosis, Suspect};
use crate::analysis::zero::{Thermometer, ZeroCheck};
use crate::base::text::{counted, fixed, printable, with_limit};
use crate::rig::Rig;

/// The causes, the likeliest first.
pub fn causes(diagnosis: &Diagnosis) -> Sheet<'_> {
    let all = || diagnosis.causes.iter();
    let passing = all().map(|cause| cause.passing.to_string());
    Sheet::new("causes")
        .data("kind", all().map(|cause| cause.fault.kind()))
        .headed("cause")
        .data("channel", all().map(|cause| cause.fault.channel()))
        .headed("channel")
        .data("size", all().map(|cause| cause.size))
        .data("size_u95", all().map(|cause| cause.limit))
        .right("size\n(reading − truth)", all().map(Suspect::shown_size))
        .right("imbalance left\n% rms", all().map(|cause| fixed(100.0 * cause.unexplained, 1)))
        .right(&format!("would pass\nof {}", diagnosis.points), passing)
        .data("plausible", all().map(|cause| cause.plausible))
        .headed("plausible")
        .data("unexplained", all().map(|cause| cause.unexplained))
        .data("would_pass", all().map(|cause| cause.passing))
        .data("consistent", all().map(|_| diagnosis.consistent))
}

impl Results for Diagnosis {
    fn text(&self) -> String {
        let unusable = (self.unusable > 0)
            .then(|| format!("Left out: {} with no balance.", counted(self.unusable, "point")));
        let findings: String = self
            .findings()
            .into_iter()
            .chain(unusable)
            .map(|finding| paragraph(&finding))
            .collect();
        let advice: String =
            self.advice().into_iter().map(|run| hanging(&format!("  - {run}"))).collect();
        let next = if advice.is_empty() {
            String::new()
        } else {
            format!("\nTo separate them:\n{advice}")
        };
        format!("{findings}\n{}{next}", causes(self).render())
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        vec![causes(self)]
    }

    fn json(&self) -> json::Object {
        let head = [
            ("consistent", self.consistent.into()),
            ("n", self.points.into()),
            ("passing", self.passing.into()),
            ("outliers", self.outliers.clone().into()),
            ("findings", self.findings().into()),
            ("advice", self.advice().into()),
        ];
        json::object(head).into_iter().chain(json::sheets(self.sheets())).collect()
    }
}

pub struct ZeroResults<'a> {
    pub rig: &'a Rig,
    pub check: ZeroCheck,
}

impl ZeroResults<'_> {
    /// The channel's whole line, so that it can replace the one in the rig file.
    fn line(&self, thermometer: &Thermometer) -> String {
        let rig = self.rig.resolved();
        let keys =
            rig.get("channels").and_then(|channels| channels.get(&thermometer.name)?.as_table());
        let mut keys = keys.cloned().unwrap_or_default();
        keys.insert("offset".into(), format!("{} K", fixed(thermometer.offset, 3)).into());
        format!("{} = {}", toml_key(&thermometer.name), toml::Value::Table(keys))
    }
}

impl Results for ZeroResults<'_> {
    fn text(&self) -> String {
        let all = || self.check.thermometers.iter();
        let table: String = self.sheets().iter().map(Sheet::render).collect();
        let advice = match all().any(|own| own.is_calibrated) {
            true => paragraph("These readings are calibrated, and an `offset` would undo that. If they differ by more than the calibration allows, calibrate again, or give the channels a `drift`."),
            false => all().fold("An `offset` is added to the reading. To remove these errors, use these lines in [channels]:\n\n".into(), |text: String, own| text + &printable(&self.line(own)) + "\n"),
        };
        format!(
            "The thermometers' mean is {} °C.\n\n{table}\n{advice}",
            fixed(self.check.temperature, 2)
        )
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let all = || self.check.thermometers.iter();
        let sheet = Sheet::new("channels")
            .data("channel", all().map(|own| &*own.name))
            .headed("channel")
            .right("reading − mean\nK", all().map(|own| with_limit(own.error, own.limit)))
            .data(Column::new("error", "K"), all().map(|own| own.error))
            .data(Column::new("error_u95", "K"), all().map(|own| own.limit))
            .data(Column::new("offset", "K"), all().map(|own| own.offset));
        vec![sheet.data("line", all().map(|own| self.line(own)))]
    }
}
