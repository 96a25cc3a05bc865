//! The sparse memfd that is all of a system's memory, and how a process comes by it.
//!
//! | Offsets          | Use                                  |
//! | ---------------- | ------------------------------------ |
//! | from 0           | the arena, which begins with a label |
//! | [`SPILL`]        | journals that outgrew their buffers  |
//! | [`EXTENTS`]      | the pages of VMOs                    |

use std::ffi::CStr;
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd, IntoRawFd, RawFd};
use std::ptr::{self, NonNull};

use rustix::event::{PollFd, PollFlags};
use rustix::fs::{FallocateFlags, FileType, MemfdFlags, OFlags, SealFlags};
use rustix::io::Errno;
use rustix::mm::{Advice, MapFlags, ProtFlags};
use rustix::pipe::PipeFlags;
use rustix::process::Resource;

use super::descriptors::{self, Internal};
use super::memory::file_limit;
use super::tools::valgrind;
use super::user::UserIn;
use super::{clock, status_of, step};
use crate::prelude::*;

pub const SPILL: Range<u64> = 1 << 32..1 << 48;
pub const EXTENTS: Range<u64> = 1 << 48..1 << 62;

const MIB: u64 = 1 << 20;
const SIZE_VARIABLE: &CStr = c"ZIRCONIA_ARENA_MB";
const SIZES_MIB: Range<u64> = 8..4096;
const DEFAULT_SIZE_MIB: u64 = 1024;
/// Memcheck's search for leaks reads, and so commits, all of the arena.
const VALGRIND_SIZE_MIB: u64 = 128;

/// The start of the arena, by which a process recognizes a system that it can join.
#[repr(C)]
pub struct Label {
    magic: [u8; 8],
    /// A fingerprint of the code that lays the arena out. Other builds form systems of their own.
    layout: [u8; 16],
    pub arena_size: u64,
    bell_inode: u64,
}

impl Label {
    const MAGIC: [u8; 8] = *b"zirconia";
    const LAYOUT: [u8; 16] = *env!("ARENA_LAYOUT").as_bytes().first_chunk().expect("16 digits");
}

/// Maps the arena of the system that this process inherited, or else of a new one, which `format`
/// gets to prepare before any other process can join it.
pub fn open(format: impl FnOnce(NonNull<u8>)) -> Result<NonNull<u8>> {
    match inherited() {
        Some((label, [memory, bell_read, bell_write])) => {
            // SAFETY: `inherited` has just found the descriptor open.
            let base = map(unsafe { BorrowedFd::borrow_raw(memory) }, label.arena_size);
            let base = base.map_err(status_of)?;
            adopt(memory, bell_read, bell_write);
            Ok(base)
        }
        None => create(arena_size()?, format).map_err(status_of),
    }
}

/// Whether there is a system for this process to join.
pub fn is_inherited() -> bool {
    inherited().is_some()
}

/// The size of the arena in any system's file. Other files are the `WRONG_TYPE`, and that of another
/// build is `NOT_SUPPORTED`.
pub fn arena_size_of(file: BorrowedFd<'_>) -> Result<u64> {
    label_of(file).map(|label| label.arena_size)
}

pub fn read(offset: u64, bytes: &mut [u8]) -> Result<()> {
    read_from(Internal::Memory.fd(), offset, bytes)
}

pub fn read_from(file: BorrowedFd<'_>, offset: u64, bytes: &mut [u8]) -> Result<()> {
    transfer(bytes.len(), |done| rustix::io::pread(file, &mut bytes[done..], offset + done as u64))
}

pub fn write(offset: u64, bytes: &[u8]) -> Result<()> {
    step::private();
    // A journal's entries have bytes that were never set.
    valgrind::note_written(bytes.as_ptr_range().start as u64..bytes.as_ptr_range().end as u64);
    file_limit::write(offset, UserIn::new(bytes.as_ptr()), bytes.len() as u64)
}

