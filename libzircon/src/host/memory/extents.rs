//! Whole pages of the system's file: finding, copying and committing them.

use std::ops::Range;
use std::os::fd::BorrowedFd;

use rustix::fs::SeekFrom;
use rustix::io::{Errno, retry_on_intr};

use super::mapping::{self, Access, Backing, Spot};
use super::{PAGE, file_limit};
use crate::host::descriptors::Internal;
use crate::host::{status_of, system_file};
use crate::prelude::*;

/// Up to this length, `copy` asks about each page. Asking where the data ends would make Linux walk
/// all of it, however far past the range it goes.
const SHORT: u64 = 1024 * PAGE;

/// The first committed position at or after `position`.
pub fn next_data(position: u64) -> u64 {
    rustix::fs::seek(Internal::Memory.fd(), SeekFrom::Data(position)).unwrap_or(u64::MAX)
}

/// The first position at or after `position` that is not committed.
pub fn next_hole(position: u64) -> u64 {
    rustix::fs::seek(Internal::Memory.fd(), SeekFrom::Hole(position)).unwrap_or(u64::MAX)
}

pub fn committed_bytes(range: Range<u64>) -> u64 {
    data_ranges(range, next_hole).map(|data| data.end - data.start).sum()
}

/// Makes the pages at `to` the same as those of `from`, holes included.
pub fn copy(from: Range<u64>, to: u64) -> Result<()> {
    let (len, shifted) = (from.end - from.start, |position: u64| position - from.start + to);
    let end_of_data = |start: u64| match len {
        ..=SHORT => (start + PAGE..from.end)
            .step_by(PAGE as usize)
            .find(|&page| next_data(page) != page)
            .unwrap_or(from.end),
        _ => next_hole(start),
    };
    let mut done = from.start;
    for data in data_ranges(from.clone(), end_of_data).chain(std::iter::once(from.end..from.end)) {
        if done < data.start {
            system_file::punch(shifted(done)..shifted(data.start));
        }
        done = data.end;
        copy_from(Internal::Memory.fd(), data.clone(), shifted(data.start))?;
    }
    Ok(())
}

/// Copies part of `file` to the pages at `to`. Whatever lies past its end counts as zeros.
pub fn copy_from(file: BorrowedFd<'_>, from: Range<u64>, mut to: u64) -> Result<()> {
    if file_limit::applies() {
        return copy_by_hand(file, from, to);
    }
    let (mut position, memory) = (from.start, Internal::Memory.fd());
    while position < from.end {
        let len = (from.end - position) as usize;
        match rustix::fs::copy_file_range(file, Some(&mut position), memory, Some(&mut to), len) {
            Ok(1..) | Err(Errno::INTR) => {}
            // Linux refuses between two file systems.
            _ => return copy_by_hand(file, position..from.end, to),
        }
    }
    Ok(())
}

/// Gives each page of `range` memory, and keeps what it holds.
pub fn commit(range: Range<u64>) -> Result<()> {
    const AT_ONCE: u64 = 16 << 20;
    for position in range.clone().step_by(AT_ONCE as usize) {
        let len = AT_ONCE.min(range.end - position);
        let access = Access::READ | Access::WRITE;
        let backing = Backing { file: Internal::Memory.fd(), position, access };
        let address = mapping::map(Spot::Anywhere, len, Some(backing))?;
        let populated = mapping::populate(address..address + len, access);
        mapping::unmap(address..address + len);
        populated?;
    }
    Ok(())
}

/// The most that could ever be committed. Linux would kill a process rather than refuse it more.
pub fn host_memory() -> u64 {
    let info = rustix::system::sysinfo();
    (info.totalram + info.totalswap) * u64::from(info.mem_unit)
}

pub(super) fn data_ranges(
    range: Range<u64>,
    end_of_data: impl Fn(u64) -> u64,
) -> impl Iterator<Item = Range<u64>> {
    let mut position = range.start;
    std::iter::from_fn(move || {
        let start = (position < range.end).then(|| next_data(position))?;
        position = (start < range.end).then(|| end_of_data(start).min(range.end))?;
        Some(start..position)
    })
}

/// Not inlined, as its buffer would then be on the stack of every fault.
#[inline(never)]
fn copy_by_hand(file: BorrowedFd<'_>, from: Range<u64>, to: u64) -> Result<()> {
    let (mut buffer, mut done, len) = ([0u8; PAGE as usize], 0, from.end - from.start);
    while done < len {
        let room = &mut buffer[..PAGE.min(len - done) as usize];
        let count = retry_on_intr(|| rustix::io::pread(file, &mut *room, from.start + done));
        match count.map_err(status_of)? {
            0 => break,
            count => {
                system_file::write(to + done, &room[..count]).map(|()| done += count as u64)?
            }
        }
    }
    system_file::punch(to + done..to + len);
    Ok(())
}
