//! Finding the files that a manifest includes.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::json5::{self, Value};
use super::{origin_of, text};
use crate::decl::Result;
use crate::decl::names::quoted;

const MAX_DEPTH: usize = 64;

/// `document`, which stands at `path`, and then all that it includes, each file once.
pub fn gather(path: &Path, document: Value, search: &[PathBuf]) -> Result<Vec<Value>> {
    let mut gatherer = Gatherer { search, ..Gatherer::default() };
    gatherer.visit(path, document)?;
    gatherer.documents.sort_by_key(|(position, _)| *position);
    Ok(gatherer.documents.into_iter().map(|(_, document)| document).collect())
}

#[derive(Default)]
struct Gatherer<'a> {
    search: &'a [PathBuf],
    /// The files that are being read, outermost first.
    chain: Vec<PathBuf>,
    seen: HashSet<PathBuf>,
    documents: Vec<(usize, Value)>,
}

fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

impl Gatherer<'_> {
    fn visit(&mut self, path: &Path, document: Value) -> Result<()> {
        let position = self.seen.len();
        if let Some(list) = document.members()?.iter().find(|member| member.key == "include") {
            self.chain.push(identity(path));
            self.seen.extend(self.chain.last().cloned());
            list.value.array()?.iter().try_for_each(|name| self.include(path, name))?;
            self.chain.pop();
        }
        self.documents.push((position, document));
        Ok(())
    }

    fn include(&mut self, from: &Path, name: &Value) -> Result<()> {
        let Some(path) = self.find(from, name.text()?).map(|path| identity(&path)) else {
            return name.origin.fail(format!(
                "cannot find {} in this file's folder, in one above it or in an `--include-path`",
                quoted(name.text()?)
            ));
        };
        if let Some(start) = self.chain.iter().position(|open| *open == path) {
            let files =
                self.chain[start..].iter().chain([&path]).filter_map(|it| origin_of(it).file);
            return name
                .origin
                .fail(format!("include cycle: {}", Vec::from_iter(files).join(" -> ")));
        }
        if self.chain.len() == MAX_DEPTH {
            return name.origin.fail(format!("includes are nested over {MAX_DEPTH} deep"));
        }
        if !self.seen.insert(path.clone()) {
            return Ok(());
        }
        let origin = origin_of(&path);
        let text = text::decode(&origin.locate(text::read(&path))?, &origin)?;
        self.visit(&path, json5::parse(&text, &origin)?)
    }

    /// Looks beside `from` (unless `name` starts with `//`), in the search path, and then in the
    /// folders above, one of which is likely to be the root of the source tree.
    fn find(&self, from: &Path, name: &str) -> Option<PathBuf> {
        let from = std::path::absolute(from).ok()?;
        let rooted = name.strip_prefix("//");
        let beside = from.parent().filter(|_| rooted.is_none());
        let search = self.search.iter().map(PathBuf::as_path);
        let folders = beside.into_iter().chain(search).chain(from.ancestors().skip(1));
        folders.map(|folder| folder.join(rooted.unwrap_or(name))).find(|path| path.exists())
    }
}
