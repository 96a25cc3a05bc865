//! A folder of the host.
//!
//! A node is a descriptor of its inode, and is found from its parent's descriptor by one name that
//! is never followed. Everything else is done to the descriptor. So no change that another process
//! makes to the folder, at any moment, can lead a request to something that was not in it.

mod descriptors;
mod directory;
mod errors;
mod file;
mod held;
mod locks;
mod notifier;

pub use held::{Held, keep_descriptors_with};

use std::os::fd::AsFd;

use descriptors::{Descriptor, Pool, path_of, stat};
use errors::IntoStatus;
use fidl::EventLoop;
use fio::SetExtendedAttributeMode;
use notifier::Notifier;
use rustix::buffer::spare_capacity;
use rustix::fs::{self, AtFlags, FileType, Gid, Mode, StatxFlags, StatxTimestamp, Timespec, Uid};

use crate::prelude::*;

const NANOSECONDS: i64 = 1_000_000_000;

/// The most that Linux stores as an extended attribute's value, or gives as the list of names.
const MAX_EXTENDED_SIZE: usize = 65_536;

/// What a server's host folders share.
pub struct Host {
    events: EventLoop,
    pool: Rc<Pool>,
    /// Alive while something is watched.
    notifier: RefCell<Weak<Notifier>>,
}

impl Host {
    pub fn new(events: EventLoop) -> Rc<Self> {
        Rc::new(Self { events, pool: Rc::default(), notifier: RefCell::default() })
    }

    pub fn root(self: &Rc<Self>, fd: impl AsFd) -> Result<Rc<dyn Node>> {
        let mut root = self.node(self.pool.reopen(&fd, Access::None)?)?;
        root.pin = Some(root.fd()?);
        Ok(Rc::new(root))
    }

    fn node(self: &Rc<Self>, reference: Held) -> Result<HostNode> {
        let (reference, kind) = self.pool.adopt_reference(reference)?;
        Ok(HostNode { host: self.clone(), reference, kind, creator: None, pin: None })
    }

    /// Has watchers hear of a change before the client that made it does.
    fn report_changes(&self) {
        let notifier = self.notifier.borrow().upgrade();
        notifier.inspect(|notifier| notifier.deliver());
    }
}

#[derive(Clone)]
struct HostNode {
    host: Rc<Host>,
    reference: Rc<Descriptor>,
    kind: FileType,
    /// The descriptor that made a new file, which may read and write it whatever its mode.
    creator: Option<Rc<Descriptor>>,
    /// Keeps a root from being parked, so that it may be moved.
    pin: Option<Rc<Held>>,
}

impl HostNode {
    fn fd(&self) -> Result<Rc<Held>> {
        self.reference.fd()
    }

    /// Makes a call that takes a path, and has no form for a descriptor that is only a reference.
    fn by_path<T>(&self, call: impl FnOnce(String) -> rustix::io::Result<T>) -> Result<T> {
        call(path_of(&self.fd()?)).into_status()
    }

    /// A descriptor of its own, with the access that is `preferred` or else any.
    fn open_somehow(&self, preferred: Access) -> Result<Held> {
        let is_harmless = matches!(self.kind, FileType::RegularFile | FileType::Directory);
        require(is_harmless, Status::NOT_SUPPORTED)?;
        let fd = self.fd()?;
        let open = |access| self.host.pool.reopen(&fd, access);
        open(preferred).or_else(|_| open(Access::Read)).or_else(|_| open(Access::Write))
    }
}

fn nanoseconds(time: StatxTimestamp) -> u64 {
    time.tv_sec.saturating_mul(NANOSECONDS).saturating_add(time.tv_nsec.into()) as u64
}

fn timespec(time: Option<u64>) -> Timespec {
    time.map_or(Timespec { tv_sec: 0, tv_nsec: fs::UTIME_OMIT }, |time| Timespec {
        tv_sec: (time as i64).div_euclid(NANOSECONDS),
        tv_nsec: (time as i64).rem_euclid(NANOSECONDS),
    })
}

fn check_settable(changes: &Changes) -> Result<()> {
    require(changes.creation_time.is_none() && changes.rdev.is_none(), Status::NOT_SUPPORTED)
}

