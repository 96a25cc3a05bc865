//! Reading, writing, seeking and sizing.

use fio::SeekOrigin;
use libc::{O_RDONLY, iovec};

use super::prelude::*;
use crate::descriptor::listing::Reader;
use crate::host::{slice, slice_mut};
use crate::object::{Source, vector};

unsafe extern "C" {
    /// Reports a buffer that is smaller than the caller said, as `_FORTIFY_SOURCE` does.
    pub fn __chk_fail() -> !;
}

pub fn check_room(wanted: usize, room: usize) {
    if wanted > room {
        // SAFETY: the function takes nothing.
        unsafe { __chk_fail() }
    }
}

pub fn position(offset: off_t) -> Result<u64> {
    offset.try_into().or(fail(Errno::INVAL))
}

fn parts(count: c_int) -> Result<usize> {
    require((0..=libc::UIO_MAXIOV).contains(&count), Errno::INVAL).map(|()| count as usize)
}

fn write_to(io: &Io, bytes: &[u8], offset: Option<u64>, flags: c_int) -> Result<usize> {
    let appends =
        flags & libc::RWF_APPEND != 0 || offset.is_some() && io.own_status() & libc::O_APPEND != 0;
    // On Linux, even a write at an offset goes to the end of a file that is open for appending.
    let end = || io.attributes().map(|all| all.immutable_attributes.content_size);
    let count = io.write_as(
        bytes,
        if appends { end()? } else { offset },
        io.blocks() && flags & libc::RWF_NOWAIT == 0,
    )?;
    if io.own_status() & libc::O_DSYNC != 0 || flags & (libc::RWF_SYNC | libc::RWF_DSYNC) != 0 {
        sync(io)?;
    }
    Ok(count)
}

pub fn seek(io: &Io, offset: off_t, whence: c_int) -> Result<off_t> {
    io.refuse(-1)?;
    if io.is_directory() {
        let mut reader = Reader::of(io)?;
        let from = if whence == libc::SEEK_CUR { reader.position() as off_t } else { 0 };
        require(matches!(whence, libc::SEEK_SET | libc::SEEK_CUR), Errno::INVAL)?;
        if (whence, offset) != (libc::SEEK_CUR, 0) {
            reader.seek(position(from.saturating_add(offset))?)?;
        }
        return Ok(reader.position() as off_t);
    }
    let seek = |origin, offset| {
        io.object()
            .seek(origin, offset)
            .map_err(|error| error.reporting(Status::WRONG_TYPE, Errno::SPIPE))
    };
    let (origin, offset) = match whence {
        libc::SEEK_SET => (SeekOrigin::Start, offset),
        libc::SEEK_CUR => (SeekOrigin::Current, offset),
        libc::SEEK_END => (SeekOrigin::End, offset),
        // The protocol knows no holes, so the only one is the end.
        libc::SEEK_DATA | libc::SEEK_HOLE => {
            seek(SeekOrigin::Current, 0)?;
            let size = io.attributes()?.immutable_attributes.content_size.unwrap_or(0) as off_t;
            require((0..size).contains(&offset), Errno::NXIO)?;
            (SeekOrigin::Start, if whence == libc::SEEK_DATA { offset } else { size })
        }
        _ => return fail(Errno::INVAL),
    };
    seek(origin, offset)?.try_into().or(fail(Errno::OVERFLOW))
}

fn sync(io: &Io) -> Result<()> {
    io.refuse(-1)?;
    match io.object().sync() {
        // A server with nothing to flush has flushed it.
        Err(error) if error.status == Status::NOT_SUPPORTED => {
            require(io.remote().is_some(), Errno::INVAL)
        }
        other => other,
    }
}

fn resize(io: &Io, length: off_t) -> Result<()> {
    io.refuse(-1)?;
    io.refuse(O_RDONLY).or(fail(Errno::INVAL))?;
    io.object().truncate(position(length)?).map_err(|error| match error.status {
        Status::NOT_SUPPORTED | Status::WRONG_TYPE | Status::BAD_HANDLE => Errno::INVAL.into(),
        _ => error.reporting(Status::OUT_OF_RANGE, Errno::FBIG),
    })
}

