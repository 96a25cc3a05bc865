//! Scripts for the objects that carry signals and messages.

use std::ptr::{null, null_mut};

use super::stage::{Play, SOON, Stage, done};
use crate::trials::calls::*;

pub fn resource(stage: &mut Stage, id: u32) -> zx_handle_t {
    // SAFETY: the call takes no pointers.
    stage.show(unsafe { zx_take_startup_handle(id) })
}

pub fn after(duration: zx_duration_t) -> zx_time_t {
    crate::host::clock::monotonic() + duration
}

fn observe(object: zx_handle_t, port: zx_handle_t, key: u64, signals: zx_signals_t) {
    ok!(zx_object_wait_async(object, port, key, signals, 0));
}

/// Leaves a handle where the victim can take it, and then has the only one.
fn post(stage: &mut Stage, handle: zx_handle_t) -> impl Fn() -> zx_handle_t + use<> {
    let (ours, theirs) = stage.show_both(channel());
    send(ours, b"", &[handle]);
    move || done(read(theirs).unwrap().1[0])
}

pub fn signals(stage: &mut Stage) -> Play {
    let (event, port) = (stage.show(event()), stage.show(port()));
    let (near, far) = outs!(zx_eventpair_create(0));
    let take_far = post(stage, far);
    stage.watch_signals(event, ZX_EVENT_SIGNALED);
    stage.watch_signals(event, ZX_EVENT_SIGNALED);
    observe(event, port, 1, ZX_EVENT_SIGNALED);
    observe(stage.show(near), port, 2, ZX_USER_SIGNAL_0);
    Box::new(move || {
        done(raise(event, ZX_EVENT_SIGNALED));
        done(ok!(zx_object_signal(event, ZX_EVENT_SIGNALED, 0)));
        let far = take_far();
        done(ok!(zx_object_signal_peer(far, 0, ZX_USER_SIGNAL_0)));
        done(close(far));
        let mut items =
            [event, near].map(|handle| zx_wait_item_t { handle, waitfor: 1 << 25, pending: 0 });
        let status = status!(zx_object_wait_many(items.as_mut_ptr(), 2, after(SOON)));
        done(assert_eq!(status, ZX_ERR_TIMED_OUT));
    })
}

pub fn handles(stage: &mut Stage) -> Play {
    let (shared, outbox) = (stage.show(event()), stage.show_both(channel()).0);
    Box::new(move || {
        let (new, copy) = (done(event()), done(duplicate(shared)));
        let weaker = done(out!(zx_handle_replace(copy, ZX_RIGHTS_BASIC)));
        // This one is undone for an error, which a death can cut short too.
        done(assert_eq!(status!(zx_event_create(0, null_mut())), ZX_ERR_INVALID_ARGS));
        done(send(outbox, b"", &[weaker]));
        done(close(new));
    })
}

pub fn channels(stage: &mut Stage) -> Play {
    let (near, far) = stage.show_both(channel());
    stage.watch_signals(far, ZX_CHANNEL_READABLE);
    send(far, b"first", &[event(), port()]);
    send(far, &[7; 3000], &[event()]);
    Box::new(move || {
        let (inner, carried) = done(channel());
        done(send(inner, b"inside", &[]));
        done(send(near, &[1; 500], &[carried]));
        let (_, handles) = done(read(near).unwrap());
        done(send(near, b"back", &handles));
        let (discard, none) = (ZX_CHANNEL_READ_MAY_DISCARD, null_mut());
        let status = status!(zx_channel_read(near, discard, null_mut(), none, 0, 0, none, none));
        done(assert_eq!(status, ZX_ERR_BUFFER_TOO_SMALL));
    })
}

pub fn channel_calls(stage: &mut Stage) -> Play {
    let ((client, server), unserved) = (stage.show_both(channel()), stage.show_both(channel()).0);
    let ask = move || {
        call(client, b"txid?", NEVER).map(|(bytes, handles)| {
            handles.iter().copied().for_each(close);
            (bytes, handles.len())
        })
    };
    let (request, requests) = std::sync::mpsc::channel::<Vec<u8>>();
    stage.watch(ask, move || send(server, &requests.recv().unwrap(), &[]));
    wait_one(server, ZX_CHANNEL_READABLE, NEVER);
    let (txid, _) = read(server).unwrap();
    request.send(txid.clone()).unwrap();
    Box::new(move || {
        let enclosed = done(event());
        done(send(server, &txid, &[enclosed]));
        done(assert_eq!(call(unserved, b"txid", after(SOON)), Err(ZX_ERR_TIMED_OUT)));
    })
}

