//! The compiler of manifests: `.cml` files in, a [`Component`] out.

mod clause;
mod includes;
mod json5;
mod older;
mod routes;
mod sections;
mod text;

use std::path::{Path, PathBuf};

use fidl_bindings::fuchsia_sys2 as fsys;

use crate::decl::{Component, Origin, Result};

/// What FIDL puts before a value that it stores: its magic number, and the wire format's version.
const STORED_HEADER: [u8; 8] = [0, 1, 2, 0, 0, 0, 0, 0];

/// Reads a manifest: source text, or what [`store`] made.
pub fn load(path: &Path, include_paths: &[PathBuf]) -> Result<Component> {
    let origin = origin_of(path);
    let bytes = origin.locate(text::read(path))?;
    let Some(body) = bytes.strip_prefix(&STORED_HEADER) else {
        let document = json5::parse(&text::decode(&bytes, &origin)?, &origin)?;
        return compile_documents(&includes::gather(path, document, include_paths)?);
    };
    let decl = fidl::wire::decode::<fsys::ComponentDecl>(body, &mut Vec::new())
        .map_err(|error| origin.fault(format!("this is no compiled manifest: {error}")))?;
    Component::from_fidl(decl).map_err(|fault| origin.fault(fault.cause))
}

/// Compiles the text of a manifest as if it stood at `path`.
pub fn compile(text: &str, path: &Path) -> Result<Component> {
    compile_documents(&includes::gather(path, json5::parse(text, &origin_of(path))?, &[])?)
}

/// The contents of a `.cm` file: the `ComponentDecl`, as FIDL stores it.
pub fn store(component: &Component) -> fidl::Result<Vec<u8>> {
    let (body, _) = fidl::wire::encode::<fsys::ComponentDecl>(component.to_fidl())?;
    Ok([&STORED_HEADER[..], &body].concat())
}

/// The file at `path`, by the name that is shortest from the working directory.
pub fn origin_of(path: &Path) -> Origin {
    let here = std::env::current_dir().ok().filter(|here| here.parent().is_some());
    let below = here.and_then(|here| path.strip_prefix(here).ok());
    let shown = below.filter(|it| it.file_name().is_some()).unwrap_or(path);
    // A URL can spell any byte, and a terminal must not obey it.
    let shown = shown.to_string_lossy().replace(char::is_control, "\u{fffd}");
    Origin { file: Some(shown.into()), line: 0, column: 0 }
}

fn compile_documents(documents: &[json5::Value]) -> Result<Component> {
    Component::new(sections::lower(documents)?)
}