fn allocate(io: &Io, mode: c_int, offset: off_t, length: off_t) -> Result<()> {
    use fio::AllocateMode as Mode;
    let modes = [
        (libc::FALLOC_FL_KEEP_SIZE, Mode::KEEP_SIZE),
        (libc::FALLOC_FL_PUNCH_HOLE, Mode::PUNCH_HOLE),
        (libc::FALLOC_FL_COLLAPSE_RANGE, Mode::COLLAPSE_RANGE),
        (libc::FALLOC_FL_ZERO_RANGE, Mode::ZERO_RANGE),
        (libc::FALLOC_FL_INSERT_RANGE, Mode::INSERT_RANGE),
        (libc::FALLOC_FL_UNSHARE_RANGE, Mode::UNSHARE_RANGE),
    ];
    require(offset >= 0 && length > 0, Errno::INVAL)?;
    require(modes.iter().fold(mode, |rest, pair| rest & !pair.0) == 0, Errno::NOTSUP)?;
    io.refuse(O_RDONLY)?;
    let mode = modes.iter().filter(|pair| mode & pair.0 != 0).map(|pair| pair.1).collect();
    Ok(io.remote().ok_or(Errno::NOTSUP)?.as_file()?.allocate(
        offset as u64,
        length as u64,
        mode,
    )??)
}

/// Where a server cannot reserve space, the file at least gets its size.
fn reserve(io: &Io, offset: off_t, length: off_t) -> Result<()> {
    match allocate(io, 0, offset, length) {
        Err(error) if error.status == Status::NOT_SUPPORTED => {
            let size = io.attributes()?.immutable_attributes.content_size.ok_or(Errno::SPIPE)?;
            let end = offset.checked_add(length).ok_or(Errno::FBIG)?;
            if size < end as u64 { resize(io, end) } else { Ok(()) }
        }
        other => other,
    }
}

/// For the calls that return the error's number, and leave `errno` alone.
pub fn numbered(work: impl FnOnce() -> Result<()>) -> c_int {
    super::attempt(work).err().map_or(0, |error| error.errno.raw_os_error())
}

