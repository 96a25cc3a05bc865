//! Splits text into tokens. FIDL has no reserved words, so keywords are identifiers here.

use crate::names;
use crate::source::{Result, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Identifier,
    Number,
    Text,
    DocComment,
    Punctuation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

/// The tokens of `text`, of which the last is [`Kind::End`].
pub fn tokenize(file: usize, text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let span = |length| Span { file, start, end: start + length };
        let until = |stop: fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());
        let (kind, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            '/' if rest.starts_with("//") => {
                let is_doc = rest.starts_with("///") && !rest.starts_with("////");
                (is_doc.then_some(Kind::DocComment), until(|letter| letter == '\n'))
            }
            '-' if rest.starts_with("->") => (Some(Kind::Punctuation), 2),
            '-' | '0'..='9' => (Some(Kind::Number), number_length(rest)),
            'a'..='z' | 'A'..='Z' | '_' => {
                let length = until(|letter| !letter.is_ascii_alphanumeric() && letter != '_');
                span(length).require(
                    names::is_identifier(&rest[..length]),
                    "a name cannot start or end with an underscore",
                )?;
                (Some(Kind::Identifier), length)
            }
            '"' => match text_length(rest) {
                Some(length) => (Some(Kind::Text), length),
                None => return span(1).error("this string does not end on its line"),
            },
            _ if "(){}<>@.,;:=|".contains(first) => (Some(Kind::Punctuation), 1),
            '\0' => return span(1).error("unexpected zero byte; save the file as UTF-8"),
            _ => return span(first.len_utf8()).error(format!("unexpected character {first:?}")),
        };
        if let Some(kind) = kind {
            tokens.push(Token { kind, text: &rest[..length], span: span(length) });
        }
        start += length;
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: Span { file, start: end, end } });
    Ok(tokens)
}

/// Takes whatever looks like a number; the checker decides whether it is one.
fn number_length(text: &str) -> usize {
    let continues = |pair: &&[u8]| {
        pair[1].is_ascii_alphanumeric()
            || matches!(pair, [_, b'.' | b'_'] | [b'e' | b'E', b'+' | b'-'])
    };
    1 + text.as_bytes().windows(2).take_while(continues).count()
}

fn text_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    for (index, letter) in text.bytes().enumerate().skip(1) {
        match letter {
            b'\n' => return None,
            b'"' if !escaped => return Some(index + 1),
            _ => escaped = !escaped && letter == b'\\',
        }
    }
    None
}

/// What a string literal stands for.
pub fn unescape(token: Token<'_>) -> Result<String> {
    let mut value = String::new();
    let mut rest = &token.text[1..token.text.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        let Some((letter, length)) = escaped_letter(escape) else {
            let start = token.span.end - escape.len() - 2;
            return Span { start, end: start + 1, ..token.span }
                .error(r#"the escapes are \\, \", \n, \r, \t and \u{HEX}"#);
        };
        value.push(letter);
        rest = &escape[length..];
    }
    Ok(value + rest)
}

/// The character that the text after a backslash stands for, and how many bytes say so.
fn escaped_letter(escape: &str) -> Option<(char, usize)> {
    match escape.chars().next()? {
        letter @ ('\\' | '"') => Some((letter, 1)),
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        _ => {
            let (digits, _) = escape.strip_prefix("u{")?.split_once('}')?;
            let is_hex = digits.len() <= 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
            let code = u32::from_str_radix(digits, 16).ok().filter(|_| is_hex)?;
            Some((char::from_u32(code)?, digits.len() + 3))
        }
    }
}
