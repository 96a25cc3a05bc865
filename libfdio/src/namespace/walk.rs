//! Following a path, name by name, through a namespace and into its binds.
//!
//! Names below a bind are only collected, so that one message can carry them all. Servers follow no
//! symlinks: when one refuses a path, the walk finds the link and carries on from its target.

use fio::Flags;

use super::{Ancestor, Mount, Namespace, path};
use crate::descriptor::Place;
use crate::object::remote::{Opened, Protocol};
use crate::prelude::*;

const MAX_LINKS: u8 = 40;

pub enum Spot {
    /// Outside every bind. In the installed namespace, this is the host's file system.
    Above {
        namespace: Arc<Namespace>,
        path: Vec<u8>,
    },
    /// At `names` below something open, or with no names at that thing itself.
    Below {
        base: Arc<Io>,
        names: Vec<Vec<u8>>,
    },
    Local(Arc<Mount>),
    /// The walk failed, but a call with two paths has the first to complain of before it says so.
    Lost(Error),
}

pub struct Walk {
    pub spot: Spot,
    /// Whether the walk has been anywhere that the host does not know of.
    pub has_left_host: bool,
    /// Whether `..` may be taken without asking a server what comes before it.
    pub is_lexical: bool,
    links: u8,
}

impl Walk {
    pub fn at(spot: Spot, has_left_host: bool) -> Self {
        Self { spot, has_left_host, is_lexical: false, links: 0 }
    }

    pub fn from_root(namespace: &Arc<Namespace>) -> Result<Self> {
        let mut walk = Self::from_host(Vec::new());
        walk.restart(namespace.clone(), b"/").map(|()| walk)
    }

    /// From a host directory, even one that a bind has since covered.
    pub fn from_host(path: Vec<u8>) -> Self {
        Self::at(Spot::Above { namespace: Namespace::installed().clone(), path }, false)
    }

    pub fn from_open(base: Arc<Io>) -> Self {
        let spot = match base.object().downcast::<Ancestor>() {
            Some(ancestor) => {
                Spot::Above { namespace: ancestor.namespace.clone(), path: ancestor.path.clone() }
            }
            None => Spot::Below { base, names: Vec::new() },
        };
        Self::at(spot, true)
    }

    pub fn along(&mut self, path: &[u8]) -> Result<()> {
        path::names(path).try_for_each(|name| self.step(name))
    }

    fn restart(&mut self, namespace: Arc<Namespace>, path: &[u8]) -> Result<()> {
        self.arrive(namespace, b"/".to_vec())?;
        self.along(path)
    }

    fn arrive(&mut self, namespace: Arc<Namespace>, path: Vec<u8>) -> Result<()> {
        let mount = namespace.mount_at(&path);
        self.has_left_host |= mount.is_some();
        self.spot = match mount {
            None => Spot::Above { namespace, path },
            Some(mount) if mount.is_local() => Spot::Local(mount),
            Some(mount) => Spot::Below { base: mount.connect()?.clone(), names: Vec::new() },
        };
        Ok(())
    }

    fn step(&mut self, name: &[u8]) -> Result<()> {
        match (&mut self.spot, name) {
            (Spot::Local(_), _) => fail(Errno::NOTDIR),
            (Spot::Lost(error), _) => Err(*error),
            (Spot::Below { base, .. }, _) if !base.is_directory() => fail(Errno::NOTDIR),
            (_, b".") => Ok(()),
            (Spot::Above { namespace, path }, name) => {
                self.has_left_host |= name == b".." && namespace.is_ancestor(path);
                let next = if name == b".." {
                    path::parent(path).to_vec()
                } else {
                    path::join(path, name)
                };
                let namespace = namespace.clone();
                self.arrive(namespace, next)
            }
            (Spot::Below { .. }, b"..") => self.step_up(),
            // A fault on the way to the name comes first.
            (Spot::Below { .. }, name) if path::check_length(name).is_err() => {
                self.settle().and(fail(Status::BAD_PATH))
            }
            (Spot::Below { names, .. }, name) => {
                names.push(name.to_vec());
                Ok(())
            }
        }
    }

