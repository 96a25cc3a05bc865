//! Policy exceptions: what Zircon does to a thread that overruns a kernel limit.

use super::Verdict;
use crate::host::{self, process};
use crate::object::caller::Caller;
use crate::object::prelude::*;

/// Has the calling thread take an exception once this transaction has committed.
pub fn raise_policy_exception(tx: &Txn, code: u32) {
    Caller::of(tx).violation.set(tx, Some(code));
}

/// Nothing can handle an exception, so it ends the process, as it does on Zircon without a handler.
#[cold]
pub(in crate::object) fn take_policy_exception(code: u32) -> ! {
    let name = transact(|tx| {
        Caller::of(tx).violation.set(tx, None);
        let process = Process::current(tx);
        process.pronounce(tx, Verdict::Final(ZX_TASK_RETCODE_EXCEPTION_KILL))?;
        Ok(process.name().map(Field::get).unwrap_or_default())
    });
    let cause = match code {
        ZX_EXCP_POLICY_CODE_CHANNEL_FULL_WRITE => "it left too many messages unread in a channel",
        ZX_EXCP_POLICY_CODE_PORT_TOO_MANY_PACKETS => "it left too many packets unread in a port",
        _ => "it broke a policy",
    };
    let name = name.unwrap_or_default();
    let report = format!(
        "zirconia: policy exception {code} in \"{}\": {cause}\n",
        name.as_bytes().escape_ascii()
    );
    host::write_stderr(report.as_bytes());
    process::die_of(libc::SIGABRT)
}
