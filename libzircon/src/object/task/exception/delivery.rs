//! Taking an exception round its handlers, in Zircon's order.

use super::{Answer, Handlers, Pending};
use crate::object::prelude::*;
use crate::object::task::stop::{self, Resolution};
use crate::object::task::{Job, Thread};

/// Who may see a fatal exception.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    Everyone,
    /// The thread has a handler of its own, before which only the debugger comes.
    Debugger,
}

/// A task and its channels. The calling thread keeps its own tasks alive.
type Task = (&'static Object, &'static Handlers);

/// Offers a fatal exception of the calling thread to each handler, until one settles it.
pub fn deliver(report: &zx_exception_report_t, audience: Audience) -> Resolution {
    let Ok(thread) = transact(Thread::current) else { return Resolution::Unhandled };
    let process: Task = (thread.process(), &thread.process().handlers);
    let mut strategy = ZX_EXCEPTION_STRATEGY_FIRST_CHANCE;
    let nearest = [
        (process, ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER),
        ((thread, &thread.handlers), ZX_EXCEPTION_CHANNEL_TYPE_THREAD),
        (process, ZX_EXCEPTION_CHANNEL_TYPE_PROCESS),
        (process, ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER),
    ];
    let jobs = jobs_above(thread.process()).map(|job| (job, ZX_EXCEPTION_CHANNEL_TYPE_JOB));
    let turns = if audience == Audience::Debugger { 1 } else { usize::MAX };
    for (turn, (task, channel_type)) in nearest.into_iter().chain(jobs).enumerate().take(turns) {
        let is_second_chance = turn > 0 && channel_type == ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER;
        if is_second_chance && strategy != ZX_EXCEPTION_STRATEGY_SECOND_CHANCE {
            continue;
        }
        match ask(task, channel_type, ZX_KOID_INVALID, report, strategy) {
            Some((_, Answer { state: ZX_EXCEPTION_STATE_HANDLED, .. })) => {
                return Resolution::Resume;
            }
            Some((_, Answer { state: ZX_EXCEPTION_STATE_THREAD_EXIT, .. })) => {
                return Resolution::Exit;
            }
            Some((_, answer)) => strategy = answer.strategy,
            None => {}
        }
    }
    Resolution::Unhandled
}

/// Tells debuggers of an event. Each holds the thread for as long as it likes, but decides nothing.
pub fn announce(report: &zx_exception_report_t) {
    let Ok(process) = transact(|tx| Ok(Process::current(tx))) else { return };
    let tell_all = |task: Task, channel_type: u32| {
        let mut last = ZX_KOID_INVALID;
        while let Some((handler, _)) = ask(task, channel_type, last, report, 0) {
            last = handler;
            if channel_type == ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER {
                break;
            }
        }
    };
    match report.header.r#type {
        ZX_EXCP_THREAD_STARTING | ZX_EXCP_THREAD_EXITING => {
            tell_all((process, &process.handlers), ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER);
        }
        _ => jobs_above(process)
            .for_each(|job| tell_all(job, ZX_EXCEPTION_CHANNEL_TYPE_JOB_DEBUGGER)),
    }
}

impl Process {
    pub fn has_debugger(&self, tx: &Txn) -> Result<bool> {
        self.lock(tx)?;
        self.handlers.has(tx, ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER)
    }

    pub(in crate::object::task) fn has_job_debugger(&self, tx: &Txn) -> Result<bool> {
        self.any_job(tx, |handlers| handlers.has(tx, ZX_EXCEPTION_CHANNEL_TYPE_JOB_DEBUGGER))
    }

    /// Whether the process or a job above it may have an exception channel.
    pub(in crate::object::task) fn has_handlers(&self, tx: &Txn) -> Result<bool> {
        self.lock(tx)?;
        Ok(!self.handlers.is_empty() || self.any_job(tx, |handlers| Ok(!handlers.is_empty()))?)
    }

    fn any_job(&self, tx: &Txn, test: impl Fn(&Handlers) -> Result<bool>) -> Result<bool> {
        for (job, handlers) in jobs_above(self) {
            job.lock(tx)?;
            if test(handlers)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn jobs_above(process: &Process) -> impl Iterator<Item = Task> + use<> {
    let jobs = std::iter::successors(Some(process.job()), |job| job.parent());
    jobs.map(|job: &'static Job| (&**job, &job.handlers))
}

/// Sends the exception to a task's next handler after the one numbered `after`, if there is one,
/// and waits. Returns that handler's number and its answer.
fn ask(
    (task, handlers): Task,
    channel_type: u32,
    after: zx_koid_t,
    report: &zx_exception_report_t,
    strategy: u32,
) -> Option<(zx_koid_t, Answer)> {
    let asked = transact(|tx| {
        task.lock(tx)?;
        let handler = handlers.next(tx, channel_type, after)?.ok_or(Status::NOT_FOUND)?;
        let thread = Thread::current(tx)?;
        let koid = handler.send(tx, thread, report.header.r#type, strategy)?;
        thread
            .exception
            .set(tx, Some(Pending { koid, report: *report, channel_type, answer: None }));
        Ok(handler.koid())
    });
    let handler = asked.ok()?;
    let answer = stop::wait_until(|tx, thread| {
        // A process that has been killed goes no further, though its signal may be slow to come.
        let answer = thread.exception.get().and_then(|pending| pending.answer);
        let answer = answer.filter(|_| !thread.process().is_killed());
        Ok(answer.inspect(|_| thread.exception.set(tx, None)))
    });
    Some((handler, answer.ok()?))
}
