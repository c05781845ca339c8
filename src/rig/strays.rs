//! The labels that no case of a rig has, and whose points so take the file as it stands.

use super::case::Case;
use crate::base::text::{clipped, join_or, quoted, some_of};

const MOST: usize = 20;

#[derive(Debug, Default)]
pub struct StrayLabels(Vec<String>);

impl StrayLabels {
    /// Returns whether this is one that it has not seen before.
    pub fn see(&mut self, cases: &[Case], label: Option<&str>) -> bool {
        if cases.len() == 1 || self.0.len() > MOST || cases.iter().any(|case| case.is_for(label)) {
            return false;
        }
        let label = label.map(str::trim).filter(|label| !label.is_empty());
        let label = label.map_or("an empty label".into(), |label| quoted(clipped(label, 40)));
        let is_new = !self.0.contains(&label);
        let label = if self.0.len() == MOST { "others".into() } else { label };
        self.0.extend(is_new.then_some(label));
        is_new
    }

    pub fn warning(&self, cases: &[Case]) -> Option<String> {
        let names = cases.iter().filter_map(|case| case.setup.case.as_ref()).map(quoted);
        (!self.0.is_empty()).then(|| format!(
            "There is no case for {}, so those points use the rig file as it stands. If that is not meant, correct the label or add a case. The cases are {}.",
            join_or(&self.0), some_of(names, MOST)
        ))
    }
}
