//! What is wrong, for as long as it is.

/// An alarm that comes back is news only after it has been over for so many seconds.
const QUIET: f64 = 60.0;

/// Each alarm that has been raised, and when it ended if it has.
#[derive(Debug, Default)]
pub struct Alarms(Vec<(String, Option<f64>)>);

impl Alarms {
    /// Says whether it is news.
    pub fn set(&mut self, alarm: &str, stands: bool, now: f64) -> bool {
        let Some((_, ended)) = self.0.iter_mut().find(|(known, _)| known == alarm) else {
            self.0.push((alarm.into(), (!stands).then_some(now)));
            return stands;
        };
        let before = *ended;
        *ended = (!stands).then_some(before.unwrap_or(now));
        stands && before.is_some_and(|before| now - before >= QUIET)
    }

    pub fn standing(&self) -> impl Iterator<Item = &String> {
        self.0.iter().filter(|(_, ended)| ended.is_none()).map(|(alarm, _)| alarm)
    }
}
