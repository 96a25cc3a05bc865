//! FIDL source, through the compiler and both of its back ends.

use std::path::Component;

use ::fidl_compiler::ir::{Kind, Program};
use ::fidl_compiler::{ApiLevels, Source, bundled_libraries, compile, cpp, rust};

use super::text::{self, NEXT_FILE};
use super::{Scratch, Target, project_files};

pub const TARGET: Target =
    Target { name: "fidl_compiler", seeds, run, most_mebibytes: 512, brief_runs: 1500 };

const GROWING: [&str; 8] = [
    "library x; type O = enum { A = 1; }; resource_definition H { properties { subtype O; }; }; alias B = H:A;",
    "library x; alias A0 = bool; ~9:alias A% = vector<A$>;~",
    "library x; alias A = ~9:array<~bool~9:, 1>~; type S = struct { a A; };",
    "library x; ~9:const A$ uint32 = A% | $;~ const A9 uint32 = 1;",
    "library x; type S0 = struct {}; ~9:type S% = struct { a S$; b box<S0>; };~",
    "library x; protocol P0 {}; ~9:protocol P% { compose P$; M$() -> (); };~",
    "library x; type E = enum { ~9:M$ = $;~ }; ~9:const C$ E = E.M$;~",
    "library l0; ~9:\u{c}library l%; using l$;~",
];

const VERSIONED: &str = r#"@available(platform="x", added=1) library x.y;
    type T = strict(removed=2) flexible(added=2) union {
        @available(replaced=2, renamed="b") 1: a bool; @available(added=2) 1: b bool; };
    @available(added=2, deprecated=3, removed=NEXT, note="") protocol P { -> E(T); };"#;

fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::from_iter(GROWING.into_iter().chain([VERSIONED]).map(String::from));
    seeds.extend(project_files("fidl/tests/libraries", "fidl"));
    for library in bundled_libraries() {
        let files = project_files(&format!("fidl/libraries/{library}"), "fidl").join(NEXT_FILE);
        seeds.extend(Some(files).filter(|text| text.len() < 4096));
    }
    for line in include_str!("../../../fidl/tests/errors.txt").lines() {
        let Some((case, _)) = line.split_once(" => ") else { continue };
        let import = if case.contains("zx.") { "using zx; " } else { "" };
        let start = if case.contains("library") { "" } else { &format!("library x; {import}") };
        seeds.push(format!("{start}{}", case.replace('^', "")));
    }
    seeds.into_iter().map(String::into_bytes).collect()
}

fn run(input: &[u8], _: &Scratch) -> bool {
    let sources = text::expand(input);
    let sources = sources.split(NEXT_FILE).map(|text| Source::new("input.fidl", text));
    let mut levels = ApiLevels::default();
    levels.select("x:1,2").unwrap();
    match compile(sources.collect(), &levels) {
        Ok(program) => {
            check_layouts(&program);
            // Each protocol repeats all that it composes, so the bindings can be vast.
            if count_methods(&program) < 500 {
                check_rust(&program);
                check_cpp(&program);
            }
            true
        }
        Err(error) => {
            let message = error.to_string();
            assert!(message.starts_with("error: "), "{message}");
            let is_obeyed = |it: char| it.is_control() && !matches!(it, '\n' | '\t');
            assert!(!message.contains(is_obeyed), "a terminal would obey this: {message:?}");
            false
        }
    }
}

fn count_methods(program: &Program) -> usize {
    let declarations = program.libraries.iter().flat_map(|library| &library.declarations);
    let count = |kind: &Kind| if let Kind::Protocol(it) = kind { it.methods.len() } else { 0 };
    declarations.map(|id| count(&program[*id].kind)).sum()
}

/// The members of a struct are aligned, apart and inside it.
fn check_layouts(program: &Program) {
    for id in program.libraries.iter().flat_map(|library| &library.declarations) {
        let (declaration, mut end) = (&program[*id], 0);
        let Kind::Struct(record) = &declaration.kind else { continue };
        for member in &record.members {
            let shape = program.shape(&member.ty);
            assert!(member.offset >= end && member.offset.is_multiple_of(shape.alignment));
            end = member.offset + shape.size;
        }
        let shape = declaration.shape;
        assert!(end <= shape.size && shape.size.is_multiple_of(shape.alignment));
    }
}

/// Whatever the names and texts are, the bindings parse, and are one module for each library.
fn check_rust(program: &Program) {
    let code = rust::generate(program);
    // The parser is slow, and large bindings are the bundled ones or say one thing many times.
    if code.len() < 48 << 10 {
        let file = syn::parse_file(&code).unwrap_or_else(|error| panic!("{error}\n{code}"));
        assert_eq!(file.items.len(), program.libraries.len());
    }
}

/// The headers stay in their folder, and no text has broken out of its string or comment.
fn check_cpp(program: &Program) {
    for library in program.libraries.iter().filter(|library| library.is_given) {
        for (path, code) in cpp::generate(program, library) {
            assert!(path.components().all(|name| matches!(name, Component::Normal(_))));
            let mut open = Vec::new();
            code.lines().for_each(|line| match_brackets(line, &mut open));
            assert_eq!(open, [], "{code}");
        }
    }
}

fn match_brackets(line: &str, open: &mut Vec<u8>) {
    assert!(!line.ends_with('\\') && !line.contains(['\r', '\0']), "{line:?}");
    let (mut rest, mut is_quoted) = (line.as_bytes(), false);
    while let Some(&byte) = rest.split_off_first() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'\\' if is_quoted => rest = &rest[1..],
            _ if is_quoted => {}
            b'/' if rest.starts_with(b"/") => break,
            b'(' => open.push(b')'),
            b'{' => open.push(b'}'),
            b')' | b'}' => assert_eq!(open.pop(), Some(byte), "{line}"),
            _ => {}
        }
    }
    assert!(!is_quoted, "{line}");
}
