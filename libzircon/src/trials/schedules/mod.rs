//! The protocols of waiting, waking, cancelling and closing, under shuttle's schedules.
//!
//! The scenarios call the C entry points, and all that runs below them is the kernel's own code, on
//! a real arena. Shuttle may change threads at each use of a lock's or a doorbell's word, each store
//! to a `Field` or undoing of one, and each `Field::peek`. Only [`host`] is a model. Memory is
//! sequentially consistent, so a wrong `Ordering` would not show, and no thread dies.
//!
//! A wake-up that is lost shows as a deadlock. To see a failure again, run with the same `SEED`.

mod host;
mod scenarios;

use std::collections::BTreeMap;
use std::sync::Mutex;

use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::{Config, FailurePersistence, Runner};

use super::process::{alone, set_watchdog};
use super::setting;
use crate::arena::{self, audit};

/// For each scenario and each of the three schedulers.
const SCHEDULES: usize = 200;

/// Runs `scenario` under many schedules. Between them they must lead to just the `endings`.
fn explore(name: &str, scenario: fn() -> &'static str, endings: &[&str]) {
    static SEEN: Mutex<BTreeMap<&str, usize>> = Mutex::new(BTreeMap::new());
    alone(|| {
        let (seed, count) = (setting("SEED"), SCHEDULES * setting("SOAK") as usize);
        host::install(seed);
        audit::check_each_use();
        // The handle table gets its first chunk.
        super::calls::close(super::calls::event());
        let used = arena::usage().used;
        let once = move || {
            set_watchdog();
            let ending = scenario();
            assert_eq!(arena::usage().used, used, "something has leaked");
            *SEEN.lock().unwrap().entry(ending).or_default() += 1;
        };
        let mut config = Config::new();
        (config.stack_size, config.failure_persistence) = (1 << 20, FailurePersistence::None);
        Runner::new(RandomScheduler::new_from_seed(seed, count), config.clone()).run(once);
        for depth in [3, 6] {
            Runner::new(PctScheduler::new_from_seed(seed, depth, count), config.clone()).run(once);
        }
        let seen = SEEN.lock().unwrap();
        eprintln!("{name}: {} schedules, {seen:?}", seen.values().sum::<usize>());
        assert!(seen.len() == endings.len() && endings.iter().all(|it| seen.contains_key(it)));
    });
}

macro_rules! explore {
    ($($scenario:ident: $($ending:literal),*;)*) => {$(
        #[test]
        fn $scenario() {
            explore(stringify!($scenario), scenarios::$scenario, &[$($ending),*]);
        }
    )*};
}

explore! {
    locks_in_opposite_orders: "straight through", "gave way";
    two_ringers_and_a_doorbell: "woken";
    a_pulse_against_a_wait: "saw it", "came later";
    a_signal_against_a_deadline: "signalled", "timed out";
    a_signal_and_a_close_against_a_wait: "signalled", "cancelled", "bad handle";
    the_last_close_against_a_wait: "cancelled", "bad handle";
    a_replacement_against_a_signal: "signalled", "bad handle";
    a_reused_slot_against_a_lookup: "signalled", "bad handle";
    waits_for_many_in_opposite_orders: "woken";
    a_packet_against_its_cancellation: "received", "cancelled";
    a_packet_against_closing_both_handles: "signalled", "bad handle";
    two_packets_for_two_receivers: "one each", "timed out";
    a_reply_against_a_deadline: "in time", "late";
    a_call_against_its_server_closing: "answered", "peer closed";
    a_call_against_its_own_handle_closing: "answered", "cancelled", "bad handle";
    a_futex_wake_against_a_wait: "woken", "changed";
}
