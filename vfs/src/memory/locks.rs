//! The advisory locks on one inode.

use std::ops::Range;

use fio::AdvisoryLockType;

use crate::prelude::*;

/// What a lock with no range covers: a byte that no range can reach.
const WHOLE_FILE: Range<u64> = u64::MAX - 1..u64::MAX;

#[derive(Default)]
pub struct Locks {
    last_owner: u64,
    held: Vec<Lock>,
}

struct Lock {
    owner: u64,
    is_exclusive: bool,
    range: Range<u64>,
}

impl Locks {
    pub fn new_owner(&mut self) -> u64 {
        self.last_owner += 1;
        self.last_owner
    }

    pub fn try_lock(
        &mut self,
        owner: u64,
        kind: AdvisoryLockType,
        range: Option<Range<u64>>,
    ) -> Result<()> {
        let range = range.unwrap_or(WHOLE_FILE);
        // As `flock` does, so that two readers who both want to write do not wait for each other.
        if kind == AdvisoryLockType::Unlock || range == WHOLE_FILE {
            self.release(owner, &range);
        }
        if kind == AdvisoryLockType::Unlock {
            return Ok(());
        }
        let is_exclusive = kind == AdvisoryLockType::Write;
        let is_in_the_way = |other: &Lock| {
            let overlaps = other.range.start < range.end && range.start < other.range.end;
            other.owner != owner && overlaps && (is_exclusive || other.is_exclusive)
        };
        require(!self.held.iter().any(is_in_the_way), Status::SHOULD_WAIT)?;
        self.release(owner, &range);
        self.held.push(Lock { owner, is_exclusive, range });
        Ok(())
    }

    /// Cuts `gap` out of the locks of `owner`.
    pub fn release(&mut self, owner: u64, gap: &Range<u64>) {
        for lock in std::mem::take(&mut self.held) {
            if lock.owner != owner {
                self.held.push(lock);
                continue;
            }
            let Range { start, end } = lock.range;
            let rests = [start..end.min(gap.start), start.max(gap.end)..end].into_iter();
            self.held
                .extend(rests.filter(|rest| !rest.is_empty()).map(|range| Lock { range, ..lock }));
        }
    }
}
