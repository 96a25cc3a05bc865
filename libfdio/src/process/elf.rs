//! What an executable says about how it is loaded.

use crate::host::arch;
use crate::prelude::*;

const HEADER_SIZE: usize = 64;
const SEGMENT_SIZE: usize = 56;
const DT_NEEDED: u64 = 1;
const DT_STRTAB: u64 = 5;

#[derive(Default)]
pub struct Linking {
    /// Its calls do not go through glibc, so preloading gets nowhere.
    pub bypasses_glibc: bool,
    /// The libraries that it names.
    pub needed: Vec<Vec<u8>>,
    /// It runs from a copy in memory, where `$ORIGIN` leads nowhere.
    pub is_copy: bool,
}

struct Segment {
    kind: u32,
    offset: u64,
    address: u64,
    size: u64,
}

fn number(bytes: &[u8], at: usize, size: usize) -> u64 {
    bytes.iter().skip(at).take(size).rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// Up to `length` bytes, and never so many that a damaged file could exhaust memory.
fn read(file: BorrowedFd<'_>, offset: u64, length: u64) -> Vec<u8> {
    let mut bytes = vec![0; length.min(1 << 16) as usize];
    let count = rustix::io::pread(file, &mut bytes, offset).unwrap_or(0);
    bytes.truncate(count);
    bytes
}

fn read_text(file: BorrowedFd<'_>, offset: u64) -> Vec<u8> {
    read(file, offset, 256).into_iter().take_while(|&byte| byte != 0).collect()
}

/// What is not ELF gets the default: Linux may know an interpreter for it.
pub fn linking(file: BorrowedFd<'_>) -> Linking {
    let header = read(file, 0, HEADER_SIZE as u64);
    if !header.starts_with(b"\x7fELF") {
        return Linking::default();
    }
    if number(&header, 4, 1) != libc::ELFCLASS64.into()
        || number(&header, 18, 2) != arch::ELF_MACHINE.into()
    {
        return Linking { bypasses_glibc: true, ..Linking::default() };
    }
    let table = read(file, number(&header, 32, 8), number(&header, 56, 2) * SEGMENT_SIZE as u64);
    let segment = |entry: &[u8]| Segment {
        kind: number(entry, 0, 4) as u32,
        offset: number(entry, 8, 8),
        address: number(entry, 16, 8),
        size: number(entry, 32, 8),
    };
    let segments: Vec<Segment> = table.chunks_exact(SEGMENT_SIZE).map(segment).collect();
    let of_kind = |kind: u32| segments.iter().filter(move |segment| segment.kind == kind);

    let dynamic = of_kind(libc::PT_DYNAMIC)
        .next()
        .map_or(Vec::new(), |segment| read(file, segment.offset, segment.size));
    let tagged = |tag: u64| {
        dynamic
            .chunks_exact(16)
            .filter(move |entry| number(entry, 0, 8) == tag)
            .map(|entry| number(entry, 8, 8))
    };
    let strings = tagged(DT_STRTAB).next().and_then(|address| {
        let within = |segment: &Segment| {
            address.checked_sub(segment.address).filter(|&distance| distance < segment.size)
        };
        of_kind(libc::PT_LOAD).find_map(|segment| segment.offset.checked_add(within(segment)?))
    });
    let needed = tagged(DT_NEEDED)
        .filter_map(|name| Some(read_text(file, strings?.checked_add(name)?)))
        .collect();

    let loader =
        crate::namespace::path::names(arch::LOADER.to_bytes()).next_back().unwrap_or_default();
    let uses_glibc =
        of_kind(libc::PT_INTERP).any(|segment| read_text(file, segment.offset).ends_with(loader));
    // Go's runtime calls Linux itself, even when it is linked with glibc.
    let is_go = of_kind(libc::PT_NOTE)
        .any(|segment| read_text(file, segment.offset.saturating_add(12)) == b"Go");
    Linking { bypasses_glibc: !uses_glibc || is_go, needed, is_copy: false }
}