interpose! {
    fn read | __read (fd: c_int, buffer: *mut u8, size: usize) -> isize {
        on_fd(fd, || next(fd, buffer, size), |io| io.read(slice_mut(buffer, size)?, Source::Next))
    }

    fn __read_chk(fd: c_int, buffer: *mut u8, size: usize, room: usize) -> isize {
        check_room(size, room);
        read(fd, buffer, size)
    }

    fn pread | pread64 | __pread64 (fd: c_int, buffer: *mut u8, size: usize, offset: off_t) -> isize {
        on_fd(fd, || next(fd, buffer, size, offset), |io| {
            io.read(slice_mut(buffer, size)?, Source::At(position(offset)?))
        })
    }

    fn __pread_chk | __pread64_chk (
        fd: c_int, buffer: *mut u8, size: usize, offset: off_t, room: usize,
    ) -> isize {
        check_room(size, room);
        pread(fd, buffer, size, offset)
    }

    fn readv(fd: c_int, vector: *const iovec, count: c_int) -> isize {
        if table::is_zircon(fd) { preadv2(fd, vector, count, -1, 0) } else { next(fd, vector, count) }
    }

    fn preadv | preadv64 (fd: c_int, vector: *const iovec, count: c_int, offset: off_t) -> isize {
        on_fd(fd, || next(fd, vector, count, offset), |io| {
            let source = Source::At(position(offset)?);
            vector::scatter(vector.cast(), parts(count)?, |buffer| io.read(buffer, source))
        })
    }

    fn preadv2 | preadv64v2 (
        fd: c_int, vector: *const iovec, count: c_int, offset: off_t, flags: c_int,
    ) -> isize {
        on_fd(fd, || next(fd, vector, count, offset, flags), |io| {
            let source = if offset == -1 { Source::Next } else { Source::At(position(offset)?) };
            let blocks = io.blocks() && flags & libc::RWF_NOWAIT == 0;
            vector::scatter(vector.cast(), parts(count)?, |buffer| io.read_as(buffer, source, blocks))
        })
    }

    fn write | __write (fd: c_int, bytes: *const u8, size: usize) -> isize {
        on_fd(fd, || next(fd, bytes, size), |io| write_to(io, slice(bytes, size)?, None, 0))
    }

    fn pwrite | pwrite64 | __pwrite64 (fd: c_int, bytes: *const u8, size: usize, offset: off_t) -> isize {
        on_fd(fd, || next(fd, bytes, size, offset), |io| {
            write_to(io, slice(bytes, size)?, Some(position(offset)?), 0)
        })
    }

    fn writev(fd: c_int, vector: *const iovec, count: c_int) -> isize {
        if table::is_zircon(fd) { pwritev2(fd, vector, count, -1, 0) } else { next(fd, vector, count) }
    }

    fn pwritev | pwritev64 (fd: c_int, vector: *const iovec, count: c_int, offset: off_t) -> isize {
        on_fd(fd, || next(fd, vector, count, offset), |io| {
            let offset = Some(position(offset)?);
            vector::gather(vector.cast(), parts(count)?, |bytes| write_to(io, bytes, offset, 0))
        })
    }

    fn pwritev2 | pwritev64v2 (
        fd: c_int, vector: *const iovec, count: c_int, offset: off_t, flags: c_int,
    ) -> isize {
        on_fd(fd, || next(fd, vector, count, offset, flags), |io| {
            let offset = (offset != -1).then(|| position(offset)).transpose()?;
            vector::gather(vector.cast(), parts(count)?, |bytes| write_to(io, bytes, offset, flags))
        })
    }

    fn lseek | lseek64 | __lseek (fd: c_int, offset: off_t, whence: c_int) -> off_t {
        on_fd(fd, || next(fd, offset, whence), |io| seek(io, offset, whence))
    }

    fn fsync | fdatasync | syncfs (fd: c_int) -> c_int {
        on_fd(fd, || next(fd), |io| sync(io))
    }

    fn sync_file_range(fd: c_int, offset: off_t, length: off_t, flags: c_uint) -> c_int {
        on_fd(fd, || next(fd, offset, length, flags), |io| sync(io))
    }

    fn ftruncate | ftruncate64 (fd: c_int, length: off_t) -> c_int {
        on_fd(fd, || next(fd, length), |io| resize(io, length))
    }

    fn truncate | truncate64 (path: Text, length: off_t) -> c_int {
        on_path(path, |path| next(path, length), |target| {
            position(length)?;
            resize(&*target.open(libc::O_WRONLY, 0)?, length)
        })
    }

    fn fallocate | fallocate64 (fd: c_int, mode: c_int, offset: off_t, length: off_t) -> c_int {
        on_fd(fd, || next(fd, mode, offset, length), |io| allocate(io, mode, offset, length))
    }

    fn posix_fallocate | posix_fallocate64 (fd: c_int, offset: off_t, length: off_t) -> c_int {
        match table::get(fd) {
            Some(io) => numbered(|| reserve(&io, offset, length)),
            None => next(fd, offset, length),
        }
    }

    /// Advice may be ignored.
    fn posix_fadvise | posix_fadvise64 (fd: c_int, offset: off_t, length: off_t, advice: c_int) -> c_int {
        if table::is_zircon(fd) { 0 } else { next(fd, offset, length, advice) }
    }

    fn readahead(fd: c_int, offset: off_t, length: usize) -> isize {
        if table::is_zircon(fd) { 0 } else { next(fd, offset, length) }
    }
}
