//! `fts`, for walks that start in a bind. glibc's own would not pass through us.
//!
//! It never changes the working directory, as if `FTS_NOCHDIR` were always given. `fts_set` only
//! marks an entry, so glibc's serves.

use std::mem::offset_of;

use libc::stat as Stat;

use super::exec::List;
use super::prelude::*;
use super::stat::{lstat, stat};
use super::tree::{is_dots, list};
use crate::host::text_list;
use crate::namespace::path;

// The options, the kinds of entry and the instructions of `<fts.h>`.
const COMFOLLOW: c_int = 0x1;
const LOGICAL: c_int = 0x2;
const SEEDOT: c_int = 0x20;
const XDEV: c_int = 0x40;
const OPTIONS: c_int = 0xff;
const DIRECTORY: u16 = 1;
const CYCLE: u16 = 2;
const OTHER: u16 = 3;
const UNREADABLE: u16 = 4;
const DOT: u16 = 5;
const DIRECTORY_AFTER: u16 = 6;
const FILE: u16 = 8;
const NO_STAT: u16 = 10;
const SYMLINK: u16 = 12;
const DANGLING: u16 = 13;
const AGAIN: u16 = 1;
const FOLLOW: u16 = 2;
const NO_INSTRUCTION: u16 = 3;
const SKIP: u16 = 4;

/// `FTSENT`. Its name runs on past the end, and its `stat` and path follow in the same allocation.
#[repr(C)]
pub struct Entry {
    cycle: *mut Entry,
    parent: *mut Entry,
    link: *mut Entry,
    number: c_long,
    pointer: *mut c_void,
    access_path: *mut c_char,
    path: *mut c_char,
    errno: c_int,
    unused_fd: c_int,
    path_length: u16,
    name_length: u16,
    inode: u64,
    device: u64,
    links: u64,
    level: i16,
    kind: u16,
    flags: u16,
    instruction: u16,
    facts: *mut Stat,
    name: [c_char; 1],
}

type Order = Option<unsafe extern "C" fn(*const c_void, *const c_void) -> c_int>;

/// Our `FTS`. glibc's begins with a pointer, which is never the tag.
#[repr(C)]
pub struct Walk {
    tag: usize,
    options: c_int,
    order: Order,
    /// At first the parent of the roots, and at the end null.
    current: *mut Entry,
    /// The entries of `current`, if they have been read.
    children: *mut Entry,
    root_device: u64,
}

const TAG: usize = 0xf75;

// Every entry comes from `Entry::new`, and is reached from its walk until that frees it. That is
// the reason for each `unsafe` below, and what each `unsafe fn` asks of its pointers.
impl Entry {
    fn new(parent: *mut Self, level: i16, path: &[u8], name: &[u8]) -> Result<*mut Self> {
        let path_length = u16::try_from(path.len()).or(fail(Errno::NAMETOOLONG))?;
        let facts = (size_of::<Self>() + name.len()).next_multiple_of(align_of::<Stat>());
        // SAFETY: the allocation is zeroed, and has room for all that is copied and a NUL after each.
        unsafe {
            let entry: *mut Self =
                libc::calloc(1, facts + size_of::<Stat>() + path.len() + 1).cast();
            let it = entry.as_mut().ok_or(Errno::NOMEM)?;
            (it.parent, it.level, it.instruction) = (parent, level, NO_INSTRUCTION);
            (it.path_length, it.name_length) = (path_length, name.len() as u16);
            it.facts = entry.byte_add(facts).cast();
            (it.path, it.access_path) = (it.facts.add(1).cast(), it.facts.add(1).cast());
            it.path.copy_from_nonoverlapping(path.as_ptr().cast(), path.len());
            entry
                .byte_add(offset_of!(Self, name))
                .cast::<u8>()
                .copy_from_nonoverlapping(name.as_ptr(), name.len());
            Ok(entry)
        }
    }

