//! Getting the installed libraries into programs that were not linked with it.

use std::env;
use std::error::Error;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use crate::prefix;

/// The entries to put first in the loader's lists, by the name of each list's variable.
pub fn entries(name: &str) -> Result<Vec<(&'static str, OsString)>, Box<dyn Error>> {
    let soname = format!("{name}.so.1");
    let installed = prefix::find()?.join("lib");
    // Where Cargo leaves it.
    let built = env::current_exe()?.with_file_name("deps");
    let folder = if built.join(&soname).is_file() { built } else { installed };
    let library = folder.join(&soname);
    if !library.is_file() {
        return Err(format!("{} is missing from this installation", library.display()).into());
    }
    // The loader has no quoting. It splits the preloads at spaces and colons, and its search path
    // at colons and semicolons.
    let has =
        |separators: &[u8]| folder.as_os_str().as_bytes().iter().any(|it| separators.contains(it));
    if !has(b" :") {
        Ok(vec![("LD_PRELOAD", library.into())])
    } else if !has(b";:") {
        Ok(vec![("LD_PRELOAD", soname.into()), ("LD_LIBRARY_PATH", folder.into())])
    } else {
        let advice = "move the installation to a path without colons and semicolons";
        Err(format!("the loader cannot preload {}: {advice}", library.display()).into())
    }
}

/// The list that `variable` holds, with `entry` first unless it is there already.
pub fn prepend(variable: &str, entry: &OsStr) -> OsString {
    match env::var_os(variable).filter(|rest| !rest.is_empty()) {
        None => entry.into(),
        Some(rest) if env::split_paths(&rest).any(|other| other == entry) => rest,
        Some(rest) => [entry, &rest].join(OsStr::new(":")),
    }
}
