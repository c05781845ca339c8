//! A place in the text of a stamp, and the steps that move it on.

pub struct Cursor<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
}

impl Cursor<'_> {
    /// Runs `read`, and steps back if it finds nothing.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    /// A number of at most `most` digits, and how many it had.
    pub fn digits(&mut self, most: usize) -> Option<(u16, usize)> {
        let (mut value, mut count) = (0, 0);
        while count < most
            && let Some(digit) = self.digit()
        {
            value = value * 10 + u16::from(digit);
            count += 1;
        }
        (count > 0).then_some((value, count))
    }

    pub fn digit(&mut self) -> Option<u8> {
        let digit = self.bytes.get(self.at).filter(|byte| byte.is_ascii_digit())? - b'0';
        self.at += 1;
        Some(digit)
    }

    pub fn one_of(&mut self, choices: &[u8]) -> Option<u8> {
        let byte = *self.bytes.get(self.at).filter(|byte| choices.iter().any(|c| c == *byte))?;
        self.at += 1;
        Some(byte)
    }

    pub fn word(&mut self, word: &str) -> bool {
        let next = self.bytes.get(self.at..self.at + word.len());
        let found = next.is_some_and(|next| next.eq_ignore_ascii_case(word.as_bytes()));
        self.at += if found { word.len() } else { 0 };
        found
    }

    /// As `word`, unless that only begins a longer word, or names a value.
    pub fn last_word(&mut self, word: &str) -> bool {
        let next = self.bytes.get(self.at + word.len());
        let is_a_name = self.at > 0 && self.bytes[self.at - 1] == b' ' && next == Some(&b'=');
        !next.is_some_and(|next| next.is_ascii_alphanumeric() || *next == b'_')
            && !is_a_name
            && self.word(word)
    }

    pub fn spaces(&mut self) {
        while self.one_of(b" ").is_some() {}
    }

    pub fn exactly(&mut self, count: usize) -> Option<u16> {
        self.digits(count).filter(|found| found.1 == count).map(|(value, _)| value)
    }
}
