//! Moving bytes between a file and the program's memory, with a system call and no buffer.

use std::cell::Cell;
use std::ffi::c_long;
use std::os::fd::{AsRawFd, BorrowedFd};

use rustix::io::Errno;

use super::PAGE;
use super::fault::{self, Fault};
use super::mapping::Access;
use crate::host::user::{UserIn, UserOut};
use crate::host::{arch, status_of, tools};
use crate::prelude::*;

const STAGE: u64 = 64 << 10;

pub static ZEROS: [u8; PAGE as usize] = [0; PAGE as usize];

/// Returns how much there was to read, which is less than `len` only at the end of the file.
pub fn read(file: BorrowedFd<'_>, position: u64, to: UserOut<u8>, len: u64) -> Result<u64> {
    let read = |position, to: UserOut<u8>, len| {
        transfer(libc::SYS_pread64, file, position, to.input(), len, Access::WRITE)
    };
    if !tools::watch_memory() {
        return read(position, to, len);
    }
    in_stages(len, |done, stage| {
        let count = read(position + done, UserOut::new(stage.as_mut_ptr()), stage.len() as u64)?;
        to.skip(done as usize).write_array(&stage[..count as usize]).map(|()| count)
    })
}

pub fn write(file: BorrowedFd<'_>, position: u64, from: UserIn<u8>, len: u64) -> Result<()> {
    let write =
        |position, from, len| transfer(libc::SYS_pwrite64, file, position, from, len, Access::READ);
    let written = if tools::watch_memory() {
        in_stages(len, |done, stage| {
            from.skip(done as usize).read_into(Cell::from_mut(stage).as_slice_of_cells())?;
            write(position + done, UserIn::new(stage.as_ptr()), stage.len() as u64)
        })
    } else {
        write(position, from, len)
    };
    require(written? == len, Status::NO_SPACE)
}

/// Moves up to `len` bytes by way of a buffer after all, so that a tool sees an ordinary user copy.
#[cold]
fn in_stages(len: u64, mut step: impl FnMut(u64, &mut [u8]) -> Result<u64>) -> Result<u64> {
    let (mut buffer, mut done) = (vec![0; len.min(STAGE) as usize], 0);
    while done < len {
        match step(done, &mut buffer[..(len - done).min(STAGE) as usize])? {
            0 => break,
            count => done += count,
        }
    }
    Ok(done)
}

pub fn fill_with_zeros(to: UserOut<u8>, len: u64) -> Result<()> {
    (0..len).step_by(ZEROS.len()).try_for_each(|done| {
        to.skip(done as usize).write_array(&ZEROS[..PAGE.min(len - done) as usize])
    })
}

fn transfer(
    call: c_long,
    file: BorrowedFd<'_>,
    position: u64,
    buffer: UserIn<u8>,
    len: u64,
    access: Access,
) -> Result<u64> {
    let (start, mut done, mut retries) = (buffer.address() as u64, 0, fault::Retries::default());
    while done < len {
        let rest = start.wrapping_add(done)..start.saturating_add(len);
        let arguments = [file.as_raw_fd() as u64, rest.start, len - done, position + done];
        // SAFETY: the program asked for this memory to be used, and Linux checks that it is there.
        match unsafe { arch::syscall(call, arguments.map(|word| word as usize)) } {
            Ok(0) => break,
            Ok(count) => done += count as u64,
            Err(Errno::INTR) => {}
            Err(Errno::FAULT) if retries.recover(Fault::new(rest, access)) => {}
            Err(errno) => return Err(status_of_io(errno)),
        }
    }
    Ok(done)
}

pub(super) fn status_of_io(errno: Errno) -> Status {
    match errno {
        Errno::FAULT | Errno::NOMEM => status_of(errno),
        Errno::NOSPC | Errno::DQUOT => Status::NO_SPACE,
        Errno::FBIG | Errno::INVAL => Status::FILE_BIG,
        _ => Status::IO,
    }
}
