//! Which descriptor numbers are Zircon-backed.
//!
//! Each such number is held in Linux's own table by a placeholder, so Linux allots the numbers and
//! keeps `FD_CLOEXEC`. The placeholder is a socket that is connected to nothing: a call that gets
//! past this library fails on it, and its inode tells it from whatever might take its number.

#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::os::fd::IntoRawFd;
use std::sync::atomic::AtomicU64;

use rustix::net::{AddressFamily, SocketFlags, SocketType};

use crate::object::host::Host;
use crate::prelude::*;
use crate::{host, upward};

/// One bit for each number in `ENTRIES`, so that a host descriptor is known by one load.
static MARKS: [AtomicU64; 1 << 14] = [const { AtomicU64::new(0) }; 1 << 14];
static ENTRIES: Shared<BTreeMap<RawFd, Entry>> = Shared::new(BTreeMap::new());

#[derive(Clone)]
enum Entry {
    Zircon(Descriptor),
    /// See [`Hidden`].
    Hidden,
    /// A host epoll instance that Zircon-backed descriptors have been added to.
    Epoll,
}

#[derive(Clone)]
pub struct Descriptor {
    pub io: Arc<Io>,
    /// The inode of the placeholder.
    pub inode: u64,
}

fn mark(fd: RawFd) -> Option<(&'static AtomicU64, u64)> {
    Some((MARKS.get(fd as u32 as usize / 64)?, 1 << (fd as u32 % 64)))
}

/// Whether this library has anything to do with `fd`.
#[inline]
pub fn is_marked(fd: RawFd) -> bool {
    upward::is_active() && mark(fd).is_some_and(|(word, bit)| word.load(Acquire) & bit != 0)
}

fn set(fd: RawFd, entry: Entry) -> Result<Option<Entry>> {
    let (word, bit) = mark(fd).ok_or(Errno::MFILE)?;
    upward::activate();
    Ok(ENTRIES.write(|entries| {
        word.fetch_or(bit, Release);
        entries.insert(fd, entry)
    }))
}

fn unset(fd: RawFd) -> Option<Entry> {
    let (word, bit) = mark(fd)?;
    ENTRIES.write(|entries| {
        word.fetch_and(!bit, Release);
        entries.remove(&fd)
    })
}

fn entry(fd: RawFd) -> Option<Entry> {
    is_marked(fd).then(|| ENTRIES.try_read(|entries| entries.get(&fd).cloned()))??
}

pub fn descriptor(fd: RawFd) -> Option<Descriptor> {
    match entry(fd)? {
        Entry::Zircon(descriptor) => Some(descriptor),
        _ => None,
    }
}

/// The open file behind a Zircon-backed descriptor.
pub fn get(fd: RawFd) -> Option<Arc<Io>> {
    descriptor(fd).map(|descriptor| descriptor.io)
}

/// The open file behind any descriptor, with a host one wrapped so that it can outlive its number.
pub fn get_any(fd: RawFd) -> Result<Arc<Io>> {
    get_or_wrap(fd, || Host::new(host::borrow(fd)?))
}

/// Like [`get_any`], for use only during the call that was given `fd`.
pub fn borrow_any(fd: RawFd) -> Result<Arc<Io>> {
    get_or_wrap(fd, || Host::lent(fd))
}

fn get_or_wrap(fd: RawFd, wrap: impl FnOnce() -> Result<Host>) -> Result<Arc<Io>> {
    if let Some(io) = get(fd) {
        return Ok(io);
    }
    require(is_programs(fd), Error { status: Status::INVALID_ARGS, errno: Errno::BADF })?;
    wrap().map(Io::new)
}

#[inline]
pub fn is_zircon(fd: RawFd) -> bool {
    // A signal handler may find its thread changing the table. The call then fails, further on.
    let look =
        |entries: &BTreeMap<RawFd, Entry>| matches!(entries.get(&fd), Some(Entry::Zircon(_)));
    is_marked(fd) && ENTRIES.try_read(look).unwrap_or(true)
}

pub fn is_hidden(fd: RawFd) -> bool {
    matches!(entry(fd), Some(Entry::Hidden))
}

pub fn note_epoll(fd: RawFd) -> Result<()> {
    set(fd, Entry::Epoll).map(drop)
}

/// A placeholder, at the lowest free number, and its inode.
pub fn placeholder(closes_on_exec: bool) -> Result<(OwnedFd, u64)> {
    let flags = if closes_on_exec { SocketFlags::CLOEXEC } else { SocketFlags::empty() };
    let socket = rustix::net::socket_with(AddressFamily::UNIX, SocketType::SEQPACKET, flags, None)?;
    let inode = rustix::fs::fstat(&socket)?.st_ino;
    Ok((socket, inode))
}

/// Gives a number to the file that `open` gives. The number comes first, so that running out of
/// them creates or truncates nothing.
pub fn insert(closes_on_exec: bool, open: impl FnOnce() -> Result<Arc<Io>>) -> Result<RawFd> {
    let (placeholder, inode) = placeholder(closes_on_exec)?;
    assign(placeholder.as_raw_fd(), Some(Descriptor { io: open()?, inode }))?;
    Ok(placeholder.into_raw_fd())
}

