//! `zx_timer_*`.

use super::prelude::*;
use crate::host::clock::Timeline;
use crate::host::process;
use crate::object::timer::schedule::Schedule;
use crate::object::timer::{FollowUp, Timer};

#[syscall]
fn timer_create(options: u32, clock: zx_clock_t, out: UserOut<zx_handle_t>) -> Result<()> {
    let timeline = match clock {
        ZX_CLOCK_MONOTONIC => Timeline::Monotonic,
        ZX_CLOCK_BOOT => Timeline::Boot,
        _ => return Err(Status::INVALID_ARGS),
    };
    require(options <= ZX_TIMER_SLACK_LATE, Status::INVALID_ARGS)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_TIMER)?;
        Timer::create(tx, options, timeline)?.install(tx, out)
    })
}

#[syscall]
fn timer_set(handle: zx_handle_t, deadline: zx_time_t, slack: zx_duration_t) -> Result<()> {
    require(slack >= 0, Status::OUT_OF_RANGE)?;
    loop {
        let set = |tx: &Txn| {
            get::<Timer>(tx, handle, Rights::WRITE)?.set(
                tx,
                deadline,
                slack.max(policy::min_slack(tx)),
            )
        };
        match transact(set)? {
            FollowUp::Nothing => return Ok(()),
            FollowUp::AlertWarden => {
                process::ring_bell();
                return Ok(());
            }
            FollowUp::OpenSchedule => Schedule::open()?,
        }
    }
}

#[syscall]
fn timer_cancel(handle: zx_handle_t) -> Result<()> {
    transact(|tx| get::<Timer>(tx, handle, Rights::WRITE)?.cancel(tx))
}
