//! The codec against `vectors.txt`.

use crate::bindings::test_wire::*;
use crate::relay::{VECTORS, Vector, relay, vectors};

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
