//! Keeping pace with peers that are slow, without blocking the loop.

use fidl::{Control, EventLoop};

use crate::prelude::*;

/// The kernel ends a process that leaves more than 3,500 messages unread in a channel.
const MAX_BACKLOG: u32 = 3_490;

const LONGEST_DELAY_MILLISECONDS: i64 = 32;

/// Whether one more message may be written. Every write to a peer that may have stopped reading
/// depends on it.
pub fn has_room(channel: &Channel) -> bool {
    channel.backlog().unwrap_or(0) < MAX_BACKLOG
}

/// Leaves a connection's requests unread for as long as there is no room for a reply.
pub fn pause_while_full(events: &EventLoop, control: &Control) {
    let is_full = |control: &Control| control.with_channel(has_room) == Some(false);
    if is_full(control) {
        let control = control.clone();
        control.pause();
        retry(events, move || (!is_full(&control)).then(|| control.resume()).is_some());
    }
}

/// Calls `attempt` at growing intervals until it returns true. This is for what has no signal to
/// wait on: that a channel was read, or that a lock of the host was released.
pub fn retry(events: &EventLoop, attempt: impl FnMut() -> bool + 'static) {
    retry_after(events.clone(), 1, Box::new(attempt));
}

fn retry_after(events: EventLoop, milliseconds: i64, mut attempt: Box<dyn FnMut() -> bool>) {
    let task = events.clone().post_at(zx::Time::after(milliseconds.millis()), move || {
        if !attempt() {
            retry_after(events, LONGEST_DELAY_MILLISECONDS.min(2 * milliseconds), attempt);
        }
    });
    task.detach();
}