    /// Finds out what kind of entry this is.
    unsafe fn examine(&mut self, follows: bool) {
        // SAFETY: see above.
        unsafe {
            (self.errno, self.cycle) = (0, null_mut());
            if if follows { stat } else { lstat }(self.path, self.facts) != 0 {
                let errno = host::errno();
                let dangles = follows && lstat(self.path, self.facts) == 0;
                (self.kind, self.errno) = if dangles { (DANGLING, 0) } else { (NO_STAT, errno) };
                return;
            }
            let facts = &*self.facts;
            (self.device, self.inode, self.links) = (facts.st_dev, facts.st_ino, facts.st_nlink);
            let mut above =
                std::iter::successors(self.parent.as_mut(), |entry| entry.parent.as_mut());
            let same = above.find(|entry| {
                entry.level >= 0 && (entry.device, entry.inode) == (self.device, self.inode)
            });
            let name = path::names(CStr::from_ptr(self.path).to_bytes()).next_back();
            self.kind = match (facts.st_mode & libc::S_IFMT, same) {
                (libc::S_IFDIR, _) if self.level > 0 && name.is_some_and(is_dots) => DOT,
                (libc::S_IFDIR, Some(same)) if self.inode != fio::INO_UNKNOWN => {
                    self.cycle = same;
                    CYCLE
                }
                (libc::S_IFDIR, _) => DIRECTORY,
                (libc::S_IFLNK, _) => SYMLINK,
                (libc::S_IFREG, _) => FILE,
                _ => OTHER,
            };
        }
    }
}

/// Frees an entry and those linked after it.
unsafe fn free_list(mut entry: *mut Entry) {
    while !entry.is_null() {
        // SAFETY: see `Entry`.
        unsafe {
            let next = (*entry).link;
            libc::free(std::mem::replace(&mut entry, next).cast());
        }
    }
}

impl Walk {
    /// # Safety
    /// `walk` is null, or an open walk of either kind.
    unsafe fn at<'a>(walk: *mut Self) -> Option<&'a mut Self> {
        // SAFETY: the caller's promise.
        unsafe { (walk.cast::<usize>().as_ref() == Some(&TAG)).then(|| &mut *walk) }
    }

    /// Makes the children of `current` from their paths and names.
    unsafe fn adopt(&mut self, named: impl Iterator<Item = (Vec<u8>, Vec<u8>)>) -> Result<()> {
        // SAFETY: see `Entry`.
        unsafe {
            let (level, mut entries) = ((*self.current).level + 1, Vec::new());
            for (path, name) in named {
                let entry = Entry::new(self.current, level, &path, &name)
                    .inspect_err(|_| entries.iter().for_each(|&entry| free_list(entry)))?;
                (*entry).examine(
                    self.options & (LOGICAL | if level == 0 { COMFOLLOW } else { 0 }) != 0,
                );
                entries.push(entry);
            }
            if self.order.is_some() {
                libc::qsort(
                    entries.as_mut_ptr().cast(),
                    entries.len(),
                    size_of::<*mut Entry>(),
                    self.order,
                );
            }
            for &entry in entries.iter().rev() {
                (*entry).link = std::mem::replace(&mut self.children, entry);
            }
        }
        Ok(())
    }

    unsafe fn read_children(&mut self) -> Result<()> {
        // SAFETY: see `Entry`.
        unsafe {
            free_list(std::mem::take(&mut self.children));
            let (directory, sees_dots) =
                (CStr::from_ptr((*self.current).path), self.options & SEEDOT != 0);
            let names = list(directory)
                .ok_or_else(Error::last)?
                .into_iter()
                .filter(|name| sees_dots || !is_dots(name));
            self.adopt(names.map(|name| (path::join(directory.to_bytes(), &name), name)))
        }
    }

