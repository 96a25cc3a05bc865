//! Names and paths, and how those that are not UTF-8 travel in FIDL's strings.

use std::borrow::Cow;
use std::collections::VecDeque;

use crate::prelude::*;

/// A byte from 0x80 up is escaped as this private-use code point plus its value.
const ESCAPE_BASE: u32 = 0x10_FF00;

fn escaped_byte(character: char) -> Option<u8> {
    let byte = u8::try_from(u32::from(character).checked_sub(ESCAPE_BASE)?).ok()?;
    (!byte.is_ascii()).then_some(byte)
}

/// The string that names `bytes` in a request. Ordinary text stands for itself.
pub fn escape(bytes: &[u8]) -> Cow<'_, str> {
    let is_plain = |text: &&str| text.is_ascii() || text.chars().all(|c| escaped_byte(c).is_none());
    if let Some(text) = str::from_utf8(bytes).ok().filter(is_plain) {
        return text.into();
    }
    let stand_in = |byte: u8| char::from_u32(ESCAPE_BASE + u32::from(byte));
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match escaped_byte(character) {
                Some(_) => text.extend(character.to_string().bytes().filter_map(stand_in)),
                None => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().copied().filter_map(stand_in));
    }
    text.into()
}

fn unescape(text: &str) -> Vec<u8> {
    if text.is_ascii() {
        return text.into();
    }
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match escaped_byte(character) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// The name of one entry: neither empty, `.` nor `..`, and without `/` or NUL.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name(Rc<[u8]>);

impl Name {
    /// Fails with `BAD_PATH` if the name is too long, and otherwise with `INVALID_ARGS`.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_bytes(&unescape(text))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        require(!matches!(bytes, b"" | b"." | b".."), Status::INVALID_ARGS)?;
        require(!bytes.contains(&b'/') && !bytes.contains(&0), Status::INVALID_ARGS)?;
        require(bytes.len() as u64 <= fio::MAX_NAME_LENGTH, Status::BAD_PATH)?;
        Ok(Self(bytes.into()))
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

/// The way from a directory down to a node. It has no names if that is the directory itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub names: VecDeque<Name>,
    /// It was written with a slash at the end.
    pub is_directory: bool,
}

impl Path {
    /// A slash at the start means nothing.
    pub fn parse(text: &str) -> Result<Self> {
        if matches!(text, "." | "./" | "/") {
            return Ok(Self::default());
        }
        let text = text.strip_prefix('/').unwrap_or(text);
        let names = text.strip_suffix('/').unwrap_or(text).split('/').map(Name::parse);
        Ok(Self { names: names.collect::<Result<_>>()?, is_directory: text.ends_with('/') })
    }

    pub fn to_text(&self) -> String {
        let names: Vec<_> = self.names.iter().map(|name| escape(name.as_bytes())).collect();
        match (names.is_empty(), self.is_directory) {
            (true, _) => ".".into(),
            (false, true) => names.join("/") + "/",
            (false, false) => names.join("/"),
        }
    }
}
