//! The calls that copy from one descriptor to another.

use super::prelude::*;
use super::transfer::position;
use crate::object::{Source, attributes};

const PIECE: usize = 1 << 18;

/// A descriptor, and the offset to use in place of its own, if the pointer is not null.
type End = (RawFd, *mut off_t);

fn involves_zircon(from: RawFd, to: RawFd) -> bool {
    table::is_zircon(from) || table::is_zircon(to)
}

fn is_file(io: &Io) -> Result<bool> {
    Ok(attributes::mode(&io.attributes()?) & libc::S_IFMT == libc::S_IFREG)
}

/// Copies up to `length` bytes: all of them between files, and otherwise what one read gives.
///
/// # Safety
/// Each offset is null or valid.
unsafe fn copy(from: End, to: End, length: usize, needs_files: bool) -> Result<usize> {
    // SAFETY: the caller's promise.
    let (mut read_at, mut write_at) = unsafe { (from.1.as_mut(), to.1.as_mut()) };
    let (from, to) = (table::borrow_any(from.0)?, table::borrow_any(to.0)?);
    from.refuse(libc::O_WRONLY).and(to.refuse(libc::O_RDONLY))?;
    let is_from_file = is_file(&from)?;
    if needs_files {
        require(!from.is_directory() && !to.is_directory(), Errno::ISDIR)?;
        require(is_from_file && is_file(&to)?, Errno::INVAL)?;
        require(to.status() & libc::O_APPEND == 0, Errno::BADF)?;
    }
    let offset = |at: &Option<&mut off_t>| at.as_deref().copied().map(position).transpose();
    let (mut buffer, mut done) = (Vec::new(), 0);
    buffer.try_reserve_exact(length.min(PIECE)).or(Err(Errno::NOMEM))?;
    buffer.resize(length.min(PIECE), 0);
    let mut step = |wanted: usize| -> Result<usize> {
        let source = offset(&read_at)?.map_or(Source::Next, Source::At);
        let count =
            from.read_as(&mut buffer[..wanted], source, from.status() & libc::O_NONBLOCK == 0)?;
        // What came out of a pipe cannot be put back, so it has to be waited out.
        let blocks = !is_from_file || to.status() & libc::O_NONBLOCK == 0;
        let written = to.write_as(&buffer[..count], offset(&write_at)?, blocks);
        let moved = *written.as_ref().unwrap_or(&0);
        if moved < count && read_at.is_none() && is_from_file {
            from.object().seek(fio::SeekOrigin::Current, moved as i64 - count as i64)?;
        }
        [&mut read_at, &mut write_at].into_iter().flatten().for_each(|at| **at += moved as off_t);
        written
    };
    while done < length.min(0x7fff_f000) {
        let wanted = (length - done).min(PIECE);
        match step(wanted) {
            Ok(moved) if moved < wanted || !is_from_file => return Ok(done + moved),
            Ok(moved) => done += moved,
            Err(error) if done == 0 => return Err(error),
            Err(_) => break,
        }
    }
    Ok(done)
}

interpose! {
    fn copy_file_range(
        from: c_int, read_at: *mut off_t, to: c_int, write_at: *mut off_t, length: usize, flags: c_uint,
    ) -> isize {
        if !involves_zircon(from, to) {
            return next(from, read_at, to, write_at, length, flags);
        }
        answer(|| require(flags == 0, Errno::INVAL).and_then(|()| copy((from, read_at), (to, write_at), length, true)))
    }

    fn sendfile | sendfile64 (to: c_int, from: c_int, read_at: *mut off_t, length: usize) -> isize {
        if !involves_zircon(from, to) {
            return next(to, from, read_at, length);
        }
        answer(|| copy((from, read_at), (to, null_mut()), length, false))
    }

    fn splice(
        from: c_int, read_at: *mut off_t, to: c_int, write_at: *mut off_t, length: usize, flags: c_uint,
    ) -> isize {
        if !involves_zircon(from, to) {
            return next(from, read_at, to, write_at, length, flags);
        }
        answer(|| copy((from, read_at), (to, write_at), length, false))
    }
}