/// Gives a range's pages back to the host. It then reads as zeros.
pub fn punch(range: Range<u64>) {
    step::private();
    let flags = FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE;
    // A memfd refuses only an empty range.
    let _ =
        rustix::fs::fallocate(Internal::Memory.fd(), flags, range.start, range.end - range.start);
}

/// The memory that the pages of VMOs take up: all of the file's, less what lies below them.
pub fn committed_extent_bytes() -> u64 {
    use rustix::fs::SeekFrom;
    let file = Internal::Memory.fd();
    let run_from = |offset: u64| {
        let start = rustix::fs::seek(file, SeekFrom::Data(offset))
            .ok()
            .filter(|&start| start < EXTENTS.start)?;
        Some(start..rustix::fs::seek(file, SeekFrom::Hole(start)).ok()?)
    };
    let all = rustix::fs::fstat(file).map_or(0, |stat| stat.st_blocks as u64 * 512);
    let below = std::iter::successors(run_from(0), |run| run_from(run.end));
    all.saturating_sub(below.map(|run| run.end - run.start).sum())
}

fn transfer(len: usize, mut step: impl FnMut(usize) -> rustix::io::Result<usize>) -> Result<()> {
    let mut done = 0;
    while done < len {
        match step(done) {
            Ok(0) => return Err(Status::OUT_OF_RANGE),
            Ok(count) => done += count,
            Err(Errno::INTR) => {}
            Err(errno) => return Err(status_of(errno)),
        }
    }
    Ok(())
}

fn arena_size() -> Result<u64> {
    // SAFETY: the name ends in a NUL, and so does any value.
    let setting =
        unsafe { libc::getenv(SIZE_VARIABLE.as_ptr()).as_ref().map(|text| CStr::from_ptr(text)) };
    let Some(setting) = setting else {
        let address_space = rustix::process::getrlimit(Resource::As).current.unwrap_or(u64::MAX);
        let most = if valgrind::is_present() { VALGRIND_SIZE_MIB } else { DEFAULT_SIZE_MIB };
        return Ok((address_space / 4 / MIB).clamp(SIZES_MIB.start, most) * MIB);
    };
    let size = setting.to_str().ok().and_then(|text| text.trim().parse::<u64>().ok());
    size.filter(|size| SIZES_MIB.contains(size)).map(|size| size * MIB).ok_or_else(|| {
        super::write_stderr(b"zirconia: ZIRCONIA_ARENA_MB must be a number from 8 to 4095\n");
        Status::INVALID_ARGS
    })
}

fn create(arena_size: u64, format: impl FnOnce(NonNull<u8>)) -> rustix::io::Result<NonNull<u8>> {
    let memory =
        rustix::fs::memfd_create(c"zirconia", MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING)?;
    file_limit::grow(memory.as_fd())?;
    rustix::fs::fcntl_add_seals(&memory, SealFlags::SHRINK | SealFlags::SEAL)?;
    let memory = descriptors::copy_high(memory.as_fd())?;
    let bell = rustix::pipe::pipe_with(PipeFlags::CLOEXEC | PipeFlags::NONBLOCK)?;
    let bell = (descriptors::copy_high(bell.0.as_fd())?, descriptors::copy_high(bell.1.as_fd())?);
    let bell_inode = rustix::fs::fstat(&bell.0)?.st_ino;

    let base = map(memory.as_fd(), arena_size)?;
    let label = base.cast::<Label>();
    // SAFETY: the mapping is fresh and larger than a label.
    unsafe { label.write(Label { magic: [0; 8], layout: Label::LAYOUT, arena_size, bell_inode }) };
    format(base);
    // SAFETY: as above. The magic comes last, as another thread may already have started a child.
    unsafe { (&raw mut (*label.as_ptr()).magic).write_volatile(Label::MAGIC) };
    adopt(memory.into_raw_fd(), bell.0.into_raw_fd(), bell.1.into_raw_fd());
    Ok(base)
}

