//! `nftw`, `ftw` and `glob`. glibc's own would read directories without passing through us.

use std::collections::BTreeSet;
use std::mem::MaybeUninit;

use libc::stat as Stat;

use super::directory::{closedir, opendir, readdir};
use super::open::{close, open};
use super::prelude::*;
use super::stat::{lstat, stat};
use super::working_directory::{chdir, fchdir};
use crate::namespace::path;
use crate::process::startup;

// What `<ftw.h>` calls a file, and the flags and answers that steer a walk.
const FTW_F: c_int = 0;
const FTW_D: c_int = 1;
const FTW_DNR: c_int = 2;
const FTW_NS: c_int = 3;
const FTW_SL: c_int = 4;
const FTW_DP: c_int = 5;
const FTW_SLN: c_int = 6;
const FTW_PHYS: c_int = 1;
const FTW_MOUNT: c_int = 2;
const FTW_CHDIR: c_int = 4;
const FTW_DEPTH: c_int = 8;
const FTW_ACTIONRETVAL: c_int = 16;
const FTW_SKIP_SUBTREE: c_int = 2;
const FTW_SKIP_SIBLINGS: c_int = 3;

#[repr(C)]
pub struct Position {
    base: c_int,
    level: c_int,
}

type Visit = unsafe extern "C-unwind" fn(Text, *const Stat, c_int, *mut Position) -> c_int;

/// It calls our entry points as a program would, so the callback may do anything, and a result of
/// -1 comes with `errno` set.
struct Walker {
    visit: Visit,
    flags: c_int,
    /// `ftw` reports a dangling link as a failed `stat`.
    dangling: c_int,
    device: u64,
    seen: BTreeSet<(u64, u64)>,
}

impl Walker {
    fn has(&self, flag: c_int) -> bool {
        self.flags & flag != 0
    }

    /// # Safety
    /// The callback is as `nftw` requires.
    unsafe fn start(mut self, root: &[u8]) -> c_int {
        let root = &root[..root
            .iter()
            .rposition(|&byte| byte != b'/')
            .map_or(root.len().min(1), |last| last + 1)];
        let base = root.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1);
        // SAFETY: the caller's promise, and the paths are C strings.
        let result = unsafe {
            if !self.has(FTW_CHDIR) {
                self.walk(root, base, 0)
            } else {
                let (home, above) = (
                    open(c".".as_ptr(), libc::O_PATH | libc::O_CLOEXEC, 0),
                    terminated(&root[..base]),
                );
                let has_moved = home >= 0 && (base == 0 || chdir(above.as_ptr()) == 0);
                let (result, errno) =
                    (if has_moved { self.walk(root, base, 0) } else { -1 }, host::errno());
                fchdir(home);
                close(home);
                host::set_errno(errno);
                result
            }
        };
        if self.has(FTW_ACTIONRETVAL) && matches!(result, FTW_SKIP_SUBTREE | FTW_SKIP_SIBLINGS) {
            0
        } else {
            result
        }
    }

    /// Visits `path`, whose last name begins at `base`, and what is below it.
    ///
    /// # Safety
    /// The callback is as `nftw` requires.
    unsafe fn walk(&mut self, path: &[u8], base: usize, level: c_int) -> c_int {
        let whole = terminated(path);
        let name = if self.has(FTW_CHDIR) && base < path.len() {
            terminated(&path[base..])
        } else {
            whole.clone()
        };
        // SAFETY: the name is a C string.
        let Some((kind, facts)) = (unsafe { self.examine(&name, level) }) else { return -1 };
        if level == 0 {
            self.device = facts.st_dev;
        }
        let is_repeat =
            kind == FTW_D && !self.has(FTW_PHYS) && !self.seen.insert((facts.st_dev, facts.st_ino));
        if is_repeat || kind != FTW_NS && self.has(FTW_MOUNT) && facts.st_dev != self.device {
            return 0;
        }
        let (visit, skips) = (self.visit, self.has(FTW_ACTIONRETVAL));
        // SAFETY: the caller's promise.
        let report = |kind| unsafe {
            visit(whole.as_ptr(), &facts, kind, &mut Position { base: base as c_int, level })
        };
        let unless =
            |skipped: c_int, result: c_int| if skips && result == skipped { 0 } else { result };
        // SAFETY: the name is a C string.
        let names = match (kind == FTW_D).then(|| unsafe { list(&name) }) {
            None => return unless(FTW_SKIP_SUBTREE, report(kind)),
            Some(None) if host::errno() == libc::EACCES => {
                return unless(FTW_SKIP_SUBTREE, report(FTW_DNR));
            }
            Some(None) => return -1,
            Some(Some(names)) => names,
        };
        let mut result = if self.has(FTW_DEPTH) { 0 } else { report(FTW_D) };
        if result != 0 {
            return unless(FTW_SKIP_SUBTREE, result);
        }
        // SAFETY: the caller's promise, and the paths are C strings.
        unsafe {
            let above =
                self.has(FTW_CHDIR).then(|| open(c".".as_ptr(), libc::O_PATH | libc::O_CLOEXEC, 0));
            result = above.map_or(0, |_| chdir(name.as_ptr()));
            for name in names {
                if result == 0 && !is_dots(&name) {
                    let child = path::join(path, &name);
                    result = self.walk(&child, child.len() - name.len(), level + 1);
                }
            }
            result = unless(FTW_SKIP_SIBLINGS, result);
            if result == 0 && self.has(FTW_DEPTH) {
                result = unless(FTW_SKIP_SUBTREE, report(FTW_DP));
            }
            above.inspect(|&above| _ = (fchdir(above), close(above)));
        }
        result
    }

    /// # Safety
    /// Only that of calling libc.
    unsafe fn examine(&self, name: &CStr, level: c_int) -> Option<(c_int, Stat)> {
        let mut facts = MaybeUninit::<Stat>::zeroed();
        // SAFETY: `facts` is writable, and valid when zeroed.
        let (kind, facts) = unsafe {
            let kind = match if self.has(FTW_PHYS) { lstat } else { stat }(
                name.as_ptr(),
                facts.as_mut_ptr(),
            ) {
                0 => None,
                _ if !matches!(host::errno(), libc::EACCES | libc::ENOENT | libc::ELOOP) => {
                    return None;
                }
                _ if lstat(name.as_ptr(), facts.as_mut_ptr()) == 0 => Some(self.dangling),
                _ => Some((level > 0).then_some(FTW_NS)?),
            };
            (kind, facts.assume_init())
        };
        let by_mode = match facts.st_mode & libc::S_IFMT {
            libc::S_IFDIR => FTW_D,
            libc::S_IFLNK => FTW_SL,
            _ => FTW_F,
        };
        Some((kind.unwrap_or(by_mode), facts))
    }
}

