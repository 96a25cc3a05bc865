//! An input, read as a series of choices. Past its end, every byte is zero.

pub struct Choices<'a>(pub &'a [u8]);

impl<'a> Choices<'a> {
    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() & 1 == 1
    }

    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.byte()) % count
    }

    pub fn pick<'b, T>(&mut self, items: &'b [T]) -> &'b T {
        &items[self.below(items.len())]
    }

    /// Fewer than `limit` bytes.
    pub fn bytes(&mut self, limit: usize) -> &'a [u8] {
        let length = self.below(limit).min(self.0.len());
        self.0.split_off(..length).unwrap_or_default()
    }

    /// Mostly one that is small, or near a power of two.
    pub fn number(&mut self) -> u64 {
        match self.byte() {
            small @ ..96 => u64::from(small % 32),
            power @ 96..160 => 1 << (power - 96),
            power @ 160..224 => u64::MAX >> (power - 160),
            near @ 224..240 => u64::MAX - u64::from(near - 224),
            _ => u64::from_le_bytes(std::array::from_fn(|_| self.byte())),
        }
    }

    /// A few of `names`, with slashes between them.
    pub fn path(&mut self, names: &[&str]) -> String {
        let count = *self.pick(&[1, 1, 1, 2, 2, 3, 4, 6]);
        Vec::from_iter((0..count).map(|_| *self.pick(names))).join("/")
    }
}
