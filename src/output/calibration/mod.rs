//! A calibration, as results.

mod file;

pub use file::{file_text, toml_key};

use super::plot::{Axis, Chart, Ink, Mark, PLOT_ROWS, Shape};
use super::table::paragraph;
use super::units::ShownUnit;
use super::{Results, Sheet, json};
use crate::analysis::calibrate::{CalibratedChannel, Calibrations, ReadingPair};
use crate::base::list::distinct;
use crate::base::stats::bounds;
use crate::base::text::{counted, plain, quoted, significant, with_limit};
use crate::base::units::{Dimension, Unit};
use crate::channel::calibration::CorrectionCurve;

/// What a difference of two readings is in.
pub fn difference_unit(unit: &Unit) -> String {
    let is_kelvin = unit.dimension == Dimension::TEMPERATURE && unit.factor() == 1.0;
    if is_kelvin { "K".into() } else { ShownUnit::exactly(unit).symbol }
}

/// Adds each curve's range, and its correction at both ends of that.
pub fn with_corrections<'a>(sheet: Sheet<'a>, curves: &[(&CorrectionCurve, &Unit)]) -> Sheet<'a> {
    let range = |(curve, unit): &(&CorrectionCurve, &Unit)| {
        let [low, high] = curve.range.map(|end| plain(end, 3));
        let span = if low == high { low } else { format!("{low} to {high}") };
        format!("{span} {}", ShownUnit::exactly(unit).symbol)
    };
    let units = distinct(curves.iter().map(|(_, unit)| difference_unit(unit)));
    let common = if let [only] = &units[..] { only.as_str() } else { "in its unit" };
    let sheet = sheet
        .right("degree", curves.iter().map(|(curve, _)| (curve.terms.len() - 1).to_string()))
        .names("readings", curves.iter().map(range));
    [("lowest", 0), ("highest", 1)].into_iter().fold(sheet, |sheet, (place, end)| {
        let correction = |(curve, _): &(&CorrectionCurve, &Unit)| {
            let reading = curve.range[end];
            rounded(curve.at(reading), curve.u95(reading))
        };
        sheet.right(&format!("correction at the\n{place}, {common}"), curves.iter().map(correction))
    })
}

/// Made-up readings may fit to their last bit, which is no reason to print that bit.
fn rounded(value: f64, u95: f64) -> String {
    if u95 > 1e-6 * value.abs() { with_limit(value, u95) } else { plain(value, 5) }
}

