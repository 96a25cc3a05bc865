//! Copying a long run of bytes that another processor is going to read.
//!
//! Between neighbours, the caches are the shortest way. Between distant processors, winning each line
//! back from the last reader can take ten times as long as going through memory. Nothing tells which
//! they are, and a virtual machine's move about, so each thread times its own copies.

use std::cell::Cell;

use super::UserIn;
use crate::host::arch;
use crate::prelude::*;

const SHORTEST: usize = 2048;

/// A copy is slow if it moves fewer bytes than this in a cycle, as one through memory nearly does.
const MEMORY_PACE: u64 = 6;

/// One slow copy may be an interrupt or a page fault. This many in a row are a pattern.
const SLOW_COPIES: u32 = 4;

/// How many copies go through memory before the caches are tried again.
const DETOURS: u32 = 256;

thread_local! {
    /// Slow copies in a row, and then the detours made since.
    static SLOW: Cell<u32> = const { Cell::new(0) };
}

/// Fills `to`, as [`UserIn::read_into`] would.
#[inline]
pub fn copy(from: UserIn<u8>, to: &[Cell<u8>]) -> Result<()> {
    if to.len() < SHORTEST { from.read_into(to) } else { copy_long(from, to) }
}

fn copy_long(from: UserIn<u8>, to: &[Cell<u8>]) -> Result<()> {
    let slow = SLOW.get();
    if slow >= SLOW_COPIES {
        SLOW.set(if slow < SLOW_COPIES + DETOURS { slow + 1 } else { SLOW_COPIES - 1 });
        return from.read_past_caches(to);
    }
    let start = arch::cycles();
    from.read_into(to)?;
    let was_slow = arch::cycles().wrapping_sub(start) > to.len() as u64 / MEMORY_PACE;
    SLOW.set(if was_slow { slow + 1 } else { 0 });
    Ok(())
}

#[cfg(test)]
mod tests {
    use rustix::mm::{MapFlags, MprotectFlags, ProtFlags};

    use super::*;

    #[test]
    fn a_detour_copies_exactly_its_bytes_at_any_alignment() {
        let source: Vec<u8> = (0..400).map(|index| (index % 251 + 1) as u8).collect();
        for (start, len) in (0..64).flat_map(|start| (128..260).map(move |len| (start, len))) {
            let room = vec![Cell::new(0); 400];
            let from = UserIn::new(source[len % 5..].as_ptr());
            assert_eq!(from.read_past_caches(&room[start..start + len]), Ok(()));
            let mut expected = vec![0; 400];
            expected[start..start + len].copy_from_slice(&source[len % 5..][..len]);
            assert_eq!(room.iter().map(Cell::get).collect::<Vec<_>>(), expected);
        }
    }

    #[test]
    fn a_detour_that_runs_off_its_mapping_is_an_error() {
        // SAFETY: the mapping is the test's own.
        let pages = unsafe {
            let (anywhere, flags) = (std::ptr::null_mut(), MapFlags::PRIVATE);
            let pages = rustix::mm::mmap_anonymous(anywhere, 8192, ProtFlags::READ, flags).unwrap();
            rustix::mm::mprotect(pages.add(4096), 4096, MprotectFlags::empty()).unwrap();
            UserIn::new(pages.cast::<u8>().cast_const())
        };
        let room = vec![Cell::new(1); 4096];
        assert_eq!(pages.read_past_caches(&room), Ok(()));
        for skipped in [1, 2000, 4090] {
            assert_eq!(pages.skip(skipped).read_past_caches(&room), Err(Status::INVALID_ARGS));
        }
    }
}
