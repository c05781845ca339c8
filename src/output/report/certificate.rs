//! A test certificate: two or three printed pages, for a customer.

use super::digest::Digest;
use super::inputs::{self, InputFile};
use super::page::HtmlPage;
use super::{findings, points, rig as of_rig, verdict};
use crate::analysis::verify::Verification;
use crate::base::keys::Key;
use crate::base::list::distinct;
use crate::base::stats::bounds;
use crate::base::text::{counted, join_and};
use crate::output::Sheet;
use crate::output::units::ShownUnit;
use crate::output::verification::sentences;
use crate::physics::thermal::Side;
use crate::reduce::Point;
use crate::results::{Flag, Quantity as Q};
use crate::rig::test_record::key;

/// The most measured points that it lists.
const MOST_LISTED: usize = 24;

pub struct Certificate<'a> {
    pub all: &'a Verification<'a>,
    pub digest: &'a Digest,
    /// Sentences that belong beside the verdict, such as on a trip.
    pub caveats: &'a [String],
    pub is_simulated: bool,
    pub inputs: &'a [InputFile],
    /// Those of the command line that change the results.
    pub options: &'a [String],
}

impl Certificate<'_> {
    pub fn html(&self) -> String {
        let (all, rig) = (self.all, self.all.rig);
        let mut page = HtmlPage::new(if self.is_simulated {
            "Test certificate (simulated)"
        } else {
            "Test certificate"
        });
        self.particulars(&mut page);
        page.section("Verdict");
        page.banner(
            &sentences::headline(all).replace('`', ""),
            all.verdict().is_some_and(|verdict| verdict.satisfies(all.rule())),
        );
        page.list(self.caveats);
        verdict::limits(&mut page, all);
        verdict::rated(&mut page, all, self.digest, 1);
        self.measured(&mut page);
        points::excluded(&mut page, self.digest);
        page.section("Instruments");
        of_rig::nameplates(&mut page, rig);
        page.section("Method");
        page.paragraph(&self.method());
        inputs::write(&mut page, self.inputs, self.options);
        page.paragraph("These results hold only for the item tested. This certificate claims no accreditation, and no compliance with any standard.");
        page.signatures(
            [key::OPERATOR, key::APPROVED_BY]
                .map(|key| (key.help, rig.test.get(key).unwrap_or_default())),
        );
        page.finish_as_certificate()
    }

    /// Where the rig file names no item or date, they are its own name and the log's dates.
    fn particulars(&self, page: &mut HtmlPage) {
        let rig = self.all.rig;
        let dates = self.digest.dates.map(|[first, last]| {
            if first == last { first.to_string() } else { format!("{first} to {last}") }
        });
        let text = |own: Key| match own.name {
            name if name == key::ITEM.name => rig.test.get(own).or(Some(&rig.name)),
            name if name == key::DATE.name => rig.test.get(own).or(dates.as_deref()),
            _ => rig.test.get(own),
        };
        page.particulars(key::ALL.iter().filter_map(|&own| Some((own.help, text(own)?))));
    }

    fn measured(&self, page: &mut HtmlPage) {
        let (rig, digest) = (self.all.rig, self.digest);
        let points: Vec<_> =
            digest.listed.iter().filter(|point| point.accepted()).take(MOST_LISTED).collect();
        let accepted = digest.count - digest.rejected;
        let sides = Side::BOTH
            .map(|side| &rig.as_written().streams[side])
            .into_iter()
            .filter(|stream| stream.is_present());
        let sides: String =
            sides.map(|stream| format!(" The {} side was {stream}.", stream.side())).collect();
        let more =
            (points.len() < accepted).then(|| format!(" The first {} are listed.", points.len()));
        page.section("Measured");
        page.paragraph(&format!(
            "Of {}, {accepted} met the rules for a point.{}{sides}",
            counted(digest.count, "point"),
            more.unwrap_or_default()
        ));
        let limited = rig.measured_limits().map(|(_, limit)| limit.result);
        let conditions =
            [Q::MHot, Q::THotIn, Q::THotOut, Q::MCold, Q::TColdIn, Q::TColdOut, Q::TWall, Q::TSat];
        let performance = [Q::Q, Q::Imbalance, Q::Ua, Q::DpHot, Q::DpCold];
        let mut others: Vec<_> =
            limited.chain(rig.own_results.quantities.iter().copied()).collect();
        others.retain(|result| !conditions.contains(result) && !performance.contains(result));
        for results in [&conditions[..], &performance].into_iter().chain(distinct(others).chunks(5))
        {
            table(page, &points, results);
        }
        page.list(
            digest
                .flags
                .iter()
                .filter(|(flag, _)| !matches!(flag, Flag::Excluded))
                .map(|(&flag, &count)| findings::flagged(digest, flag, count)),
        );
    }

    fn method(&self) -> String {
        let rig = self.all.rig;
        let mut parts = vec![of_rig::account(rig.as_written())];
        if !rig.rated.is_empty() {
            parts.push("The rated values were not measured. A model of the unit's resistance to heat, and of each measured pressure drop, was fitted to the accepted points, and worked out for the rated fluids, flows, temperatures and fouling.".into());
        }
        let sources = ["the instruments", "the scatter of the readings"]
            .into_iter()
            .chain((!rig.rated.is_empty()).then_some("what the test leaves unknown of that model"));
        parts.push(format!(
            "Each ± is an expanded uncertainty, at 95 %. It includes {}.",
            join_and(sources)
        ));
        parts.join(" ")
    }
}

/// Left out if the points have none of these results.
fn table(page: &mut HtmlPage, points: &[&Point], results: &[Q]) {
    let about =
        Sheet::default().right("point", points.iter().map(|point| point.number.to_string())).names(
            "label",
            points.iter().map(|point| point.plateau.label.as_deref().unwrap_or_default()),
        );
    let given = results
        .iter()
        .filter(|&&result| points.iter().any(|point| point.values.get(result).is_some()));
    let sheet = given.fold(about, |sheet, &result| {
        let unit = ShownUnit::practical_for(
            result,
            bounds(points.iter().map(|point| point.values.or_nan(result)))[1],
        );
        let cells = points
            .iter()
            .map(|point| unit.with_limit(point.values.or_nan(result), point.u95.or_nan(result)));
        sheet.right(&format!("{}\n{}", result.symbol(), unit.symbol), cells)
    });
    if sheet.shown().len() > 2 {
        page.table(&sheet);
    }
}
