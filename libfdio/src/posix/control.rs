//! `fcntl`, `ioctl` and locks.

use fio::AdvisoryLockType as Lock;
use libc::{F_RDLCK, F_UNLCK, F_WRLCK, O_NONBLOCK, O_RDONLY, O_WRONLY, flock as Record, winsize};

use super::open::copied;
use super::prelude::*;
use super::transfer::seek;
use crate::descriptor::locks::{self, Locked, Owner};

fn described(io: &Io, record: &Record) -> Result<Locked> {
    let kind = match record.l_type.into() {
        F_RDLCK => Lock::Read,
        F_WRLCK => Lock::Write,
        F_UNLCK => Lock::Unlock,
        _ => return fail(Errno::INVAL),
    };
    let origin = match record.l_whence.into() {
        libc::SEEK_SET => 0,
        libc::SEEK_CUR => seek(io, 0, libc::SEEK_CUR)?,
        libc::SEEK_END => io.attributes()?.immutable_attributes.content_size.unwrap_or(0) as off_t,
        _ => return fail(Errno::INVAL),
    };
    let start = origin.checked_add(record.l_start).ok_or(Errno::OVERFLOW)?;
    let other = start.checked_add(record.l_len).ok_or(Errno::OVERFLOW)?;
    require(start.min(other) >= 0, Errno::INVAL)?;
    Ok((
        start.min(other) as u64..if record.l_len == 0 { u64::MAX } else { start.max(other) as u64 },
        kind,
    ))
}

fn lock_record(io: &Arc<Io>, command: c_int, record: &mut Record) -> Result<()> {
    let is_own = matches!(command, libc::F_OFD_GETLK | libc::F_OFD_SETLK | libc::F_OFD_SETLKW);
    let owner = if is_own { Owner::OpenFile(Arc::as_ptr(io).addr()) } else { Owner::Process };
    let wanted = described(io, record)?;
    if matches!(command, libc::F_GETLK | libc::F_OFD_GETLK) {
        require(wanted.1 != Lock::Unlock, Errno::INVAL)?;
        record.l_type = F_UNLCK as i16;
        if let Some((range, kind)) = locks::obstacle(io, owner, wanted)? {
            record.l_type = if kind == Lock::Write { F_WRLCK } else { F_RDLCK } as i16;
            record.l_len =
                if range.end == u64::MAX { 0 } else { (range.end - range.start) as off_t };
            (record.l_whence, record.l_start, record.l_pid) =
                (libc::SEEK_SET as i16, range.start as off_t, -1);
        }
        return Ok(());
    }
    io.refuse(match wanted.1 {
        Lock::Read => O_WRONLY,
        Lock::Write => O_RDONLY,
        Lock::Unlock => -1,
    })?;
    locks::set(io, owner, wanted, matches!(command, libc::F_SETLKW | libc::F_OFD_SETLKW))
}

fn lock_file(io: &Io, operation: c_int) -> Result<()> {
    let (kind, foreign_kind) = match operation & !libc::LOCK_NB {
        libc::LOCK_SH => (Lock::Read, ADVISORY_LOCK_SHARED),
        libc::LOCK_EX => (Lock::Write, ADVISORY_LOCK_EXCLUSIVE),
        libc::LOCK_UN => (Lock::Unlock, ADVISORY_LOCK_UNLOCK),
        _ => return fail(Errno::INVAL),
    };
    io.refuse(-1)?;
    let wait = operation & libc::LOCK_NB == 0;
    io.remote().map_or_else(
        || io.zxio().advisory_lock(foreign_kind, wait),
        |remote| remote.lock(kind, None, wait),
    )
}

