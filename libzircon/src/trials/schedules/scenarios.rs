//! Threads that race, and what must hold however they do. Each says how it ended.

use std::cell::Cell;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering::SeqCst};

use super::host::start;
use crate::arena::{Field, Lock, Ref, audit};
use crate::host::{clock, step};
use crate::object::caller::transact;
use crate::object::task::Process;
use crate::trials::calls::*;

const FIRST: zx_signals_t = ZX_USER_SIGNAL_0;
const SECOND: zx_signals_t = ZX_USER_SIGNAL_1;

/// A little further off than a lock's sleeper ever waits at once.
fn soon() -> zx_time_t {
    clock::monotonic() + 3_000_000
}

fn close_all<const N: usize>(handles: [zx_handle_t; N]) {
    handles.into_iter().for_each(close);
}

fn name_of(status: zx_status_t, success: &'static str) -> &'static str {
    match status {
        ZX_OK => success,
        ZX_ERR_BAD_HANDLE => "bad handle",
        ZX_ERR_CANCELED => "cancelled",
        ZX_ERR_PEER_CLOSED => "peer closed",
        ZX_ERR_TIMED_OUT => "timed out",
        other => panic!("status {other}"),
    }
}

pub fn locks_in_opposite_orders() -> &'static str {
    struct Account(Ref<Lock>, Field<i32>);
    let open =
        || transact(|tx| tx.alloc_with_lock(|lock| Account(lock, Field::new(0))).map(Ref::to));
    let [one, two] = [(); 2].map(|()| open().unwrap());
    let pay = |amount: i32, payments: [(Ref<Account>, i32); 2]| {
        let attempts = Cell::new(0);
        let pay = transact(|tx| {
            attempts.set(attempts.get() + 1);
            payments.into_iter().try_for_each(|(account, sign)| {
                tx.lock(account.0).map(|()| account.1.update(tx, |sum| sum + sign * amount))
            })
        });
        pay.map(|()| attempts.get()).unwrap()
    };
    let (up, down) = ([(one, 1), (two, -1)], [(two, -1), (one, 1)]);
    let racers = [start(move || pay(1, up)), start(move || pay(10, down))];
    let attempts = pay(100, down) + racers.map(|racer| racer.join()).iter().sum::<u32>();
    assert_eq!([one.1.get(), two.1.get()], [111, -111]);
    transact(|tx| Ok([one, two].map(|account| tx.free(account.get())))).unwrap();
    if attempts == 3 { "straight through" } else { "gave way" }
}

pub fn two_ringers_and_a_doorbell() -> &'static str {
    static NEWS: AtomicU32 = AtomicU32::new(0);
    NEWS.store(0, SeqCst);
    let context = transact(|tx| Ok(Ref::to(tx.context()))).unwrap();
    let ring = move || {
        NEWS.fetch_add(1, SeqCst);
        context.doorbell.ring();
    };
    let ringers = [start(ring), start(ring)];
    loop {
        let ticket = context.doorbell.ticket();
        step::shared(&NEWS);
        if NEWS.load(SeqCst) == 2 {
            break;
        }
        context.doorbell.wait(ticket, NEVER).unwrap();
    }
    ringers.into_iter().for_each(|ringer| ringer.join());
    "woken"
}

pub fn a_pulse_against_a_wait() -> &'static str {
    let event = event();
    let waiter = start(move || wait_one(event, FIRST | SECOND, NEVER));
    let was_waiting = audit::sleepers() > 0;
    raise(event, FIRST);
    ok!(zx_object_signal(event, FIRST, SECOND));
    let (status, observed) = waiter.join();
    close(event);
    assert_eq!(status, ZX_OK);
    assert!(observed == FIRST || (observed == SECOND && !was_waiting));
    if observed == FIRST { "saw it" } else { "came later" }
}

pub fn a_signal_against_a_deadline() -> &'static str {
    let (event, deadline) = (event(), soon());
    let waiter = start(move || wait_one(event, FIRST, deadline));
    raise(event, FIRST);
    let was_in_time = clock::monotonic() < deadline;
    let (status, observed) = waiter.join();
    close(event);
    assert_eq!(observed, if status == ZX_OK { FIRST } else { 0 });
    assert!(status == ZX_OK || !was_in_time);
    name_of(status, "signalled")
}

