//! Holds the committed headers against those that `build.rs` has just generated.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The generated headers below `folder`, by their paths from `root`.
fn generated_headers(root: &Path, folder: &Path, found: &mut BTreeMap<PathBuf, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            generated_headers(root, &path, found);
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        if text.starts_with("// Generated from ") {
            found.insert(path.strip_prefix(root).unwrap().to_owned(), text);
        }
    }
}

/// With `UPDATE_HEADERS` set, as by `make headers`, it rewrites the committed ones instead.
#[test]
fn committed_headers_are_up_to_date() {
    let include = Path::new(env!("CARGO_MANIFEST_DIR")).join("include");
    let [fresh, committed] = [&Path::new(env!("OUT_DIR")).join("include"), &include].map(|root| {
        let mut found = BTreeMap::new();
        generated_headers(root, root, &mut found);
        found
    });
    assert!(fresh.contains_key(Path::new("zircon/syscalls.h")));
    let mut stale: Vec<&PathBuf> = fresh.keys().chain(committed.keys()).collect();
    stale.retain(|header| fresh.get(*header) != committed.get(*header));
    stale.sort();
    stale.dedup();

    if env::var_os("UPDATE_HEADERS").is_none() {
        return assert!(stale.is_empty(), "run `make headers` to refresh {stale:?}");
    }
    for header in stale {
        let path = include.join(header);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fresh
            .get(header)
            .map_or_else(|| fs::remove_file(&path), |text| fs::write(&path, text))
            .unwrap();
    }
}
