//! The FIDL compiler.
//!
//! [`compile`] parses the files ([`syntax`]), drops what the chosen API levels lack
//! ([`availability`]) and checks the rest ([`check`]) into the intermediate form of [`ir`], from
//! which the back ends write bindings.

mod availability;
mod bundled;
mod check;
mod code;
pub mod cpp;
pub mod ir;
mod names;
pub mod rust;
mod source;
mod syntax;

pub use availability::ApiLevels;
pub use bundled::bundled_libraries;
pub use source::{Error, Source};

use source::Diagnostic;
use syntax::ast;

/// Compiles `sources`, which may belong to several libraries and come in any order.
///
/// A library that they use and do not define is taken from the bundled ones.
pub fn compile(mut sources: Vec<Source>, levels: &ApiLevels) -> Result<ir::Program, Error> {
    let given = sources.len();
    let compiled = parse_with_dependencies(&mut sources).and_then(|mut files| {
        availability::select(&mut files, levels)?;
        check::check(&files, given)
    });
    compiled.map_err(|diagnostic| diagnostic.render(&sources))
}

/// Parses `sources`, and appends the bundled libraries that they need.
fn parse_with_dependencies(sources: &mut Vec<Source>) -> Result<Vec<ast::File>, Diagnostic> {
    let mut files: Vec<ast::File> = Vec::new();
    loop {
        for (index, source) in sources.iter().enumerate().skip(files.len()) {
            files.push(syntax::parse(index, source.text())?);
        }
        let missing = files
            .iter()
            .flat_map(|file| &file.imports)
            .find(|import| files.iter().all(|file| file.library.text != import.library.text));
        let Some(ast::Import { library, .. }) = missing else { return Ok(files) };
        let bundled = Source::bundled(&library.text);
        if bundled.is_empty() {
            return library.span.error(format!(
                "library `{}` is not bundled, and none of the files given defines it",
                library.text
            ));
        }
        sources.extend(bundled);
    }
}
