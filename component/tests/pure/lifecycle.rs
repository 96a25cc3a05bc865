use component::model::lifecycle::{Demand, Lifecycle, Phase, Shutdown, StopOrder};
use component::model::schedule::Schedule;
use fidl_bindings::fuchsia_component::Error;
use fidl_bindings::fuchsia_sys2::{Start, WorkRequest};

use crate::compile;

#[test]
fn users_stop_before_their_providers_unless_the_offer_is_weak() {
    let component = compile(
        "{ children: [{ name: 'app', url: '#a', environment: '#env' }, { name: 'db', url: '#a' },
                      { name: 'disk', url: '#a' }, { name: 'runner', url: '#a' }, { name: 'idle', url: '#a' }],
           collections: [{ name: 'jobs', durability: 'transient' }],
           environments: [{ name: 'env', extends: 'realm', runners: [{ runner: 'r', from: '#runner' }] }],
           capabilities: [{ storage: 's', from: '#disk', backing_dir: 'd' }],
           offer: [{ protocol: 'p', from: '#db', to: ['#app', '#jobs'] }, { storage: 's', from: 'self', to: '#db' },
                   { protocol: 'back', from: '#app', to: '#disk', dependency: 'weak_for_migration' }] }",
    );
    let mut order = StopOrder::new(&component);
    assert_eq!(order.take_ready(), ["app", "idle", "jobs"]);
    let steps: [(_, &[&str]); 7] = [
        ("app", &["env"]),
        ("env", &["runner"]),
        ("jobs", &["db"]),
        ("db", &["disk"]),
        ("disk", &[]),
        ("runner", &[]),
        ("idle", &[]),
    ];
    for (stopped, then_ready) in steps {
        assert!(!order.is_finished());
        order.note_stopped(stopped);
        assert_eq!(order.take_ready(), then_ready);
    }
    assert!(order.is_finished());
}

#[test]
fn an_instance_can_start_until_its_own_turn_to_stop() {
    let demand = |phase, shutdown, is_single_run| {
        Lifecycle { phase, shutdown, is_single_run, ..Lifecycle::default() }.demand()
    };
    assert_eq!(demand(Phase::Stopped, Shutdown::Children, false), Demand::Launch);
    assert_eq!(demand(Phase::Stopping, Shutdown::NotBegun, false), Demand::Wait);
    assert_eq!(demand(Phase::Running, Shutdown::Children, true), Demand::Proceed);
    assert_eq!(demand(Phase::Stopped, Shutdown::NotBegun, true), Demand::GiveUp);
    assert_eq!(demand(Phase::NeverStarted, Shutdown::Itself, false), Demand::GiveUp);
}

fn request(start: Start, period: Option<i64>) -> WorkRequest {
    WorkRequest { start: Some(start), period }
}

#[test]
fn work_is_dispatched_in_batches_and_keeps_its_phase() {
    let mut schedule = Schedule::default();
    schedule.set_batch_period(50).unwrap();
    schedule.add("tick", &request(Start::Delay(10), Some(20)), 100).unwrap();
    schedule.add("once", &request(Start::MonotonicTime(120), None), 100).unwrap();
    schedule.add("late", &request(Start::Delay(i64::MAX), None), 100).unwrap();
    assert_eq!(schedule.next_batch(), Some(110));
    assert_eq!(schedule.take_batch(110), ["tick"]);
    assert_eq!(schedule.next_batch(), Some(160));
    assert_eq!(schedule.take_batch(175), ["once", "tick"]);
    schedule.set_batch_period(0).unwrap();
    assert_eq!(schedule.next_batch(), Some(190));
    assert_eq!(schedule.cancel(&"once"), Err(Error::InstanceNotFound));
    assert_eq!(schedule.cancel(&"tick"), Ok(()));
    assert_eq!(schedule.next_batch(), Some(i64::MAX));
}

#[test]
fn bad_work_is_refused() {
    let mut schedule = Schedule::default();
    let bad = [
        WorkRequest::default(),
        request(Start::Delay(-1), None),
        request(Start::Delay(0), Some(0)),
    ];
    bad.iter().for_each(|it| assert_eq!(schedule.add(1, it, 0), Err(Error::InvalidArguments)));
    schedule.add(1, &request(Start::MonotonicTime(i64::MIN), Some(1)), 0).unwrap();
    assert_eq!(
        schedule.add(1, &request(Start::Delay(0), None), 0),
        Err(Error::InstanceAlreadyExists)
    );
    assert_eq!(schedule.take_batch(5), [1]);
    assert_eq!(schedule.set_batch_period(-1), Err(Error::InvalidArguments));
}