fn adopt(memory: RawFd, bell_read: RawFd, bell_write: RawFd) {
    Internal::Memory.set(memory);
    Internal::BellRead.set(bell_read);
    Internal::BellWrite.set(bell_write);
}

fn map(memory: BorrowedFd<'_>, size: u64) -> rustix::io::Result<NonNull<u8>> {
    let (size, access) = (size as usize, ProtFlags::READ | ProtFlags::WRITE);
    // SAFETY: the kernel picks an unused address, and the advice changes no contents.
    unsafe {
        let whole = || rustix::mm::mmap(ptr::null_mut(), size, access, MapFlags::SHARED, memory, 0);
        let base = valgrind::map_quietly(memory, size as u64).map_or_else(whole, Ok)?;
        // A core dump would commit every page.
        let _ = rustix::mm::madvise(base, size, Advice::LinuxDontDump);
        NonNull::new(base.cast()).ok_or(Errno::NOMEM)
    }
}

/// Looks through the open descriptors for a system's three. An environment variable would be
/// simpler, but programs are started with environments of their parents' choosing.
fn inherited() -> Option<(Label, [RawFd; 3])> {
    // Unless the program has had their numbers, they are the last below the ceiling.
    let ceiling = descriptors::ceiling();
    find_among(ceiling - 8..ceiling).or_else(|| find_among(3..1024))
}

fn find_among(numbers: Range<RawFd>) -> Option<(Label, [RawFd; 3])> {
    let open = open_descriptors(numbers.start.max(3)..numbers.end);
    let number = |fd: &BorrowedFd<'_>| std::os::fd::AsRawFd::as_raw_fd(fd);
    open.iter().find_map(|memory| {
        let label = label_of(*memory).ok()?;
        let bell = |mode: OFlags| {
            open.iter().find(|fd| {
                rustix::fs::fstat(fd).is_ok_and(|stat| {
                    stat.st_ino == label.bell_inode
                        && FileType::from_raw_mode(stat.st_mode).is_fifo()
                }) && rustix::fs::fcntl_getfl(fd).is_ok_and(|flags| flags & OFlags::RWMODE == mode)
            })
        };
        let numbers = [memory, bell(OFlags::RDONLY)?, bell(OFlags::WRONLY)?].map(number);
        Some((label, numbers))
    })
}

/// Those of `numbers` that are open, highest first.
fn open_descriptors(numbers: Range<RawFd>) -> Vec<BorrowedFd<'static>> {
    // SAFETY: `poll` accepts closed descriptors, and one that closes later only fails a check.
    let borrow = |number: RawFd| unsafe { BorrowedFd::borrow_raw(number) };
    let mut all: Vec<PollFd<'_>> = numbers
        .clone()
        .map(|number| PollFd::from_borrowed_fd(borrow(number), PollFlags::empty()))
        .collect();
    // One call takes no more descriptors than the process may open.
    for chunk in all.chunks_mut(descriptors::ceiling().max(1) as usize) {
        while rustix::event::poll(chunk, Some(&clock::timespec(0))) == Err(Errno::INTR) {}
    }
    let open = numbers.zip(&all).filter(|(_, fd)| !fd.revents().contains(PollFlags::NVAL));
    open.map(|(number, _)| borrow(number)).rev().collect()
}

fn label_of(fd: BorrowedFd<'_>) -> Result<Label> {
    // Only a memfd has seals, so no file of the program's is ever read.
    let seals = rustix::fs::fcntl_get_seals(fd);
    require(seals.is_ok_and(|seals| seals.contains(SealFlags::SHRINK)), Status::WRONG_TYPE)?;
    let mut bytes = [0u8; size_of::<Label>()];
    rustix::io::pread(fd, &mut bytes, 0).or(Err(Status::WRONG_TYPE))?;
    // SAFETY: any bytes are a `Label`.
    let label: Label = unsafe { std::mem::transmute(bytes) };
    require(label.magic == Label::MAGIC, Status::WRONG_TYPE)?;
    require(label.layout == Label::LAYOUT, Status::NOT_SUPPORTED).map(|()| label)
}
