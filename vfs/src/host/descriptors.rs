//! The host's descriptors, of which there may be far fewer than there are connections.
//!
//! Whoever uses one inode in one way shares one descriptor. When half of the process's limit is in
//! use, those that have rested longest are *parked*: closed, and opened again when next needed. An
//! inode that has no name stays open. One that is moved from outside while it is parked is lost to
//! its connections, as on NFS, until it is opened by its new name.

use std::collections::BTreeMap;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};

use rustix::fs::{self, AtFlags, CWD, FileType, Mode, OFlags, Statx, StatxFlags};
use rustix::io::Errno;
use rustix::process::{self, Resource};

use super::errors::IntoStatus;
use super::held::{Held, hold};
use crate::prelude::*;

/// Opens whatever has the name, even a symbolic link or a FIFO, and has no effect on it.
pub const REFERENCE: OFlags = OFlags::PATH.union(OFlags::NOFOLLOW).union(OFlags::CLOEXEC);

/// A path to the very inode of `fd`, whatever has become of its name. The kernel goes no further
/// from there, even if that is a symbolic link.
pub fn path_of(fd: impl AsFd) -> String {
    format!("/proc/thread-self/fd/{}", fd.as_fd().as_raw_fd())
}

/// The present name of `fd` on the host.
fn location_of(fd: impl AsFd) -> Option<Vec<u8>> {
    fs::readlink(path_of(fd), Vec::new()).ok().map(|path| path.into_bytes())
}

