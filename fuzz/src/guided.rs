//! Runs one target under libFuzzer, whose flags it takes. `fuzz/run.sh` builds and starts it.
//!
//! | Variable | Meaning |
//! | --- | --- |
//! | `FUZZ_TARGET` | The target. Without it, they are listed. |
//! | `FUZZ_CORPUS` | A folder to write the seeds to. |
//! | `FUZZ_SECONDS` | How much processor time to spend. libFuzzer's own limit is by the clock. |

#![no_main]
#![allow(unsafe_code)]

mod targets;

use std::sync::LazyLock;
use std::time::Duration;
use std::{env, fs, process};

use rustix::time::{ClockId, clock_gettime};
use targets::trace::{names, terminal};
use targets::{Scratch, Target};

/// No input may take more processor time than this.
const PATIENCE: Duration = Duration::from_secs(3);

struct Campaign {
    target: &'static Target,
    scratch: Scratch,
    length: Duration,
}

static CAMPAIGN: LazyLock<Campaign> = LazyLock::new(|| {
    let name = env::var("FUZZ_TARGET").unwrap_or_default();
    let Some(target) = targets::ALL.iter().find(|target| target.name == name) else {
        targets::ALL.iter().for_each(|target| println!("{}", target.name));
        process::exit((!name.is_empty()).into());
    };
    if let Ok(corpus) = env::var("FUZZ_CORPUS") {
        for (number, seed) in (target.seeds)().iter().enumerate() {
            fs::write(format!("{corpus}/seed-{number}"), seed).expect("the corpus is writable");
        }
    }
    let seconds = env::var("FUZZ_SECONDS").map_or(u64::MAX, |it| it.parse().expect("a number"));
    Campaign { target, scratch: Scratch::new(target.name), length: Duration::from_secs(seconds) }
});

fn time_used() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().expect("it is positive")
}

/// libFuzzer needs a stack on which to save the input that has overflowed the usual one.
fn add_signal_stack() {
    let room = vec![0u8; 1 << 18].leak();
    let stack = libc::stack_t { ss_sp: room.as_mut_ptr().cast(), ss_flags: 0, ss_size: room.len() };
    // SAFETY: the memory is never used for anything else.
    unsafe { libc::sigaltstack(&stack, std::ptr::null_mut()) };
}

libfuzzer_sys::fuzz_target!(
    init: {
        add_signal_stack();
        LazyLock::force(&CAMPAIGN);
    },
    |input: &[u8]| {
        let start = time_used();
        CAMPAIGN.target.try_input(input, &CAMPAIGN.scratch);
        let end = time_used();
        assert!(end - start < PATIENCE, "the input took {:?}", end - start);
        if end > CAMPAIGN.length {
            // SAFETY: libFuzzer takes this signal as a request to finish.
            unsafe { libc::raise(libc::SIGUSR1) };
        }
    }
);