impl Calibrations<'_> {
    fn name(&self, own: &CalibratedChannel) -> &str {
        &self.rig.channels[own.id.0].name
    }

    fn corrections(&self) -> Sheet<'_> {
        let all = || self.channels.iter();
        let sheet = Sheet::new("channels")
            .data("channel", all().map(|own| self.name(own)))
            .headed("channel");
        let sheet =
            with_corrections(sheet, &all().map(|own| (&own.curve, &own.unit)).collect::<Vec<_>>())
                .data("unit", all().map(|own| own.unit.symbol()))
                .data("degree", all().map(CalibratedChannel::degree))
                .data("n", all().map(|own| own.pairs.len()))
                .data("low", all().map(|own| own.curve.range[0]))
                .data("high", all().map(|own| own.curve.range[1]))
                .data("centre", all().map(|own| own.curve.centre))
                .data("correction", all().map(|own| own.curve.terms[0]))
                .data("correction_u95", all().map(|own| own.curve.u95(own.curve.centre)))
                .data("misfit", all().map(CalibratedChannel::misfit));
        let highest = all().map(CalibratedChannel::degree).max().unwrap_or(0);
        (1..=highest.max(2)).fold(sheet, |sheet, power| {
            sheet.data(
                format!("c{power}").as_str(),
                all().map(|own| own.curve.terms.get(power).copied().unwrap_or(0.0)),
            )
        })
    }

    fn plateaus(&self) -> Sheet<'_> {
        let all =
            || self.channels.iter().flat_map(|own| own.pairs.iter().map(move |pair| (own, pair)));
        let fitted = |(own, at): (&CalibratedChannel, &ReadingPair)| {
            rounded(own.curve.at(at.reading), own.curve.u95(at.reading))
        };
        Sheet::new("plateaus")
            .data("channel", all().map(|(own, _)| self.name(own)))
            .headed("channel")
            .data("point", all().map(|(_, at)| at.point))
            .headed("point")
            .data("reading", all().map(|(_, at)| at.reading))
            .data("reference", all().map(|(_, at)| at.reading + at.correction))
            .data("scatter_u95", all().map(|(_, at)| at.scatter))
            .data("correction", all().map(|(own, at)| own.curve.at(at.reading)))
            .data("correction_u95", all().map(|(own, at)| own.curve.u95(at.reading)))
            .data("residual", all().map(|(own, at)| own.residual(at)))
            .right("reading", all().map(|(_, at)| plain(at.reading, 6)))
            .right("reference", all().map(|(_, at)| plain(at.reading + at.correction, 6)))
            .right("correction", all().map(fitted))
            .right("residual", all().map(|(own, at)| significant(own.residual(at), 2)))
    }

    /// What is left of each correction, in the reference's unit.
    pub fn residuals(&self) -> Chart {
        let unit = self.unit(self.reference);
        let x = Axis::linear("reference").in_unit(ShownUnit::exactly(unit));
        let mut chart = Chart::new(
            x,
            Axis::linear("residual").in_unit(ShownUnit::unchanged(&difference_unit(unit))),
        );
        for (index, own) in self.channels.iter().enumerate() {
            let scale = own.unit.factor() / unit.factor();
            let mark = |at: &ReadingPair| Mark {
                x: own.unit.to_si(at.reading + at.correction),
                y: scale * own.residual(at),
                limit: at.scatter.map(|scatter| scale * scatter),
            };
            chart.add(
                Shape::Marks(own.pairs.iter().map(mark).collect()),
                Ink::Series(index),
                self.name(own),
            );
        }
        chart
    }

    fn summary(&self) -> String {
        let (unit, name) =
            (self.unit(self.reference), quoted(&self.rig.channels[self.reference.0].name));
        let kind = if self.points.iter().all(|point| point.plateau.samples == 1) {
            "row"
        } else {
            "plateau"
        };
        let opening = format!(
            "{} against {name}, from {}.",
            counted(self.channels.len(), "channel"),
            counted(self.points.len(), kind)
        );
        let sizes = self.reference_error.0.iter().map(|[_, size]| size / unit.factor());
        let [least, most] = bounds(sizes).map(|size| plain(size, 2));
        let shared = match (least == most, most.as_str()) {
            (_, "0") => String::new(),
            (is_one, _) => format!(
                " The reference adds {}±{most} {}, which cancels in a difference.",
                if is_one { "" } else { "up to " },
                difference_unit(unit)
            ),
        };
        let legend = paragraph(&format!(
            "Each correction is added to the reading, and its ± is a 95 % uncertainty.{shared}"
        ));
        format!("{}\n{}\n{legend}", paragraph(&opening), self.corrections().render())
    }
}

impl Results for Calibrations<'_> {
    fn text(&self) -> String {
        let plot = if self.points.len() > 1 {
            format!("\n{}", self.residuals().text(PLOT_ROWS))
        } else {
            String::new()
        };
        self.summary() + &plot
    }

    fn full_text(&self) -> String {
        format!("{}\n{}", self.text(), self.plateaus().render())
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        vec![self.corrections(), self.plateaus()]
    }

    fn json(&self) -> json::Object {
        let head = [
            ("reference", self.rig.channels[self.reference.0].name.as_str().into()),
            ("notes", self.cautions.clone().into()),
        ];
        json::object(head).into_iter().chain(json::sheets(self.sheets())).collect()
    }
}