/// Closing one handle ends a chain of channels, each of which has the next one unread.
pub fn teardown(stage: &mut Stage) -> Play {
    let (ports, mut next) = (stage.show(port()), event());
    for key in 0..3 {
        let (near, far) = channel();
        send(stage.show(near), b"link", &[next, port()]);
        observe(near, ports, key, ZX_CHANNEL_PEER_CLOSED);
        next = far;
    }
    let take = post(stage, next);
    Box::new(move || done(close(take())))
}

/// One transaction has more to undo than two buffers of its journal hold.
pub fn long_journals(stage: &mut Stage) -> Play {
    let (event, port) = (stage.show(event()), stage.show(port()));
    (0..64).for_each(|key| observe(event, port, key, ZX_EVENT_SIGNALED));
    Box::new(move || done(raise(event, ZX_EVENT_SIGNALED)))
}

/// So much is freed that the heap gives pages back to Linux, and then takes some again.
pub fn spare_spans(stage: &mut Stage) -> Play {
    let ((near, far), outbox) = (channel(), stage.show_both(channel()).0);
    (0..57).for_each(|_| send(near, &[1; 53_000], &[]));
    close(near);
    let take = post(stage, far);
    Box::new(move || {
        done(close(take()));
        done(send(outbox, &[2; 30_000], &[]));
    })
}

pub fn ports(stage: &mut Stage) -> Play {
    let (awaited, port, event) = (stage.show(port()), stage.show(port()), stage.show(event()));
    stage.watch(move || next_key(awaited, NEVER), move || queue(awaited, 99));
    observe(event, port, 1, ZX_EVENT_SIGNALED);
    observe(event, port, 2, ZX_EVENT_SIGNALED);
    Box::new(move || {
        done(queue(awaited, 3));
        done(queue(port, 4));
        done(observe(event, port, 5, ZX_EVENT_SIGNALED));
        done(observe(event, port, 6, ZX_EVENT_SIGNALED));
        done(ok!(zx_port_cancel(port, event, 6)));
        done(raise(event, ZX_EVENT_SIGNALED));
        done(ok!(zx_port_cancel_key(port, 0, 2)));
        done(assert_eq!(next_key(port, 0), Ok(4)));
        let own = done(self::port());
        done(observe(event, own, 7, ZX_USER_SIGNAL_0));
        done(assert_eq!(next_key(own, after(SOON)), Err(ZX_ERR_TIMED_OUT)));
        done(close(own));
    })
}

fn put(socket: zx_handle_t, len: usize) {
    let bytes = b"0123456".repeat(len / 7 + 1);
    assert_eq!(len, out!(zx_socket_write(socket, 0, bytes.as_ptr().cast(), len)));
}

fn take(socket: zx_handle_t, len: usize) {
    let mut room = vec![0u8; len];
    assert_eq!(len, out!(zx_socket_read(socket, 0, room.as_mut_ptr().cast(), len)));
}

pub fn sockets(stage: &mut Stage) -> Play {
    let (near, far) = stage.show_both(outs!(zx_socket_create(0)));
    let (sender, receiver) = stage.show_both(outs!(zx_socket_create(ZX_SOCKET_DATAGRAM)));
    stage.watch_signals(far, ZX_SOCKET_READABLE);
    Box::new(move || {
        [100, 3000].into_iter().for_each(|len| done(put(near, len)));
        done(take(far, 2000));
        [10, 900].into_iter().for_each(|len| done(put(sender, len)));
        done(take(receiver, 10));
        done(ok!(zx_socket_set_disposition(near, ZX_SOCKET_DISPOSITION_WRITE_DISABLED, 0)));
        let (own, other) = done(outs!(zx_socket_create(0)));
        done(put(own, 100));
        [other, own].into_iter().for_each(|end| done(close(end)));
    })
}

pub fn long_socket_writes(stage: &mut Stage) -> Play {
    let (near, far) = stage.show_both(outs!(zx_socket_create(0)));
    Box::new(move || {
        done(put(near, 70_000));
        done(take(far, 50_000));
        done(put(near, 20_000));
    })
}

