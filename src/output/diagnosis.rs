//! A diagnosis and a zero check, as results.

use super::table::{TextTable, hanging, paragraph};
use super::{Column, Results, Sheet, json};
use crate::analysis::diagnose::{Diagnosis, Suspect};
use crate::analysis::zero::{Thermometer, ZeroCheck};
use crate::base::text::{counted, fixed, printable, with_limit};
use crate::rig::Rig;

impl Results for Diagnosis {
    fn text(&self) -> String {
        let each = |of: fn(&Suspect) -> String| self.causes.iter().map(of);
        let table = TextTable::default()
            .left("cause", each(|suspect| suspect.fault.kind().into()))
            .left("channel", each(|suspect| suspect.fault.channel().unwrap_or("").into()))
            .right("size\n(reading − truth)", each(Suspect::shown_size))
            .right("imbalance left\n% rms", each(|suspect| fixed(100.0 * suspect.unexplained, 1)))
            .right(
                &format!("would pass\nof {}", self.points),
                each(|suspect| suspect.passing.to_string()),
            )
            .left("plausible", each(|suspect| if suspect.plausible { "yes" } else { "no" }.into()));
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
        format!("{findings}\n{}{next}", table.render())
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let causes = self.causes.iter().map(
            |Suspect { fault, size, limit, plausible, unexplained, passing }| {
                vec![
                    fault.kind().into(),
                    fault.channel().into(),
                    (*size).into(),
                    (*limit).into(),
                    (*plausible).into(),
                    (*unexplained).into(),
                    (*passing).into(),
                    self.consistent.into(),
                ]
            },
        );
        vec![Sheet::plain(
            "causes",
            &[
                "kind",
                "channel",
                "size",
                "size_u95",
                "plausible",
                "unexplained",
                "would_pass",
                "consistent",
            ],
            causes,
        )]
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
        head.into_iter()
            .map(|(key, value)| (key.to_owned(), value))
            .chain(json::sheets(self.sheets()))
            .collect()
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
        let bare = thermometer.name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        let name = if bare {
            thermometer.name.clone()
        } else {
            toml::Value::from(thermometer.name.as_str()).to_string()
        };
        format!("{name} = {}", toml::Value::Table(keys))
    }
}

impl Results for ZeroResults<'_> {
    fn text(&self) -> String {
        let all = || self.check.thermometers.iter();
        let table =
            TextTable::default().left("channel", all().map(|thermometer| &thermometer.name)).right(
                "reading − mean\nK",
                all().map(|thermometer| with_limit(thermometer.error, thermometer.limit)),
            );
        let lines: String =
            all().map(|thermometer| format!("{}\n", printable(&self.line(thermometer)))).collect();
        let mean = fixed(self.check.temperature, 2);
        format!(
            "The thermometers' mean is {mean} °C.\n\n{}\nAn `offset` is added to the reading. To remove these errors, use these lines in [channels]:\n\n{lines}",
            table.render()
        )
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let row = |thermometer: &'_ Thermometer| {
            vec![
                thermometer.name.clone().into(),
                thermometer.error.into(),
                thermometer.limit.into(),
                thermometer.offset.into(),
                self.line(thermometer).into(),
            ]
        };
        let kelvin = ["error", "error_u95", "offset"].map(|name| Column::new(name, "K"));
        let columns = [Column::plain("channel")]
            .into_iter()
            .chain(kelvin)
            .chain([Column::plain("line")])
            .collect();
        vec![Sheet {
            name: "channels",
            columns,
            rows: self.check.thermometers.iter().map(row).collect(),
        }]
    }
}
