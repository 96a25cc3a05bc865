//! The shared heap: spans of equal blocks, which it lends to the threads' caches.

#[cfg(test)]
mod audit;

use std::ops::Range;

use super::{Context, Field, Link, Linked, Links, List, Lock, Ref, Txn};
use crate::host::{step, system_file};
use crate::prelude::*;

pub(super) const SPAN_SIZE: u32 = 256 * 1024;
const MAX_SPANS: usize = ((1u64 << 32) / SPAN_SIZE as u64) as usize;

/// Empty spans that keep their pages, in case they are wanted again soon.
const WARM_SPANS: u32 = 16;

/// Block sizes, in whole cache lines. The larger ones leave room for a header beside a power of two.
const SIZES: [u32; 20] = [
    64, 128, 192, 256, 384, 512, 768, 1088, 1536, 2112, 3072, 4160, 6144, 8256, 12288, 16448,
    23808, 32832, 52416, 87360,
];

/// How many of the sizes also come as lockable classes.
const LOCKABLE_SIZES: usize = 12;

/// A block size, for plain data or for things with a lock.
///
/// The spans of a lockable class are never given to another, so that a [`Lock`] stays a lock.
#[derive(Clone, Copy)]
pub(super) struct Class(u8);

/// The start of every block. The owner's value follows it.
#[repr(C)]
pub(super) struct Block {
    pub lock: Lock,
    /// Kept out of the value, so that filling a block in needs no undo log.
    pub next_free: Link<Block>,
}

#[repr(C)]
struct Span {
    links: Links<Span>,
    free: Link<Block>,
    /// Bytes that have been cut into blocks. The rest is untouched, and costs no memory.
    carved: Field<u32>,
    lent: Field<u32>,
}

#[repr(C, align(64))]
pub(super) struct Heap {
    lock: Lock,
    start: Field<u32>,
    end: Field<u32>,
    /// Where the spans that have never been used begin.
    frontier: Field<u32>,
    lent_bytes: Field<u32>,
    /// Spans that belong to a class.
    assigned_spans: Field<u32>,
    lockable_bytes: Field<u32>,
    warm_count: Field<u32>,
    warm: List<Span>,
    cold: List<Span>,
    /// For each class, the spans that have a block to lend.
    open: [List<Span>; Class::COUNT],
    spans: [Span; MAX_SPANS],
    /// Apart from `spans`, because every free reads it and it hardly ever changes.
    classes: [Field<Class>; MAX_SPANS],
}

impl Class {
    pub const COUNT: usize = SIZES.len() + LOCKABLE_SIZES;

    /// The smallest class of plain data whose blocks have `size` bytes.
    #[inline]
    pub const fn plain(size: usize) -> Option<Self> {
        const BY_LINES: &[u8] = &{
            let mut table = [0; SIZES[SIZES.len() - 1] as usize / 64];
            let (mut line, mut class) = (0, 0);
            while line < table.len() {
                class += (line * 64 >= SIZES[class] as usize) as usize;
                table[line] = class as u8;
                line += 1;
            }
            table
        };
        let line = (size - 1) / 64;
        if line < BY_LINES.len() { Some(Self(BY_LINES[line])) } else { None }
    }

    pub const fn lockable(size: usize) -> Option<Self> {
        match Self::plain(size) {
            Some(Self(index)) if (index as usize) < LOCKABLE_SIZES => {
                Some(Self(index + SIZES.len() as u8))
            }
            _ => None,
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0) % Self::COUNT
    }

    #[inline]
    pub fn size(self) -> u32 {
        SIZES[self.index() % SIZES.len()]
    }

    /// How many blocks move between a thread's cache and the heap at a time.
    #[inline]
    pub fn batch(self) -> u32 {
        const BATCHES: &[u32; Class::COUNT] = &{
            let mut table = [0; Class::COUNT];
            let mut index = 0;
            while index < table.len() {
                table[index] = match SIZES[index % SIZES.len()] {
                    ..=256 => 16,
                    257..=8256 => 4,
                    _ => 1,
                };
                index += 1;
            }
            table
        };
        BATCHES[self.index()]
    }

    fn is_lockable(self) -> bool {
        self.index() >= SIZES.len()
    }
}

impl Linked for Span {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Span {
    fn is_exhausted(&self, class: Class) -> bool {
        self.free.get().is_none() && self.carved.get() + class.size() > SPAN_SIZE
    }
}

impl Heap {
    pub fn format(&self, room: Range<u32>) {
        self.start.initialize(room.start);
        self.frontier.initialize(room.start);
        self.end.initialize(room.end);
    }

    pub fn frontier(&self) -> u32 {
        self.frontier.peek()
    }

    pub fn capacity(&self) -> u64 {
        u64::from(self.end.get() - self.start.get())
    }

