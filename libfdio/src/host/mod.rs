//! Small services of Linux and glibc. Files are reached through rustix, whose calls go straight to
//! the kernel and so cannot come back through `posix`.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
#[path = "x86_64.rs"]
pub mod arch;
pub mod environment;
pub mod front;
pub mod next;
pub mod ownership;

use std::mem::MaybeUninit;
use std::ptr;
use std::sync::OnceLock;

use rustix::fs::{FileType, Mode, OFlags};

use crate::prelude::*;

pub fn errno() -> c_int {
    // SAFETY: glibc's errno location is valid for as long as the calling thread lives.
    unsafe { *libc::__errno_location() }
}

pub fn set_errno(number: c_int) {
    // SAFETY: as in `errno`.
    unsafe { *libc::__errno_location() = number };
}

/// Runs our own code for a C caller. A panic stops here, and so that it need not stop the unwinding
/// of a cancelled thread too, the thread cannot be cancelled meanwhile.
#[inline(never)]
fn shield(work: &mut dyn FnMut()) {
    const DISABLE: c_int = 1;
    unsafe extern "C-unwind" {
        fn pthread_setcancelstate(state: c_int, previous: *mut c_int) -> c_int;
    }
    let mut state = DISABLE;
    // SAFETY: `state` is writable.
    unsafe { pthread_setcancelstate(DISABLE, &mut state) };
    let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    // SAFETY: as above.
    unsafe { pthread_setcancelstate(state, &mut state) };
}

/// Runs `work` under [`shield`], and leaves `errno` as it was. Gives nothing if it panicked.
pub fn shielded<T>(work: impl FnOnce() -> T) -> Option<T> {
    let (saved, mut work, mut result) = (errno(), Some(work), None);
    shield(&mut || result = work.take().map(|work| work()));
    set_errno(saved);
    result
}

/// Turns the result of a call into glibc, where a negative one is a failure, into ours.
pub fn checked<T: PartialOrd + Default>(result: T) -> Result<T> {
    if result < T::default() { Err(Error::last()) } else { Ok(result) }
}

/// A descriptor of the program's, or `AT_FDCWD`. One that is not open only fails the calls on it.
pub fn borrow(fd: RawFd) -> Result<BorrowedFd<'static>> {
    require(fd >= 0 || fd == libc::AT_FDCWD, Errno::BADF)?;
    // SAFETY: the program keeps it open for the call that it passed it to.
    Ok(unsafe { BorrowedFd::borrow_raw(fd) })
}

pub fn is_open(fd: RawFd) -> bool {
    fd >= 0 && borrow(fd).is_ok_and(|fd| rustix::io::fcntl_getfd(fd).is_ok())
}

pub fn file_type(fd: impl AsFd) -> Result<FileType> {
    Ok(FileType::from_raw_mode(rustix::fs::fstat(fd)?.st_mode))
}

/// Whether `fuchsia.io` can stand for it.
pub fn is_node(fd: impl AsFd) -> Result<bool> {
    Ok(matches!(file_type(fd)?, FileType::Directory | FileType::RegularFile))
}

/// The absolute path of a host descriptor, or of the host's working directory for `AT_FDCWD`.
pub fn path_of(fd: RawFd) -> Result<Vec<u8>> {
    let path = match fd {
        libc::AT_FDCWD => rustix::process::getcwd(Vec::new())?,
        _ => rustix::fs::readlink(format!("/proc/thread-self/fd/{fd}"), Vec::new())?,
    };
    require(path.as_bytes().starts_with(b"/"), Errno::NOENT).map(|()| path.into_bytes())
}

pub fn open(path: impl rustix::path::Arg, flags: OFlags) -> Result<OwnedFd> {
    Ok(rustix::fs::open(path, flags | OFlags::CLOEXEC, Mode::empty())?)
}

pub fn own_pid() -> i32 {
    rustix::process::getpid().as_raw_nonzero().get()
}

pub fn timespec(duration: zx::Duration) -> rustix::time::Timespec {
    let nanos = duration.into_nanos().max(0);
    rustix::time::Timespec { tv_sec: nanos / 1_000_000_000, tv_nsec: nanos % 1_000_000_000 }
}

pub fn sleep(duration: zx::Duration) {
    let _ = rustix::thread::nanosleep(&timespec(duration));
}

/// Blocks every signal in the calling thread, until it is dropped.
pub struct SignalsBlocked(pub libc::sigset_t);

impl SignalsBlocked {
    pub fn new() -> Self {
        let (mut all, mut previous) = (MaybeUninit::uninit(), MaybeUninit::zeroed());
        // SAFETY: each set is filled before it is read.
        unsafe {
            libc::sigfillset(all.as_mut_ptr());
            libc::pthread_sigmask(libc::SIG_BLOCK, all.as_ptr(), previous.as_mut_ptr());
            Self(previous.assume_init())
        }
    }
}

