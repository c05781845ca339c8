//! Whether a longer window would serve a noisy log better.

use super::Plateau;
use super::course::LevelCourse;
use super::watch::Watch;
use super::window::noise_to_enter;
use crate::base::text::{plain, quoted, rounded_up};

/// Gathers, from the plateaus as they end, how little one window can see.
#[derive(Clone, Debug, Default)]
pub struct Bluntness {
    /// The noisiest channel of the longest plateau.
    worst: Option<BluntChannel>,
    longest: f64,
    /// The sums of the plateaus' lengths and of their squares.
    lengths: f64,
    squares: f64,
}

#[derive(Clone, Copy, Debug)]
struct BluntChannel {
    channel: usize,
    /// The least movement that a window shows.
    seen: f64,
    band: f64,
    /// In seconds, which on a slow log is more than the rig file says.
    window: f64,
}

impl Bluntness {
    /// `courses` are its watched channels', and it would fill so many `windows`.
    pub fn see(
        &mut self,
        plateau: &Plateau,
        windows: f64,
        courses: impl Iterator<Item = (usize, LevelCourse)>,
    ) {
        let length = plateau.end - plateau.start;
        self.lengths += length;
        self.squares += length * length;
        if length > self.longest {
            let blunt = |(channel, course): (usize, LevelCourse)| BluntChannel {
                channel,
                seen: noise_to_enter(course.error()),
                band: course.band,
                window: length / windows,
            };
            let all = courses.map(blunt).filter(|own| own.seen > 2.0 * own.band);
            self.worst = all.max_by(|a, b| (a.seen / a.band).total_cmp(&(b.seen / b.band)));
            self.longest = length;
        }
    }

    /// None unless a window of twice the length, or more, would fit well within the usual plateau.
    pub fn advice(&self, watches: &[Watch]) -> Option<String> {
        let BluntChannel { channel, seen, band, window } = self.worst?;
        let better = (window * (seen / band).powi(2)).min(self.squares / self.lengths / 8.0);
        let watch = &watches[channel];
        (better >= 2.0 * window).then(|| format!(
            "{} is so noisy that one window cannot show a movement under {}, and its band is {}. A longer window would find the points more surely: try --set \"steady.window={} s\"",
            quoted(&watch.name), watch.difference(seen), watch.difference(band), plain(rounded_up(better), 4)
        ))
    }
}
