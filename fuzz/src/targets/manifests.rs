//! Component manifests: as source, with includes and routes, and as stored.
//!
//! A source input is the files of a package. Each starts with a line that has its name and those of
//! the files that it includes. That list is the only one, so that no input reads the host's files.

use std::fs;
use std::path::Path;

use component::decl::{Component, Fault};
use component::model::Router;
use component::packages::{self, Packages, SearchPaths};
use component::survey::Survey;
use component::{manifest, url};
use proc_macro2::{TokenStream, TokenTree};

use super::text::{self, NEXT_FILE};
use super::{Scratch, Target, project_files};

pub const SOURCES: Target = Target {
    name: "manifest_sources",
    seeds: source_seeds,
    run: run_sources,
    most_mebibytes: 1024,
    brief_runs: 1500,
};

pub const STORED: Target = Target {
    name: "manifest_stored",
    seeds: stored_seeds,
    run: run_stored,
    most_mebibytes: 16,
    brief_runs: 2000,
};

const MOST_FILES: usize = 80;

const GROWING: [&str; 5] = [
    "~9:m$ m% m9\nuse: [{ protocol: 'p$' }] }\u{c}~m9\nprogram: { runner: 'elf', binary: 'b' } }",
    "~9:m$\nchildren: [{ name: 'c', url: '#m%' }], expose: [{ protocol: 'p', from: '#c' }] }\u{c}~",
    "m\nchildren: [~9:{ name: 'c$', url: '#n' },~], offer: [~8:{ service: 's', from: '#c$', to: '#c%' },~] }
    \u{c}n\nuse: [{ service: 's' }], expose: [{ service: 's', from: 'self' }], capabilities: [{ service: 's' }] }",
    "m\nfacets: { a: ~9:[~1e3, -0x1f, '\\u00e9\\x41\\n', null~9:]~ } /* é */ }",
    "m\nchildren: [{ name: 'a', url: 'fuchsia-pkg://host/package#m%2Ecm' }] }",
];

/// The manifests of the component manager's tests: those of one test together, and each alone.
fn source_seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::from_iter(GROWING.map(String::from));
    for source in project_files("component/tests/pure", "rs") {
        for item in source.parse::<TokenStream>().unwrap() {
            let mut files = Vec::new();
            find_manifests(item, &mut None, &mut files);
            seeds.extend((files.len() > 1).then(|| files.join(NEXT_FILE)));
            seeds.extend(files);
        }
    }
    seeds.into_iter().map(String::into_bytes).collect()
}

/// A manifest is a string that starts with a brace. The string before it may be its name.
fn find_manifests(tree: TokenTree, name: &mut Option<String>, files: &mut Vec<String>) {
    match tree {
        TokenTree::Group(group) => {
            group.stream().into_iter().for_each(|inner| find_manifests(inner, name, files));
        }
        TokenTree::Literal(literal) => {
            let syn::Lit::Str(text) = syn::Lit::new(literal) else { return };
            match text.value().strip_prefix('{') {
                Some(body) => files.push(format!("{}\n{body}", name.take().unwrap_or("m".into()))),
                None => *name = Some(text.value()).filter(|it| is_name(it)),
            }
        }
        _ => {}
    }
}

fn is_name(word: &str) -> bool {
    word.len() < 32
        && word.starts_with(|it: char| it.is_ascii_alphabetic())
        && word.chars().all(|it| it.is_ascii_alphanumeric() || it == '.')
}

fn stored_seeds() -> Vec<Vec<u8>> {
    let stored = |seed: Vec<u8>| {
        let text = format!("{{{}", text::expand(&seed).split_once('\n')?.1);
        let text = Some(text).filter(|it| !it.contains("include"))?;
        Some(manifest::store(&manifest::compile(&text, "m.cml".as_ref()).ok()?).ok()?[8..].to_vec())
    };
    source_seeds().into_iter().filter_map(stored).collect()
}

fn run_sources(input: &[u8], scratch: &Scratch) -> bool {
    let package = scratch.emptied("package");
    let paths = Vec::from_iter(write_files(input, &package).iter().map(|it| package.join(it)));
    let mut is_confined = true;
    let mut loaded = Vec::new();
    for path in &paths {
        let component = manifest::load(path, &[]).inspect_err(check_fault);
        if let Ok(component) = &component {
            check_storing(component, scratch);
            is_confined &= component.children.iter().all(|child| stays_in_packages(&child.url));
        }
        loaded.push(component.is_ok());
    }
    let is_valid = loaded.first() == Some(&true);
    if is_valid && is_confined {
        survey(&paths[0], &package);
    }
    is_valid
}

