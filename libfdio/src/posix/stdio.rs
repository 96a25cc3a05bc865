//! `FILE` streams on Zircon-backed descriptors.
//!
//! A stream reaches its descriptor through a table of functions inside glibc, where no symbol can
//! be interposed. Putting ours in that table serves every stream at once: wide ones, `stdout` after
//! a `dup2`, and C++'s. That happens only once some descriptor is Zircon-backed.

use std::sync::Once;
use std::sync::atomic::{AtomicPtr, AtomicUsize};

use libc::{FILE, O_APPEND, O_CLOEXEC, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY};
use rustix::mm::MprotectFlags;

use super::open::{close, dup3, open};
use super::prelude::*;
use super::transfer::{lseek, read, write};
use crate::host::{checked, text};

/// The start of glibc's `struct _IO_FILE`, which its headers and macros have made permanent.
#[repr(C)]
struct Stream {
    flags: c_int,
    pointers: [usize; 13],
    fd: c_int,
    more_flags: c_int,
    unused: [usize; 3],
    /// The descriptor's position, or -1 if it is not known.
    offset: off_t,
}

const ERROR_SEEN: c_int = 0x20;

/// Defines our versions of glibc's functions. Each calls the original for a host descriptor.
macro_rules! replacements {
    ($($(#[$doc:meta])* fn $name:ident($stream:ident $(, $argument:ident: $type:ty)*) -> $output:ty $body:block)*) => {
        /// Each function's name, and our version with the place for the original.
        fn replacements() -> Vec<(&'static str, usize, &'static AtomicPtr<c_void>)> {
            vec![$({
                static ORIGINAL: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
                type Signature = unsafe extern "C-unwind" fn(*mut Stream $(, $type)*) -> $output;
                unsafe extern "C-unwind" fn ours($stream: *mut Stream $(, $argument: $type)*) -> $output {
                    // SAFETY: glibc passes a stream of its own, and what the original takes.
                    unsafe {
                        if table::is_zircon((*$stream).fd) $body else {
                            std::mem::transmute::<*mut c_void, Signature>(ORIGINAL.load(Acquire))($stream $(, $argument)*)
                        }
                    }
                }
                (concat!(stringify!($name), "\0"), ours as Signature as usize, &ORIGINAL)
            }),*]
        }
    };
}

replacements! {
    fn _IO_file_read(stream, buffer: *mut u8, size: isize) -> isize {
        read((*stream).fd, buffer, size as usize)
    }

    fn _IO_file_write(stream, bytes: *const u8, size: isize) -> isize {
        let mut done = 0;
        while done < size {
            let count = write((*stream).fd, bytes.offset(done), (size - done) as usize);
            if count <= 0 {
                (*stream).flags |= ERROR_SEEN;
                break;
            }
            done += count;
        }
        if (*stream).offset >= 0 {
            (*stream).offset += done as off_t;
        }
        done
    }

    fn _IO_file_seek(stream, offset: off_t, whence: c_int) -> off_t {
        lseek((*stream).fd, offset, whence)
    }

    fn _IO_file_close(stream) -> c_int {
        close((*stream).fd)
    }

    /// glibc asks only to size a buffer, and to find the end.
    fn _IO_file_stat(stream, out: *mut libc::stat) -> c_int {
        let result = super::stat::fstat((*stream).fd, out);
        // It makes a stream line-buffered, without asking further, for a pseudo-terminal's number.
        if result == 0 && table::get((*stream).fd).is_some_and(|io| io.object().is_terminal()) {
            ((*out).st_mode, (*out).st_rdev) = (libc::S_IFCHR, libc::makedev(136, 0));
        }
        result
    }
}

pub fn take_over_streams() {
    /// The length of `struct _IO_jump_t`, in pointers.
    const SLOTS: usize = 21;
    static ONCE: Once = Once::new();
    // SAFETY: each name ends in a NUL. The tables are that long, and only data shares their pages.
    ONCE.call_once(|| unsafe {
        let find = |name: &str| libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr().cast());
        let tables = ["_IO_file_jumps\0", "_IO_wfile_jumps\0"].map(find);
        for table in tables.into_iter().filter(|table| !table.is_null()) {
            let page = table.map_addr(|address| address & !(rustix::param::page_size() - 1));
            let length = table.addr() - page.addr() + SLOTS * size_of::<usize>();
            // Some builds of glibc keep the tables among their writable data.
            let was_writable = is_writable(table);
            if rustix::mm::mprotect(page, length, MprotectFlags::READ | MprotectFlags::WRITE)
                .is_err()
            {
                continue;
            }
            let slots = std::slice::from_raw_parts(table.cast::<AtomicUsize>(), SLOTS);
            for (name, ours, original) in replacements() {
                original.store(find(name), Release);
                let is_original = |slot: &&AtomicUsize| {
                    slot.load(Relaxed) == find(name).addr() && !find(name).is_null()
                };
                slots.iter().filter(is_original).for_each(|slot| slot.store(ours, Release));
            }
            if !was_writable {
                let _ = rustix::mm::mprotect(page, length, MprotectFlags::READ);
            }
        }
    });
}

/// Has Linux try a write that changes nothing.
///
/// # Safety
/// `table` is one of glibc's tables.
unsafe fn is_writable(table: *mut c_void) -> bool {
    let errno = host::errno();
    // SAFETY: the caller's promise. The operation is "or with zero", on a futex that nobody waits on.
    let result = unsafe {
        host::next::syscall(
            libc::SYS_futex,
            [table.addr(), libc::FUTEX_WAKE_OP as usize, 0, 0, table.addr(), 2 << 28],
        )
    };
    host::set_errno(errno);
    result >= 0
}

/// The flags of `open` for a mode of `fopen`.
fn flags_for(mode: &CStr) -> Result<c_int> {
    let mut letters = mode.to_bytes().iter().take_while(|&&letter| letter != b',');
    let first = match letters.next() {
        Some(b'r') => O_RDONLY,
        Some(b'w') => O_WRONLY | O_CREAT | O_TRUNC,
        Some(b'a') => O_WRONLY | O_CREAT | O_APPEND,
        _ => return fail(Errno::INVAL),
    };
    Ok(letters.fold(first, |flags, letter| match letter {
        b'+' => flags & !libc::O_ACCMODE | O_RDWR,
        b'x' => flags | O_EXCL,
        b'e' => flags | O_CLOEXEC,
        _ => flags,
    }))
}

/// The mode without what concerns only opening, or would have glibc map the placeholder.
fn plain(mode: &CStr) -> CString {
    let (letters, encoding) = mode.to_bytes().split_at(
        mode.to_bytes().iter().position(|&letter| letter == b',').unwrap_or(mode.count_bytes()),
    );
    CString::new(
        letters
            .iter()
            .filter(|letter| !b"xm".contains(letter))
            .chain(encoding)
            .copied()
            .collect::<Vec<u8>>(),
    )
    .unwrap_or_default()
}

/// Puts `fd` under a stream that glibc has just opened on `/dev/null`. It is closed in any case.
///
/// # Safety
/// `stream` is null or open, and `fd` is the caller's.
unsafe fn transplant(stream: *mut FILE, fd: RawFd, flags: c_int) -> Result<*mut FILE> {
    let opened = if stream.is_null() { Err(Error::last()) } else { Ok(stream) };
    // SAFETY: the caller's promise.
    unsafe {
        if flags & (O_APPEND | libc::O_ACCMODE) == O_APPEND | O_WRONLY {
            lseek(fd, 0, libc::SEEK_END);
        }
        let result = opened.and_then(|stream| {
            (*stream.cast::<Stream>()).offset = -1;
            checked(dup3(fd, (*stream.cast::<Stream>()).fd, flags & O_CLOEXEC)).map(|_| stream)
        });
        close(fd);
        result
    }
}

/// A stream for `fd`, which is closed on failure.
///
/// # Safety
/// `fd` is the caller's.
pub unsafe fn adopt(fd: RawFd, mode: &CStr) -> Result<*mut FILE> {
    // SAFETY: the caller's promise.
    unsafe {
        let stream = fdopen(fd, mode.as_ptr());
        let failure = stream.is_null().then(Error::last).inspect(|_| _ = close(fd));
        failure.map_or(Ok(stream), Err)
    }
}

unsafe extern "C" {
    fn __vasprintf_chk(
        out: *mut *mut c_char,
        level: c_int,
        format: Text,
        arguments: *mut c_void,
    ) -> c_int;
}

/// # Safety
/// The format and the `va_list` agree.
unsafe fn print(io: &Io, level: c_int, format: Text, arguments: *mut c_void) -> Result<c_int> {
    let mut text = null_mut();
    // SAFETY: the caller's promise. On success the text is that long, and ours to free.
    unsafe {
        let length = checked(__vasprintf_chk(&mut text, level, format, arguments))?;
        let result = io.write_all(host::slice(text.cast(), length as usize)?);
        libc::free(text.cast());
        result.map(|()| length)
    }
}

const NULL_DEVICE: Text = c"/dev/null".as_ptr();

interpose! {
    fn fopen | fopen64 (path: Text, mode: Text) -> *mut FILE {
        if !is_ours(path) {
            return next(path, mode);
        }
        // glibc's own `fopen` knows all that a mode can say. It goes first, to get the lowest number.
        answer(|| {
            let (flags, stream) = (flags_for(text(mode)?)?, next(NULL_DEVICE, plain(text(mode)?).as_ptr()));
            require(!stream.is_null(), Error::last())?;
            let opened = checked(open(path, flags | O_CLOEXEC, 0o666));
            opened.and_then(|fd| transplant(stream, fd, flags)).inspect_err(|_| _ = libc::fclose(stream))
        })
    }

    fn freopen | freopen64 (path: Text, mode: Text, stream: *mut FILE) -> *mut FILE {
        let old = libc::fileno(stream);
        if !table::is_zircon(old) && !is_ours(path) {
            return next(path, mode, stream);
        }
        answer(|| {
            libc::fflush(stream);
            let (flags, own) = (flags_for(text(mode)?)?, host::c_string(format!("/proc/self/fd/{old}"))?);
            let opened = checked(open(if path.is_null() { own.as_ptr() } else { path }, flags | O_CLOEXEC, 0o666));
            // glibc replaces or closes the descriptor without passing through us.
            let reopened = next(if opened.is_ok() { NULL_DEVICE } else { c"".as_ptr() }, plain(text(mode)?).as_ptr(), stream);
            table::all();
            transplant(reopened, opened?, flags)
        })
    }

    fn fdopen(fd: c_int, mode: Text) -> *mut FILE {
        on_fd(fd, || next(fd, mode), |io| {
            let (wanted, status) = (flags_for(text(mode)?)?, io.status());
            require([O_RDWR, wanted & libc::O_ACCMODE].contains(&(status & libc::O_ACCMODE)), Errno::INVAL)?;
            io.set_status(status | wanted & O_APPEND)?;
            let stream = next(fd, plain(text(mode)?).as_ptr());
            require(!stream.is_null(), Error::last()).map(|()| stream)
        })
    }

    fn vdprintf(fd: c_int, format: Text, arguments: *mut c_void) -> c_int {
        on_fd(fd, || next(fd, format, arguments), |io| print(io, 0, format, arguments))
    }

    fn __vdprintf_chk(fd: c_int, level: c_int, format: Text, arguments: *mut c_void) -> c_int {
        on_fd(fd, || next(fd, level, format, arguments), |io| print(io, level, format, arguments))
    }
}
