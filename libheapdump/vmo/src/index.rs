//! A writer's own way into its table.
//!
//! The format fixes the number of buckets, so chains grow with the heap. A writer that searched them
//! would take time in proportion to the number of blocks.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub type Index<K> = HashMap<K, u32, BuildHasherDefault<Mixer>>;

/// Hashes an integer with one multiplication.
#[derive(Default)]
pub struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, value: u32) {
        self.write_u64(value.into());
    }

    #[inline]
    fn write_u64(&mut self, value: u64) {
        const GOLDEN_RATIO: u128 = 0x9e37_79b9_7f4a_7c15;
        let product = u128::from(self.0 ^ value) * GOLDEN_RATIO;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
