//! What is wrong, for as long as it is.

/// Each alarm that has been raised, and whether it still stands.
#[derive(Debug, Default)]
pub struct Alarms(Vec<(String, bool)>);

impl Alarms {
    /// Gives the event to tell. An alarm that comes and goes is told only the first time.
    pub fn set(&mut self, alarm: String, stands: bool) -> Option<String> {
        if let Some((_, stood)) = self.0.iter_mut().find(|(known, _)| *known == alarm) {
            *stood = stands;
            return None;
        }
        let event = format!("ALARM: {alarm}");
        self.0.push((alarm, stands));
        Some(event)
    }

    pub fn standing(&self) -> impl Iterator<Item = &String> {
        self.0.iter().filter(|(_, stands)| *stands).map(|(alarm, _)| alarm)
    }
}
