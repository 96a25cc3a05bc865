//! Allocating and freeing, through free lists that belong to one thread and so need no lock.

use std::cell::Cell;

use super::heap::{Block, Class};
use super::region::header;
use super::{Context, Field, Lock, Ref, Slice, Txn};
use crate::host::step;
use crate::prelude::*;

const BLOCK_HEADER: usize = size_of::<Block>();

#[repr(C)]
pub(super) struct Cache([Field<FreeList>; Class::COUNT]);

#[repr(C, align(8))]
#[derive(Clone, Copy)]
struct FreeList {
    first: Option<Ref<Block>>,
    len: u32,
}

/// The spare bytes behind a value that is being allocated.
pub struct Room {
    next: u32,
    end: u32,
}

impl Room {
    /// Sets aside `len` cells, holding whatever was there before. Writing cells is not logged, so it
    /// is only for contents that nobody will look at unless the transaction commits.
    #[inline]
    pub fn take<T: Copy>(&mut self, len: usize) -> Slice<Cell<T>> {
        let first = self.next.next_multiple_of(align_of::<T>() as u32);
        let end = first as usize + len * size_of::<T>();
        assert!(end <= self.end as usize, "more than the room that was asked for");
        self.next = end as u32;
        Slice { first: Ref::at(first), len: len as u32 }
    }
}

impl Txn {
    #[inline(always)]
    pub fn alloc<T>(&self, value: T) -> Result<&'static T> {
        self.alloc_with_room(0, |_| value)
    }

    /// Allocates a value that has `room` more bytes behind it, up to about 85 KiB.
    #[inline(always)]
    pub fn alloc_with_room<T>(
        &self,
        room: usize,
        make: impl FnOnce(&mut Room) -> T,
    ) -> Result<&'static T> {
        let class = Class::plain(BLOCK_HEADER + size_of::<T>() + room).ok_or(Status::NO_MEMORY)?;
        let block = self.take_block(class)?;
        let next = block.offset() + (BLOCK_HEADER + size_of::<T>()) as u32;
        Ok(fill(block, make(&mut Room { next, end: next + room as u32 })))
    }

    /// Allocates a value together with a lock for it.
    #[inline]
    pub fn alloc_with_lock<T>(&self, make: impl FnOnce(Ref<Lock>) -> T) -> Result<&'static T> {
        let class =
            const { Class::lockable(BLOCK_HEADER + size_of::<T>()).expect("at most 4 KiB") };
        let block = self.take_block(class)?;
        Ok(fill(block, make(Ref::to(&block.lock))))
    }

    /// Frees what one of the `alloc` functions returned.
    #[inline(always)]
    pub fn free<T>(&self, value: &T) {
        let block = Ref::to(value).moved_by(-(BLOCK_HEADER as i32)).cast::<Block>();
        let class = header().heap.class_of(block);
        let len = self.context().cache.push(self, class, block);
        let bit = 1 << class.index();
        self.freed_classes.set(self.freed_classes.get() | bit);
        if len > 2 * class.batch() {
            self.overfull_classes.set(self.overfull_classes.get() | bit);
        }
    }

    #[inline(always)]
    fn take_block(&self, class: Class) -> Result<Ref<Block>> {
        let cache = &self.context().cache;
        let block = match cache.pop(self, class) {
            Some(block) => block,
            None => cache.refill(self, class)?,
        };
        if self.freed_classes.get() & 1 << class.index() != 0 {
            self.preserve(block, class);
        }
        Ok(block)
    }

    /// Logs a block that this transaction may itself have freed, and that an undo would revive.
    #[cold]
    fn preserve(&self, block: Ref<Block>, class: Class) {
        let value = block.moved_by(BLOCK_HEADER as i32).as_ptr();
        self.log_bytes(value.cast(), class.size() as usize - BLOCK_HEADER);
    }
}

#[inline]
fn fill<T>(block: Ref<Block>, value: T) -> &'static T {
    const { assert!(align_of::<T>() <= BLOCK_HEADER && !std::mem::needs_drop::<T>()) };
    let place = block.moved_by(BLOCK_HEADER as i32).cast::<T>();
    step::private();
    // SAFETY: the block was free, and its class has room for a `T`.
    unsafe { place.as_ptr().write(value) };
    place.get()
}

impl Cache {
    pub fn bytes(&self) -> u64 {
        Class::all()
            .map(|class| u64::from(self.0[class.index()].peek().len) * u64::from(class.size()))
            .sum()
    }

    /// The blocks on a free list, and how many it believes it has.
    #[cfg(test)]
    pub fn list(&self, class: Class) -> (impl Iterator<Item = Ref<Block>>, u32) {
        let FreeList { first, len } = self.0[class.index()].get();
        (std::iter::successors(first, |block| block.next_free.get()), len)
    }

    /// Returns the surplus of each class in the bit set `classes` to the heap.
    #[cold]
    pub fn trim(&self, context: &'static Context, classes: u32) {
        for class in Class::all().filter(|class| classes & 1 << class.index() != 0) {
            self.shrink(context, class, class.batch());
        }
    }

    pub fn flush(&self, context: &'static Context) {
        Class::all().for_each(|class| self.shrink(context, class, 0));
    }

    #[inline(always)]
    fn push(&self, tx: &Txn, class: Class, block: Ref<Block>) -> u32 {
        let list = &self.0[class.index()];
        let FreeList { first, len } = list.get();
        block.next_free.set(tx, first);
        list.set(tx, FreeList { first: Some(block), len: len + 1 });
        len + 1
    }

    #[inline]
    fn pop(&self, tx: &Txn, class: Class) -> Option<Ref<Block>> {
        let list = &self.0[class.index()];
        let FreeList { first, len } = list.get();
        first.inspect(|block| list.set(tx, FreeList { first: block.next_free.get(), len: len - 1 }))
    }

    #[cold]
    fn refill(&self, tx: &Txn, class: Class) -> Result<Ref<Block>> {
        let heap = &header().heap;
        heap.lock(tx)?;
        for block in (0..class.batch()).map_while(|_| heap.lend(tx, class)) {
            self.push(tx, class, block);
        }
        self.pop(tx, class).ok_or(Status::NO_MEMORY)
    }

    fn shrink(&self, context: &'static Context, class: Class, keep: u32) {
        let heap = &header().heap;
        let surplus = || self.0[class.index()].get().len.saturating_sub(keep);
        while surplus() > 0 {
            let _ = Txn::run(context, |tx| {
                heap.lock(tx)?;
                for block in (0..surplus().min(24)).map_while(|_| self.pop(tx, class)) {
                    heap.take_back(tx, block);
                }
                Ok(())
            });
        }
        heap.release_surplus(context);
    }
}
