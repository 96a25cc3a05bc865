//! One module, and the header that it stands for.

use std::fs;
use std::path::Path;

use cbindgen::ir::{Item, ItemContainer};
use cbindgen::{Bindings, Builder, Config, DocumentationStyle, Language, SortKey, Style};

use super::{Result, declarations};

const MARKER: &str = "// cbindgen:declarations\n";

pub struct Unit {
    /// The path that programs include.
    pub header: String,
    pub bindings: Bindings,
    preamble: String,
    hand_written: String,
}

impl Unit {
    /// Runs cbindgen on `module`, unless it names no header.
    pub fn load(module: &Path, scratch: &Path) -> Result<Option<Self>> {
        let source = fs::read_to_string(module)?;
        let title = source.strip_prefix("//! `<").and_then(|rest| rest.split_once(">`: "));
        let Some((header, rest)) = title else { return Ok(None) };

        // cbindgen would follow `mod` lines, but each submodule has a header of its own.
        let is_own = |line: &&str| !line.trim_start_matches("pub ").starts_with("mod ");
        let alone = scratch.join("unit.rs");
        fs::write(&alone, source.lines().filter(is_own).collect::<Vec<&str>>().join("\n"))?;
        let bindings = Builder::new().with_config(config(&source)).with_src(alone).generate()?;

        let summary = rest.lines().next().unwrap_or_default();
        let origin = module.strip_prefix(".").unwrap_or(module).display();
        let preamble =
            format!("// Generated from {origin}; do not edit.\n//\n// <{header}>: {summary}");
        let fragment = module.with_extension("h");
        let hand_written =
            if fragment.exists() { fs::read_to_string(fragment)? } else { String::new() };
        Ok(Some(Self { header: header.to_owned(), bindings, preamble, hand_written }))
    }

    pub fn render(&self) -> Result<String> {
        let mut generated: Vec<u8> = Vec::new();
        self.bindings.write(&mut generated);
        let items = self.bindings.items.iter().map(ItemContainer::deref);
        let anonymous: Vec<&str> = items
            .filter(|item| item.annotations().bool("anonymous") == Some(true))
            .map(Item::export_name)
            .collect();
        let declarations =
            declarations::in_upstream_style(&String::from_utf8(generated)?, &anonymous);

        let (head, tail) = self
            .hand_written
            .split_once(MARKER)
            .unwrap_or(("#include <zircon/types.h>", &self.hand_written));
        let guard = self.header.to_uppercase().replace(['/', '.', '-'], "_") + "_";
        let sections: [&str; 9] = [
            &self.preamble,
            &format!("#ifndef {guard}\n#define {guard}"),
            "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n#include <zircon/compiler.h>",
            head.trim(),
            "__BEGIN_CDECLS",
            &declarations,
            "__END_CDECLS",
            tail.trim(),
            &format!("#endif  // {guard}\n"),
        ];
        Ok(sections.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n\n"))
    }
}

fn config(source: &str) -> Config {
    let mut config = Config {
        language: Language::C,
        style: Style::Type,
        documentation_style: DocumentationStyle::C99,
        sort_by: SortKey::None,
        no_includes: true,
        usize_is_size_t: true,
        ..Config::default()
    };
    config.layout.aligned_n = Some("__ALIGNED".to_owned());
    config.function.no_return = Some("__NO_RETURN".to_owned());
    // Unasked, cbindgen writes only the types that a function of the same unit uses.
    config.export.include = source.lines().filter_map(declared_type).map(str::to_owned).collect();
    config
}

fn declared_type(line: &str) -> Option<&str> {
    let rest = ["pub struct ", "pub union ", "pub type ", "pub enum "]
        .iter()
        .find_map(|keyword| line.strip_prefix(keyword))?;
    rest.split([' ', '(', ';']).next()
}