    unsafe fn next(&mut self) -> *mut Entry {
        // SAFETY: see `Entry`.
        unsafe {
            let Some(entry) = self.current.as_mut() else { return null_mut() };
            match (std::mem::replace(&mut entry.instruction, NO_INSTRUCTION), entry.kind) {
                _ if entry.level < 0 => {}
                (AGAIN, _) => {
                    entry.examine(self.options & LOGICAL != 0);
                    return entry;
                }
                (FOLLOW, SYMLINK | DANGLING) => {
                    entry.examine(true);
                    return entry;
                }
                (instruction, DIRECTORY) => {
                    if instruction == SKIP
                        || self.options & XDEV != 0 && entry.device != self.root_device
                    {
                        free_list(std::mem::take(&mut self.children));
                    } else if self.children.is_null()
                        && let Err(error) = self.read_children()
                    {
                        entry.errno = error.errno.raw_os_error();
                    }
                    if self.children.is_null() {
                        entry.kind = if entry.errno == 0 { DIRECTORY_AFTER } else { UNREADABLE };
                        return entry;
                    }
                }
                _ => {}
            }
            self.move_on()
        }
    }

    /// Goes down to the children, or on to a sibling, or up to the parent.
    unsafe fn move_on(&mut self) -> *mut Entry {
        // SAFETY: see `Entry`.
        unsafe {
            loop {
                let left = self.current;
                self.current = std::mem::take(&mut self.children);
                if self.current.is_null() {
                    let (sibling, parent) = (std::mem::take(&mut (*left).link), (*left).parent);
                    free_list(left);
                    if sibling.is_null() {
                        let is_over = parent.as_ref().is_none_or(|parent| parent.level < 0);
                        self.current = if is_over {
                            free_list(parent);
                            null_mut()
                        } else {
                            parent
                        };
                        self.current
                            .as_mut()
                            .into_iter()
                            .for_each(|parent| parent.kind = DIRECTORY_AFTER);
                        return self.current;
                    }
                    self.current = sibling;
                }
                let entry = &mut *self.current;
                match std::mem::replace(&mut entry.instruction, NO_INSTRUCTION) {
                    SKIP => continue,
                    FOLLOW => entry.examine(true),
                    _ => {}
                }
                if entry.level == 0 {
                    self.root_device = entry.device;
                }
                return entry;
            }
        }
    }
}

impl Drop for Walk {
    fn drop(&mut self) {
        // SAFETY: see `Entry`.
        unsafe {
            free_list(self.children);
            while let Some(parent) = self.current.as_ref().map(|entry| entry.parent) {
                free_list(std::mem::replace(&mut self.current, parent));
            }
        }
    }
}

interpose! {
    fn fts_open | fts64_open (roots: List, options: c_int, order: Order) -> *mut Walk {
        let paths = text_list(roots).unwrap_or_default();
        if !paths.iter().any(|path| is_ours(path.as_ptr())) {
            return next(roots, options, order);
        }
        answer(|| {
            require(options & !OPTIONS == 0, Errno::INVAL)?;
            require(paths.iter().all(|path| !path.is_empty()), Errno::NOENT)?;
            let current = Entry::new(null_mut(), -1, b"", b"")?;
            let mut walk = Walk { tag: TAG, options, order, current, children: null_mut(), root_device: 0 };
            let last = |path: &[u8]| path::names(path).next_back().unwrap_or(path).to_vec();
            walk.adopt(paths.iter().map(|path| (path.to_bytes().to_vec(), last(path.to_bytes()))))?;
            Ok(Box::into_raw(Box::new(walk)))
        })
    }

    fn fts_read | fts64_read (walk: *mut Walk) -> *mut Entry {
        let Some(walk) = Walk::at(walk) else { return next(walk) };
        host::set_errno(0);
        answer(|| Ok(walk.next()))
    }

    fn fts_children | fts64_children (walk: *mut Walk, options: c_int) -> *mut Entry {
        let Some(walk) = Walk::at(walk) else { return next(walk, options) };
        host::set_errno(0);
        answer(|| {
            if walk.current.as_ref().is_some_and(|entry| entry.kind == DIRECTORY) {
                walk.read_children()?;
            }
            Ok(walk.children)
        })
    }

    fn fts_close | fts64_close (walk: *mut Walk) -> c_int {
        let Some(walk) = Walk::at(walk) else { return next(walk) };
        drop(Box::from_raw(walk));
        0
    }
}
