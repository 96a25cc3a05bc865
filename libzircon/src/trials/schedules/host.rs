//! Linux as shuttle's threads see it: futexes, a clock and processors.
//!
//! Shuttle runs its threads by turns on one Linux thread, so this state needs no lock, and each of
//! them puts its identity in the kernel aside while another runs.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicU32, Ordering};

use shuttle::thread::{self, JoinHandle, Thread};

use crate::host::step::{self, Model, Step};
use crate::object::caller::{self, Identity};
use crate::prelude::*;

/// The most threads that a scenario starts beside its own.
const RACERS: usize = 3;

struct Host;

thread_local! {
    static IDENTITIES: [Identity; RACERS] = const { [const { Identity::new() }; RACERS] };
    /// How many have been started and not yet joined.
    static STARTED: Cell<usize> = const { Cell::new(0) };
    /// The threads that are asleep, each with the address of its futex.
    static SLEEPERS: RefCell<Vec<(usize, Thread)>> = const { RefCell::new(Vec::new()) };
    /// Time passes only when a sleeper's deadline comes.
    static NOW: Cell<zx_time_t> = const { Cell::new(1) };
    static CYCLES: Cell<u64> = const { Cell::new(0) };
    static RANDOM: Cell<u64> = const { Cell::new(0) };
    /// The latest step, and how often it has been repeated.
    static LATEST: Cell<(Step, u32)> = const { Cell::new((Step::Private, 0)) };
}

pub fn install(seed: u64) {
    caller::check_in();
    (0..RACERS).for_each(|index| as_racer(index, caller::check_in));
    RANDOM.set(seed);
    step::watch(on_step);
    step::simulate(&Host);
}

pub struct Racer<T>(JoinHandle<T>);

pub fn start<T: Send + 'static>(body: impl FnOnce() -> T + Send + 'static) -> Racer<T> {
    let index = STARTED.replace(STARTED.get() + 1);
    Racer(aside(|| thread::spawn(move || as_racer(index, body))))
}

impl<T> Racer<T> {
    /// No other may be started until all have been joined.
    pub fn join(self) -> T {
        let result = aside(|| self.0.join()).unwrap();
        STARTED.set(STARTED.get() - 1);
        result
    }
}

fn as_racer<T>(index: usize, body: impl FnOnce() -> T) -> T {
    let exchange = || IDENTITIES.with(|identities| caller::exchange_identity(&identities[index]));
    exchange();
    let result = body();
    exchange();
    result
}

/// Runs what may let other threads run.
fn aside<T>(switch: impl FnOnce() -> T) -> T {
    let identity = Identity::new();
    caller::exchange_identity(&identity);
    let result = switch();
    caller::exchange_identity(&identity);
    result
}

fn one_in(count: u64) -> bool {
    RANDOM.set(RANDOM.get().wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407));
    (RANDOM.get() >> 33).is_multiple_of(count)
}

fn on_step(step: Step) {
    if step == Step::Private || STARTED.get() == 0 || std::thread::panicking() {
        return;
    }
    let (latest, repeats) = LATEST.get();
    let repeats = if step == latest { repeats + 1 } else { 0 };
    LATEST.set((step, repeats));
    // Going round a spin once more leads nowhere new.
    match repeats % 1000 {
        0 | 1 => aside(|| thread::sleep(Default::default())),
        999 => aside(thread::yield_now),
        _ => {}
    }
}

impl Model for Host {
    /// A deadline may come at any moment, and now and then a sleeper wakes for no reason.
    fn futex_wait(&self, word: &AtomicU32, expected: u32, deadline: zx_time_t) -> Result<()> {
        if word.load(Ordering::Relaxed) != expected {
            return Ok(());
        }
        let (this, patience) = (thread::current(), if one_in(2) { 2 } else { 30 });
        let is_this = |(_, sleeper): &(usize, Thread)| sleeper.id() == this.id();
        SLEEPERS.with_borrow_mut(|all| all.push((word.as_ptr().addr(), this.clone())));
        let mut result = Ok(());
        while result.is_ok() && SLEEPERS.with_borrow(|all| all.iter().any(is_this)) && !one_in(64) {
            if deadline == ZX_TIME_INFINITE {
                aside(thread::park);
            } else if NOW.get() >= deadline || one_in(patience) {
                NOW.set(NOW.get().max(deadline));
                result = Err(Status::TIMED_OUT);
            } else {
                aside(thread::yield_now);
            }
        }
        SLEEPERS.with_borrow_mut(|all| all.retain(|sleeper| !is_this(sleeper)));
        result
    }

    fn futex_wake(&self, word: &AtomicU32) {
        let is_woken = |(address, _): &mut (usize, Thread)| *address == word.as_ptr().addr();
        let woken: Vec<_> = SLEEPERS.with_borrow_mut(|all| all.extract_if(.., is_woken).collect());
        woken.iter().for_each(|(_, sleeper)| aside(|| sleeper.unpark()));
    }

    fn monotonic(&self) -> zx_instant_mono_t {
        NOW.get()
    }

    fn cycles(&self) -> u64 {
        CYCLES.replace(CYCLES.get() + 50_000)
    }

    fn current_cpu(&self) -> u32 {
        one_in(2).into()
    }
}