/// Says what the number `fd`, which Linux has just filled, now stands for. What it stood for before
/// is closed.
pub fn assign(fd: RawFd, descriptor: Option<Descriptor>) -> Result<()> {
    let replaced = match descriptor {
        Some(descriptor) => {
            upward::take_over_streams();
            set(fd, Entry::Zircon(descriptor))?
        }
        None => is_marked(fd).then(|| unset(fd)).flatten(),
    };
    if let Some(io) = replaced.and_then(|entry| retire(fd, entry)) {
        let _ = io.close();
    }
    Ok(())
}

fn retire(fd: RawFd, entry: Entry) -> Option<Arc<Io>> {
    match entry {
        Entry::Zircon(Descriptor { io, .. }) => {
            super::locks::release_for(&io);
            return Some(io);
        }
        Entry::Epoll => crate::wait::epoll::forget_instance(fd),
        Entry::Hidden => {}
    }
    None
}

/// Forgets `fd`, which the caller is about to close in Linux, and returns its open file.
pub fn remove(fd: RawFd) -> Option<Arc<Io>> {
    retire(fd, is_marked(fd).then(|| unset(fd))??)
}

/// Closes any descriptor, and returns its open file.
pub fn take(fd: RawFd) -> Result<Arc<Io>> {
    let io = get_any(fd)?;
    drop(remove(fd));
    // SAFETY: the program gave the descriptor up.
    unsafe { host::front::close(fd) };
    Ok(io)
}

/// The numbers in `range` that are marked, and whether each is hidden.
pub fn marked(range: impl RangeBounds<RawFd>) -> Vec<(RawFd, bool)> {
    let describe = |(&fd, entry): (&RawFd, &Entry)| (fd, matches!(entry, Entry::Hidden));
    ENTRIES.read(|entries| entries.range(range).map(describe).collect())
}

pub fn holds_placeholder(fd: RawFd, inode: u64) -> bool {
    let stat = host::borrow(fd).and_then(|fd| Ok(rustix::fs::fstat(fd)?));
    stat.is_ok_and(|stat| stat.st_ino == inode && stat.st_mode & libc::S_IFMT == libc::S_IFSOCK)
}

/// Every Zircon-backed descriptor, after forgetting those that were closed behind our back.
pub fn all() -> Vec<(RawFd, Descriptor)> {
    let all = marked(..).into_iter().filter_map(|(fd, _)| Some((fd, descriptor(fd)?)));
    let (live, stale): (Vec<_>, Vec<_>) =
        all.partition(|(fd, descriptor)| holds_placeholder(*fd, descriptor.inode));
    stale.into_iter().for_each(|(fd, _)| drop(remove(fd)));
    live
}

/// The descriptors that the program has open, of either kind.
pub fn open_numbers() -> Result<Vec<RawFd>> {
    let listing =
        rustix::fs::Dir::new(host::open(c"/proc/thread-self/fd", rustix::fs::OFlags::DIRECTORY)?)?;
    let numbers: Vec<RawFd> = listing
        .flatten()
        .filter_map(|entry| entry.file_name().to_str().ok()?.parse().ok())
        .collect();
    Ok(numbers.into_iter().filter(|&fd| is_programs(fd)).collect())
}

/// Whether `fd` is open, and is neither ours nor the kernel's.
fn is_programs(fd: RawFd) -> bool {
    // SAFETY: this changes nothing. libzircon refuses it for the descriptors that it guards.
    !is_hidden(fd) && host::is_open(fd) && unsafe { host::front::dup2(fd, fd) } == fd
}

/// A host descriptor of this library's own. It sits high, and the program cannot close it.
pub struct Hidden(RawFd);

impl Hidden {
    pub fn copy_of(fd: impl AsFd) -> Result<Self> {
        let copy = Self::copy_high(&fd, 3).or_else(|_| rustix::io::fcntl_dupfd_cloexec(&fd, 3))?;
        Self::hide(copy)
    }

    /// Takes over one of a server's descriptors. They are many, and so start lower.
    pub fn keep(fd: OwnedFd) -> Result<Self> {
        Self::hide(Self::copy_high(&fd, 2).unwrap_or(fd))
    }

    /// A copy that is so many `quarters` of the way up to the limit.
    fn copy_high(fd: impl AsFd, quarters: u64) -> rustix::io::Result<OwnedFd> {
        let limit = rustix::process::getrlimit(rustix::process::Resource::Nofile).current;
        let lowest = limit.unwrap_or(u64::MAX).min(1024) * quarters / 4;
        rustix::io::fcntl_dupfd_cloexec(fd, lowest as RawFd)
    }

    fn hide(fd: OwnedFd) -> Result<Self> {
        set(fd.as_raw_fd(), Entry::Hidden)?;
        Ok(Self(fd.into_raw_fd()))
    }
}

impl AsFd for Hidden {
    fn as_fd(&self) -> BorrowedFd<'_> {
        // SAFETY: it is open until dropped.
        unsafe { BorrowedFd::borrow_raw(self.0) }
    }
}

impl Drop for Hidden {
    fn drop(&mut self) {
        unset(self.0);
        // SAFETY: this value owns the descriptor.
        unsafe { rustix::io::close(self.0) };
    }
}
