//! Reading and writing memory that is no VMO's, as a debugger does. A write passes over protection.

use std::cell::Cell;
use std::os::fd::OwnedFd;

use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use super::arch;
use super::process::HostId;
use super::user::{UserIn, UserOut};
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub enum Direction {
    Read,
    Write,
}

/// Fills `bytes` from, or writes them to, a part of one page of another process. Fails with
/// `ACCESS_DENIED` if Linux would not let the caller trace it.
pub fn other(host: HostId, address: u64, bytes: &mut [u8], direction: Direction) -> Result<()> {
    // A page that is only reserved can be read through /proc, but not this way.
    let mut probe = [0u8];
    let room = if direction == Direction::Read { &mut *bytes } else { &mut probe };
    let (ours, theirs) = ([room.as_mut_ptr() as usize, room.len()], [address as usize, room.len()]);
    let arguments = [host.pid as usize, &raw const ours as usize, 1, &raw const theirs as usize, 1];
    // SAFETY: `ours` describes `room`.
    match unsafe { arch::syscall(libc::SYS_process_vm_readv, arguments) } {
        Ok(_) => {}
        Err(Errno::FAULT) => return Err(Status::NO_MEMORY),
        Err(Errno::SRCH) => return Err(Status::BAD_STATE),
        Err(_) => return Err(Status::ACCESS_DENIED),
    }
    // The file comes first: if the process is the same one afterwards, so is the file.
    let file = (direction == Direction::Write).then(|| open(&host.pid.to_string())).transpose()?;
    require(!host.has_ended(), Status::BAD_STATE)?;
    file.map_or(Ok(()), |file| force(file, address, bytes))
}

/// The same for this process.
pub fn own(address: u64, bytes: &mut [u8], direction: Direction) -> Result<()> {
    let place = UserOut::<u8>::at(address as usize);
    let source: UserIn<u8> = place.input();
    match direction {
        Direction::Read => {
            source.read_into(Cell::from_mut(bytes).as_slice_of_cells()).or(Err(Status::NO_MEMORY))
        }
        Direction::Write => place.write_array(bytes).or_else(|_| {
            source.read().or(Err(Status::NO_MEMORY))?;
            force(open("self")?, address, bytes)
        }),
    }
}

fn open(process: &str) -> Result<OwnedFd> {
    let flags = OFlags::WRONLY | OFlags::CLOEXEC;
    rustix::fs::open(format!("/proc/{process}/mem"), flags, Mode::empty())
        .or(Err(Status::ACCESS_DENIED))
}

fn force(file: OwnedFd, address: u64, bytes: &[u8]) -> Result<()> {
    require(rustix::io::pwrite(file, bytes, address) == Ok(bytes.len()), Status::ACCESS_DENIED)
}
