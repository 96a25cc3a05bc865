//! Accounting for every span and every block of the heap.

use std::collections::HashSet;
use std::iter::successors;

use super::{Block, Class, Heap, SPAN_SIZE, Span};
use crate::arena::{Context, List, Ref};

impl Heap {
    /// Checks that each span is on the one list that it belongs on, that each block is free in one
    /// place or not at all, and that the counts agree. Returns the blocks in use, with their sizes
    /// and whether they are lockable. No transaction may be open.
    pub fn audit(&self) -> Vec<(Ref<Block>, u32, bool)> {
        assert!(self.lock.is_free(), "the heap is locked");
        let starts = |list: &List<Span>| list.iter().map(|span| self.start_of(span)).collect();
        let (warm, cold): (Vec<u32>, Vec<u32>) = (starts(&self.warm), starts(&self.cold));
        assert_eq!(warm.len(), self.warm_count.get() as usize, "the count of warm spans");
        let mut open: Vec<Vec<u32>> = self.open.iter().map(starts).collect();
        let mut cached = self.cached_blocks();

        let (mut in_use, mut assigned, mut lockable, mut lent_bytes) = (Vec::new(), 0, 0, 0);
        for start in (self.start.get()..self.frontier.get()).step_by(SPAN_SIZE as usize) {
            let index = (start / SPAN_SIZE) as usize;
            let (span, class) = (&self.spans[index], self.classes[index].get());
            if warm.contains(&start) || cold.contains(&start) {
                assert_eq!(span.lent.get(), 0, "a spare span has blocks out");
                continue;
            }
            let was_open = open[class.index()].extract_if(.., |&mut it| it == start).count();
            assert_eq!(was_open, usize::from(!span.is_exhausted(class)), "a span is misfiled");
            let lent = span.lent_blocks(start, class);
            assigned += 1;
            lockable += u32::from(class.is_lockable()) * SPAN_SIZE;
            lent_bytes += lent.len() as u32 * class.size();
            let lent = lent.into_iter().filter(|block| !cached.remove(&block.offset()));
            in_use.extend(lent.map(|block| (block, class.size(), class.is_lockable())));
        }
        assert!(cached.is_empty(), "a thread's cache has a block that the heap has not lent");
        assert!(open.iter().all(Vec::is_empty), "a span is open for the wrong class");
        let spans = (self.frontier.get() - self.start.get()) / SPAN_SIZE;
        assert_eq!(assigned + (warm.len() + cold.len()) as u32, spans, "a span is listed twice");
        let counts = [&self.assigned_spans, &self.lockable_bytes, &self.lent_bytes];
        assert_eq!(
            counts.map(|it| it.get()),
            [assigned, lockable, lent_bytes],
            "the heap's counts"
        );
        in_use
    }

    fn cached_blocks(&self) -> HashSet<u32> {
        let mut cached = HashSet::new();
        for (context, class) in Context::all().flat_map(|it| Class::all().map(move |c| (it, c))) {
            let ((blocks, len), before) = (context.cache.list(class), cached.len());
            for block in blocks {
                assert!(context.is_claimed(), "a retired context has kept a block");
                assert_eq!(self.class_of(block).index(), class.index(), "a cached block's class");
                assert!(cached.insert(block.offset()), "a block is cached twice");
            }
            assert_eq!(cached.len() - before, len as usize, "the length of a free list");
        }
        cached
    }
}

impl Span {
    fn lent_blocks(&self, start: u32, class: Class) -> Vec<Ref<Block>> {
        let carved = (start..start + self.carved.get()).step_by(class.size() as usize);
        let mut lent: Vec<Option<Ref<Block>>> = carved.map(|at| Some(Ref::at(at))).collect();
        let has_no_lock_held = lent.iter().flatten().all(|block| block.lock.is_free());
        assert!(has_no_lock_held, "a lock is held");
        for block in successors(self.free.get(), |block| block.next_free.get()) {
            let place = lent.get_mut((block.offset().wrapping_sub(start) / class.size()) as usize);
            assert!(place.and_then(Option::take) == Some(block), "a span's free list is broken");
        }
        let lent: Vec<Ref<Block>> = lent.into_iter().flatten().collect();
        assert_eq!(lent.len(), self.lent.get() as usize, "a span's count of lent blocks");
        lent
    }
}
