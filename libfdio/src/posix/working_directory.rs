//! The working directory, and absolute paths.

use super::prelude::*;
use super::transfer::check_room;
use crate::namespace::cwd;

const PATH_MAX: usize = libc::PATH_MAX as usize;

fn entered_host(result: c_int) -> c_int {
    if result == 0 {
        cwd::leave();
    }
    result
}

/// Copies `path` into `buffer`, or if that is null into `size` bytes from `malloc`, or just enough.
///
/// # Safety
/// `buffer` is null, or writable for `size` bytes.
unsafe fn deliver(path: &[u8], buffer: *mut c_char, size: usize) -> Result<*mut c_char> {
    let size = if buffer.is_null() && size == 0 { path.len() + 1 } else { size };
    require(size > 0, Errno::INVAL)?;
    require(path.len() < size, Errno::RANGE)?;
    // SAFETY: the caller's promise, and what `malloc` gives has room.
    unsafe {
        let buffer = if buffer.is_null() { libc::malloc(size).cast() } else { buffer };
        require(!buffer.is_null(), Errno::NOMEM)?;
        buffer.copy_from_nonoverlapping(path.as_ptr().cast(), path.len());
        buffer.add(path.len()).write(0);
        Ok(buffer)
    }
}

fn current() -> Result<Vec<u8>> {
    let directory = cwd::get().ok_or(Errno::NOENT)?;
    Ok(directory.place.as_ref().ok_or(Errno::NOENT)?.path.clone())
}

interpose! {
    fn chdir(path: Text) -> c_int {
        on_path(path, |path| entered_host(next(path)), |target| cwd::enter(target.open_directory()?))
    }

    /// The directory is opened anew, so that the descriptor remains the program's to give away.
    fn fchdir(fd: c_int) -> c_int {
        on_fd(fd, || entered_host(next(fd)), |io| cwd::enter(Target::of(io.clone()).open_directory()?))
    }

    fn getcwd(buffer: *mut c_char, size: usize) -> *mut c_char {
        if cwd::is_zircon() { answer(|| deliver(&current()?, buffer, size)) } else { next(buffer, size) }
    }

    fn __getcwd_chk(buffer: *mut c_char, size: usize, room: usize) -> *mut c_char {
        check_room(size, room);
        getcwd(buffer, size)
    }

    fn getwd(buffer: *mut c_char) -> *mut c_char {
        if cwd::is_zircon() { getcwd(buffer, PATH_MAX) } else { next(buffer) }
    }

    fn get_current_dir_name() -> *mut c_char {
        if cwd::is_zircon() { getcwd(null_mut(), 0) } else { next() }
    }

    fn realpath(path: Text, buffer: *mut c_char) -> *mut c_char {
        on_path(path, |path| next(path, buffer), |target| {
            let size = if buffer.is_null() { 0 } else { PATH_MAX };
            deliver(&target.canonical()?, buffer, size).map_err(|error| match error.errno {
                Errno::RANGE => Errno::NAMETOOLONG.into(),
                _ => error,
            })
        })
    }

    fn __realpath_chk(path: Text, buffer: *mut c_char, room: usize) -> *mut c_char {
        check_room(PATH_MAX, room);
        realpath(path, buffer)
    }

    fn canonicalize_file_name(path: Text) -> *mut c_char {
        realpath(path, null_mut())
    }
}
