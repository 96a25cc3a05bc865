//! The timers that one program has set, and who fires them.
//!
//! Its own service thread does. But the program may be stopped, or replaced by one that knows
//! nothing of Zircon, and no other process is told. So the warden also looks in, a little after each
//! deadline, and takes over altogether once the service thread is gone.

use super::{FollowUp, Timer};
use crate::arena::{Context, Lock, Tree};
use crate::host::clock;
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::task::service;

/// How long the warden leaves a due timer to its own process, and the least time between two looks.
const GRACE: zx_duration_t = 50_000_000;

/// It lasts as long as its program, and after that as long as it has timers.
#[repr(C)]
pub struct Schedule {
    of_system: Links<Schedule>,
    lock: Ref<Lock>,
    /// By deadline, for each timeline.
    armed: [Tree<Timer>; 2],
    /// The process that it belongs to, until the program ends.
    process: Link<Process>,
    /// The service thread, once that has first looked.
    server: Link<Context>,
    /// When the service thread, and when the warden, will look again without being asked.
    server_alarm: Field<zx_instant_mono_t>,
    warden_alarm: Field<zx_instant_mono_t>,
}

impl Linked for Schedule {
    fn links(&self) -> &Links<Self> {
        &self.of_system
    }
}

impl Schedule {
    /// Gives the calling process a schedule, and a thread to serve it. Call it outside a transaction.
    pub fn open() -> Result<()> {
        service::start()?;
        transact(|tx| {
            if Self::of_caller(tx)?.is_some() {
                return Ok(());
            }
            let process = Process::current(tx);
            let schedule = tx.alloc_with_lock(|lock| Self {
                of_system: Links::default(),
                lock,
                armed: Default::default(),
                process: Field::new(Some(Ref::to(process))),
                server: Link::default(),
                server_alarm: Field::new(ZX_TIME_INFINITE),
                warden_alarm: Field::new(ZX_TIME_INFINITE),
            })?;
            System::locked(tx)?.schedules.push_back(tx, schedule);
            process.schedule.point_to(tx, schedule);
            process.wake_service_thread(tx)
        })
    }

    /// Leaves the timers of a program that has ended to the warden. The process must be locked.
    pub fn abandon(tx: &Txn, process: &Process) -> Result<()> {
        let Some(schedule) = process.schedule.take(tx) else { return Ok(()) };
        tx.lock(schedule.lock)?;
        schedule.process.set(tx, None);
        schedule.server.set(tx, None);
        schedule.free_if_spent(tx)
    }

    pub(super) fn of_caller(tx: &Txn) -> Result<Option<&'static Self>> {
        let process = Process::current(tx);
        process.lock(tx)?;
        process
            .schedule
            .target()
            .map(|schedule| tx.lock(schedule.lock).map(|()| schedule))
            .transpose()
    }

    pub(super) fn add(&self, tx: &Txn, timer: &Timer) -> Result<FollowUp> {
        self.armed[timer.timeline as usize].insert(tx, timer);
        let due = timer.due();
        if due < self.server_alarm.get() {
            self.server_alarm.set(tx, due);
            self.server.get().inspect(|&server| tx.ring(server));
        }
        let overdue = due.saturating_add(GRACE);
        if overdue >= self.warden_alarm.get() {
            return Ok(FollowUp::Nothing);
        }
        self.warden_alarm.set(tx, overdue);
        Ok(FollowUp::AlertWarden)
    }

    pub(super) fn remove(&self, tx: &Txn, timer: &Timer) -> Result<()> {
        tx.lock(self.lock)?;
        self.armed[timer.timeline as usize].remove(tx, timer);
        self.free_if_spent(tx)
    }

    fn free_if_spent(&self, tx: &Txn) -> Result<()> {
        if self.process.get().is_none() && self.armed.iter().all(Tree::is_empty) {
            System::locked(tx)?.schedules.remove(tx, self);
            tx.free(self);
        }
        Ok(())
    }

    /// Fires the first timer if it is `lateness` past its deadline, and returns `None`. Otherwise
    /// says when it will be.
    fn fire_first(&self, tx: &Txn, lateness: zx_duration_t) -> Result<Option<zx_instant_mono_t>> {
        let firsts = self.armed.iter().filter_map(Tree::first);
        let first = firsts.map(|timer| (timer.due().saturating_add(lateness), timer));
        match first.min_by_key(|&(time, _)| time) {
            Some((time, timer)) if clock::has_passed(time) => timer.fire(tx).map(|()| None),
            Some((time, _)) => Ok(Some(time)),
            None => Ok(Some(ZX_TIME_INFINITE)),
        }
    }

    fn is_served(&self) -> bool {
        self.process.get().is_some() && self.server.get().is_none_or(|server| server.is_alive())
    }
}

/// The service thread's part: fires what is due, and says when to come back.
pub fn serve() -> zx_instant_mono_t {
    until_caught_up(|tx| {
        let Some(schedule) = Schedule::of_caller(tx)? else { return Ok(Some(ZX_TIME_INFINITE)) };
        let alarm = schedule.fire_first(tx, 0)?;
        if let Some(alarm) = alarm {
            schedule.server.point_to(tx, tx.context());
            schedule.server_alarm.set(tx, alarm);
        }
        Ok(alarm)
    })
}

/// The warden's part: fires what other processes have left undone, and says when to come back.
pub fn patrol() -> zx_instant_mono_t {
    until_caught_up(|tx| {
        let (own, soonest) = (Ref::to(Process::current(tx)), clock::monotonic() + GRACE);
        let mut earliest = ZX_TIME_INFINITE;
        for schedule in System::locked(tx)?.schedules.iter() {
            tx.lock(schedule.lock)?;
            // If this process stops serving its own, another one will be the warden.
            if schedule.process.get() == Some(own) {
                continue;
            }
            let (lateness, floor) = if schedule.is_served() { (GRACE, soonest) } else { (0, 0) };
            let Some(time) = schedule.fire_first(tx, lateness)? else { return Ok(None) };
            schedule.warden_alarm.set(tx, time.max(floor));
            earliest = earliest.min(time.max(floor));
        }
        Ok(Some(earliest))
    })
}

/// Each firing is a transaction of its own, so that its waiters are woken at once.
fn until_caught_up(
    mut step: impl FnMut(&Txn) -> Result<Option<zx_instant_mono_t>>,
) -> zx_instant_mono_t {
    loop {
        match transact(&mut step) {
            Ok(None) => {}
            Ok(Some(alarm)) => return alarm,
            Err(_) => return clock::monotonic() + GRACE,
        }
    }
}