impl Node for HostNode {
    fn role(&self) -> Role<'_> {
        match self.kind {
            FileType::Directory => Role::Directory(self),
            FileType::RegularFile => Role::File(self),
            FileType::Symlink => Role::Symlink(self),
            _ => Role::Special,
        }
    }

    fn identity(&self) -> Identity {
        self.reference.inode.identity
    }

    fn attributes(&self) -> Result<Attributes> {
        let status = stat(self.fd()?, b"")?;
        let knows_birth = status.stx_mask & StatxFlags::BTIME.bits() != 0;
        Ok(Attributes {
            mode: status.stx_mode.into(),
            size: status.stx_size,
            storage_size: status.stx_blocks.saturating_mul(512),
            link_count: status.stx_nlink.into(),
            is_read_only: false,
            uid: Some(status.stx_uid),
            gid: Some(status.stx_gid),
            rdev: Some(fs::makedev(status.stx_rdev_major, status.stx_rdev_minor)),
            created: knows_birth.then(|| nanoseconds(status.stx_btime)),
            modified: Some(nanoseconds(status.stx_mtime)),
            accessed: Some(nanoseconds(status.stx_atime)),
            changed: Some(nanoseconds(status.stx_ctime)),
        })
    }

    fn update(&self, changes: &Changes) -> Result<()> {
        check_settable(changes)?;
        require(changes.mode.is_none() || self.kind != FileType::Symlink, Status::NOT_SUPPORTED)?;
        // The owner goes first, since changing it clears the set-id bits.
        if changes.uid.or(changes.gid).is_some() {
            let owner = changes.uid.map(Uid::from_raw_unchecked);
            let group = changes.gid.map(Gid::from_raw_unchecked);
            fs::chownat(self.fd()?, "", owner, group, AtFlags::EMPTY_PATH).into_status()?;
        }
        if let Some(mode) = changes.mode {
            self.by_path(|path| fs::chmod(path, Mode::from_raw_mode(mode & PERMISSIONS)))?;
        }
        if changes.access_time.or(changes.modification_time).is_some() {
            let times = fs::Timestamps {
                last_access: timespec(changes.access_time),
                last_modification: timespec(changes.modification_time),
            };
            self.by_path(|path| fs::utimensat(fs::CWD, path, &times, AtFlags::empty()))?;
        }
        Ok(())
    }

    fn sync(&self) -> Result<()> {
        match &self.creator {
            Some(creator) => fs::fsync(creator.fd()?).into_status(),
            None => fs::fsync(self.open_somehow(Access::Read)?).into_status(),
        }
    }

    fn filesystem(&self) -> Result<Filesystem> {
        let status = fs::fstatfs(self.fd()?).into_status()?;
        let bytes = |blocks: u64| blocks.saturating_mul(status.f_bsize as u64);
        Ok(Filesystem {
            name: "hostfs",
            magic: status.f_type as u32,
            block_size: status.f_bsize as u32,
            total_bytes: bytes(status.f_blocks),
            used_bytes: bytes(status.f_blocks.saturating_sub(status.f_bavail)),
            total_nodes: status.f_files,
            used_nodes: status.f_files.saturating_sub(status.f_ffree),
        })
    }

    fn extended_attributes(&self) -> Result<&dyn ExtendedAttributes> {
        Ok(self)
    }

    fn locker(&self, access: Access) -> Result<Rc<dyn Locker>> {
        Ok(Rc::new(locks::HostLocker(self.open_somehow(access.max(Access::Read))?)))
    }
}

impl Symlink for HostNode {
    fn target(&self) -> Result<Vec<u8>> {
        Ok(fs::readlinkat(self.fd()?, "", Vec::new()).into_status()?.into_bytes())
    }
}

impl ExtendedAttributes for HostNode {
    fn names(&self) -> Result<Vec<Vec<u8>>> {
        let mut list = Vec::with_capacity(MAX_EXTENDED_SIZE);
        self.by_path(|path| fs::listxattr(path, spare_capacity(&mut list)))?;
        Ok(list.split(|byte| *byte == 0).filter(|name| !name.is_empty()).map(Vec::from).collect())
    }

    fn get(&self, name: &[u8]) -> Result<Vec<u8>> {
        let mut value = Vec::with_capacity(MAX_EXTENDED_SIZE);
        self.by_path(|path| fs::getxattr(path, name, spare_capacity(&mut value)))?;
        Ok(value)
    }

    fn set(&self, name: &[u8], value: &[u8], mode: SetExtendedAttributeMode) -> Result<()> {
        let flags = match mode {
            SetExtendedAttributeMode::Set => fs::XattrFlags::empty(),
            SetExtendedAttributeMode::Create => fs::XattrFlags::CREATE,
            SetExtendedAttributeMode::Replace => fs::XattrFlags::REPLACE,
        };
        self.by_path(|path| fs::setxattr(path, name, value, flags))
    }

    fn remove(&self, name: &[u8]) -> Result<()> {
        self.by_path(|path| fs::removexattr(path, name))
    }
}