fn terminated(path: &[u8]) -> CString {
    CString::new(path).unwrap_or_default()
}

pub fn is_dots(name: &[u8]) -> bool {
    name == b"." || name == b".."
}

/// The names in a directory, read at once so that a deep walk holds no descriptors.
///
/// # Safety
/// Only that of calling libc.
pub unsafe fn list(path: &CStr) -> Option<Vec<Vec<u8>>> {
    // SAFETY: the stream is open until it is closed here, and each entry has a name.
    unsafe {
        let directory = Some(opendir(path.as_ptr())).filter(|directory| !directory.is_null())?;
        let name = || {
            Some(readdir(directory)).filter(|entry| !entry.is_null()).map(|entry| {
                CStr::from_ptr((&raw const (*entry).d_name).cast()).to_bytes().to_vec()
            })
        };
        let names = std::iter::from_fn(name).collect();
        closedir(directory);
        Some(names)
    }
}

/// `glob_t`, with the functions that `GLOB_ALTDIRFUNC` has it use.
#[repr(C)]
pub struct Matches {
    results: [usize; 3],
    flags: c_int,
    functions: [*const c_void; 5],
}

const GLOB_ALTDIRFUNC: c_int = 1 << 9;

interpose! {
    fn nftw | nftw64 (root: Text, visit: Visit, descriptors: c_int, flags: c_int) -> c_int {
        if !is_ours(root) {
            return next(root, visit, descriptors, flags);
        }
        let walker = Walker { visit, flags, dangling: FTW_SLN, device: 0, seen: BTreeSet::new() };
        walker.start(CStr::from_ptr(root).to_bytes())
    }

    /// Its callback takes one argument fewer, and so ignores the last.
    fn ftw | ftw64 (root: Text, visit: Visit, descriptors: c_int) -> c_int {
        if !is_ours(root) {
            return next(root, visit, descriptors);
        }
        let walker = Walker { visit, flags: 0, dangling: FTW_NS, device: 0, seen: BTreeSet::new() };
        walker.start(CStr::from_ptr(root).to_bytes())
    }

    fn glob | glob64 (pattern: Text, flags: c_int, on_error: *const c_void, out: *mut Matches) -> c_int {
        if !startup::is_active() || flags & GLOB_ALTDIRFUNC != 0 || out.is_null() {
            return next(pattern, flags, on_error, out);
        }
        (*out).functions = [closedir as _, readdir as _, opendir as _, lstat as _, stat as _];
        let result = next(pattern, flags | GLOB_ALTDIRFUNC, on_error, out);
        (*out).flags &= !GLOB_ALTDIRFUNC;
        result
    }
}
