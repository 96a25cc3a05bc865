//! From text to a syntax tree.

pub mod ast;
mod cursor;
mod lexer;
mod parser;

pub use cursor::MAX_NESTING;

use crate::source::Result;

/// Parses `text`, the source numbered `file`.
pub fn parse(file: usize, text: &str) -> Result<ast::File> {
    cursor::Cursor::new(lexer::tokenize(file, text)?).file()
}
