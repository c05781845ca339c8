//! The ways in which people and loggers write a date and a time.

use super::cursor::Cursor;
use super::zone::is_zone_name;
use super::{ClockFace, DateSpelling, HOUR, MINUTE, Nanos, Order, SECOND, Stamp, WrittenDate};

/// The first letters of each month in English, and where they differ, in German, French,
/// Spanish, Portuguese and Italian.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene", "gen"],
    &["feb", "fev", "fév"],
    &["mar", "mrz", "mär"],
    &["apr", "abr", "avr"],
    &["may", "mai", "mag"],
    &["jun", "giu", "juin"],
    &["jul", "lug", "juil"],
    &["aug", "ago", "aoû"],
    &["sep", "set"],
    &["oct", "okt", "out", "ott"],
    &["nov"],
    &["dec", "dez", "dic", "déc"],
];

const WEEKDAYS: &[&str] = &["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// The halves of the day in Chinese, Japanese and Korean, which stand before the time.
const HALF_DAYS: [[&str; 2]; 3] = [["上午", "下午"], ["午前", "午後"], ["오전", "오후"]];

impl Stamp {
    /// Reads a whole cell.
    pub fn parse(cell: &[u8]) -> Option<Self> {
        let (stamp, length) = Self::parse_start(cell)?;
        let has_zone = || {
            stamp.date.is_some() && stamp.face == ClockFace::Full && is_zone_name(&cell[length..])
        };
        (length == cell.len() || has_zone()).then_some(stamp)
    }

    /// Reads the stamp at the start of `bytes`, and gives its length.
    pub fn parse_start(bytes: &[u8]) -> Option<(Self, usize)> {
        // An apostrophe keeps a spreadsheet from changing what follows it.
        let mut cursor = Cursor { bytes, at: usize::from(bytes.starts_with(b"'")) };
        let stamp = cursor
            .attempt(Cursor::dated)
            .or_else(|| cursor.attempt(Cursor::timed))
            .or_else(|| cursor.compact())?;
        Some((stamp, cursor.at))
    }
}

impl Cursor<'_> {
    fn dated(&mut self) -> Option<Stamp> {
        let mut date = self.date()?;
        let time = self.attempt(|cursor| {
            cursor.one_of(b"T_ ,-")?;
            cursor.spaces();
            cursor
                .attempt(Self::time)
                .filter(|time| time.face != ClockFace::Stopwatch)
                .or_else(|| cursor.time_without_colons())
        });
        if date.spelling == DateSpelling::Yearless {
            time?;
            let year = self.attempt(|cursor| {
                cursor
                    .gap()
                    .and_then(|()| cursor.digits(4))
                    .filter(|year| year.1 == 4 && date.order == Some(Order::YearMonthDay))
            });
            date = year
                .map_or(date, |(year, _)| WrittenDate::known(year, date.parts[1], date.parts[2]));
        }
        let day = Stamp { date: Some(date), face: ClockFace::Absent, ..Stamp::at(0) };
        time.map_or(Some(day), |time| time.on(day))
    }

    /// A time, and the date that may follow it.
    fn timed(&mut self) -> Option<Stamp> {
        let time = self.time()?;
        let date = self.attempt(|cursor| {
            cursor.one_of(b"_ ,").filter(|_| time.face != ClockFace::Stopwatch)?;
            cursor.spaces();
            cursor.date().filter(|date| date.has_year() || date.order == Some(Order::YearMonthDay))
        });
        Some(date.map_or(time, |date| Stamp { date: Some(date), face: ClockFace::Full, ..time }))
    }

    /// `20250314T090000`. The date alone would be a number.
    fn compact(&mut self) -> Option<Stamp> {
        let [year, month, day] = [4, 2, 2].map(|count| self.exactly(count));
        let date = WrittenDate::known(year?, month?, day?);
        self.one_of(b"T_ -")?;
        let time = self.attempt(Self::time).or_else(|| self.time_without_colons())?;
        Some(Stamp { date: Some(date), face: ClockFace::Full, ..time })
    }

    /// `09-00-00`, `09.00.00` or `090000`, which are times only after a date.
    fn time_without_colons(&mut self) -> Option<Stamp> {
        let hours = self.exactly(2).filter(|hours| *hours <= 24)?;
        let mark = self.one_of(b"-._");
        let minutes = self.exactly(2).filter(|minutes| *minutes < 60)?;
        let seconds = (self.one_of(b"-._") == mark)
            .then(|| self.exactly(2))?
            .filter(|seconds| *seconds <= 60)?;
        let milliseconds = |cursor: &mut Self| {
            cursor.one_of(&[mark?])?;
            Some(Nanos::from(cursor.exactly(3)?) * (SECOND / 1000))
        };
        let fraction = self.attempt(Self::fraction).or_else(|| self.attempt(milliseconds));
        let whole = Nanos::from(hours) * HOUR
            + Nanos::from(minutes) * MINUTE
            + Nanos::from(seconds) * SECOND;
        Some(Stamp { offset: self.zone(), ..Stamp::at(whole + fraction.unwrap_or(0)) })
    }

    fn date(&mut self) -> Option<WrittenDate> {
        (self.attempt(Self::numeric_date))
            .or_else(|| self.attempt(Self::year_first))
            .or_else(|| self.attempt(Self::worded_date))
            .or_else(|| self.day_and_month())
    }

    /// `01/20`, `01-20` or `20.01.`, in either order.
    fn day_and_month(&mut self) -> Option<WrittenDate> {
        let (first, mark) = (self.digits(2)?.0, self.one_of(b"/-.")?);
        let (second, _) = self.digits(2).filter(|_| mark != b'.' || self.word("."))?;
        // With dots, the day is first.
        let order = (mark == b'.').then_some(Order::DayMonthYear);
        let date =
            WrittenDate { parts: [first, second, 2000], order, spelling: DateSpelling::Yearless };
        Some(date).filter(|_| (1..=12).contains(&first.min(second)) && first.max(second) <= 31)
    }

    /// `2025-Mar-14` or `2025年3月14日`.
    fn year_first(&mut self) -> Option<WrittenDate> {
        let year = self.exactly(4)?;
        if self.word("年") {
            let (month, _) = self.digits(2).filter(|_| self.word("月"))?;
            let (day, _) = self.digits(2).filter(|_| self.word("日"))?;
            return Some(WrittenDate::known(year, month, day));
        }
        let month = self.gap().and_then(|()| self.month())?;
        self.gap()?;
        Some(WrittenDate::known(year, month, self.digits(2)?.0))
    }

    /// `2025-03-14`, `14/03/2025`, `3/14/25` or `14.03.2025`.
    fn numeric_date(&mut self) -> Option<WrittenDate> {
        let (first, first_digits) = self.digits(4)?;
        let mark = self.one_of(b"-/.")?;
        let (second, _) = self.digits(2)?;
        self.one_of(&[mark])?;
        let (third, third_digits) = self.digits(4)?;
        let order = match (first_digits, third_digits) {
            (4, 1 | 2) => Some(Order::YearMonthDay),
            (1 | 2, 2 | 4) => None,
            _ => return None,
        };
        let spelling = match mark {
            b'.' => DateSpelling::Dots,
            b'-' => DateSpelling::Hyphens,
            _ => DateSpelling::Other,
        };
        Some(WrittenDate { parts: [first, second, third], order, spelling })
    }

    /// `14 Mar 2025`, `14-Mar-25` or `Fri, March 14, 2025`; or the same with no year.
    fn worded_date(&mut self) -> Option<WrittenDate> {
        self.attempt(|cursor| {
            cursor.name(&[WEEKDAYS])?;
            cursor.gap()
        });
        let day_first = |cursor: &mut Self| {
            let (day, _) = cursor.digits(2)?;
            cursor.gap()?;
            Some((day, cursor.month()?))
        };
        let (day, month) = self.attempt(day_first).or_else(|| {
            let month = self.month()?;
            self.gap()?;
            Some((self.digits(2)?.0, month))
        })?;
        let year = self.attempt(|cursor| {
            cursor.gap()?;
            let (year, _) = cursor.digits(4).filter(|(_, count)| count % 2 == 0)?;
            cursor.one_of(b":").is_none().then_some(year)
        });
        Some(
            year.map_or(WrittenDate::yearless(month, day), |year| {
                WrittenDate::known(year, month, day)
            }),
        )
    }

    fn month(&mut self) -> Option<u16> {
        self.name(&MONTHS)
    }

    /// Takes a word, and gives the number from 1 of the list that has its first letters.
    fn name(&mut self, lists: &[&[&str]]) -> Option<u16> {
        let rest = &self.bytes[self.at..];
        rest.first().filter(|letter| letter.is_ascii_alphabetic())?;
        let length =
            rest.iter().take_while(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()).count();
        let begins = |start: &&str| {
            rest[..length]
                .get(..start.len())
                .is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes()))
        };
        self.at += length;
        (1..).zip(lists).find(|(_, starts)| starts.iter().any(begins)).map(|(number, _)| number)
    }

    /// What stands between the parts of a date in words.
    fn gap(&mut self) -> Option<()> {
        self.one_of(b" -/.,")?;
        self.spaces();
        Some(())
    }

    fn time(&mut self) -> Option<Stamp> {
        let half_day = self.half_day_before();
        let (first, _) = self.digits(4)?;
        self.one_of(b":")?;
        let (first, second) = (Nanos::from(first), self.sixtieths()?);
        let (time, face) = if self.one_of(b":").is_some() {
            let seconds = self.sixtieths()? * SECOND;
            let fraction =
                self.attempt(Self::fraction).or_else(|| self.attempt(Self::milliseconds));
            (first * HOUR + second * MINUTE + seconds + fraction.unwrap_or(0), ClockFace::Full)
        } else if let Some(fraction) = self.attempt(Self::fraction) {
            (first * MINUTE + second * SECOND + fraction, ClockFace::Stopwatch)
        } else {
            (first * HOUR + second * MINUTE, ClockFace::Pair)
        };
        let mut stamp = Stamp { face, ..Stamp::at(time) };
        if let Some(half_day) =
            half_day.or_else(|| self.attempt(Self::meridiem)).filter(|_| first <= 12)
        {
            stamp = Stamp::at(time % (12 * HOUR) + half_day);
        }
        stamp.offset = self.zone();
        Some(stamp)
    }

    /// Minutes or seconds. 60 is a leap second, or 59.96 rounded by a careless logger.
    fn sixtieths(&mut self) -> Option<Nanos> {
        self.digits(2).map(|(value, _)| value.into()).filter(|value| *value <= 60)
    }

    fn fraction(&mut self) -> Option<Nanos> {
        self.one_of(b".,")?;
        let (start, mut place, mut fraction) = (self.at, SECOND, 0);
        while let Some(digit) = self.digit() {
            place /= 10;
            fraction += place * Nanos::from(digit);
        }
        (self.at > start).then_some(fraction)
    }

    fn milliseconds(&mut self) -> Option<Nanos> {
        self.one_of(b":")?;
        Some(Nanos::from(self.digits(3)?.0) * (SECOND / 1000))
    }

    fn half_day_before(&mut self) -> Option<Nanos> {
        self.bytes.get(self.at).filter(|byte| !byte.is_ascii())?;
        let mut words = HALF_DAYS.iter().flat_map(|words| words.iter().zip([0, 12 * HOUR]));
        let (_, start) = words.find(|(word, _)| self.word(word))?;
        self.spaces();
        Some(start)
    }

    /// The start of the half of the day that `AM` or `PM` names.
    fn meridiem(&mut self) -> Option<Nanos> {
        // Recent systems put a narrow no-break space here.
        if !self.word("\u{202f}") {
            self.spaces();
        }
        let half = self.one_of(b"aApP")?;
        let spelled = ["m", ".m.", ". m."].iter().any(|rest| self.last_word(rest));
        spelled.then_some(if half.eq_ignore_ascii_case(&b'p') { 12 * HOUR } else { 0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stamp(text: &str) -> Stamp {
        Stamp::parse(text.as_bytes()).unwrap_or_else(|| panic!("{text} is a time"))
    }

    #[test]
    fn times_are_read_in_every_spelling() {
        for (text, seconds) in [
            ("2025-03-14T09:00:01.25", 32_401.25),
            ("4/19/2024 14:37:37:233", 52_657.233),
            ("7/20/2026 3:52:42.7 PM", 57_162.7),
            ("3/14/25, 12:05 a.m.", 300.0),
            ("12:00:00\u{202f}PM", 43_200.0),
            ("09:51:39,1970510124996275989", 35_499.197_051_012),
            ("125:00:01", 450_001.0),
            ("32:08.1", 1928.1),
        ] {
            assert_eq!(stamp(text).time as f64 / 1e9, seconds, "{text}");
        }
    }

    #[test]
    fn a_date_has_an_order_only_if_its_spelling_shows_it() {
        for (text, parts, order) in [
            ("2025/03/14", [2025, 3, 14], Some(Order::YearMonthDay)),
            ("14.03.2025", [14, 3, 2025], None),
            ("14-Mar-25", [25, 3, 14], Some(Order::YearMonthDay)),
            ("Fri, March 14, 2025 09:00", [2025, 3, 14], Some(Order::YearMonthDay)),
            ("6/03/2023", [6, 3, 2023], None),
        ] {
            assert_eq!(
                stamp(text).date.map(|date| (date.parts, date.order)),
                Some((parts, order)),
                "{text}"
            );
        }
    }

    #[test]
    fn offsets_are_in_minutes() {
        for (text, offset) in
            [("Z", 0), (" UTC", 0), ("+02:00", 120), ("-0330", -210), (" +01", 60)]
        {
            assert_eq!(stamp(&format!("2025-03-14 09:00:00{text}")).offset, Some(offset));
        }
    }

    #[test]
    fn a_zones_name_gives_an_offset_only_if_it_has_one_meaning() {
        for (name, offset) in [
            (" CEST", Some(120)),
            (" EST", Some(-300)),
            (" CST", None),
            (" NZDT", None),
            ("+01:00[Europe/Berlin]", Some(60)),
        ] {
            assert_eq!(stamp(&format!("15 oct 2026 12:43:20{name}")).offset, offset, "{name}");
        }
    }

    #[test]
    fn a_time_does_not_take_in_the_start_of_a_reading() {
        for rest in [" -5.30C", " -12, 3", " +01.5", " ambient: 5", " Zone1=5", " EST=4"] {
            let line = format!("2025-03-14 09:00:00{rest}");
            assert_eq!(Stamp::parse_start(line.as_bytes()).unwrap().1, 19, "{rest}");
        }
    }

    #[test]
    fn other_text_is_no_time() {
        for text in [
            "01/20",
            "09:00:00 -5",
            "09:00:00 HOT",
            "2025-03-14 09:00 ok",
            "",
            "20.5",
            "1.2.3",
            "1/50:",
            "12:75",
            "09:00:00 start",
            "Mark 2",
            "1-2",
        ] {
            assert_eq!(Stamp::parse(text.as_bytes()), None, "{text}");
        }
    }
}
