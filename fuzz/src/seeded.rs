//! Runs each target on its seeds, and on a fixed series of mutants of them.
//!
//! Nothing that a run does steers the next, so the same `SEED` always gives the same inputs.

mod targets;

use std::{env, fs, panic};

use fastrand::Rng;
use targets::trace::{names, terminal};
use targets::{Scratch, Target};

fn setting(name: &str) -> u64 {
    env::var(name).map_or(1, |value| value.parse().expect("a number"))
}

fn mutate(input: &mut Vec<u8>, donor: &[u8], rng: &mut Rng) {
    let mut piece = |length: usize| {
        let start = rng.usize(..=length);
        start..length.min(start + rng.usize(1..=16))
    };
    let (place, graft) = (piece(input.len()), &donor[piece(donor.len())]);
    let byte = input.get_mut(place.start);
    match (rng.u8(..8), byte) {
        (0 | 1, Some(byte)) => *byte ^= 1 << rng.u8(..8),
        (2, Some(byte)) => *byte = rng.u8(..),
        (3, Some(byte)) => *byte = byte.wrapping_add(1),
        (4, _) => input[place].fill(if rng.bool() { 0 } else { 0xff }),
        (5, _) => drop(input.drain(place)),
        (6, _) => drop(input.splice(place, graft.to_vec())),
        _ => drop(input.splice(place.start..place.start, graft.to_vec())),
    }
}

fn exercise(target: &Target) {
    let (scratch, seeds) = (Scratch::new(target.name), (target.seeds)());
    let is_accepted = |input: &Vec<u8>| {
        panic::catch_unwind(|| target.try_input(input, &scratch)).unwrap_or_else(|_| {
            let kept = format!("{}/fuzz-{}", env!("CARGO_TARGET_TMPDIR"), target.name);
            fs::write(&kept, input).unwrap();
            panic!("the input is in {kept}");
        })
    };
    assert!(seeds.iter().filter(|seed| is_accepted(seed)).count() > 0, "every seed is refused");

    let mut rng = Rng::with_seed(setting("SEED"));
    let mutants = (0..target.brief_runs * setting("SOAK")).map(|_| {
        let mut input = seeds[rng.usize(..seeds.len())].clone();
        for _ in 0..rng.u8(1..=3) {
            mutate(&mut input, &seeds[rng.usize(..seeds.len())], &mut rng);
        }
        input
    });
    assert!(mutants.filter(is_accepted).count() > 0, "every mutant is refused");
}

#[test]
fn every_target_bears_its_mutants() {
    std::thread::scope(|scope| {
        for target in targets::ALL {
            // The stack that a command's main thread has.
            let thread = std::thread::Builder::new().name(target.name.into()).stack_size(8 << 20);
            thread.spawn_scoped(scope, || exercise(target)).unwrap();
        }
    });
}
