//! The C++ back end: headers with the names of Fuchsia's wire bindings, and nothing to compile.
//!
//! They describe types in tables and keep behaviour in templates, so that including them costs
//! little. The runtime is `cpp/include/lib/fidl`.

mod coding;
mod common;
mod handlers;
mod layouts;
mod protocols;
mod services;
mod spelling;

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::code::{Code, emit};
use crate::ir::{Doc, Id, Kind, Library, Program, Protocol};

/// The path and the text of each header of `library`.
pub fn generate(program: &Program, library: &Library) -> Vec<(PathBuf, String)> {
    // The runtime has all that the kernel's library declares.
    if library.name == "zx" {
        return Vec::new();
    }
    let this = Generator { program, library };
    let own = |header: &str| format!("fidl/{}/cpp/{header}.h", library.name);
    let runtime = |header: &str| format!("lib/fidl/cpp/wire/{header}.h");
    let imported = |header: &str| -> Vec<String> {
        let libraries = library.dependencies.iter().filter(|name| *name != "zx");
        libraries.map(|name| format!("fidl/{name}/cpp/{header}.h")).collect()
    };
    let type_includes = [
        vec![own("common_types"), own("markers"), runtime("wire_types")],
        imported("wire_types"),
        this.handle_headers(),
    ];
    let headers: [(&str, Vec<String>, Part<'_>); 8] = [
        ("markers", vec![runtime("internal/transport")], Generator::markers),
        (
            "common_types",
            [vec![runtime("internal/bits"), "zircon/types.h".into()], imported("common_types")]
                .concat(),
            Generator::common_types,
        ),
        ("wire_types", type_includes.concat(), Generator::wire_types),
        (
            "wire_messaging",
            [vec![own("wire_types"), runtime("wire_messaging")], imported("wire_messaging")]
                .concat(),
            Generator::wire_messaging,
        ),
        ("wire", vec![own("wire_messaging")], |_, _| {}),
        // Of the natural bindings there are only the types that they share with the wire ones.
        ("natural_types", vec![own("common_types"), own("markers")], |_, _| {}),
        ("fidl", vec![own("natural_types"), own("wire")], |_, _| {}),
        ("wire_test_base", vec![own("wire")], Generator::test_bases),
    ];
    let write = |(name, includes, part): (&str, Vec<String>, _)| {
        (own(name).into(), this.header(includes, part))
    };
    headers.into_iter().map(write).collect()
}

/// Writes the contents of one header.
type Part<'a> = fn(&Generator<'a>, &mut Code);

/// Writes the headers of one library.
struct Generator<'a> {
    program: &'a Program,
    library: &'a Library,
}

impl<'a> Generator<'a> {
    fn header(&self, includes: Vec<String>, part: Part<'a>) -> String {
        let mut code = Code::default();
        emit!(
            code,
            "// Generated from library {} by `zirconia fidl`. Do not edit.

            #pragma once
            ",
            self.library.name
        );
        for include in BTreeSet::from_iter(includes) {
            emit!(code, "#include <{include}>");
        }
        part(self, &mut code);
        code.finish()
    }

    fn declarations(&self) -> impl Iterator<Item = (Id, &'a Kind)> + Clone {
        let program = self.program;
        self.library.declarations.iter().map(move |id| (*id, &program[*id].kind))
    }

    fn protocols(&self) -> impl Iterator<Item = (Id, &'a Protocol)> {
        self.declarations().filter_map(|(id, kind)| match kind {
            Kind::Protocol(protocol) => Some((id, protocol)),
            _ => None,
        })
    }

    /// Writes `contents` in the library's namespace, or in one within it such as `::wire`.
    fn in_namespace(&self, code: &mut Code, inner: &str, contents: impl FnOnce(&mut Code)) {
        let name = spelling::namespace(&self.library.name) + inner;
        code.add("");
        code.verbatim(&format!("namespace {name} {{"));
        contents(code);
        code.verbatim(&format!("}}  // namespace {name}"));
    }

    fn wire_messaging(&self, code: &mut Code) {
        self.in_namespace(code, "", |code| {
            self.method_markers(code);
            for (id, kind) in self.declarations() {
                match kind {
                    Kind::Protocol(protocol) => self.protocol(code, id, protocol),
                    Kind::Service(members) => self.service(code, id, members),
                    _ => {}
                }
            }
        });
        for (id, protocol) in self.protocols() {
            self.server(code, id, protocol);
            self.event_handlers(code, id, protocol);
        }
    }
}

/// Writes `doc` as line comments, from which no text can break out.
fn write_doc(code: &mut Code, doc: &Doc) {
    let is_bidi = |letter| matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    for line in doc {
        let line = line.replace(|letter: char| letter.is_control() || is_bidi(letter), " ");
        let line = line.trim_end();
        // A backslash at the end, or the trigraph for one, would join the next line to this.
        let guard = if line.ends_with('\\') || line.ends_with("??/") { " //" } else { "" };
        code.verbatim(&format!("//{line}{guard}"));
    }
}
