//! A flag on a point, with the notes that explain it.

use std::fmt;

use super::flag::Flag;
use super::note::Note;

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub flag: Flag,
    pub notes: Vec<Note>,
}

impl Finding {
    /// Keeps `findings` in the flags' order, with one for each flag and nothing said twice.
    ///
    /// With no flow, a temperature's direction means nothing, so no sensor is blamed for it.
    pub fn add(findings: &mut Vec<Self>, note: Note) {
        match note.flag() {
            Flag::NoFlow => findings.retain(|finding| finding.flag != Flag::WrongDirection),
            Flag::WrongDirection if findings.iter().any(|finding| finding.flag == Flag::NoFlow) => {
                return;
            }
            _ => {}
        }
        let (flag, says) = (note.flag(), |known: &Note| *known == note);
        match findings.binary_search_by_key(&flag, |finding| finding.flag) {
            Ok(index) if findings[index].notes.iter().any(says) => {}
            Ok(index) => findings[index].notes.push(note),
            Err(index) => findings.insert(index, Self { flag, notes: vec![note] }),
        }
    }

    /// Whether it is only about the rig's parts.
    pub fn is_of_parts(&self) -> bool {
        self.notes.iter().all(Note::is_of_a_part)
    }

    /// What it has in common with the same finding at another point.
    pub fn gist(&self) -> Vec<Note> {
        self.notes.iter().map(Note::gist).collect()
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut notes = self.notes.iter().enumerate();
        notes.try_for_each(|(index, note)| write!(f, "{}{note}", if index == 0 { "" } else { " " }))
    }
}