/// Returns their names. The first byte of a line of names that is a digit picks another encoding.
fn write_files(input: &[u8], package: &Path) -> Vec<String> {
    let text = text::expand(input);
    let files = text.split(NEXT_FILE).filter_map(|file| file.split_once('\n')).take(MOST_FILES);
    let words =
        |line: &str| Vec::from_iter(line.split(' ').filter(|it| is_name(it)).map(Into::into));
    let files: Vec<(Vec<String>, _, _)> =
        files.map(|(line, body)| (words(line), line.bytes().next(), body)).collect();
    let names = Vec::from_iter(files.iter().filter_map(|(words, ..)| words.first().cloned()));
    for (words, encoding, body) in &files {
        let Some((name, included)) = words.split_first() else { continue };
        let included = Vec::from_iter(included.iter().filter(|it| names.contains(it)));
        let text = format!("{{include: {included:?},\n{body}");
        let mut bytes: Vec<u8> = match encoding {
            Some(b'1') => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Some(b'2') => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Some(b'3') => text.chars().flat_map(|it| u32::from(it).to_be_bytes()).collect(),
            _ => text.into(),
        };
        // What is not text can come only at the end, where it cannot hide the list.
        bytes.extend(input.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid()));
        fs::write(package.join(name), bytes).unwrap();
    }
    names
}

/// A path or a `file` URL may lead anywhere on the host, by design.
fn stays_in_packages(address: &str) -> bool {
    address.starts_with('#') || url::scheme(address).is_some_and(|scheme| scheme != "file")
}

fn survey(root: &Path, package: &Path) {
    let search = SearchPaths { packages: vec![package.with_file_name("")], includes: vec![] };
    let address = format!("{}#{}", packages::url_of(package).unwrap(), file_name(root));
    let Ok(mut survey) = Survey::of(address, &mut Packages::new(search)).inspect_err(check_fault)
    else {
        return;
    };
    // A few manifests can declare a vast tree.
    if survey.instances.len() > 500 {
        return;
    }
    for resolved in survey.instances.iter().filter_map(|it| it.resolved_url()) {
        let resource = url::unescape(url::split(resolved).1.unwrap());
        assert!(package.join(resource).canonicalize().unwrap().starts_with(package), "{resolved}");
    }
    survey.trace_routes(&Router::default());
    survey.findings.iter().for_each(|finding| check_message(&finding.to_string()));
    let broken = survey.routes.iter().filter(|traced| traced.route.is_none()).count();
    assert!(broken <= survey.findings.len(), "a broken route is not reported");

    let mut graph = Vec::new();
    survey.write_dot(&mut graph).unwrap();
    for line in String::from_utf8(graph).unwrap().lines() {
        let quotes = line.replace("\\\\", "").replace("\\\"", "").matches('"').count();
        assert!(quotes % 2 == 0, "a name breaks out of its string: {line}");
    }
}

fn file_name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

fn run_stored(input: &[u8], scratch: &Scratch) -> bool {
    let path = scratch.at("input.cm");
    fs::write(&path, [&[0, 1, 2, 0, 0, 0, 0, 0], input].concat()).unwrap();
    let loaded = manifest::load(&path, &[]).inspect_err(check_fault);
    loaded.map(|component| check_storing(&component, scratch)).is_ok()
}

/// What is valid can be stored, and comes back the same.
fn check_storing(component: &Component, scratch: &Scratch) {
    let (path, stored) = (scratch.at("again.cm"), manifest::store(component).unwrap());
    fs::write(&path, &stored).unwrap();
    let again = manifest::load(&path, &[]).unwrap_or_else(|fault| panic!("{fault}"));
    assert!(manifest::store(&again).unwrap() == stored, "{component:?}\n{again:?}");
}

fn check_fault(fault: &Fault) {
    check_message(&fault.to_string());
}

fn check_message(message: &str) {
    assert!(!message.contains(char::is_control), "this is not one plain line: {message:?}");
}
