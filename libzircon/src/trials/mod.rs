//! Tests that need to stop the kernel between two of its steps, or to see inside it.
//!
//! They read `SEED`, and `SOAK`, which multiplies their length.

#![allow(unsafe_code)]

mod calls;
mod death;
mod process;
mod schedules;
mod warden;

fn setting(name: &str) -> u64 {
    std::env::var(name).map_or(1, |text| text.parse().unwrap_or_else(|_| panic!("{name}={text}")))
}
