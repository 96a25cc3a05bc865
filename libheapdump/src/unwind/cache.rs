//! Rules by return address. An entry is one word, so a reader takes no lock.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::rule::Rule;

/// With a tag of 32 bits, this covers the 47 that addresses have.
const SET_BITS: u32 = 15;
const SETS: usize = 1 << SET_BITS;
const WAYS: usize = 4;

/// An entry is a tag above a rule, or zero. Only one thread may insert at a time.
pub struct Cache(Box<[[AtomicU64; WAYS]; SETS]>);

impl Cache {
    pub fn new() -> Self {
        let layout = std::alloc::Layout::new::<[[AtomicU64; WAYS]; SETS]>();
        #[allow(unsafe_code)]
        // SAFETY: zeros are valid entries, and the layout is the box's own. Getting them this way
        // leaves the pages untouched.
        unsafe {
            let sets = std::alloc::alloc_zeroed(layout);
            if sets.is_null() {
                std::alloc::handle_alloc_error(layout);
            }
            Self(Box::from_raw(sets.cast()))
        }
    }

    #[inline]
    pub fn get(&self, pc: usize) -> Option<Rule> {
        let mut entries = self.0[pc % SETS].iter().map(|way| way.load(Acquire));
        entries.find(|entry| entry >> 32 == tag(pc)).map(|entry| Rule::from_bits(entry as u32))
    }

    pub fn insert(&self, pc: usize, rule: Rule) {
        if u32::try_from(tag(pc)).is_ok() {
            let set = &self.0[pc % SETS];
            let empty = set.iter().find(|way| way.load(Relaxed) == 0);
            let way = empty.unwrap_or(&set[tag(pc) as usize % WAYS]);
            way.store(tag(pc) << 32 | u64::from(rule.into_bits()), Release);
        }
    }

    pub fn forget(&self, addresses: Range<usize>) {
        for index in (addresses.start..=addresses.end).take(SETS).map(|pc| pc % SETS) {
            for way in &self.0[index] {
                let pc = (way.load(Relaxed) >> 32 << SET_BITS) as usize | index;
                if addresses.contains(&pc.wrapping_sub(1)) {
                    way.store(0, Relaxed);
                }
            }
        }
    }
}

#[inline]
fn tag(pc: usize) -> u64 {
    pc as u64 >> SET_BITS
}