    /// Makes sure that the walk stands in a directory, and not on a link to one.
    pub fn settle(&mut self) -> Result<()> {
        if !self.is_lexical && !self.names().is_empty() {
            self.open(Flags::PROTOCOL_DIRECTORY, &fio::Options::default(), true)?;
        }
        Ok(())
    }

    /// No file can be made under a name with a slash after it, but a fault on the way comes first.
    pub fn refuse_to_create<T>(&mut self) -> Result<T> {
        if let Spot::Below { names, .. } = &mut self.spot {
            names.pop();
        }
        self.settle().and(fail(Errno::ISDIR))
    }

    fn step_up(&mut self) -> Result<()> {
        self.settle()?;
        let Spot::Below { base, names } = &mut self.spot else { return fail(Errno::NOTDIR) };
        if names.pop().is_some() {
            return Ok(());
        }
        // A directory that came as a handle has nothing above it.
        let place = base.place.clone().ok_or(Status::INVALID_ARGS)?;
        self.restart(place.namespace()?, path::parent(&place.path))
    }

    pub fn names(&self) -> &[Vec<u8>] {
        match &self.spot {
            Spot::Below { names, .. } => names,
            _ => &[],
        }
    }

    pub fn base(&self) -> Result<&Arc<Io>> {
        match &self.spot {
            Spot::Below { base, .. } => Ok(base),
            Spot::Lost(error) => Err(*error),
            _ => fail(Errno::ACCESS),
        }
    }

    /// The path from the base.
    pub fn relative(&self) -> Vec<u8> {
        if self.names().is_empty() { b".".to_vec() } else { self.names().join(&b'/') }
    }

    pub fn place(&self) -> Option<Place> {
        let mut place = self.base().ok()?.place.clone()?;
        self.names().iter().for_each(|name| path::push(&mut place.path, name));
        Some(place)
    }

    /// Opens the node that the walk has come to. Symlinks on the way are followed, and one at the
    /// end if `follows` says so. Afterwards the walk stands where they led.
    pub fn open(&mut self, flags: Flags, options: &fio::Options, follows: bool) -> Result<Opened> {
        loop {
            let directory = self.base()?.remote().ok_or(Errno::NOTDIR)?;
            let result = directory.open(&self.relative(), flags, options);
            let may_be_link = match &result {
                Ok(opened) => follows && opened.is_symlink(),
                Err(error) => {
                    matches!(error.status, Status::NOT_DIR | Status::NOT_FILE | Status::WRONG_TYPE)
                }
            };
            if !may_be_link || !self.follow_first_link(follows, flags)? {
                return result;
            }
        }
    }

    /// Returns whether there was one.
    fn follow_first_link(&mut self, includes_last: bool, wanted: Flags) -> Result<bool> {
        let (base, names) = (self.base()?.clone(), self.names().to_vec());
        let directory = base.remote().ok_or(Errno::NOTDIR)?;
        for index in 0..names.len().saturating_sub(usize::from(!includes_last)) {
            let flags = Flags::PROTOCOL_SYMLINK | Flags::PROTOCOL_DIRECTORY;
            let Ok(opened) =
                directory.open(&names[..=index].join(&b'/'), flags, &fio::Options::default())
            else {
                break;
            };
            if opened.remote.protocol != Protocol::Symlink {
                continue;
            }
            self.links += 1;
            require(self.links <= MAX_LINKS, Errno::LOOP)?;
            let target = opened.into_link_target()?;
            require(!target.is_empty(), Errno::NOENT)?;
            if target.starts_with(b"/") {
                self.restart(base.place.as_ref().ok_or(Errno::NOENT)?.namespace()?, b"/")?;
            } else {
                self.spot = Spot::Below { base: base.clone(), names: names[..index].to_vec() };
            }
            self.along(&target)?;
            // A link leads only to what is served. To anything else it dangles.
            require(matches!(self.spot, Spot::Below { .. }), Errno::NOENT)?;
            names[index + 1..].iter().try_for_each(|name| self.step(name))?;
            if index + 1 == names.len() && (target.ends_with(b"/") || target.ends_with(b"/.")) {
                let creates = wanted.contains(Flags::FLAG_MAYBE_CREATE) && target.ends_with(b"/");
                if creates { self.refuse_to_create() } else { self.settle() }?;
            }
            return Ok(true);
        }
        Ok(false)
    }
}
