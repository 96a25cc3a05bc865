//! The built-in resolvers, for which a package is a folder of the host.

use std::collections::HashMap;
use std::fs;
use std::path::{self, Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use crate::decl::names::quoted;
use crate::decl::{Component, Fault, Origin, Result};
use crate::{manifest, url};

/// Where packages and included manifests are looked for.
#[derive(Clone, Debug, Default)]
pub struct SearchPaths {
    /// Each has a folder for each package that `fuchsia-pkg://` can name.
    pub packages: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
}

#[derive(Clone)]
pub struct Resolved {
    /// The same for every URL that leads to this manifest on the host, or to this package.
    pub url: String,
    pub component: Rc<Component>,
    pub package: PathBuf,
}

pub struct Packages {
    search: SearchPaths,
    /// By manifest, with the time at which that had last changed.
    compiled: HashMap<PathBuf, (Option<SystemTime>, Result<Rc<Component>>)>,
}

/// The URL of the manifest at `path`.
pub fn url_of(path: &Path) -> Result<String> {
    let absolute = path::absolute(path).map_err(|error| fault_in(path, error))?;
    Ok(format!("file://{}", url::escape(&absolute)))
}

impl Packages {
    pub fn new(search: SearchPaths) -> Self {
        Self { search, compiled: HashMap::new() }
    }

    /// Resolves a `file://` or `fuchsia-pkg://` URL.
    pub fn resolve(&mut self, address: &str) -> Result<Resolved> {
        let (url, package, resource) = match address.split_once("://") {
            Some(("file", rest)) => {
                let (package, resource) = locate_file(rest)?;
                let resource = source_of(&package, resource);
                let url = format!("file://{}#{}", url::escape(&package), url::escape(&resource));
                (url, package, resource)
            }
            Some(("fuchsia-pkg", rest)) => {
                let (package, resource) = self.locate_package(rest)?;
                let resource = source_of(&package, resource);
                (address.to_owned(), package, resource)
            }
            _ => return Origin::default().fail("no built-in resolver knows that scheme"),
        };
        let component = self.compile(&package.join(resource))?;
        Ok(Resolved { url, component, package })
    }

    /// Takes `HOST/NAME[/VARIANT][?hash=HASH]#RESOURCE`, of which the name and resource matter.
    fn locate_package(&self, rest: &str) -> Result<(PathBuf, PathBuf)> {
        let fail = |cause: String| Origin::default().fail(cause);
        let (package, resource) = url::split(rest);
        let name = package.split(['/', '?']).nth(1).filter(|name| !["", ".", ".."].contains(name));
        let (Some(name), Some(resource)) = (name, resource) else {
            return fail("expected `fuchsia-pkg://HOST/PACKAGE#meta/NAME.cm`".into());
        };
        let resource = within_package(resource)?;
        let mut folders = self.search.packages.iter().map(|folder| folder.join(name));
        match folders.find(|folder| folder.is_dir()) {
            Some(folder) => Ok((canonical(&folder)?, resource)),
            None => {
                fail(format!("no folder given with `--packages` has the package {}", quoted(name)))
            }
        }
    }

    fn compile(&mut self, path: &Path) -> Result<Rc<Component>> {
        let changed = fs::metadata(path).and_then(|it| it.modified()).ok();
        if let Some((_, compiled)) = self.compiled.get(path).filter(|(then, _)| *then == changed) {
            return compiled.clone();
        }
        let compiled = manifest::load(path, &self.search.includes).map(Rc::new);
        self.compiled.insert(path.to_owned(), (changed, compiled.clone()));
        compiled
    }
}

/// Takes `/PACKAGE#RESOURCE`, or the manifest's whole path.
fn locate_file(rest: &str) -> Result<(PathBuf, PathBuf)> {
    let (path, resource) = url::split(rest.strip_prefix("localhost").unwrap_or(rest));
    let path = url::unescape(path);
    if !path.is_absolute() {
        return Origin::default().fail("expected `file:///` and an absolute path");
    }
    if let Some(resource) = resource {
        return Ok((canonical(&path)?, within_package(resource)?));
    }
    let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
        return Err(fault_in(&path, "this is no manifest"));
    };
    let folder = fs::canonicalize(folder).map_err(|error| fault_in(&path, error))?;
    let meta = folder.ancestors().find(|it| it.ends_with("meta"));
    let package = meta.and_then(Path::parent).unwrap_or(&folder);
    Ok((package.to_owned(), folder.strip_prefix(package).unwrap_or(&folder).join(name)))
}

/// `NAME.cm` means the source `NAME.cml`, unless only the compiled file is there.
fn source_of(package: &Path, resource: PathBuf) -> PathBuf {
    let (source, exists) = (resource.with_extension("cml"), |it: &Path| package.join(it).exists());
    let is_compiled = resource.extension() == Some("cm".as_ref());
    if is_compiled && (exists(&source) || !exists(&resource)) { source } else { resource }
}

fn within_package(resource: &str) -> Result<PathBuf> {
    let path = url::unescape(resource);
    if path.components().any(|it| !matches!(it, path::Component::Normal(_))) {
        return Origin::default().fail(format!("{} does not lie in the package", quoted(resource)));
    }
    Ok(path)
}

fn canonical(folder: &Path) -> Result<PathBuf> {
    fs::canonicalize(folder).map_err(|error| fault_in(folder, error))
}

fn fault_in(path: &Path, cause: impl ToString) -> Fault {
    manifest::origin_of(path).fault(cause.to_string())
}
