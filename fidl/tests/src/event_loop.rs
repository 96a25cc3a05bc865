//! The event loop: order, waits, tasks, pausing and other threads.

use std::cell::RefCell;
use std::rc::Rc;
use std::thread;

use fidl::{Control, EventLoop};
use zx::prelude::*;
use zx::{Signals, Time};

use crate::bindings::test_protocols::*;

#[derive(Clone, Default)]
struct Log(Rc<RefCell<Vec<i32>>>);

impl Log {
    fn note(&self, value: i32) -> impl FnOnce() + use<> {
        let log = self.clone();
        move || log.0.borrow_mut().push(value)
    }

    /// A connection that notes each value stored through it.
    fn serve(&self, event_loop: &EventLoop) -> (CalculatorProxy, Control) {
        let (client_end, server_end) = fidl::create_endpoints::<CalculatorMarker>().unwrap();
        let log = self.clone();
        let control = event_loop.serve(server_end, move |request, _| {
            if let CalculatorRequest::Store { value, .. } = request {
                log.note(value)();
            }
            Ok(())
        });
        (client_end.into_proxy(), control)
    }

    fn after_running(&self, event_loop: &EventLoop) -> Vec<i32> {
        event_loop.run_until_idle();
        self.0.take()
    }
}

#[test]
fn connections_take_turns_and_outlive_their_clients() {
    let (event_loop, log) = (EventLoop::new().unwrap(), Log::default());
    for first in [10, 20] {
        let (client, _) = log.serve(&event_loop);
        (first..first + 3).for_each(|value| client.store(value, "").unwrap());
    }
    assert_eq!(log.after_running(&event_loop), [10, 20, 11, 21, 12, 22]);
    assert!(event_loop.is_empty() && Rc::strong_count(&log.0) == 1);
}

#[test]
fn a_paused_connection_keeps_its_requests() {
    let (event_loop, log) = (EventLoop::new().unwrap(), Log::default());
    let (client, control) = log.serve(&event_loop);
    control.pause();
    control.resume();
    control.pause();
    client.store(1, "").unwrap();
    assert_eq!(log.after_running(&event_loop), []);
    control.resume();
    assert_eq!(log.after_running(&event_loop), [1]);

    client.store(2, "").unwrap();
    let channel = control.unbind().unwrap();
    assert_eq!(log.after_running(&event_loop), []);
    assert!(channel.wait_handle(Signals::CHANNEL_READABLE, Time::INFINITE_PAST).is_ok());
}

#[test]
fn more_connections_can_end_at_once_than_a_port_holds_packets() {
    let (event_loop, log) = (EventLoop::new().unwrap(), Log::default());
    let connections: Vec<_> = (0..5000).map(|_| log.serve(&event_loop)).collect();
    connections.iter().for_each(|(_, control)| control.shutdown());
    (0..5000).for_each(|value| event_loop.post(log.note(value)));
    assert_eq!(log.after_running(&event_loop), Vec::from_iter(0..5000));
    assert!(event_loop.is_empty());
}

#[test]
fn tasks_run_by_deadline_unless_cancelled() {
    let (event_loop, log) = (EventLoop::new().unwrap(), Log::default());
    let soon = Time::after(1.millis());
    event_loop.post_at(soon + 1.millis(), log.note(3)).detach();
    event_loop.post_at(soon, log.note(2)).detach();
    drop(event_loop.post_at(soon, log.note(0)));
    event_loop.post(log.note(1));
    event_loop.run_until(|| event_loop.is_empty());
    assert_eq!(log.0.take(), [1, 2, 3]);
}

#[test]
fn a_wait_fires_once_unless_cancelled() {
    let (event_loop, log, event) = (EventLoop::new().unwrap(), Log::default(), zx::Event::create());
    let [_kept, cancelled] = [1, 2].map(|value| {
        let note = log.note(value);
        event_loop.on_signals(&event, Signals::USER_0, |_| note()).unwrap()
    });
    assert_eq!(log.after_running(&event_loop), []);
    event.signal_handle(Signals::NONE, Signals::USER_0).unwrap();
    drop(cancelled);
    assert_eq!(log.after_running(&event_loop), [1]);
}

#[test]
fn another_thread_can_post_and_quit() {
    let (event_loop, log) = (EventLoop::new().unwrap(), Log::default());
    let (client, _) = log.serve(&event_loop);
    let remote = event_loop.remote();
    thread::spawn(move || {
        remote.post(|event_loop| {
            event_loop.clear();
            event_loop.quit();
        });
    });
    event_loop.run();
    assert_eq!(client.as_channel().is_closed(), Ok(true));
}