pub fn stat(directory: impl AsFd, name: &[u8]) -> Result<Statx> {
    let flags = AtFlags::EMPTY_PATH | AtFlags::SYMLINK_NOFOLLOW | AtFlags::NO_AUTOMOUNT;
    let wanted = StatxFlags::BASIC_STATS | StatxFlags::BTIME | StatxFlags::MNT_ID;
    fs::statx(directory, name, flags, wanted).into_status()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Inode {
    pub identity: Identity,
    /// Tells it from a later one with the same number.
    birth: (i64, u32),
    /// One mount of it may be read-only and another not.
    mount: u64,
}

impl Inode {
    fn of(status: &Statx) -> Self {
        let filesystem = fs::makedev(status.stx_dev_major, status.stx_dev_minor);
        Self {
            identity: Identity { filesystem, id: status.stx_ino },
            birth: (status.stx_btime.tv_sec, status.stx_btime.tv_nsec),
            mount: status.stx_mnt_id,
        }
    }
}

#[derive(Default)]
pub struct Pool {
    all: RefCell<BTreeMap<(Inode, Access), Weak<Descriptor>>>,
    parked: Cell<usize>,
    /// How many may be open before the limit is looked at again.
    budget: Cell<usize>,
    clock: Cell<u64>,
    /// Each file that has streams holds a reference.
    streams: Rc<()>,
}

pub struct Descriptor {
    pool: Rc<Pool>,
    pub inode: Inode,
    access: Access,
    /// For one that gives access to the bytes, the reference that it is opened from.
    reference: Option<Rc<Descriptor>>,
    state: RefCell<State>,
    last_use: Cell<u64>,
}

enum State {
    Open(Rc<Held>),
    /// Only a reference needs its location.
    Parked {
        location: Vec<u8>,
    },
}

impl Pool {
    /// Takes on a descriptor that was opened as a [`REFERENCE`].
    pub fn adopt_reference(self: &Rc<Self>, fd: Held) -> Result<(Rc<Descriptor>, FileType)> {
        let status = stat(&fd, b"")?;
        let descriptor = self.adopt(fd, Inode::of(&status), Access::None, None);
        Ok((descriptor, FileType::from_raw_mode(status.stx_mode.into())))
    }

    fn adopt(
        self: &Rc<Self>,
        fd: Held,
        inode: Inode,
        access: Access,
        reference: Option<Rc<Descriptor>>,
    ) -> Rc<Descriptor> {
        if let Some(known) = self.find(inode, access) {
            known.unpark(fd);
            return known;
        }
        let (state, last_use) = (RefCell::new(State::Open(Rc::new(fd))), Cell::new(self.tick()));
        let new =
            Rc::new(Descriptor { pool: self.clone(), inode, access, reference, state, last_use });
        self.all.borrow_mut().insert((inode, access), Rc::downgrade(&new));
        new
    }

    /// Makes a call that opens a descriptor, parking others if there is no room for it.
    pub fn open(&self, call: impl Fn() -> Result<OwnedFd, Errno>) -> Result<Held> {
        if self.is_crowded() {
            self.park_half();
        }
        loop {
            match call() {
                Err(Errno::MFILE | Errno::NFILE) if self.park_half() => {}
                opened => return opened.and_then(hold).into_status(),
            }
        }
    }

    /// Opens the inode of `fd` once more. The host checks permissions as it would for its name.
    pub fn reopen(&self, fd: &impl AsFd, access: Access) -> Result<Held> {
        let flags = match access {
            Access::None => OFlags::PATH,
            // Without `NONBLOCK`, another process's lease would hold up the server.
            Access::Read => OFlags::RDONLY | OFlags::NONBLOCK,
            Access::Write => OFlags::WRONLY | OFlags::NONBLOCK,
            Access::ReadWrite => OFlags::RDWR | OFlags::NONBLOCK,
        };
        self.open(|| fs::open(path_of(fd), flags | OFlags::CLOEXEC, Mode::empty()))
    }

    /// The kernel keeps a descriptor for a file that has streams, which cannot be parked.
    pub fn place_for_stream(&self) -> Option<Rc<()>> {
        (Rc::strong_count(&self.streams) < self.budget.get() / 4).then(|| self.streams.clone())
    }

    fn is_crowded(&self) -> bool {
        let open = self.all.borrow().len() - self.parked.get();
        if open >= self.budget.get() {
            let limit = process::getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
            self.budget.set(limit as usize / 2);
        }
        open >= self.budget.get()
    }

    /// Opens what is parked of an entry that is about to be removed, while that is still possible.
    pub fn rescue(&self, directory: &Held, name: &Name) {
        if self.parked.get() == 0 {
            return;
        }
        let Ok(status) = stat(directory, name.as_bytes()) else { return };
        if let Some(reference) = self.find(Inode::of(&status), Access::None) {
            // If this fails, so will the connections, as after a removal from outside.
            let _ = reference.fd();
        }
    }

    /// Keeps track of what is parked at or below an entry that has been renamed.
    pub fn note_rename(&self, from: (&Held, &Name), to: (&Held, &Name)) {
        if self.parked.get() == 0 {
            return;
        }
        let [Some(old), Some(new)] = [from, to].map(|(directory, name)| {
            let parent = location_of(directory)?;
            Some([parent.strip_suffix(b"/").unwrap_or(&parent), b"/", name.as_bytes()].concat())
        }) else {
            return;
        };
        for descriptor in self.descriptors() {
            if let State::Parked { location } = &mut *descriptor.state.borrow_mut()
                && let Some(rest @ ([] | [b'/', ..])) = location.strip_prefix(&old[..])
            {
                *location = [&new, rest].concat();
            }
        }
    }

    /// Returns whether it closed any.
    fn park_half(&self) -> bool {
        let mut idle: Vec<_> = self.descriptors().into_iter().filter(|it| it.is_idle()).collect();
        idle.sort_unstable_by_key(|descriptor| descriptor.last_use.get());
        idle.iter().filter(|descriptor| descriptor.park()).take(idle.len().div_ceil(2)).count() > 0
    }

    fn find(&self, inode: Inode, access: Access) -> Option<Rc<Descriptor>> {
        self.all.borrow().get(&(inode, access))?.upgrade()
    }

    fn descriptors(&self) -> Vec<Rc<Descriptor>> {
        self.all.borrow().values().filter_map(Weak::upgrade).collect()
    }

    fn tick(&self) -> u64 {
        self.clock.replace(self.clock.get() + 1)
    }
}

impl Descriptor {
    /// The open descriptor. It is not parked while the result is held.
    pub fn fd(&self) -> Result<Rc<Held>> {
        self.last_use.set(self.pool.tick());
        let location = match &*self.state.borrow() {
            State::Open(fd) => return Ok(fd.clone()),
            State::Parked { location } => location.clone(),
        };
        let fd = match &self.reference {
            Some(reference) => self.pool.reopen(&*reference.fd()?, self.access)?,
            None => {
                let fd = self.pool.open(|| fs::open(&location[..], REFERENCE, Mode::empty()))?;
                // Whatever way the path takes by now, only this very inode will do.
                require(Inode::of(&stat(&fd, b"")?) == self.inode, Status::NOT_FOUND)?;
                fd
            }
        };
        Ok(self.unpark(fd))
    }

    /// Takes on `fd`, which gives `access` to the inode of this reference.
    pub fn adopt_opened(self: &Rc<Self>, fd: Held, access: Access) -> Rc<Self> {
        self.pool.adopt(fd, self.inode, access, Some(self.clone()))
    }

    fn is_idle(&self) -> bool {
        matches!(&*self.state.borrow(), State::Open(fd) if Rc::strong_count(fd) == 1)
    }

    /// Closes the descriptor, unless it could not be opened again.
    fn park(&self) -> bool {
        let Ok(Some(location)) = self.fd().map(|fd| self.way_back(&fd)) else { return false };
        self.state.replace(State::Parked { location });
        self.pool.parked.update(|count| count + 1);
        true
    }

    fn way_back(&self, fd: &Held) -> Option<Vec<u8>> {
        let needed = match self.access {
            Access::None => {
                let leads_here =
                    |path: &Vec<u8>| stat(CWD, path).is_ok_and(|it| Inode::of(&it) == self.inode);
                return location_of(fd).filter(leads_here);
            }
            Access::Read => fs::Access::READ_OK,
            Access::Write => fs::Access::WRITE_OK,
            Access::ReadWrite => fs::Access::READ_OK | fs::Access::WRITE_OK,
        };
        fs::access(path_of(fd), needed).ok().map(|()| Vec::new())
    }

    /// Uses `fd` from now on, unless a descriptor is open already.
    fn unpark(&self, fd: Held) -> Rc<Held> {
        let mut state = self.state.borrow_mut();
        if let State::Open(open) = &*state {
            return open.clone();
        }
        let fd = Rc::new(fd);
        *state = State::Open(fd.clone());
        self.pool.parked.update(|count| count - 1);
        fd
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        self.pool.all.borrow_mut().remove(&(self.inode, self.access));
        if matches!(self.state.get_mut(), State::Parked { .. }) {
            self.pool.parked.update(|count| count - 1);
        }
    }
}
