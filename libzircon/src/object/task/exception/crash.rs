//! What is said when nobody handles an exception.

use std::ffi::c_int;

use crate::host::arch::frame::{Frame, fault_address};
use crate::host::{backtrace, process, write_stderr};
use crate::object::caller;
use crate::object::prelude::*;
use crate::object::task::{Thread, Verdict};

/// Settles the return code of a process that `signal` is about to end, and prints why.
pub fn report_crash(frame: &Frame<'_>, report: &zx_exception_report_t, signal: c_int) {
    let who = caller::undisturbed(|| {
        transact(|tx| {
            let (process, thread) = (Process::current(tx), Thread::current(tx)?);
            process.pronounce(tx, Verdict::Final(ZX_TASK_RETCODE_EXCEPTION_KILL))?;
            thread.lock(tx)?;
            Ok(format!("thread {} of process {}", label(thread), label(process)))
        })
    });
    let who = who.and_then(Result::ok).unwrap_or_else(|| "a call".into());
    let registers = frame.registers();
    let (what, pid, sp) = (describe(report, signal), process::own_pid(), registers.sp());
    write_stderr(format!("zirconia: {what}\n  in {who}, pid {pid}, sp {sp:#x}\n").as_bytes());
    backtrace::walk_from(registers.pc(), |depth, pc| {
        write_stderr(format!("  #{depth} {pc:#014x}{}\n", backtrace::describe(pc)).as_bytes());
    });
}

fn label(task: &Object) -> String {
    let name = task.behavior().name().map(Field::get).unwrap_or_default();
    format!("\"{}\" ({})", name.as_bytes().escape_ascii(), task.koid())
}

fn describe(report: &zx_exception_report_t, signal: c_int) -> String {
    let zx_exception_context_t { synth_code, synth_data, .. } = report.context;
    match report.header.r#type {
        ZX_EXCP_POLICY_ERROR => {
            let cause = match synth_code {
                ZX_EXCP_POLICY_CODE_CHANNEL_FULL_WRITE => "too many unread messages in a channel",
                ZX_EXCP_POLICY_CODE_PORT_TOO_MANY_PACKETS => "too many unread packets in a port",
                ZX_EXCP_POLICY_CODE_BAD_SYSCALL => &format!("stray system call {synth_data}"),
                _ => "the job's policy forbids this call",
            };
            format!("policy exception {synth_code}: {cause}")
        }
        _ if signal == libc::SIGABRT => "abort".into(),
        _ if signal == libc::SIGFPE => "arithmetic fault".into(),
        ZX_EXCP_FATAL_PAGE_FAULT => format!("fatal page fault at {:#x}", fault_address(report)),
        ZX_EXCP_UNDEFINED_INSTRUCTION => "undefined instruction".into(),
        ZX_EXCP_SW_BREAKPOINT => "software breakpoint".into(),
        ZX_EXCP_HW_BREAKPOINT => "hardware breakpoint".into(),
        ZX_EXCP_UNALIGNED_ACCESS => "unaligned access".into(),
        _ => "general fault".into(),
    }
}
