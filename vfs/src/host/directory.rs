//! Finding, listing and changing the entries of a host directory.

use std::collections::VecDeque;

use rustix::fs::{self, AtFlags, FileType, Mode, OFlags, RawDir};
use rustix::io::Errno;

use super::descriptors::{REFERENCE, path_of, stat};
use super::errors::IntoStatus;
use super::notifier::Notifier;
use super::{Held, HostNode, check_settable};
use crate::prelude::*;

/// A directory with fewer entries is read whole, so that its listing holds no descriptor.
const READ_AHEAD: usize = 1024;

impl HostNode {
    fn child(&self, name: &Name) -> Result<HostNode> {
        let fd = self.fd()?;
        let open = || fs::openat(&fd, name.as_bytes(), REFERENCE, Mode::empty());
        self.host.node(self.host.pool.open(open)?)
    }

    fn create_file(&self, name: &[u8], flags: OFlags, with: &Changes) -> Result<HostNode> {
        let (fd, flags) = (self.fd()?, flags | OFlags::RDWR | OFlags::CLOEXEC);
        let mode = Mode::from_raw_mode(with.mode.unwrap_or(0o666));
        let opened = self.host.pool.open(|| fs::openat(&fd, name, flags, mode))?;
        let mut file = self.host.node(self.host.pool.reopen(&opened, Access::None)?)?;
        file.creator = Some(file.reference.adopt_opened(opened, Access::ReadWrite));
        Ok(file)
    }

    /// Gives a new node what creating it did not: the umask may have narrowed its mode.
    fn finish(self, with: &Changes) -> Result<Rc<dyn Node>> {
        let present = u32::from(stat(self.fd()?, b"")?.stx_mode) & PERMISSIONS;
        let inherited = if self.kind == FileType::Directory { present & libc::S_ISGID } else { 0 };
        let mode = with.mode.map(|mode| mode & PERMISSIONS | inherited);
        // A file system that has no modes refuses, and the node is as good as it can be.
        let _ = self
            .update(&Changes { mode: mode.filter(|mode| *mode != present), ..Changes::default() });
        self.update(&Changes { mode: None, ..with.clone() })?;
        Ok(Rc::new(self))
    }

    fn changed(&self, outcome: Result<(), Errno>) -> Result<()> {
        self.host.report_changes();
        outcome.into_status()
    }
}

impl Directory for HostNode {
    fn lookup(&self, name: &Name) -> Result<Rc<dyn Node>> {
        Ok(Rc::new(self.child(name)?))
    }

    fn list(&self) -> Result<Listing> {
        let fd = self.host.pool.reopen(&*self.fd()?, Access::Read)?;
        Ok(Box::new(HostListing { fd: Some(fd), ready: VecDeque::new() }))
    }

    fn watch(&self, watcher: Watcher) -> Result<Subscription> {
        Notifier::of(&self.host)?.subscribe(self.clone(), watcher)
    }

    fn create(&self, name: &Name, kind: NewNode<'_>, with: &Changes) -> Result<Rc<dyn Node>> {
        check_settable(with)?;
        let (fd, bytes) = (self.fd()?, name.as_bytes());
        let made = match kind {
            NewNode::File => self.create_file(bytes, OFlags::CREATE | OFlags::EXCL, with)?,
            NewNode::Directory => {
                fs::mkdirat(fd, bytes, Mode::from_raw_mode(with.mode.unwrap_or(0o777)))
                    .into_status()?;
                self.child(name)?
            }
            NewNode::Symlink { target } => {
                fs::symlinkat(target, fd, bytes).into_status()?;
                self.child(name)?
            }
        };
        self.host.report_changes();
        made.finish(with).inspect_err(|_| self.unlink(name, false).unwrap_or(()))
    }

    fn create_unnamed(&self, is_linkable: bool, with: &Changes) -> Result<Rc<dyn Node>> {
        let flags = if is_linkable { OFlags::TMPFILE } else { OFlags::TMPFILE | OFlags::EXCL };
        self.create_file(b".", flags, with)?.finish(with)
    }

    fn link(&self, name: &Name, node: &dyn Node) -> Result<()> {
        let (source, fd) = (downcast::<Self>(node)?.fd()?, self.fd()?);
        self.changed(fs::linkat(
            fs::CWD,
            path_of(&source),
            fd,
            name.as_bytes(),
            AtFlags::SYMLINK_FOLLOW,
        ))
    }

    fn unlink(&self, name: &Name, must_be_directory: bool) -> Result<()> {
        let fd = self.fd()?;
        self.host.pool.rescue(&fd, name);
        let remove = |flags| fs::unlinkat(&fd, name.as_bytes(), flags);
        let as_file = if must_be_directory { Err(Errno::ISDIR) } else { remove(AtFlags::empty()) };
        self.changed(if as_file == Err(Errno::ISDIR) {
            remove(AtFlags::REMOVEDIR)
        } else {
            as_file
        })
    }

    fn rename(&self, name: &Name, new_parent: &dyn Node, new_name: &Name) -> Result<()> {
        let (from, to) = (self.fd()?, downcast::<Self>(new_parent)?.fd()?);
        self.host.pool.rescue(&to, new_name);
        let renamed = match fs::renameat(&from, name.as_bytes(), &to, new_name.as_bytes()) {
            // What some file systems say instead.
            Err(Errno::EXIST) => Err(Errno::NOTEMPTY),
            other => other.map(|()| self.host.pool.note_rename((&from, name), (&to, new_name))),
        };
        self.changed(renamed)
    }
}

/// It has a descriptor of its own, whose position the host keeps right as entries come and go.
struct HostListing {
    /// Closed at the end of the directory.
    fd: Option<Held>,
    ready: VecDeque<Entry>,
}

impl HostListing {
    fn read_ahead(&mut self) -> Result<()> {
        let Some(fd) = &self.fd else { return Ok(()) };
        let mut buffer = Vec::with_capacity(32 * 1024);
        let mut entries = RawDir::new(fd, buffer.spare_capacity_mut());
        while self.ready.len() < READ_AHEAD || !entries.is_buffer_empty() {
            let entry = match entries.next() {
                // The second is how a directory that has been removed ends.
                None | Some(Err(Errno::NOENT)) => {
                    self.fd = None;
                    break;
                }
                Some(entry) => entry.into_status()?,
            };
            let kind = match entry.file_type() {
                FileType::Unknown => fio1::DIRENT_TYPE_UNKNOWN,
                known => Entry::kind_of(known.as_raw_mode()),
            };
            // This leaves out "." and "..".
            if let Ok(name) = Name::from_bytes(entry.file_name().to_bytes()) {
                self.ready.push_back(Entry { name, id: entry.ino(), kind });
            }
        }
        Ok(())
    }
}

impl Iterator for HostListing {
    type Item = Result<Entry>;

    fn next(&mut self) -> Option<Result<Entry>> {
        let filled = if self.ready.is_empty() { self.read_ahead() } else { Ok(()) };
        filled.map(|()| self.ready.pop_front()).transpose()
    }
}
