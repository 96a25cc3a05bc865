//! Showing text that came from another program, and deciding on colour.

use std::borrow::Cow;
use std::env;
use std::fmt::{Display, Write};
use std::io::IsTerminal;

/// `bytes` as text that stays on its line and cannot command a terminal. Nothing is lost: a
/// backslash is doubled, and control characters and invalid UTF-8 become escapes.
pub fn escape(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\\' | '\n' | '\r' | '\t' => text.extend(character.escape_default()),
                '\0'..='\x1f' | '\x7f' => _ = write!(text, "\\x{:02x}", u32::from(character)),
                _ if is_hidden(character) => text.extend(character.escape_unicode()),
                _ => text.push(character),
            }
        }
        chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\x{byte:02x}"));
    }
    text
}

/// Like [`escape`], in quotation marks.
pub fn quote(bytes: &[u8]) -> String {
    format!("\"{}\"", escape(bytes).replace('"', "\\\""))
}

/// `bytes` as a JSON string, which is also safe to print. JSON has no way to say invalid UTF-8, so
/// such a byte becomes the four characters `\xNN`.
pub fn json_string(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\\' => text.extend(['\\', character]),
                _ if is_hidden(character) => {
                    for unit in character.encode_utf16(&mut [0; 2]) {
                        _ = write!(text, "\\u{unit:04x}");
                    }
                }
                _ => text.push(character),
            }
        }
        chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\\\x{byte:02x}"));
    }
    text + "\""
}

/// Such as `1 handle` or `2 processes`.
pub fn count(number: impl Display, noun: &str) -> String {
    match &*number.to_string() {
        "1" => format!("1 {noun}"),
        _ if noun.ends_with('s') => format!("{number} {noun}es"),
        _ => format!("{number} {noun}s"),
    }
}

/// Controls, and the invisible characters that break a line or change its direction.
fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// The values are those of the terminal's "select graphic rendition" command.
#[derive(Clone, Copy)]
pub enum Style {
    Bold = 1,
    Dim = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Blue = 34,
    Magenta = 35,
    Cyan = 36,
}

/// Colours text, or leaves it alone. The default leaves it alone.
#[derive(Clone, Copy, Default)]
pub struct Palette {
    is_coloured: bool,
}

impl Palette {
    /// Colour is for a terminal that has it, unless `NO_COLOR` is set to something.
    pub fn of(stream: &impl IsTerminal) -> Self {
        let is_declined = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = env::var_os("TERM").is_some_and(|name| name == "dumb");
        Self { is_coloured: stream.is_terminal() && !is_declined && !is_dumb }
    }

    pub fn paint(self, style: Style, text: impl Display) -> String {
        if self.is_coloured {
            format!("\x1b[{}m{text}\x1b[0m", style as u8)
        } else {
            text.to_string()
        }
    }
}

/// `text` without what [`Palette::paint`] added.
pub fn unpainted(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once('\x1b') else { return text.into() };
    let after_commands = rest.split('\x1b').filter_map(|part| Some(part.split_once('m')?.1));
    [first].into_iter().chain(after_commands).collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOSTILE: &[u8] = b"a\"\\\n\x1b[2J\x7f\xc2\x9b\xe2\x80\xae\xff\xc3\xa9";

    #[test]
    fn controls_and_invalid_bytes_are_escaped() {
        assert_eq!(escape(HOSTILE), r#"a"\\\n\x1b[2J\x7f\u{9b}\u{202e}\xffé"#);
        assert_eq!(quote(b"\\\""), r#""\\\"""#);
        assert_eq!(json_string(HOSTILE), r#""a\"\\\u000a\u001b[2J\u007f\u009b\u202e\\xffé""#);
    }

    #[test]
    fn paint_comes_off() {
        let painted = Palette { is_coloured: true }.paint(Style::Red, "mm");
        assert_eq!(painted, "\x1b[31mmm\x1b[0m");
        assert_eq!(unpainted(&format!("a{painted}b")), "ammb");
    }
}