pub fn fifos(stage: &mut Stage) -> Play {
    let (near, far) = stage.show_both(outs!(zx_fifo_create(4, 8, 0)));
    stage.watch_signals(far, ZX_FIFO_READABLE);
    let put =
        move |words: [u64; 3]| ok!(zx_fifo_write(near, 8, words.as_ptr().cast(), 3, null_mut()));
    Box::new(move || {
        done(put([1, 2, 3]));
        done(ok!(zx_fifo_read(far, 8, [0u64; 2].as_mut_ptr().cast(), 2, null_mut())));
        done(put([4, 5, 6]));
        let (own, other) = done(outs!(zx_fifo_create(4, 8, 0)));
        [own, other].into_iter().for_each(|end| done(close(end)));
    })
}

pub fn counters_and_clocks(stage: &mut Stage) -> Play {
    let counter = stage.show(out!(zx_counter_create(0)));
    let clock = stage.show(out!(zx_clock_create(0, null())));
    stage.watch_signals(counter, ZX_COUNTER_POSITIVE);
    Box::new(move || {
        done(ok!(zx_counter_add(counter, 5)));
        done(ok!(zx_counter_write(counter, -1)));
        let update = zx_clock_update_args_v2_t { error_bound: 9, ..Default::default() };
        let valid = ZX_CLOCK_UPDATE_OPTION_VALUE_VALID | ZX_CLOCK_UPDATE_OPTION_ERROR_BOUND_VALID;
        done(ok!(zx_clock_update(clock, 2 << 58 | valid, (&raw const update).cast())));
        let own = done(out!(zx_clock_create(ZX_CLOCK_OPT_MAPPABLE, null())));
        let root = super::memory::root();
        let _: usize = done(out!(zx_vmar_map_clock(root, ZX_VM_PERM_READ, 0, own, 4096)));
        done(close(own));
    })
}

pub fn timers(stage: &mut Stage) -> Play {
    let timers = [(); 4].map(|()| stage.show(out!(zx_timer_create(0, ZX_CLOCK_MONOTONIC))));
    Box::new(move || {
        for (timer, hours) in timers.into_iter().zip([2, 1, 3]) {
            done(ok!(zx_timer_set(timer, after(hours * 3_600_000_000_000), 0)));
        }
        done(ok!(zx_timer_cancel(timers[0])));
        done(ok!(zx_timer_set(timers[1], 1, 0)));
        // The service thread takes the steps of this firing.
        ok!(zx_timer_set(timers[3], after(SOON), 0));
        done(wait_one(timers[3], ZX_TIMER_SIGNALED, NEVER));
    })
}

pub fn debuglog(stage: &mut Stage) -> Play {
    let (system, base) = (resource(stage, PA_SYSTEM_RESOURCE), ZX_RSRC_SYSTEM_DEBUGLOG_BASE);
    let resource = out!(zx_resource_create(system, ZX_RSRC_KIND_SYSTEM, base, 1, null(), 0));
    stage.show(resource);
    let log = stage.show(out!(zx_debuglog_create(resource, ZX_LOG_FLAG_READABLE)));
    Box::new(move || {
        // Records are copied to the standard error too.
        rustix::stdio::dup2_stderr(std::fs::File::create("/dev/null").unwrap()).unwrap();
        let own = done(out!(zx_debuglog_create(resource, ZX_LOG_FLAG_READABLE)));
        (1..3).for_each(|len| done(ok!(zx_debuglog_write(own, 0, c"ab".as_ptr().cast(), len))));
        done(assert!(status!(zx_debuglog_read(log, 0, [0u64; 32].as_mut_ptr().cast(), 256)) > 0));
        done(close(own));
    })
}

pub fn interrupts(stage: &mut Stage) -> Play {
    let resource = resource(stage, PA_IRQ_RESOURCE);
    let port = stage.show(out!(zx_port_create(ZX_PORT_BIND_TO_INTERRUPT)));
    let create = move || out!(zx_interrupt_create(resource, 0, ZX_INTERRUPT_VIRTUAL));
    let (bound, awaited) = (stage.show(create()), stage.show(create()));
    let wait = move || status!(zx_interrupt_wait(awaited, null_mut()));
    stage.watch(wait, move || ok!(zx_interrupt_destroy(awaited)));
    Box::new(move || {
        done(ok!(zx_interrupt_bind(bound, port, 1, 0)));
        done(ok!(zx_interrupt_trigger(bound, 0, 1)));
        done(assert_eq!(next_key(port, 0), Ok(1)));
        done(ok!(zx_interrupt_trigger(bound, 0, 2)));
        done(ok!(zx_interrupt_ack(bound)));
        done(ok!(zx_interrupt_trigger(awaited, 0, 3)));
        done(ok!(zx_interrupt_destroy(bound)));
        done(close(done(create())));
    })
}
