//! `zx_job_*`, and what the root job lets its holder ask for.

use super::prelude::*;
use crate::object::pressure;
use crate::object::task::{Job, critical};

/// More rules than this are not even read.
const MAX_RULES: u32 = 32;

#[syscall]
fn job_create(parent: zx_handle_t, options: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| Job::create(tx, Some(get(tx, parent, Rights::MANAGE_JOB)?))?.install(tx, out))
}

#[syscall]
fn job_set_policy(
    handle: zx_handle_t,
    options: u32,
    topic: u32,
    policy: BytesIn,
    count: u32,
) -> Result<()> {
    let is_sound = options <= ZX_JOB_POL_ABSOLUTE && (1..=MAX_RULES).contains(&count);
    require(is_sound, Status::INVALID_ARGS)?;
    let job = |tx: &Txn| get::<Job>(tx, handle, Rights::SET_POLICY);
    let rules: Vec<zx_policy_basic_v2_t> = match topic {
        ZX_JOB_POL_BASIC_V1 => {
            policy.cast().read_vec(count as usize)?.into_iter().map(as_version_2).collect()
        }
        ZX_JOB_POL_BASIC_V2 => policy.cast().read_vec(count as usize)?,
        ZX_JOB_POL_TIMER_SLACK if options == ZX_JOB_POL_RELATIVE && count == 1 => {
            let slack = policy.cast().read()?;
            return transact(|tx| job(tx)?.change_policy(tx, |old| old.with_slack(slack)));
        }
        _ => return Err(Status::INVALID_ARGS),
    };
    let absolute = options == ZX_JOB_POL_ABSOLUTE;
    transact(|tx| job(tx)?.change_policy(tx, |old| old.amended(&rules, absolute)))
}

#[syscall]
fn job_set_critical(job: zx_handle_t, options: u32, process: zx_handle_t) -> Result<()> {
    require(options & !ZX_JOB_CRITICAL_PROCESS_RETCODE_NONZERO == 0, Status::INVALID_ARGS)?;
    critical::prepare()?;
    transact(|tx| {
        let job = get::<Job>(tx, job, Rights::DESTROY)?;
        get::<Process>(tx, process, Rights::WAIT)?.make_critical(tx, job, options != 0)
    })
}

#[syscall]
fn system_get_event(root_job: zx_handle_t, kind: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    const RIGHTS: Rights = Rights::from_bits_retain(ZX_DEFAULT_SYSTEM_EVENT_LOW_MEMORY_RIGHTS);
    let is_fatal = kind == ZX_SYSTEM_EVENT_OUT_OF_MEMORY;
    let needed = if is_fatal { Rights::MANAGE_PROCESS } else { Rights::NONE };
    transact(|tx| check_root_job(tx, root_job, needed))?;
    pressure::watch()?;
    transact(|tx| Handle::new(tx, pressure::event(tx, kind)?, RIGHTS)?.install(tx, out))
}

/// Sets `ZX_PROP_JOB_KILL_ON_OOM`.
pub(super) fn set_kill_on_oom(handle: zx_handle_t, value: BytesIn, size: usize) -> Result<()> {
    let is_set = transact(|tx| {
        let job = get_any(tx, handle, Rights::SET_PROPERTY)?.object.downcast::<Job>()?;
        require(size >= size_of::<usize>(), Status::BUFFER_TOO_SMALL)?;
        let value: usize = value.cast().read()?;
        require(value <= 1, Status::INVALID_ARGS)?;
        job.kill_on_oom.set(tx, value == 1);
        Ok(value == 1)
    })?;
    if is_set { pressure::watch() } else { Ok(()) }
}

pub(super) fn check_root_job(tx: &Txn, handle: zx_handle_t, rights: Rights) -> Result<()> {
    require(get::<Job>(tx, handle, rights)?.parent().is_none(), Status::ACCESS_DENIED)
}

fn as_version_2(rule: zx_policy_basic_v1_t) -> zx_policy_basic_v2_t {
    let zx_policy_basic_v1_t { condition, policy: action } = rule;
    zx_policy_basic_v2_t { condition, action, flags: ZX_POL_OVERRIDE_DENY }
}