/// # Safety
/// `argument` is what `request` takes.
unsafe fn control(io: &Io, request: c_ulong, argument: *mut c_void) -> Result<()> {
    let not_a_terminal = |error: Error| error.reporting(Status::NOT_SUPPORTED, Errno::NOTTY);
    // SAFETY: the caller's promise.
    unsafe {
        if io.zxio().is_foreign() {
            match io.zxio().ioctl(request as c_int, argument).map_err(not_a_terminal) {
                Err(error) if error.errno == Errno::NOTTY => {}
                other => return other,
            }
        }
        match request {
            libc::FIONBIO => {
                let is_on = *argument.cast::<c_int>().as_ref().ok_or(Errno::FAULT)? != 0;
                io.set_status(io.status() & !O_NONBLOCK | if is_on { O_NONBLOCK } else { 0 })
            }
            libc::FIONREAD => {
                store(argument.cast(), || Ok(available(io)?.min(c_int::MAX as u64) as c_int))
            }
            libc::TIOCGWINSZ => store(argument.cast(), || {
                let (columns, rows) = io.zxio().window_size()?;
                Ok(winsize {
                    ws_row: rows as u16,
                    ws_col: columns as u16,
                    ws_xpixel: 0,
                    ws_ypixel: 0,
                })
            }),
            libc::TIOCSWINSZ => {
                let size = argument.cast::<winsize>().as_ref().ok_or(Errno::FAULT)?;
                io.zxio().set_window_size(size.ws_col.into(), size.ws_row.into())
            }
            _ => fail(Errno::NOTTY),
        }
    }
    .map_err(not_a_terminal)
}

fn available(io: &Io) -> Result<u64> {
    io.object().available().map(|count| count as u64).or_else(|error| {
        let size = io.attributes()?.immutable_attributes.content_size.ok_or(error)?;
        Ok(size.saturating_sub(io.object().seek(fio::SeekOrigin::Current, 0).or(Err(error))?))
    })
}

interpose! {
    fn fcntl | fcntl64 | __fcntl (fd: c_int, command: c_int, argument: *mut c_void) -> c_int {
        match command {
            // The server thread has no other way to lock a range.
            libc::F_OFD_SETLK if table::is_hidden(fd) => next(fd, command, argument),
            _ if table::is_hidden(fd) => refuse(Errno::BADF.into()),
            libc::F_DUPFD | libc::F_DUPFD_CLOEXEC => copied(fd, next(fd, command, argument)),
            libc::F_GETFD | libc::F_SETFD => next(fd, command, argument),
            _ => on_fd(fd, || next(fd, command, argument), |io| match command {
                libc::F_GETFL => Ok(io.status()),
                libc::F_SETFL => io.set_status(argument.addr() as c_int).map(|()| 0),
                libc::F_GETLK..=libc::F_SETLKW | libc::F_OFD_GETLK..=libc::F_OFD_SETLKW => {
                    let record = argument.cast::<Record>().as_mut().ok_or(Errno::FAULT)?;
                    lock_record(io, command, record).map(|()| 0)
                }
                _ => fail(Errno::INVAL),
            }),
        }
    }

    fn flock(fd: c_int, operation: c_int) -> c_int {
        on_fd(fd, || next(fd, operation), |io| lock_file(io, operation))
    }

    fn lockf | lockf64 (fd: c_int, operation: c_int, length: off_t) -> c_int {
        on_fd(fd, || next(fd, operation, length), |io| {
            let (command, kind) = match operation {
                libc::F_LOCK => (libc::F_SETLKW, F_WRLCK),
                libc::F_TLOCK => (libc::F_SETLK, F_WRLCK),
                libc::F_ULOCK => (libc::F_SETLK, F_UNLCK),
                libc::F_TEST => (libc::F_GETLK, F_RDLCK),
                _ => return fail(Errno::INVAL),
            };
            let (l_type, l_whence) = (kind as i16, libc::SEEK_CUR as i16);
            let mut record = Record { l_type, l_whence, l_start: 0, l_len: length, l_pid: 0 };
            lock_record(io, command, &mut record)?;
            require(operation != libc::F_TEST || record.l_type == F_UNLCK as i16, Errno::ACCESS)
        })
    }

    fn ioctl(fd: c_int, request: c_ulong, argument: *mut c_void) -> c_int {
        // Callers that hold the request in an `int` leave the upper half undefined.
        match c_ulong::from(request as u32) {
            libc::FIOCLEX | libc::FIONCLEX => next(fd, request, argument),
            known => on_fd(fd, || next(fd, request, argument), |io| control(io, known, argument)),
        }
    }

    fn isatty(fd: c_int) -> c_int {
        let check = |io: &Arc<Io>| require(io.object().is_terminal(), Errno::NOTTY).map(|()| 1);
        on_fd(fd, || next(fd), check).max(0)
    }
}
