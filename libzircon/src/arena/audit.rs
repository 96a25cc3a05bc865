//! Checking the arena's invariants, for the tests that try to break them.

use std::sync::atomic::{AtomicBool, Ordering};

use super::heap::Block;
use super::region::header;
use super::{Context, Ref};

static CHECKS_EACH_USE: AtomicBool = AtomicBool::new(false);

/// What an `alloc` function has returned, and nobody has freed.
pub struct Allocation {
    pub value: Ref<()>,
    /// That of its block.
    pub size: u32,
    pub has_lock: bool,
}

/// From now on, this process checks the whole of a list or a tree whenever it uses one. Nothing
/// says where they all are, so they cannot be checked in one sweep.
pub fn check_each_use() {
    CHECKS_EACH_USE.store(true, Ordering::Relaxed);
}

pub(super) fn checks_each_use() -> bool {
    CHECKS_EACH_USE.load(Ordering::Relaxed)
}

pub fn is_attached() -> bool {
    !super::region::base().is_null()
}

/// Frees the file pages of the journals of the calling thread, which holds `context`.
pub fn release_spill(context: &Context) {
    context.record.release_spill();
}

/// How many living threads are asleep on their doorbells.
pub fn sleepers() -> usize {
    Context::all().filter(|context| context.is_alive() && context.doorbell.is_asleep()).count()
}

/// How much the open transactions have noted in their journals.
pub fn journal_entries() -> usize {
    Context::all().map(|context| context.record.entries()).sum()
}

/// Whether no thread has a lock, or anything to undo or finish.
pub fn is_between_transactions() -> bool {
    journal_entries() == 0 && !header().registry.is_locked()
}

/// Whether every dead thread has been reaped, and no living one is in a transaction or `is_busy`.
pub fn is_quiet(is_busy: impl Fn(&Context) -> bool) -> bool {
    is_between_transactions()
        && Context::all().all(|it| !is_busy(it) && (it.is_alive() || !it.is_claimed()))
}

/// Checks the heap, the free lists and the locks of an arena that [`is_quiet`] and stays so.
pub fn allocations() -> Vec<Allocation> {
    let describe = |(block, size, has_lock): (Ref<Block>, u32, bool)| {
        let value = block.moved_by(size_of::<Block>() as i32).cast();
        Allocation { value, size, has_lock }
    };
    header().heap.audit().into_iter().map(describe).collect()
}
