//! Source files, places in them, and errors that point at those places.

use std::fmt;
use std::path::Path;

use annotate_snippets::{Level, Renderer, Snippet};

/// The text of one `.fidl` file.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    /// Takes `text` as the file `name`. A byte-order mark and the style of line ends do not count.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Self { name: name.into(), text }
    }

    /// Reads a file in UTF-8, or in UTF-16 with a byte-order mark.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let bytes = std::fs::read(path)
            .map_err(|error| Error(format!("error: cannot read {name}: {error}")))?;
        match decode(&bytes) {
            Ok(text) => Ok(Self::new(name, &text)),
            Err(lossy) => {
                let source = Self::new(name, &lossy);
                let start = source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
                let message = "this is not UTF-8; save the file as UTF-8".to_owned();
                let span = Span { file: 0, start, end: start };
                Err(Diagnostic { span, message }.render(&[source]))
            }
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}

/// The text, or as much of it as can be made out.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes.to_vec())
                .map_err(|_| String::from_utf8_lossy(bytes).into_owned());
        }
    };
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16(&units).map_err(|_| String::from_utf16_lossy(&units))
}

/// A range of bytes in one of the files being compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn error<T>(self, message: impl Into<String>) -> Result<T> {
        Err(Diagnostic { span: self, message: message.into() })
    }

    /// Fails here with `message` unless `holds`.
    pub fn require(self, holds: bool, message: impl Into<String>) -> Result<()> {
        if holds { Ok(()) } else { self.error(message) }
    }
}

pub(crate) type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// A fault in the input, not yet put into words for the user.
#[derive(Debug)]
pub(crate) struct Diagnostic {
    span: Span,
    message: String,
}

impl Diagnostic {
    pub fn render(&self, sources: &[Source]) -> Error {
        let Span { file, start, end } = self.span;
        let Source { name, text } = &sources[file];
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let shown = |offset: usize| printable(&text[..offset]).len();
        let caret = Level::Error.span(shown(start)..shown(end.min(line_end)));
        let [name, text, title] = [name, text, &self.message].map(|it| printable(it));
        let snippet = Snippet::source(&text).origin(&name).fold(true).annotation(caret);
        let message = Level::Error.title(&title).snippet(snippet);
        // The renderer can panic when it shortens a line that has tabs.
        Error(Renderer::plain().term_width(usize::MAX / 2).render(message).to_string())
    }
}

/// `text` without what a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() && !matches!(it, '\n' | '\t'), "\u{fffd}")
}

/// Why compiling failed. It displays as the message, the file and line, and the line with a caret.
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
