//! The codec against `vectors.txt`.

use fidl::wire::{self, Wire};
use zx::{AsHandleRef, HandleInfo, ObjectType};

use crate::bindings::test_wire::*;
use crate::{Loan, allocation};

const VECTORS: &str = include_str!("../vectors.txt");

struct Vector {
    line: &'static str,
    verdict: &'static str,
    ty: &'static str,
    handles: usize,
    bytes: Vec<u8>,
}

fn vectors() -> Vec<Vector> {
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
    let rights = loan.0.basic_info().unwrap().rights;
    let handle = |_| HandleInfo::new(loan.lend().into(), ObjectType::EVENT, rights);
    let mut handles = (0..handles).map(handle).collect();
    let (decoded, allocated) = allocation::measured(|| wire::decode::<W>(bytes, &mut handles));
    assert!(allocated <= 8 * bytes.len(), "{allocated} bytes for {bytes:?}");
    let again =
        decoded.ok().map(|value| wire::encode::<W>(value).map_or(vec![], |(bytes, _)| bytes));
    assert!(loan.is_repaid());
    again
}

fn relay_as(vector: &Vector, bytes: &[u8]) -> Option<Vec<u8>> {
    macro_rules! one_of {
        ($($name:ident)*) => {
            match vector.ty {
                $(stringify!($name) => relay::<$name>(bytes, vector.handles),)*
                other => panic!("no type {other}"),
            }
        };
    }
    one_of!(Empty Point Scalars Sequences Chain Settings Shape Choices Handles Carrier Luggage)
}

#[test]
fn each_vector_gets_its_verdict() {
    for vector in vectors() {
        let verdict = match relay_as(&vector, &vector.bytes) {
            Some(again) if again == vector.bytes => "same",
            Some(_) => "lossy",
            None => "bad",
        };
        assert_eq!(verdict, vector.verdict, "{}", vector.line);
    }
}

#[test]
fn mutants_fare_as_they_do_in_cpp() {
    let mut digest = 0u64;
    let mut mix = |byte: u8| {
        digest = (digest ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3).wrapping_add(1)
    };
    for vector in vectors() {
        for index in 0..vector.bytes.len() {
            for mask in [0x01, 0x08, 0x80, 0xff] {
                let mut mutant = vector.bytes.clone();
                mutant[index] ^= mask;
                let again = relay_as(&vector, &mutant);
                mix(again.is_some().into());
                again.into_iter().flatten().for_each(&mut mix);
            }
        }
    }
    assert_eq!(VECTORS.lines().last(), Some(format!("mutants {digest:x}").as_str()));
}
