//! From a file to its text, however an editor saved it.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::decl::{Origin, Result};

const MAX_MEBIBYTES: u64 = 4;

pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error| format!("cannot read the manifest: {error}");
    // Opening a pipe could take for ever.
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err("a manifest must be a regular file".into());
    }
    let (mut bytes, most) = (Vec::new(), MAX_MEBIBYTES << 20);
    File::open(path)
        .and_then(|it| it.take(most + 1).read_to_end(&mut bytes))
        .map_err(unreadable)?;
    if bytes.len() as u64 > most {
        return Err(format!("the manifest is too large: the limit is {MAX_MEBIBYTES} MiB"));
    }
    Ok(bytes)
}

/// Takes UTF-8, UTF-16 or UTF-32. Without a byte-order mark, the zeros in the first character tell
/// them apart, since a manifest starts with ASCII.
pub fn decode(bytes: &[u8], file: &Origin) -> Result<String> {
    let (width, is_big_endian) = match bytes {
        [0, 0, ..] => (4, true),
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => (4, false),
        [0xfe, 0xff, ..] | [0, _, ..] => (2, true),
        [0xff, 0xfe, ..] | [_, 0, ..] => (2, false),
        _ => (1, false),
    };
    let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes.chunks_exact(width).map(|unit| match is_big_endian {
        true => unit.iter().fold(0, push),
        false => unit.iter().rfold(0, push),
    });
    let mut text = String::with_capacity(bytes.len() / width);
    let mut add = |character: Option<char>| character.map(|it| text.push(it)).is_some();
    let is_valid = match width {
        1 => bytes.utf8_chunks().next().is_none_or(|chunk| {
            text.push_str(chunk.valid());
            chunk.invalid().is_empty()
        }),
        2 => char::decode_utf16(units.map(|unit| unit as u16)).all(|it| add(it.ok())),
        _ => units.map(char::from_u32).all(add),
    };
    if is_valid && bytes.len().is_multiple_of(width) {
        return Ok(text);
    }
    let line = text.split('\n').count() as u32;
    let column = text.chars().rev().take_while(|it| *it != '\n').count() as u32 + 1;
    let cause = format!("the text is not valid UTF-{}; save the file as UTF-8", 8 * width);
    Origin { line, column, ..file.clone() }.fail(cause)
}