impl Drop for SignalsBlocked {
    fn drop(&mut self) {
        // SAFETY: the set is readable.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, ptr::null_mut()) };
    }
}

/// Starts a thread that the program's signals never go to.
pub fn start_thread(name: &'static CStr, body: impl FnOnce() + Send + 'static) -> Result<()> {
    let _inherited = SignalsBlocked::new();
    require(sanitizers::thread::spawn(name, body), Status::NO_RESOURCES)
}

/// The absolute path of the file that this library was loaded from.
pub fn library_path() -> Result<&'static [u8]> {
    static PATH: OnceLock<Option<Vec<u8>>> = OnceLock::new();
    PATH.get_or_init(|| file_of(library_path as *const c_void))
        .as_deref()
        .ok_or(Status::NOT_FOUND.into())
}

/// The absolute path of the file that the code at `address` was loaded from.
pub fn file_of(address: *const c_void) -> Option<Vec<u8>> {
    let mut info = MaybeUninit::<libc::Dl_info>::uninit();
    // SAFETY: on success `info` is filled, with a name that lasts as long as the code.
    let loaded_as = unsafe {
        (libc::dladdr(address, info.as_mut_ptr()) != 0)
            .then(|| CStr::from_ptr(info.assume_init().dli_fname).to_bytes())
    };
    let lasts = |path: &&[u8]| path.starts_with(b"/") && !path.starts_with(b"/proc/");
    loaded_as.filter(lasts).map(<[u8]>::to_vec).or_else(|| file_mapped_at(address.addr()))
}

fn file_mapped_at(address: usize) -> Option<Vec<u8>> {
    let maps = open("/proc/self/maps", OFlags::RDONLY).ok()?;
    let (mut text, mut chunk) = (Vec::new(), [0; 4096]);
    while let count @ 1.. = rustix::io::read(&maps, &mut chunk).ok()? {
        text.extend_from_slice(&chunk[..count]);
    }
    text.split(|&byte| byte == b'\n').find_map(|line| {
        let (fields, path) = line.split_at(line.iter().position(|&byte| byte == b'/')?);
        let mut bounds = str::from_utf8(fields).ok()?.split(['-', ' ']);
        let mut bound = || usize::from_str_radix(bounds.next()?, 16).ok();
        (bound()?..bound()?).contains(&address).then(|| path.to_vec())
    })
}

/// # Safety
/// `text` is null, or a C string that lasts for `'a`.
pub unsafe fn text<'a>(text: *const c_char) -> Result<&'a CStr> {
    // SAFETY: the caller's promise.
    require(!text.is_null(), Errno::FAULT).map(|()| unsafe { CStr::from_ptr(text) })
}

/// # Safety
/// `list` is null, or a null-terminated array of C strings that last for `'a`.
pub unsafe fn text_list<'a>(list: *const *const c_char) -> Option<Vec<&'a CStr>> {
    // SAFETY: the caller's promise; the walk stops at the first null.
    let item = |index| unsafe { text(*list.add(index)).ok() };
    (!list.is_null()).then(|| (0..).map_while(item).collect())
}

/// The null-terminated array that C takes.
pub fn pointers(list: &[impl AsRef<CStr>]) -> Vec<*const c_char> {
    list.iter().map(|text| text.as_ref().as_ptr()).chain([ptr::null()]).collect()
}

pub fn c_string(bytes: impl Into<Vec<u8>>) -> Result<CString> {
    CString::new(bytes).or(fail(Errno::INVAL))
}

/// # Safety
/// `items` is null, or readable for `count` items during `'a`.
pub unsafe fn slice<'a, T>(items: *const T, count: usize) -> Result<&'a [T]> {
    require(count <= isize::MAX as usize / size_of::<T>(), Errno::INVAL)?;
    require(count == 0 || !items.is_null(), Errno::FAULT)?;
    // SAFETY: the caller's promise.
    Ok(if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(items, count) } })
}

/// # Safety
/// `items` is null, or writable for `count` items during `'a`.
pub unsafe fn slice_mut<'a, T>(items: *mut T, count: usize) -> Result<&'a mut [T]> {
    require(count <= isize::MAX as usize / size_of::<T>(), Errno::INVAL)?;
    require(count == 0 || !items.is_null(), Errno::FAULT)?;
    // SAFETY: the caller's promise.
    Ok(if count == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(items, count) } })
}

/// Stores what `make` gives, which is not run if there is nowhere to put it.
///
/// # Safety
/// `out` is null or writable.
pub unsafe fn store<T>(out: *mut T, make: impl FnOnce() -> Result<T>) -> Result<()> {
    require(!out.is_null(), Errno::FAULT)?;
    // SAFETY: the caller's promise.
    make().map(|value| unsafe { out.write(value) })
}
