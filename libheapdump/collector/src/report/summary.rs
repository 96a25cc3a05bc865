//! The total and the top allocation sites, for a terminal.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::Path;

use super::{percent, printable};
use crate::profile::{Amount, Profile};
use crate::symbols::Line;

/// A site is the first frame that is more than a way of calling the allocator.
const WRAPPERS: [&str; 6] = ["malloc", "calloc", "realloc", "strdup", "strndup", "memdup"];
/// What they are called inside glibc, and in programs that die when memory runs out.
const ALIASES: [&str; 5] = ["", "__", "__GI___", "x", "g_"];
/// The operators `new`, and the standard libraries of C++ and Rust.
const WRAPPER_SYMBOLS: [&str; 9] =
    ["_Znw", "_Zna", "_ZSt", "_ZNSt", "_ZNKSt", "_ZNSa", "_ZN9__gnu_cxx", "__rust_", "__rdl_"];
const WRAPPER_MODULES: [&str; 5] = ["alloc::", "<alloc::", "core::", "hashbrown::", "__rustc::"];
const WRAPPER_FOLDERS: [&str; 2] = ["/include/c++/", "/rustc/"];

pub fn render(profile: &Profile, path: &Path, top: usize) -> String {
    let total = profile.total();
    let mut text = format!("zirconia: {}: {total}\n", path.display());
    if let Some(warning) = profile.warning() {
        text += &format!("zirconia: warning: {warning}\n");
    }
    if top == 0 || profile.samples.is_empty() {
        return text;
    }
    text += &format!("{:>12} {:>9} {:>6}  site\n", "bytes", "blocks", "share");
    for (site, Amount { bytes, blocks }) in sites(profile).into_iter().take(top) {
        let share = percent(bytes, total.bytes);
        text += &format!("{bytes:>12} {blocks:>9} {share:>5.1}%  {}\n", printable(&describe(site)));
    }
    text
}

/// The largest first.
fn sites(profile: &Profile) -> Vec<(&Line, Amount)> {
    let mut sites = HashMap::<&Line, Amount>::new();
    for sample in &profile.samples {
        let site = profile.frames(sample).find(|line| !is_wrapper(line));
        if let Some(site) = site.or_else(|| profile.frames(sample).next()) {
            sites.entry(site).or_default().add(sample.amount);
        }
    }
    let mut sites = Vec::from_iter(sites);
    sites.sort_unstable_by_key(|&(site, amount)| (Reverse(amount), site));
    sites
}

fn is_wrapper(line: &Line) -> bool {
    ALIASES.iter().filter_map(|it| line.symbol.strip_prefix(it)).any(|it| WRAPPERS.contains(&it))
        || WRAPPER_SYMBOLS.iter().any(|prefix| line.symbol.starts_with(prefix))
        || WRAPPER_MODULES.iter().any(|prefix| line.function.starts_with(prefix))
        || WRAPPER_FOLDERS.iter().any(|folder| line.file.contains(folder))
}

fn describe(line: &Line) -> String {
    match line.file.rsplit('/').next() {
        Some("") | None => line.function.clone(),
        Some(file) => format!("{} at {file}:{}", line.function, line.number),
    }
}