pub fn a_signal_and_a_close_against_a_wait() -> &'static str {
    let event = event();
    let copy = duplicate(event);
    let (waiter, closer) =
        (start(move || wait_one(copy, FIRST, NEVER)), start(move || close(copy)));
    raise(event, FIRST);
    let ((status, observed), ()) = (waiter.join(), closer.join());
    close(event);
    assert_eq!(status == ZX_ERR_CANCELED, observed == ZX_SIGNAL_HANDLE_CLOSED);
    assert_eq!(status == ZX_OK, observed == FIRST);
    name_of(status, "signalled")
}

/// The next event gets the same block and the same lock, and its signal is not the waiter's.
pub fn the_last_close_against_a_wait() -> &'static str {
    let first = event();
    let waiter = start(move || wait_one(first, FIRST, NEVER).0);
    close(first);
    let second = event();
    raise(second, FIRST);
    let status = waiter.join();
    close(second);
    name_of(status, "saw another object")
}

pub fn a_replacement_against_a_signal() -> &'static str {
    let old = event();
    let signaller = start(move || status!(zx_object_signal(old, 0, FIRST)));
    let new = out!(zx_handle_replace(old, ZX_RIGHT_WAIT));
    let seen = wait_one(new, 0, 0).1;
    let status = signaller.join();
    assert_eq!(seen == FIRST, status == ZX_OK);
    close(new);
    name_of(status, "signalled")
}

/// With one slot to spare, the next handle gets the very slot that the signaller is looking at.
pub fn a_reused_slot_against_a_lookup() -> &'static str {
    const SLOTS: usize = 256;
    let first = event();
    let taken = transact(|tx| Ok(Process::current(tx).handles.iter().count())).unwrap();
    let fillers: Vec<zx_handle_t> = (taken..SLOTS).map(|_| duplicate(first)).collect();
    let signaller = start(move || status!(zx_object_signal(first, 0, FIRST)));
    close(first);
    let second = event();
    let status = signaller.join();
    assert_eq!(first as u16, second as u16, "the slot was not reused");
    assert_eq!(wait_one(second, 0, 0).1, 0);
    fillers.into_iter().chain([second]).for_each(close);
    name_of(status, "signalled")
}

pub fn waits_for_many_in_opposite_orders() -> &'static str {
    let [one, two] = [event(), event()];
    let wait = move |handles: [zx_handle_t; 2]| {
        let mut items = handles.map(|handle| zx_wait_item_t { handle, waitfor: FIRST, pending: 0 });
        ok!(zx_object_wait_many(items.as_mut_ptr(), 2, NEVER));
        items.map(|item| item.pending)
    };
    let waiters = [start(move || wait([one, two])), start(move || wait([two, one]))];
    raise(one, FIRST);
    assert_eq!(waiters.map(|waiter| waiter.join()), [[FIRST, 0], [0, FIRST]]);
    close_all([one, two]);
    "woken"
}

/// The packet is either received or cancelled: never both, and never neither.
pub fn a_packet_against_its_cancellation() -> &'static str {
    let (event, port) = (event(), port());
    ok!(zx_object_wait_async(event, port, 1, FIRST, 0));
    let (receiver, signaller) =
        (start(move || next_key(port, NEVER)), start(move || raise(event, FIRST)));
    let cancelled = status!(zx_port_cancel(port, event, 1));
    queue(port, 2);
    let (first, ()) = (receiver.join(), signaller.join());
    let keys = [first, next_key(port, 0)];
    close_all([event, port]);
    if cancelled == ZX_OK {
        assert_eq!(keys, [Ok(2), Err(ZX_ERR_TIMED_OUT)]);
        return "cancelled";
    }
    assert_eq!((cancelled, keys), (ZX_ERR_NOT_FOUND, [Ok(1), Ok(2)]));
    "received"
}

