//! Job policy: what the processes of a job may do, and what befalls one that tries more.
//!
//! A job's policy is settled before it has children, so a process reads it without a lock.

use super::{exception, launch};
use crate::object::checks;
use crate::object::prelude::*;

const CONDITIONS: usize = ZX_POL_NEW_SAMPLER as usize + 1;

/// Stands in for the code of an exception, when the process is to die instead.
pub(super) const FATAL: u32 = 1 << 16;

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Policy {
    min_slack: zx_duration_t,
    /// A bit for each condition whose action can no longer be changed.
    fixed: u32,
    actions: [u8; CONDITIONS],
}

impl Policy {
    /// This policy with `rules` on top. One that is `absolute` fails rather than pass over a rule.
    pub fn amended(mut self, rules: &[zx_policy_basic_v2_t], absolute: bool) -> Result<Self> {
        require(rules.len() <= CONDITIONS, Status::OUT_OF_RANGE)?;
        // `NEW_ANY` is fixed only at the end, so that the rules after it can make exceptions.
        let mut fixed_at_end = 0;
        for &zx_policy_basic_v2_t { condition, action, flags } in rules {
            require(action <= ZX_POL_ACTION_KILL, Status::NOT_SUPPORTED)?;
            let is_known = flags <= ZX_POL_OVERRIDE_DENY && (condition as usize) < CONDITIONS;
            require(is_known, Status::INVALID_ARGS)?;
            let fix = flags == ZX_POL_OVERRIDE_DENY;
            if condition != ZX_POL_NEW_ANY {
                self.set(condition, action as u8, fix, absolute)?;
                continue;
            }
            fixed_at_end = 0;
            for condition in ZX_POL_NEW_VMO..CONDITIONS as u32 {
                if condition != ZX_POL_AMBIENT_MARK_VMO_EXEC {
                    self.set(condition, action as u8, false, absolute)?;
                    fixed_at_end |= u32::from(fix) << condition;
                }
            }
        }
        Ok(Self { fixed: self.fixed | fixed_at_end, ..self })
    }

    /// Slack only ever grows. No deadline here makes use of it, so its mode is not kept.
    pub fn with_slack(self, slack: zx_policy_timer_slack_t) -> Result<Self> {
        let is_sound = slack.min_slack >= 0 && slack.default_mode <= ZX_TIMER_SLACK_LATE;
        require(is_sound, Status::INVALID_ARGS)?;
        Ok(Self { min_slack: self.min_slack.max(slack.min_slack), ..self })
    }

    fn set(&mut self, condition: u32, action: u8, fix: bool, absolute: bool) -> Result<()> {
        let current = &mut self.actions[condition as usize];
        if self.fixed & 1 << condition != 0 {
            return require(!absolute || (fix && *current == action), Status::ALREADY_EXISTS);
        }
        *current = action;
        self.fixed |= u32::from(fix) << condition;
        Ok(())
    }
}

/// Checks that the caller may do what `condition` describes. An exception or a kill comes when the
/// transaction is over, however it ends.
#[inline]
pub fn enforce(tx: &Txn, condition: u32) -> Result<()> {
    match Process::current(tx).job().policy().actions[condition as usize].into() {
        ZX_POL_ACTION_ALLOW => Ok(()),
        action => take_action(tx, condition, action),
    }
}

/// Applies the policies for bad handles and wrong objects to the result of a call, which stays as
/// it is. Being at the end, this sees every way to get those statuses, and each call only once.
#[inline]
pub fn review(result: Result<()>) -> Result<()> {
    match result {
        Err(Status::BAD_HANDLE) => enforce_afterwards(ZX_POL_BAD_HANDLE),
        Err(Status::WRONG_TYPE) => enforce_afterwards(ZX_POL_WRONG_OBJECT),
        _ => {}
    }
    result
}

/// The least slack that the caller's timers have.
pub fn min_slack(tx: &Txn) -> zx_duration_t {
    Process::current(tx).job().policy().min_slack
}

pub(super) fn kill_caller() {
    let _ = transact(|tx| Process::current(tx).kill(tx, ZX_TASK_RETCODE_POLICY_KILL));
    let _ = launch::signal_killed();
}

#[cold]
#[inline(never)]
fn enforce_afterwards(condition: u32) {
    if condition == ZX_POL_BAD_HANDLE {
        checks::review_bad_handle();
    }
    let _ = transact(|tx| enforce(tx, condition));
}

#[cold]
fn take_action(tx: &Txn, condition: u32, action: u32) -> Result<()> {
    let code = match condition {
        _ if action == ZX_POL_ACTION_KILL => FATAL,
        ZX_POL_NEW_IOB => ZX_EXCP_POLICY_CODE_NEW_IOB,
        ZX_POL_NEW_SAMPLER => ZX_EXCP_POLICY_CODE_NEW_SAMPLER,
        // The older conditions are their own codes.
        _ => condition,
    };
    if action != ZX_POL_ACTION_DENY {
        exception::raise_policy_exception(tx, code);
    }
    require(action == ZX_POL_ACTION_ALLOW_EXCEPTION, Status::ACCESS_DENIED)
}
