//! The one error type: what went wrong, where, and how to mend it.

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource};

use super::text::{clipped, printable};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a command stopped, which settles its exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// Bad usage or input.
    Input,
    /// The input was sound, but there is nothing to report.
    Nothing,
    /// An output of the rig may not be at its safe value.
    NotSafe,
    /// Whatever was reading the output has had enough, which is no failure.
    ClosedPipe,
}

#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    /// Whether the help is to give a key of `[log]`.
    advises_log_key: bool,
    place: Option<Place>,
}

impl Error {
    fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(Details { kind, message, help: None, advises_log_key: false, place: None }))
    }

    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message.into())
    }

    pub fn nothing(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Nothing, message.into())
    }

    pub fn not_safe(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::NotSafe, message.into())
    }

    /// A failure to `verb` (read, write, create…) the file at `path`.
    pub fn io(verb: &str, path: &Path, cause: &io::Error) -> Self {
        /// Windows' sharing and lock violations, which have no `io::ErrorKind`.
        const HELD_OPEN: [Option<i32>; 2] = [Some(32), Some(33)];
        let error = Self::input(format!("cannot {verb} {}: {cause}", path.display()));
        match cause.kind() {
            _ if cfg!(windows) && HELD_OPEN.contains(&cause.raw_os_error()) => {
                error.help("another program has it open, such as Excel or the logger: close it there, or use a copy")
            }
            io::ErrorKind::BrokenPipe => Self::new(ErrorKind::ClosedPipe, error.0.message),
            io::ErrorKind::NotFound => error.help("check the name, and that its folder exists"),
            io::ErrorKind::PermissionDenied => {
                error.help("check its permissions, and close any program that has it open, such as Excel")
            }
            io::ErrorKind::IsADirectory => error.help("name a file, not a folder"),
            _ => error,
        }
    }

    /// Says how to mend the fault.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Says which key of `[log]` would mend the fault. A command with no rig file adds how to give it.
    pub fn help_by_log_key(mut self, help: impl Into<String>) -> Self {
        self.0.advises_log_key = true;
        self.help(help)
    }

    pub fn advises_log_key(&self) -> bool {
        self.0.advises_log_key
    }

    /// The same fault and help, as bad input in the file of this `name`.
    pub fn in_file(&self, name: &str) -> Self {
        let message = format!("{name}: {self}");
        Self(Box::new(Details { kind: ErrorKind::Input, message, place: None, ..*self.0.clone() }))
    }

    /// Points at the text that is at fault.
    pub fn at(mut self, place: &Place) -> Self {
        self.0.place = Some(place.clone());
        self
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The whole report, safe to print on a terminal.
    pub fn render(&self, colour: bool) -> String {
        let mut diagnostic = MietteDiagnostic::new(paragraphs(&self.0.message));
        diagnostic.help = self.advice().map(paragraphs);
        let report = match &self.0.place {
            None => miette::Report::new(diagnostic),
            Some(place) => {
                let (text, span) = place.excerpt();
                miette::Report::new(diagnostic.with_label(LabeledSpan::underline(span)))
                    .with_source_code(NamedSource::new(printable(&place.text.name), text))
            }
        };
        let mut theme = match colour {
            true => GraphicalTheme::unicode(),
            false => GraphicalTheme::unicode_nocolor(),
        };
        theme.characters.error = "Error:".into();
        let handler =
            GraphicalReportHandler::new_themed(theme).with_context_lines(1).with_wrap_lines(false);
        let mut rendered = String::new();
        match handler.render_report(&mut rendered, report.as_ref()) {
            Ok(()) => rendered.trim().to_owned(),
            Err(_) => format!("Error: {}", paragraphs(&self.0.message)),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

/// A message may quote any amount of the user's text, with anything in it.
fn paragraphs(text: &str) -> String {
    let lines = text.lines().take(60);
    let lines = lines.map(|line| printable(&clipped(line, 600)).into_owned());
    lines.collect::<Vec<_>>().join("\n")
}

#[derive(Debug)]
struct NamedText {
    name: String,
    content: String,
}

/// A stretch of a text that the user wrote.
#[derive(Clone)]
pub struct Place {
    text: Arc<NamedText>,
    span: Range<usize>,
}

impl Place {
    /// The start of `content`, which errors will call `name`.
    pub fn new(name: impl Into<String>, content: impl Into<String>) -> Self {
        let text = NamedText { name: name.into(), content: content.into() };
        Self { text: Arc::new(text), span: 0..0 }
    }

    /// These bytes of the same text.
    pub fn span(&self, span: Range<usize>) -> Self {
        Self { text: Arc::clone(&self.text), span }
    }

    /// The span's first line and the one before, printable and short, at their own line numbers.
    fn excerpt(&self) -> (String, Range<usize>) {
        const CONTEXT: usize = 100;
        let content = &self.text.content;
        let start = content.floor_char_boundary(self.span.start);
        let line_start = content[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = content[start..].find(['\r', '\n']).map_or(content.len(), |at| start + at);
        let end = content.floor_char_boundary(self.span.end.clamp(start, line_end));
        let from = content.ceil_char_boundary(start.saturating_sub(CONTEXT).max(line_start));

        let before = &content[..line_start];
        let mut text = "\n".repeat(before.lines().count().saturating_sub(1));
        if let Some(previous) = before.lines().next_back() {
            text += &printable(&clipped(previous, 2 * CONTEXT));
            text.push('\n');
        }
        text += &printable(&content[from..start]);
        let marked = text.len();
        text += &printable(&clipped(&content[start..end], CONTEXT));
        let span = marked..text.len();
        text += &printable(&clipped(&content[end..line_end], CONTEXT));
        (text + " ", span)
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{:?}]", self.text.name, self.span)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_says_what_where_and_how_to_mend_it() {
        let place = Place::new("rig.toml", "[hot]\r\nflow = \"dp\"\r\n").span(14..18);
        let report = Error::input("wrong unit").at(&place).help("use nozzles").render(false);
        assert!(report.starts_with("Error: wrong unit"), "{report}");
        for part in ["rig.toml:2:8", "2 │ flow = \"dp\"", "help: use nozzles"] {
            assert!(report.contains(part), "{report}");
        }
    }

    #[test]
    fn a_report_is_short_and_inert_whatever_it_quotes() {
        let line = format!("\u{1b}[2J{}", "é".repeat(100_000));
        let place = Place::new("a\u{7}", line.as_str()).span(1001..90_001);
        let report = Error::input(line).at(&place).render(false);
        assert!(report.chars().count() < 1500);
        assert!(!report.chars().any(|c| c.is_control() && c != '\n'));
    }
}
