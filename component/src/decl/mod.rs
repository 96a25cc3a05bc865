//! What a component declares.
//!
//! This is `fuchsia.sys2.ComponentDecl` with one record for each kind of step in a route, rather
//! than one for each kind of capability. Manifests and resolvers both produce a [`Decl`], and only
//! one that obeys every rule becomes a [`Component`].

mod component;
pub mod dependencies;
mod from_fidl;
pub mod names;
pub mod rights;
mod to_fidl;
mod validate;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

pub use component::Component;
pub use fidl_bindings::fuchsia_data::DictionaryValue;
pub use fidl_bindings::fuchsia_io2::Operations as Rights;
use fidl_bindings::fuchsia_sys2 as fsys;
pub use to_fidl::dictionary_to_fidl;

pub type Dictionary = BTreeMap<String, Option<DictionaryValue>>;

/// For each field of an event, the values that pass.
pub type Filter = BTreeMap<String, BTreeSet<String>>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Decl {
    pub program: Option<Dictionary>,
    pub uses: Vec<Use>,
    pub streams: Vec<Stream>,
    pub exposes: Vec<Link>,
    pub offers: Vec<Link>,
    pub capabilities: Vec<Capability>,
    pub children: Vec<Child>,
    pub collections: Vec<Collection>,
    pub environments: Vec<Environment>,
    pub facets: Option<fsys::Object>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Service,
    Protocol,
    Directory,
    Storage,
    Runner,
    Resolver,
    Event,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ref {
    Parent,
    Myself,
    Framework,
    Debug,
    Child(String),
    Collection(String),
    Capability(String),
}

/// How one step narrows a route. Rights and subdirectories are for directories, and the rest for
/// events.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Terms {
    pub rights: Option<Rights>,
    pub subdir: Option<String>,
    pub filter: Option<Filter>,
    pub is_sync: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub kind: Kind,
    pub source: Ref,
    pub name: String,
    /// A path in the namespace, or the name that an event is subscribed by. A runner has neither,
    /// and nor has the older `meta` storage.
    pub target: Option<String>,
    pub terms: Terms,
    pub origin: Origin,
}

/// A static event stream, which the component serves at `path` in its outgoing directory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stream {
    pub path: String,
    pub events: Vec<Subscription>,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Subscription {
    pub event: String,
    pub is_sync: bool,
}

/// An offer or an expose.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub kind: Kind,
    pub source: Ref,
    pub source_name: String,
    pub target: Ref,
    pub target_name: String,
    /// What `target_name` was made from, if an older manifest gave a path.
    pub target_path: Option<String>,
    pub terms: Terms,
    pub is_weak: bool,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Capability {
    pub kind: Kind,
    pub name: String,
    /// Always `Myself`, except for storage and runners.
    pub source: Ref,
    /// A path in the source's outgoing directory or, for storage, the backing directory's name.
    pub location: String,
    pub terms: Terms,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Child {
    pub name: String,
    pub url: String,
    pub is_eager: bool,
    pub environment: Option<String>,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Collection {
    pub name: String,
    pub is_persistent: bool,
    pub environment: Option<String>,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Environment {
    pub name: String,
    pub extends_realm: bool,
    pub registrations: Vec<Registration>,
    pub stop_timeout_ms: Option<u32>,
    pub origin: Origin,
}

/// A runner, a resolver or a debug protocol in an environment.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Registration {
    pub kind: Kind,
    pub source: Ref,
    pub name: String,
    /// What it is looked up by: a name, or a resolver's URL scheme.
    pub key: String,
    pub origin: Origin,
}

/// Where something was written. All origins are equal, so records compare by what they mean.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// Absent for what came over FIDL.
    pub file: Option<Rc<str>>,
    /// From 1, or 0 for a file as a whole.
    pub line: u32,
    pub column: u32,
}

/// Something wrong with a declaration or a route.
#[derive(Clone, Debug)]
pub struct Fault {
    pub origin: Origin,
    pub cause: String,
}

pub type Result<T, E = Fault> = std::result::Result<T, E>;

impl Kind {
    /// Whether an older manifest may call it by a path rather than a name.
    pub fn may_be_path(self) -> bool {
        matches!(self, Self::Service | Self::Protocol | Self::Directory)
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Service => "service",
            Self::Protocol => "protocol",
            Self::Directory => "directory",
            Self::Storage => "storage",
            Self::Runner => "runner",
            Self::Resolver => "resolver",
            Self::Event => "event",
        }
    }
}

impl Ref {
    /// The name after the `#`.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Child(name) | Self::Collection(name) | Self::Capability(name) => Some(name),
            _ => None,
        }
    }
}

impl Use {
    /// Where it appears in the namespace, if it does.
    pub fn path(&self) -> Option<&str> {
        self.target.as_deref().filter(|_| self.kind != Kind::Event)
    }

    /// The entry of the namespace that it is, or lies in.
    pub fn namespace_entry(&self) -> Option<&str> {
        match self.kind {
            Kind::Protocol | Kind::Service => Some(self.path()?.rsplit_once('/')?.0),
            _ => self.path(),
        }
    }
}

impl Origin {
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault { origin: self.clone(), cause: cause.into() }
    }

    pub fn fail<T>(&self, cause: impl Into<String>) -> Result<T> {
        Err(self.fault(cause))
    }

    /// Places the complaint of one of the checks in [`names`].
    pub fn locate<T>(&self, checked: Result<T, String>) -> Result<T> {
        checked.map_err(|cause| self.fault(cause))
    }
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.keyword())
    }
}

impl fmt::Display for Ref {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parent => f.write_str("parent"),
            Self::Myself => f.write_str("self"),
            Self::Framework => f.write_str("framework"),
            Self::Debug => f.write_str("debug"),
            Self::Child(name) | Self::Collection(name) | Self::Capability(name) => {
                write!(f, "#{name}")
            }
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.origin {
            Origin { file: None, .. } => {}
            Origin { file: Some(file), line: 0, .. } => write!(f, "{file}: ")?,
            Origin { file: Some(file), line, column } => write!(f, "{file}:{line}:{column}: ")?,
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Fault {}
