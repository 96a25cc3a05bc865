//! The discipline that gives each blob a number. Programs may allocate through mappings as well.
//!
//! The region starts with a header of two 32-bit words: the next ID, and where the blobs begin. An
//! entry follows for each ID, with the size of its blob and then its offset. Blobs grow down from
//! the end of the region.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use crate::object::prelude::*;
use crate::object::vmo::{PAGE, Step, View};

/// The size of the header, and of an entry.
const WORD: u64 = 8;

fn pack(low: u64, high: u64) -> u64 {
    low | high << 32
}

/// Whether there is room for the header, and offsets fit their words.
pub(super) fn can_fill(size: u64) -> bool {
    (1..=(1 << 32) - PAGE).contains(&size)
}

pub(super) fn initialize(tx: &Txn, region: &View) -> Step<()> {
    if region.pages.check_unpinned(0..region.size()).is_ok() {
        region.pages.pin(tx, 0..region.size())?;
    }
    Ok(region.with_word(0, |header| header.store(pack(0, region.size()), Ordering::Release))?)
}

pub(super) fn allocate(tx: &Txn, region: &View, blob: UserIn<u8>, len: u64) -> Step<u32> {
    let reserve = |header: u64| {
        let (id, blobs) = (header & u64::from(u32::MAX), header >> 32);
        let entries_end = WORD + id * WORD;
        require(entries_end <= blobs && blobs <= region.size(), Status::IO_DATA_INTEGRITY)?;
        let room = (blobs - entries_end).checked_sub(WORD);
        require(room.is_some_and(|room| len <= room), Status::NO_MEMORY).map(|()| (id, blobs - len))
    };
    let mut header = region.with_word(0, |header| header.load(Ordering::Acquire))?;
    reserve(header)?;
    // Taking an ID cannot be undone, so the blob is read first.
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(len as usize).or(Err(Status::NO_MEMORY))?;
    bytes.resize(len as usize, 0);
    blob.read_into(Cell::from_mut(&mut bytes[..]).as_slice_of_cells())?;
    let (id, offset) = loop {
        let (id, offset) = reserve(header)?;
        let taken = region.with_word(0, |word| {
            word.compare_exchange(header, pack(id + 1, offset), Ordering::AcqRel, Ordering::Acquire)
        })?;
        match taken {
            Ok(_) => break (id, offset),
            Err(newer) => header = newer,
        }
    };
    region.write(tx, offset, UserIn::new(bytes.as_ptr()), len)?;
    region
        .with_word(WORD + id * WORD, |entry| entry.store(pack(len, offset), Ordering::Release))?;
    Ok(id as u32)
}
