//! The decoder of `zirconia trace`, which is part of the command, and what it needs from there.

#[path = "../../../src/trace/payload.rs"]
mod payload;
#[path = "../../../src/terminal.rs"]
#[allow(dead_code, reason = "the rest is for the command")]
pub mod terminal;

use ::fidl_compiler::ir::{Id, Program};

pub mod names {
    pub fn status(status: i32) -> i32 {
        status
    }
}

mod call {
    pub fn integer(bytes: &[u8]) -> u64 {
        bytes.iter().take(8).rfold(0, |value, &byte| value << 8 | u64::from(byte))
    }
}

mod values {
    pub fn bytes(bytes: &[u8], _size: usize, most: usize) -> String {
        format!("{:x?}", &bytes[..bytes.len().min(most)])
    }

    pub fn hex(number: u64) -> String {
        format!("{number:#x}")
    }
}

#[derive(Clone, Copy)]
struct Limits {
    message: usize,
    string: usize,
    bytes: usize,
    elements: usize,
}

/// Why the tracer calls the value malformed, if it does. What it shows is one short, plain line.
pub fn fault(program: &Program, layout: Id, bytes: &[u8], handles: usize) -> Option<&'static str> {
    let limits = Limits { message: 200, string: 5, bytes: 4, elements: 1 };
    let shown = payload::decode(program, Some(layout), bytes, &vec!["h".into(); handles], limits);
    for text in shown.iter() {
        assert!(!text.contains(char::is_control) && text.chars().count() <= limits.message + 3);
    }
    shown.err()
}
