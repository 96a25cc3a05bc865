//! Namespaces: tables from absolute paths to directories, laid over the host's file system.

mod ancestor;
pub mod binds;
pub mod change;
pub mod connect;
pub mod cwd;
mod filter;
pub mod open;
pub mod path;
pub mod route;
pub mod walk;

use std::sync::{LazyLock, OnceLock};

pub use self::ancestor::Ancestor;
use self::binds::Recipe;
use crate::descriptor::{Place, Volume};
use crate::object::remote::{Protocol, Remote};
use crate::prelude::*;
use crate::{host, serve, upward};

static INSTALLED: LazyLock<Arc<Namespace>> = LazyLock::new(Arc::default);

#[derive(Default)]
pub struct Namespace {
    mounts: Shared<Vec<Arc<Mount>>>,
}

pub struct Mount {
    /// Absolute and clean.
    pub path: Vec<u8>,
    pub content: Content,
}

pub enum Content {
    Directory(Arc<Io>),
    /// What `ZIRCONIA_BIND` asks for. The root is set once a server has been started.
    Requested {
        root: OnceLock<Arc<Io>>,
        recipe: Recipe,
    },
    /// A host folder that a thread of this program serves, and that the next must serve anew.
    Borrowed {
        root: Arc<Io>,
        recipe: Recipe,
    },
    /// An entry that the program makes each time that it is opened.
    Local(Box<dyn Fn() -> Result<Arc<Io>> + Send + Sync>),
}

impl Mount {
    /// The connection to the bound directory, if it has been made.
    pub fn root(&self) -> Option<&Arc<Io>> {
        match &self.content {
            Content::Directory(root) | Content::Borrowed { root, .. } => Some(root),
            Content::Requested { root, .. } => root.get(),
            Content::Local(_) => None,
        }
    }

    pub fn is_local(&self) -> bool {
        matches!(self.content, Content::Local(_))
    }

    /// What is to be served here, if nothing serves it yet.
    pub fn pending(&self) -> Option<&Recipe> {
        match &self.content {
            Content::Requested { root, recipe } if root.get().is_none() => Some(recipe),
            _ => None,
        }
    }

    /// Like [`Self::root`], starting a server if need be.
    pub fn connect(&self) -> Result<&Arc<Io>> {
        if self.pending().is_some() {
            upward::serve_pending()?;
        }
        self.root().ok_or(Status::NOT_DIR.into())
    }
}

impl Namespace {
    /// The one that the process's own paths go through.
    pub fn installed() -> &'static Arc<Self> {
        // A constructor that runs before ours must still find what was inherited.
        upward::is_active();
        &INSTALLED
    }

    pub fn is_installed(&self) -> bool {
        std::ptr::eq(self, &**INSTALLED)
    }

    pub fn mounts(&self) -> Vec<Arc<Mount>> {
        self.mounts.get()
    }

    pub fn mount_at(&self, path: &[u8]) -> Option<Arc<Mount>> {
        self.mounts.read(|mounts| mounts.iter().find(|mount| mount.path == path).cloned())
    }

    /// Whether `path` is a directory only because of a bind below it.
    pub fn is_ancestor(&self, path: &[u8]) -> bool {
        let is_below = |mount: &Arc<Mount>| {
            path::below(&mount.path, path).is_some_and(|rest| !rest.is_empty())
        };
        let has_below = self.mounts.read(|mounts| mounts.iter().any(is_below));
        if self.is_installed() {
            has_below && rustix::fs::stat(path).is_err()
        } else {
            has_below || path == b"/"
        }
    }

    /// The open file for the root of a bind at `path`.
    pub fn root_at(self: &Arc<Self>, path: &[u8], channel: Channel, volume: Volume) -> Arc<Io> {
        let place = Place::new(self, path.to_vec(), volume);
        Io::opened(Box::new(Remote::new(channel, Protocol::Directory)), libc::O_RDONLY, Some(place))
    }

    pub fn bind_channel(self: &Arc<Self>, path: Vec<u8>, channel: Channel) -> Result<()> {
        let volume = volume_of(&channel)?;
        let root = self.root_at(&path, channel, volume);
        self.bind(path, Content::Directory(root))
    }

    pub fn bind_host_folder(self: &Arc<Self>, path: Vec<u8>, folder: BorrowedFd<'_>) -> Result<()> {
        require(host::file_type(folder)?.is_dir(), Status::NOT_SUPPORTED)?;
        let channel = serve::node(folder)?;
        let recipe =
            Recipe::Folder { directory: host::path_of(folder.as_raw_fd())?, is_writable: true };
        let volume = Volume { lists_parent: false, ..binds::volume(&recipe, &channel) };
        let root = self.root_at(&path, channel, volume);
        self.bind(path, Content::Borrowed { root, recipe })
    }

    pub fn bind(&self, path: Vec<u8>, content: Content) -> Result<()> {
        let mount = Arc::new(Mount { path, content });
        self.mounts.write(|mounts| -> Result<()> {
            for other in &*mounts {
                let covers_all = mount.path == b"/" && other.path != b"/";
                let clash = if covers_all { Status::NOT_SUPPORTED } else { Status::ALREADY_EXISTS };
                require(path::below(&other.path, &mount.path).is_none(), clash)?;
                require(path::below(&mount.path, &other.path).is_none(), Status::NOT_SUPPORTED)?;
            }
            mounts.push(mount.clone());
            Ok(())
        })?;
        if self.is_installed() {
            upward::activate();
            filter::add(&mount.path);
        }
        Ok(())
    }

    pub fn unbind(&self, path: &[u8]) -> Result<()> {
        let removed =
            self.mounts.write(|mounts| mounts.extract_if(.., |mount| mount.path == path).next());
        require(
            removed.is_some(),
            if path == b"/" { Status::NOT_SUPPORTED } else { Status::NOT_FOUND },
        )
    }
}

/// A device number of its own for each bound channel, above any that Linux gives out.
pub fn volume_of(channel: &Channel) -> Result<Volume> {
    Ok(Volume { device: 1 << 60 | channel.get_koid()?.raw_koid(), ..Volume::default() })
}
