//! Reads `vectors.txt`, and passes bytes through the codec. The fuzzer uses this too.

use fidl::wire::{self, Wire};
use zx::{AsHandleRef, HandleBased, HandleInfo, ObjectType};

use super::allocation;

pub const VECTORS: &str = include_str!("../vectors.txt");

pub struct Vector {
    pub line: &'static str,
    pub verdict: &'static str,
    pub ty: &'static str,
    pub handles: usize,
    pub bytes: Vec<u8>,
}

pub fn vectors() -> Vec<Vector> {
    let parse = |line: &'static str| {
        let mut words = line.split('#').next()?.split_whitespace();
        let (verdict, ty, handles) = (words.next()?, words.next()?, words.next()?.parse().unwrap());
        Some(Vector { line, verdict, ty, handles, bytes: words.flat_map(number).collect() })
    };
    let vectors: Vec<_> = VECTORS.lines().filter_map(parse).collect();
    assert!(vectors.len() > 50);
    vectors
}

fn number(word: &str) -> Vec<u8> {
    let (word, count) = word.split_once('*').unwrap_or((word, "1"));
    let (value, size) = word.split_once(':').unwrap();
    let value = value.strip_prefix("0x").map_or(value.parse(), |hex| i64::from_str_radix(hex, 16));
    value.unwrap().to_le_bytes()[..size.parse().unwrap()].repeat(count.parse().unwrap())
}

/// Decodes and encodes again, and checks what that costs in memory and that no handle stays open.
/// The bytes are none if what was decoded cannot be encoded.
pub fn relay<W: Wire>(bytes: &[u8], handles: usize) -> Option<Vec<u8>> {
    let loan = Loan::new();
    let mut handles = loan.lend_many(handles);
    let (decoded, allocated) = allocation::measured(|| wire::decode::<W>(bytes, &mut handles));
    assert!(allocated <= 8 * bytes.len(), "{allocated} bytes for {bytes:?}");
    let again =
        decoded.ok().map(|value| wire::encode::<W>(value).map_or(vec![], |(bytes, _)| bytes));
    assert!(loan.is_repaid());
    again
}

/// Tells whether every handle made by `lend` has been closed.
pub struct Loan(zx::Event);

impl Loan {
    pub fn new() -> Self {
        Self(zx::Event::create())
    }

    pub fn lend(&self) -> zx::Event {
        self.0.duplicate_handle(zx::Rights::SAME_RIGHTS).unwrap()
    }

    /// As a message brings them.
    pub fn lend_many(&self, count: usize) -> Vec<HandleInfo> {
        let rights = self.0.basic_info().unwrap().rights;
        (0..count).map(|_| HandleInfo::new(self.lend().into(), ObjectType::EVENT, rights)).collect()
    }

    pub fn is_repaid(&self) -> bool {
        self.0.count_info().unwrap().handle_count == 1
    }
}