/// Three threads want the port's lock and the event's, and each would free the observer.
pub fn a_packet_against_closing_both_handles() -> &'static str {
    let (event, port) = (event(), port());
    ok!(zx_object_wait_async(event, port, 1, FIRST, 0));
    let closers = [start(move || close(port)), start(move || close(event))];
    let status = status!(zx_object_signal(event, 0, FIRST));
    closers.into_iter().for_each(|closer| closer.join());
    name_of(status, "signalled")
}

/// A packet that is handed to a receiver whose deadline has just come must not be lost.
pub fn two_packets_for_two_receivers() -> &'static str {
    let (port, deadline) = (port(), soon());
    let receivers = [deadline, NEVER].map(|deadline| start(move || next_key(port, deadline)));
    [1, 2].into_iter().for_each(|key| queue(port, key));
    let [hasty, patient] = receivers.map(|receiver| receiver.join());
    let mut keys: Vec<u64> = [hasty, patient, next_key(port, 0)].into_iter().flatten().collect();
    close(port);
    keys.sort_unstable();
    assert!(keys == [1, 2] && patient.is_ok(), "{keys:?}");
    name_of(hasty.err().unwrap_or(ZX_OK), "one each")
}

/// Waits for a request, and sends it back with a handle. Says whether it could.
fn echo(server: zx_handle_t) -> bool {
    assert_eq!(wait_one(server, ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED, NEVER).0, ZX_OK);
    read(server).is_ok_and(|(request, _)| write(server, &request, &[event()]) == ZX_OK)
}

/// Checks what [`echo`] has sent, if it has arrived, and closes its handle.
fn status_of(reply: Answer<Message>) -> zx_status_t {
    let check = |(bytes, handles): Message| {
        assert_eq!((&bytes[4..], handles.len()), (&b"ping"[..], 1));
        close(handles[0]);
    };
    reply.map(check).err().unwrap_or(ZX_OK)
}

/// A reply goes to the call, or else to the channel.
pub fn a_reply_against_a_deadline() -> &'static str {
    let ((client, server), deadline) = (channel(), soon());
    let caller = start(move || status_of(call(client, b"txidping", deadline)));
    assert!(echo(server));
    let statuses = [caller.join(), status_of(read(client))];
    close_all([client, server]);
    match statuses {
        [ZX_OK, ZX_ERR_SHOULD_WAIT] => "in time",
        [ZX_ERR_TIMED_OUT, ZX_OK] => "late",
        other => panic!("{other:?}"),
    }
}

/// A reply that has been written outlives its writer. The other call is left unanswered.
pub fn a_call_against_its_server_closing() -> &'static str {
    let (client, server) = channel();
    let callers = [(); 2].map(|()| start(move || status_of(call(client, b"txidping", NEVER))));
    assert!(echo(server));
    close(server);
    let [first, second] = callers.map(|caller| caller.join());
    close(client);
    assert_eq!([first.min(second), first.max(second)], [ZX_ERR_PEER_CLOSED, ZX_OK]);
    name_of(first, "answered")
}

pub fn a_call_against_its_own_handle_closing() -> &'static str {
    let (client, server) = channel();
    let caller = start(move || status_of(call(client, b"txidping", NEVER)));
    let echoer = start(move || echo(server));
    close(client);
    let (status, was_answered) = (caller.join(), echoer.join());
    close(server);
    assert_eq!(status == ZX_OK, was_answered);
    name_of(status, "answered")
}

pub fn a_futex_wake_against_a_wait() -> &'static str {
    static WORD: AtomicI32 = AtomicI32::new(0);
    WORD.store(0, SeqCst);
    let waiter = start(|| status!(zx_futex_wait(WORD.as_ptr(), 0, ZX_HANDLE_INVALID, NEVER)));
    step::shared(&WORD);
    WORD.store(1, SeqCst);
    ok!(zx_futex_wake(WORD.as_ptr(), 1));
    match waiter.join() {
        ZX_ERR_BAD_STATE => "changed",
        status => name_of(status, "woken"),
    }
}
