//! Profiles: how a thread would like to be scheduled.

use super::Thread;
use super::thread::Stage;
use crate::host::scheduling;
use crate::object::prelude::*;

#[repr(C)]
pub struct Profile {
    pub(in crate::object) object: Object,
    wishes: Wishes,
}

/// What a profile asks of a thread, or all that profiles have asked of one. Neither is present in
/// a profile for memory.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(super) struct Wishes {
    priority: Option<i32>,
    pub cpus: Option<zx_cpu_set_t>,
}

/// A `zx_profile_info_t`, with its union seen as plain words.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Request {
    flags: u32,
    parameters: [i64; 3],
    cpus: zx_cpu_set_t,
}

const _: () = assert!(size_of::<Request>() == size_of::<zx_profile_info_t>());

impl Request {
    fn wishes(self) -> Result<Wishes> {
        const FAIR: u32 = ZX_PROFILE_INFO_FLAG_PRIORITY;
        const UNSHARED: u32 = FAIR | ZX_PROFILE_INFO_FLAG_NO_INHERIT;
        const DEADLINE: u32 = ZX_PROFILE_INFO_FLAG_DEADLINE;
        const CRITICAL: u32 = DEADLINE | ZX_PROFILE_INFO_FLAG_CRITICAL;
        let cpus = (self.flags & ZX_PROFILE_INFO_FLAG_CPU_MASK != 0).then_some(self.cpus);
        let ([capacity, deadline, period], priority) = (self.parameters, self.parameters[0] as i32);
        let priority = match self.flags & !ZX_PROFILE_INFO_FLAG_CPU_MASK {
            0 if cpus.is_some() => None,
            FAIR | UNSHARED if (ZX_PRIORITY_LOWEST..=ZX_PRIORITY_HIGHEST).contains(&priority) => {
                Some(priority)
            }
            DEADLINE | CRITICAL if 0 < capacity && capacity <= deadline && deadline <= period => {
                require(period <= i32::MAX.into(), Status::OUT_OF_RANGE)?;
                Some(ZX_PRIORITY_HIGHEST)
            }
            ZX_PROFILE_INFO_FLAG_MEMORY_PRIORITY
                if cpus.is_none() && matches!(priority, ZX_PRIORITY_DEFAULT | ZX_PRIORITY_HIGH) =>
            {
                None
            }
            _ => return Err(Status::INVALID_ARGS),
        };
        Ok(Wishes { priority, cpus })
    }
}

impl Profile {
    pub fn create(tx: &Txn, request: Request) -> Result<&'static Self> {
        let wishes = request.wishes()?;
        Object::create(tx, Signals::NONE, |object| Self { object, wishes })
    }

    /// What the profile does not mention stays as it was.
    pub fn apply(&self, tx: &Txn, thread: &Thread) -> Result<()> {
        thread.lock_with_process(tx)?;
        require(!matches!(thread.stage.get(), Stage::Dying | Stage::Dead), Status::BAD_STATE)?;
        thread.wishes.update(tx, |earlier| Wishes {
            priority: self.wishes.priority.or(earlier.priority),
            cpus: self.wishes.cpus.or(earlier.cpus),
        });
        thread.grant_wishes();
        Ok(())
    }
}

impl Behavior for Profile {}

impl Thread {
    /// Passes them on to Linux, if it has a thread for this one yet.
    pub(super) fn grant_wishes(&self) {
        let (Wishes { priority, cpus }, tid) = (self.wishes.get(), self.tid());
        if tid != 0 {
            priority.inspect(|&priority| scheduling::set_priority(tid, priority));
            cpus.inspect(|cpus| scheduling::set_affinity(tid, cpus));
        }
    }
}