    pub fn lent(&self) -> u64 {
        u64::from(self.lent_bytes.peek())
    }

    pub fn unassigned(&self) -> u64 {
        self.capacity().saturating_sub(u64::from(self.assigned_spans.peek()) * u64::from(SPAN_SIZE))
    }

    pub fn lock(&self, tx: &Txn) -> Result<()> {
        tx.lock(Ref::to(&self.lock))
    }

    #[inline]
    pub fn class_of(&self, block: Ref<Block>) -> Class {
        self.classes[(block.offset() / SPAN_SIZE) as usize].peek()
    }

    /// Takes a block out of a span. The heap must be locked.
    pub fn lend(&self, tx: &Txn, class: Class) -> Option<Ref<Block>> {
        let open = &self.open[class.index()];
        let span = open.first().or_else(|| self.open_span(tx, class))?;
        let block = match span.free.get() {
            Some(block) => {
                span.free.set(tx, block.next_free.get());
                block
            }
            None => {
                let block = Ref::<Block>::at(self.start_of(span) + span.carved.get());
                span.carved.update(tx, |carved| carved + class.size());
                step::private();
                // SAFETY: no block has been made here since the span was last empty.
                unsafe { block.as_ptr().write_bytes(0, 1) };
                block
            }
        };
        span.lent.update(tx, |lent| lent + 1);
        self.lent_bytes.update(tx, |bytes| bytes + class.size());
        if span.is_exhausted(class) {
            open.remove(tx, span);
        }
        Some(block)
    }

    /// Puts a block back in its span. The heap must be locked, and the transaction must allocate
    /// nothing afterwards: filling in a block of another size here could not be undone.
    pub fn take_back(&self, tx: &Txn, block: Ref<Block>) {
        let (class, span) =
            (self.class_of(block), &self.spans[(block.offset() / SPAN_SIZE) as usize]);
        let open = &self.open[class.index()];
        if span.is_exhausted(class) {
            open.push_back(tx, span);
        }
        block.next_free.set(tx, span.free.get());
        span.free.set(tx, Some(block));
        span.lent.update(tx, |lent| lent - 1);
        self.lent_bytes.update(tx, |bytes| bytes - class.size());
        if span.lent.get() == 0 && !class.is_lockable() {
            open.remove(tx, span);
            self.assigned_spans.update(tx, |count| count - 1);
            self.warm.push_back(tx, span);
            self.warm_count.update(tx, |count| count + 1);
        }
    }

    /// Returns the pages of surplus empty spans to the host. That cannot be undone, so it is done
    /// in transactions of its own, to spans whose emptiness has been committed.
    pub fn release_surplus(&self, context: &'static Context) {
        while self.warm_count.peek() > WARM_SPANS {
            let _ = Txn::run(context, |tx| {
                self.lock(tx)?;
                let span = self.take_warm(tx).ok_or(Status::NOT_FOUND)?;
                let start = u64::from(self.start_of(span));
                system_file::punch(start..start + u64::from(SPAN_SIZE));
                self.cold.push_back(tx, span);
                Ok(())
            });
        }
    }

    fn open_span(&self, tx: &Txn, class: Class) -> Option<&'static Span> {
        // Lockable spans never come back, so they must leave room for data.
        let lockable_bytes = self.lockable_bytes.get() + u32::from(class.is_lockable()) * SPAN_SIZE;
        if u64::from(lockable_bytes) > self.capacity() / 2 {
            return None;
        }
        let span = self
            .take_warm(tx)
            .or_else(|| self.cold.pop_front(tx))
            .or_else(|| self.take_fresh(tx))?;
        self.assigned_spans.update(tx, |count| count + 1);
        self.lockable_bytes.set(tx, lockable_bytes);
        self.classes[(self.start_of(span) / SPAN_SIZE) as usize].set(tx, class);
        span.free.set(tx, None);
        span.carved.set(tx, 0);
        self.open[class.index()].push_back(tx, span);
        Some(span)
    }

    fn take_warm(&self, tx: &Txn) -> Option<&'static Span> {
        self.warm.pop_front(tx).inspect(|_| self.warm_count.update(tx, |count| count - 1))
    }

    fn take_fresh(&self, tx: &Txn) -> Option<&'static Span> {
        let start = Some(self.frontier.get()).filter(|&start| start < self.end.get())?;
        self.frontier.set(tx, start + SPAN_SIZE);
        Some(Ref::to(&self.spans[(start / SPAN_SIZE) as usize]).get())
    }

    fn start_of(&self, span: &Span) -> u32 {
        let index =
            (Ref::to(span).offset() - Ref::to(&self.spans[0]).offset()) / size_of::<Span>() as u32;
        index * SPAN_SIZE
    }
}
