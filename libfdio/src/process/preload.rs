//! Getting this library into a program that was not linked with it, without the program noticing.

#![allow(unsafe_code)]

use rustix::fs::OFlags;

use super::elf::Linking;
use crate::host::{self, environment};
use crate::namespace::path;
use crate::prelude::*;

const VARIABLE: &str = "LD_PRELOAD";

/// What was put in front of `LD_PRELOAD`.
pub struct Addition {
    pub length: usize,
    /// A descriptor of the library's folder, if its path cannot be spelled in the variable.
    pub folder: Option<RawFd>,
}

impl Addition {
    /// Run in the new program, this leaves its environment as its parent meant it to be.
    pub fn undo(&self) {
        let rest = environment::get(VARIABLE).and_then(|value| value.get(self.length..));
        environment::rewrite(VARIABLE, rest.and_then(|rest| rest.strip_prefix(b":")));
        if let Some(folder) = self.folder {
            // SAFETY: the descriptor was passed only for the loader.
            unsafe { rustix::io::close(folder) };
        }
    }
}

fn value_in<'a>(environment: &'a [CString], name: &str) -> Option<&'a [u8]> {
    environment.iter().find_map(|entry| environment::value_of(entry, name))
}

fn needs(linking: &Linking, library: &str) -> bool {
    linking.needed.iter().any(|name| name.starts_with(library.as_bytes()))
}

/// A sanitizer's runtime insists on being loaded first.
fn sanitizers(linking: &Linking) -> impl Iterator<Item = &[u8]> {
    linking.needed.iter().map(Vec::as_slice).filter(|name| {
        [&b"libasan."[..], b"libtsan.", b"libclang_rt."].iter().any(|stem| name.starts_with(stem))
    })
}

/// Whether a program that is linked with our libraries might not find them, as this one did.
pub fn loses_search_path(linking: &Linking, environment: &[CString]) -> bool {
    let is_lost = environment::get("LD_LIBRARY_PATH").is_some()
        && value_in(environment, "LD_LIBRARY_PATH").is_none();
    (is_lost || linking.is_copy) && (needs(linking, "libfdio.") || needs(linking, "libzircon."))
}

/// Whether the program will have this library without help.
pub fn loads_by_itself(linking: &Linking, environment: &[CString]) -> bool {
    let is_ours = |entry: &[u8]| {
        path::names(entry).next_back().is_some_and(|name| name.starts_with(b"libfdio."))
    };
    // A relative entry may mean something else by now, so only an absolute one is trusted.
    let mut preloaded =
        value_in(environment, VARIABLE).unwrap_or_default().split(|byte| b": ".contains(byte));
    if preloaded.any(|entry| entry.starts_with(b"/") && is_ours(entry)) {
        return sanitizers(linking).next().is_none();
    }
    needs(linking, "libfdio.") && !loses_search_path(linking, environment)
}

/// Has the loader bring this library in. `pass` must get a descriptor to the program, and return the
/// number that it will have there.
pub fn add(
    linking: &Linking,
    environment: &mut Vec<CString>,
    pass: impl FnOnce(OwnedFd) -> Result<RawFd>,
) -> Result<Addition> {
    let mut library = host::library_path()?.to_vec();
    let mut folder = None;
    if library.iter().any(|byte| b": $".contains(byte)) {
        let fd = *folder.insert(pass(host::open(path::parent(&library), OFlags::PATH)?)?);
        let name = path::names(host::library_path()?).next_back().unwrap_or_default();
        library = path::join(format!("/proc/self/fd/{fd}").as_bytes(), name);
    }
    // The loader looks for what the program needs before it learns where this library finds it.
    let kernel = linking.needed.iter().find(|name| name.starts_with(b"libzircon."));
    let kernel = kernel
        .filter(|_| loses_search_path(linking, environment))
        .map(|name| path::join(path::parent(&library), name));
    let ours = [Some(&library[..]), kernel.as_deref()];
    let added: Vec<&[u8]> = sanitizers(linking).chain(ours.into_iter().flatten()).collect();
    let mut value = added.join(&b':');
    let length = value.len();

    let position =
        environment.iter().position(|entry| environment::value_of(entry, VARIABLE).is_some());
    if let Some(earlier) = value_in(environment, VARIABLE) {
        value.extend([b":", earlier].concat());
    }
    let entry = host::c_string([VARIABLE.as_bytes(), b"=", &value].concat())?;
    match position {
        Some(position) => environment[position] = entry,
        None => environment.push(entry),
    }
    Ok(Addition { length, folder })
}
