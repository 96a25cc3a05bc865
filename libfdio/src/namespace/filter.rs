//! Tells, with no lock, allocation or system call, that a path cannot lead into a bind.
//!
//! Wherever a path starts, it can only enter a bind by spelling the bind's last name. The same goes
//! for a directory that exists only as a bind's ancestor. This is the set of those names.

use std::sync::atomic::{AtomicBool, AtomicU32};

use super::path;
use crate::prelude::*;

/// Hashes, in open addressing. Names stay after an unbind, which only costs time.
static SLOTS: [AtomicU32; 256] = [const { AtomicU32::new(0) }; 256];
static MATCHES_ALL: AtomicBool = AtomicBool::new(false);

/// FNV-1a, and never zero.
pub fn hash(name: &[u8]) -> u32 {
    name.iter()
        .fold(0x811c_9dc5_u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
        .max(1)
}

fn probes(hash: u32) -> impl Iterator<Item = &'static AtomicU32> {
    (0..8).map(move |step| &SLOTS[(hash as usize + step) % SLOTS.len()])
}

/// Returns whether there was room.
fn insert(hash: u32) -> bool {
    probes(hash).any(|slot| {
        slot.compare_exchange(0, hash, Release, Relaxed).err().is_none_or(|held| held == hash)
    })
}

fn contains(hash: u32) -> bool {
    probes(hash)
        .map(|slot| slot.load(Acquire))
        .take_while(|&held| held != 0)
        .any(|held| held == hash)
}

pub fn add(bound: &[u8]) {
    let mut directory = bound;
    loop {
        let is_known = path::names(directory).next_back().map(hash).is_some_and(insert);
        MATCHES_ALL.fetch_or(!is_known, Release);
        directory = path::parent(directory);
        if directory == b"/" || rustix::fs::stat(directory).is_ok() {
            return;
        }
    }
}

#[inline]
pub fn may_enter(path: &[u8]) -> bool {
    MATCHES_ALL.load(Acquire) || path::names(path).map(hash).any(contains)
}
