//! `--where`: keeps the points for which a condition holds, and counts the rest.

use std::borrow::Cow;

use jiff::civil::DateTime;

use super::field::PointField;
use crate::base::error::{Error, Result};
use crate::base::formula::{Mistake, Name, Predicate, RowValues};
use crate::base::text::{counted, quoted, suggestion};
use crate::reduce::{Point, Reducer};

pub struct PointFilter<'a> {
    reducer: &'a Reducer,
    predicate: Predicate,
    /// One for each of the predicate's names.
    fields: Vec<PointField>,
    /// The names that are a channel's as well as a result's.
    shadowing: Vec<String>,
    /// When the first point began.
    first: Option<DateTime>,
    kept: usize,
    dropped: usize,
}

struct FilteredPoint<'a>(&'a PointFilter<'a>, &'a Point);

impl RowValues for FilteredPoint<'_> {
    fn number(&self, name: usize) -> f64 {
        self.0.fields[name].number(self.1, self.0.first)
    }

    fn text(&self, name: usize) -> Cow<'_, str> {
        self.0.fields[name].text(self.1)
    }
}

impl<'a> PointFilter<'a> {
    pub fn new(reducer: &'a Reducer, text: &str) -> Result<Self> {
        let pointed = |mistake: Mistake| mistake.within("--where", text);
        let (predicate, all) =
            (Predicate::parse(text).map_err(pointed)?, PointField::all(reducer.rig()));
        let called = |name: &Name| -> Vec<_> {
            all.iter().filter(|(known, _)| *known == name.text).map(|(_, field)| *field).collect()
        };
        let field = |name: &Name| {
            called(name).first().copied().ok_or_else(|| {
                let listed =
                    all.iter().filter(|(_, field)| !matches!(field, PointField::Uncertainty(_)));
                let names: Vec<_> = listed.map(|(name, _)| name.as_str()).collect();
                let help = suggestion(&name.text, "names", &names);
                let message =
                    format!("this rig has no result or channel called {}", quoted(&name.text));
                pointed(
                    Mistake::new(message, name.spans[0].clone()).help(format!(
                        "{help}\nif it is text, put it in quotes: label == 'parallel'"
                    )),
                )
            })
        };
        let fields = predicate.names().iter().map(field).collect::<Result<_>>()?;
        let shadowing = predicate.names().iter().filter(|name| match called(name)[..] {
            [PointField::Value(result), _] => !reducer.rig().own_results.is_mean(result),
            ref fields => fields.len() > 1,
        });
        let shadowing = shadowing.map(|name| name.text.clone()).collect();
        Ok(Self { reducer, predicate, fields, shadowing, first: None, kept: 0, dropped: 0 })
    }

    /// The points keep their numbers.
    pub fn retain(&mut self, points: &mut Vec<Point>) {
        self.first =
            self.first.or_else(|| points.iter().find_map(|point| point.plateau.start_time));
        let reads_limits =
            self.fields.iter().any(|field| matches!(field, PointField::Uncertainty(_)));
        let before = points.len();
        points.retain(|point| {
            let with_limits = (reads_limits && point.u95.is_empty()).then(|| {
                self.reducer.point(point.number, point.origin.clone(), point.plateau.clone())
            });
            self.predicate.holds(&FilteredPoint(self, with_limits.as_ref().unwrap_or(point)))
        });
        self.kept += points.len();
        self.dropped += before - points.len();
    }

    /// Sentences on what was left out; an error if that was everything.
    pub fn finish(self) -> Result<Vec<String>> {
        let all = counted(self.kept + self.dropped, "point");
        if self.kept == 0 {
            return Err(Error::nothing(format!("--where holds for none of the {all}"))
                .help("results are in SI units, and each channel is in its own unit"));
        }
        let shadowing = self.shadowing.iter().map(|name| {
            format!("{} is both a result and a channel; --where uses the result.", quoted(name))
        });
        let count = (self.dropped > 0)
            .then(|| format!("Left out {} of {all}: --where does not hold.", self.dropped));
        Ok(shadowing.chain(count).collect())
    }
}
