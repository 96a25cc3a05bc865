//! Memory pressure: the system's events, and the killing of jobs when memory has run out.
//!
//! The level is the worse of the host's and the arena's. Nobody announces either, so the service
//! thread of a process that has shown an interest looks at them now and then.

use std::sync::atomic::{AtomicI64, Ordering};

use super::event::Event;
use super::prelude::*;
use super::system::System;
use super::task::{launch, service};
use crate::arena;
use crate::host::{clock, statistics};

const INTERVAL: zx_duration_t = 250_000_000;

/// From the worst level on: its event, and below how many of the host's megabytes, or what
/// fraction of the arena, it begins.
const LEVELS: [(u32, u64, u64); 5] = [
    (ZX_SYSTEM_EVENT_OUT_OF_MEMORY, 50, 64),
    (ZX_SYSTEM_EVENT_IMMINENT_OUT_OF_MEMORY, 60, 32),
    (ZX_SYSTEM_EVENT_MEMORY_PRESSURE_CRITICAL, 150, 16),
    (ZX_SYSTEM_EVENT_MEMORY_PRESSURE_WARNING, 300, 8),
    (ZX_SYSTEM_EVENT_MEMORY_PRESSURE_NORMAL, u64::MAX, 1),
];

static NEXT_LOOK: AtomicI64 = AtomicI64::new(ZX_TIME_INFINITE);

/// An event for each level, made when it is first asked for. Guarded by the system's lock.
#[repr(transparent)]
pub struct Events([Link<Event>; LEVELS.len()]);

pub fn event(tx: &Txn, kind: u32) -> Result<&'static Event> {
    let level = LEVELS.iter().position(|&(it, ..)| it == kind).ok_or(Status::INVALID_ARGS)?;
    let link = &System::locked(tx)?.pressure.0[level];
    if link.get().is_none() {
        let event = Event::create(tx)?;
        event.retain(tx)?;
        link.point_to(tx, event);
    }
    publish(tx, current_level())?;
    link.target().ok_or(Status::INTERNAL)
}

/// Has this process keep an eye on the level from now on.
pub fn watch() -> Result<()> {
    NEXT_LOOK.fetch_min(clock::monotonic() + INTERVAL, Ordering::Relaxed);
    service::start()?;
    transact(|tx| Process::current(tx).wake_service_thread(tx))
}

/// Acts on the level if it is time to, and says when it next will be.
pub(super) fn serve() -> zx_instant_mono_t {
    if clock::has_passed(NEXT_LOOK.load(Ordering::Relaxed)) {
        NEXT_LOOK.store(clock::monotonic() + INTERVAL, Ordering::Relaxed);
        let level = current_level();
        let _ = transact(|tx| publish(tx, level));
        if LEVELS[level].0 == ZX_SYSTEM_EVENT_OUT_OF_MEMORY {
            let _ = transact(|tx| System::root_job(tx)?.sacrifice(tx));
            let _ = launch::signal_killed();
        }
    }
    NEXT_LOOK.load(Ordering::Relaxed)
}

fn current_level() -> usize {
    let (megabytes, heap) = (statistics::available_memory() >> 20, arena::usage());
    let is_reached = |&(_, least, divisor): &(u32, u64, u64)| {
        megabytes < least || heap.spare < heap.total / divisor
    };
    LEVELS.iter().position(is_reached).unwrap_or(LEVELS.len() - 1)
}

fn publish(tx: &Txn, current: usize) -> Result<()> {
    for (level, link) in System::locked(tx)?.pressure.0.iter().enumerate() {
        let Some(event) = link.target() else { continue };
        let signals = if level == current { Signals::EVENT_SIGNALED } else { Signals::NONE };
        event.lock(tx)?;
        event.update_signals(tx, Signals::EVENT_SIGNALED, signals)?;
    }
    Ok(())
}
