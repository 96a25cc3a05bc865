//! A parser of JSON5 that keeps the place of every key and value, which the published ones drop.

use std::collections::HashSet;

use crate::decl::names::quoted;
use crate::decl::{Origin, Result};

const MAX_DEPTH: usize = 32;

#[derive(Debug)]
pub struct Value {
    pub data: Data,
    pub origin: Origin,
}

#[derive(Debug)]
pub enum Data {
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(String),
    Array(Vec<Value>),
    Object(Vec<Member>),
}

#[derive(Debug)]
pub struct Member {
    pub key: String,
    pub origin: Origin,
    pub value: Value,
}

pub fn parse(text: &str, file: &Origin) -> Result<Value> {
    let rest = text.trim_start_matches('\u{feff}');
    let mut parser = Parser { rest, here: Origin { line: 1, column: 1, ..file.clone() } };
    let value = parser.value(0)?;
    match parser.next_token()? {
        None => Ok(value),
        Some(_) => parser.expected("the end of the file"),
    }
}

struct Parser<'a> {
    rest: &'a str,
    here: Origin,
}

fn ends_line(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '\u{200c}' | '\u{200d}')
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// Takes one character, or both of a CRLF.
    fn advance(&mut self) -> Option<char> {
        let character = self.peek()?;
        let length = if self.rest.starts_with("\r\n") { 2 } else { character.len_utf8() };
        self.rest = &self.rest[length..];
        self.here.column += 1;
        if matches!(character, '\n' | '\r') {
            (self.here.line, self.here.column) = (self.here.line + 1, 1);
        }
        Some(character)
    }

    fn take(&mut self, expected: &str) -> bool {
        let is_next = self.rest.starts_with(expected);
        if is_next {
            expected.chars().for_each(|_| _ = self.advance());
        }
        is_next
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.rest;
        while self.peek().is_some_and(&is_wanted) {
            self.advance();
        }
        &start[..start.len() - self.rest.len()]
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        let found = self.peek().map_or("the end of the file".into(), |it| format!("{it:?}"));
        self.here.fail(format!("expected {what}, but found {found}"))
    }

    /// Passes over blanks and comments, and shows the character after them.
    fn next_token(&mut self) -> Result<Option<char>> {
        loop {
            self.take_while(|it| it.is_whitespace() || it == '\u{feff}');
            if self.take("//") {
                self.take_while(|it| !ends_line(it));
            } else if self.rest.starts_with("/*") {
                let start = self.here.clone();
                self.take("/*");
                while !self.take("*/") {
                    self.advance().ok_or_else(|| start.fault("this comment is never closed"))?;
                }
            } else {
                return Ok(self.peek());
            }
        }
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        let (first, origin) = (self.next_token()?, self.here.clone());
        let data = match first {
            Some('{' | '[') if depth == MAX_DEPTH => {
                return origin.fail(format!("values are nested over {MAX_DEPTH} deep"));
            }
            Some('{') => Data::Object(self.object(depth + 1)?),
            Some('[') => Data::Array(self.sequence("]", |parser| parser.value(depth + 1))?),
            Some('"' | '\'') => Data::Text(self.string()?),
            _ => match self.take_while(|it| is_in_word(it) || "+-.".contains(it)) {
                "" => return self.expected("a value"),
                "null" => Data::Null,
                "true" => Data::Bool(true),
                "false" => Data::Bool(false),
                word => number(word).ok_or_else(|| {
                    origin.fault(format!("{} is no value; a string needs quotes", quoted(word)))
                })?,
            },
        };
        Ok(Value { data, origin })
    }

    /// The items from an opening bracket to `close`.
    fn sequence<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.advance();
        let mut items = Vec::new();
        while self.next_token().map(|_| !self.take(close))? {
            items.push(item(self)?);
            self.next_token()?;
            if !self.take(",") && !self.rest.starts_with(close) {
                return self.expected(&format!("`,` or `{close}`"));
            }
        }
        Ok(items)
    }

    fn object(&mut self, depth: usize) -> Result<Vec<Member>> {
        let members = self.sequence("}", |parser| {
            let (origin, key) = (parser.here.clone(), parser.key()?);
            parser.next_token()?;
            if !parser.take(":") {
                return parser.expected("`:`");
            }
            Ok(Member { key, origin, value: parser.value(depth)? })
        })?;
        let mut keys = HashSet::new();
        match members.iter().find(|member| !keys.insert(&member.key)) {
            Some(again) => again.origin.fail(format!("duplicate key {}", quoted(&again.key))),
            None => Ok(members),
        }
    }

    fn key(&mut self) -> Result<String> {
        match self.peek() {
            Some('"' | '\'') => return self.string(),
            Some(first) if first == '\\' || is_in_word(first) && !first.is_ascii_digit() => {}
            _ => return self.expected("a key or `}`"),
        }
        let mut key = self.take_while(is_in_word).to_owned();
        while self.take("\\u") {
            key.push(self.unicode_escape()?);
            key += self.take_while(is_in_word);
        }
        Ok(key)
    }

    fn string(&mut self) -> Result<String> {
        let (start, quote, mut text) = (self.here.clone(), self.advance(), String::new());
        loop {
            match self.advance() {
                None | Some('\n' | '\r') => return start.fail("this string is never closed"),
                Some('\\') => text.extend(self.escape()?),
                end if end == quote => return Ok(text),
                Some(character) => text.push(character),
            }
        }
    }

    /// What the characters after a backslash stand for.
    fn escape(&mut self) -> Result<Option<char>> {
        Ok(Some(match self.advance().filter(|it| !ends_line(*it)) {
            None => return Ok(None),
            Some('b') => '\u{8}',
            Some('f') => '\u{c}',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('v') => '\u{b}',
            Some('x') => char::from(self.hexadecimal(2)? as u8),
            Some('u') => self.unicode_escape()?,
            Some('0') if !self.peek().is_some_and(|it| it.is_ascii_digit()) => '\0',
            Some('0'..='9') => return self.here.fail("a digit cannot follow a backslash"),
            Some(itself) => itself,
        }))
    }

    fn unicode_escape(&mut self) -> Result<char> {
        let mut units = vec![self.hexadecimal(4)?];
        if (0xd800..0xdc00).contains(&units[0]) && self.take("\\u") {
            units.push(self.hexadecimal(4)?);
        }
        let character = char::decode_utf16(units).next().and_then(Result::ok);
        character.ok_or_else(|| self.here.fault("this escape is half of a surrogate pair"))
    }

    fn hexadecimal(&mut self, digits: usize) -> Result<u16> {
        (0..digits).try_fold(0, |value, _| {
            let Some(digit) = self.peek().and_then(|it| it.to_digit(16)) else {
                return self.expected("a hexadecimal digit");
            };
            self.advance();
            Ok(value << 4 | digit as u16)
        })
    }
}

fn number(word: &str) -> Option<Data> {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    match digits.as_bytes() {
        [b'0', b'x' | b'X', first, ..] if first.is_ascii_hexdigit() => {
            let size = i64::from_str_radix(&digits[2..], 16).ok()?;
            Some(Data::Integer(if word.starts_with('-') { -size } else { size }))
        }
        [b'0', b'0'..=b'9', ..] => None,
        [b'0'..=b'9' | b'.', ..] | b"Infinity" | b"NaN" => {
            word.parse().map(Data::Integer).or_else(|_| word.parse().map(Data::Float)).ok()
        }
        _ => None,
    }
}
