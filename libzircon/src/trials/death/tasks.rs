//! Scripts for jobs, processes and threads.

use std::os::unix::process::CommandExt;
use std::ptr::null;
use std::sync::atomic::AtomicI32;
use std::thread;

use super::fuse;
use super::ipc::{after, resource};
use super::memory::{map, root};
use super::stage::{PAGE, Play, SOON, Stage, done, laxly};
use crate::trials::calls::*;
use crate::trials::process::{try_fork, until, wait};

fn selves() -> (zx_handle_t, zx_handle_t, zx_handle_t) {
    // SAFETY: the calls have no preconditions.
    unsafe { (zx_job_default(), zx_process_self(), zx_thread_self()) }
}

fn job(parent: zx_handle_t) -> zx_handle_t {
    out!(zx_job_create(parent, 0))
}

fn process(job: zx_handle_t) -> (zx_handle_t, zx_handle_t) {
    outs!(zx_process_create(job, c"child".as_ptr(), 5, 0))
}

/// Gives the victim a mapping and a message of its own, for a child to inherit or an end to free.
fn furnish() {
    let vmo = done(out!(zx_vmo_create(PAGE, 0)));
    done(map(root(), vmo, 1));
    let (near, _) = done(channel());
    done(send(near, b"unread", &[vmo]));
}

/// The child's steps count too, and it may be the one to die, which can make `fork` fail.
pub fn forks(stage: &mut Stage) -> Play {
    stage.show_both(channel());
    Box::new(|| {
        furnish();
        done(try_fork(|| ()).map(|child| wait(Some(child))));
    })
}

/// A new program joins, first as a stranger and then in the victim's place.
pub fn execs(stage: &mut Stage) -> Play {
    stage.show_both(channel());
    Box::new(|| {
        done(fuse::successor().status().unwrap());
        furnish();
        panic!("{}", fuse::successor().exec());
    })
}

pub fn spawns(stage: &mut Stage) -> Play {
    let (child, _) = stage.show_both(process(selves().0));
    Box::new(move || {
        let (id, handle) = (PA_USER0, done(event()));
        let argv = [c"/bin/true".as_ptr(), null()];
        let program = zirconia_exec_t {
            path: argv[0],
            argv: argv.as_ptr(),
            envp: &argv[1],
            fds: null(),
            num_fds: 0,
            handles: &zirconia_exec_handle_t { id, handle },
            num_handles: 1,
        };
        // A process whose launcher dies before Linux has made it ends without having started.
        laxly(|| ok!(zirconia_process_exec(child, &program)));
    })
}

pub fn exits(stage: &mut Stage) -> Play {
    let outbox = stage.show_both(channel()).0;
    Box::new(move || {
        furnish();
        let (near, far) = done(channel());
        done(send(outbox, b"", &[far]));
        done(send(near, b"last words", &[]));
        // SAFETY: the call has no preconditions.
        unsafe { zx_process_exit(0) }
    })
}

pub fn threads(stage: &mut Stage) -> Play {
    extern "C" fn raw(event: usize) {
        raise(event as zx_handle_t, ZX_USER_SIGNAL_1);
        // SAFETY: the thread has nothing to drop.
        unsafe { zx_thread_exit() }
    }
    let event = stage.show(event());
    Box::new(move || {
        done(thread::spawn(move || raise(event, ZX_USER_SIGNAL_0)).join().unwrap());
        let thread = done(out!(zx_thread_create(selves().1, c"raw".as_ptr(), 3, 0)));
        let stack = vec![0u128; 4096].leak().as_ptr_range().end.addr() - 8;
        ok!(zx_thread_start(thread, raw as *const () as usize, stack, event as usize, 0));
        done(wait_one(thread, ZX_THREAD_TERMINATED, NEVER));
        done(close(thread));
    })
}

pub fn futexes(_: &mut Stage) -> Play {
    static WORDS: [AtomicI32; 2] = [const { AtomicI32::new(0) }; 2];
    Box::new(|| {
        let ([first, second], owner) = (WORDS.each_ref().map(|word| word.as_ptr()), selves().2);
        let status = status!(zx_futex_wait(first, 0, ZX_HANDLE_INVALID, after(SOON)));
        done(assert_eq!(status, ZX_ERR_TIMED_OUT));
        let sleepers = crate::arena::audit::sleepers();
        let waiter = thread::spawn(move || ok!(zx_futex_wait(WORDS[0].as_ptr(), 0, owner, NEVER)));
        done(until(|| fuse::uncounted(crate::arena::audit::sleepers) > sleepers));
        done(ok!(zx_futex_requeue(first, 0, 0, second, 1, owner)));
        ok!(zx_futex_wake(second, 1));
        done(waiter.join().unwrap());
    })
}

pub fn jobs(stage: &mut Stage) -> Play {
    let (parent, system) = (stage.show(job(selves().0)), resource(stage, PA_SYSTEM_RESOURCE));
    stage.show_both(process(parent));
    let outbox = stage.show_both(channel()).0;
    stage.watch_signals(parent, ZX_JOB_TERMINATED);
    Box::new(move || {
        let child = done(job(parent));
        let (condition, action) = (ZX_POL_NEW_TIMER, ZX_POL_ACTION_DENY);
        let policy = zx_policy_basic_v2_t { condition, action, flags: ZX_POL_OVERRIDE_DENY };
        let (how, topic) = (ZX_JOB_POL_RELATIVE, ZX_JOB_POL_BASIC_V2);
        done(ok!(zx_job_set_policy(child, how, topic, (&raw const policy).cast(), 1)));
        let (process, vmar) = done(process(child));
        done(map(vmar, done(out!(zx_vmo_create(PAGE, 0))), 1));
        let thread = done(out!(zx_thread_create(process, c"idle".as_ptr(), 4, 0)));
        done(ok!(zx_job_set_critical(child, 0, process)));
        done(send(outbox, b"", &[child, process, thread]));
        done(ok!(zx_task_kill(parent)));
        // SAFETY: all zeros is a value of the record's union.
        let mut wish: zx_profile_info_t = unsafe { std::mem::zeroed() };
        wish.flags = ZX_PROFILE_INFO_FLAG_PRIORITY;
        done(close(done(out!(zx_profile_create(system, 0, &wish)))));
    })
}

/// A thread of the survivor, which `body` runs in, and a handle to it.
fn survivor<T: std::fmt::Debug + Send + 'static>(
    stage: &mut Stage,
    body: impl FnOnce() -> T + Send + 'static,
    release: impl FnOnce() + 'static,
) -> zx_handle_t {
    let (give, take) = std::sync::mpsc::channel();
    stage.watch(move || give.send(duplicate(selves().2)).map(|()| body()), release);
    let thread = take.recv().unwrap();
    stage.probe(move || format!("{:?}", close(thread)));
    thread
}

/// However the victim dies, the thread that it has suspended must run again.
pub fn suspensions(stage: &mut Stage) -> Play {
    let event = stage.show(event());
    let wait = move || wait_one(event, ZX_EVENT_SIGNALED, NEVER);
    let thread = survivor(stage, wait, move || raise(event, ZX_EVENT_SIGNALED));
    Box::new(move || {
        let token = done(out!(zx_task_suspend(thread)));
        done(wait_one(thread, ZX_THREAD_SUSPENDED, NEVER));
        done(close(token));
    })
}

/// The victim is the debugger of one of its own threads.
pub fn exceptions(stage: &mut Stage) -> Play {
    let job = stage.show(job(selves().0));
    Box::new(move || {
        done(close(done(out!(zx_task_create_exception_channel(job, 0)))));
        let debugger = ZX_EXCEPTION_CHANNEL_DEBUGGER;
        let exceptions = done(out!(zx_task_create_exception_channel(selves().1, debugger)));
        let thread = thread::spawn(|| ());
        // It stops as it starts, and again as it exits.
        for _ in 0..2 {
            done(wait_one(exceptions, ZX_CHANNEL_READABLE, NEVER));
            let exception = done(read(exceptions).unwrap().1[0]);
            done(close(done(out!(zx_exception_get_thread(exception)))));
            done(close(exception));
        }
        done(thread.join().unwrap());
    })
}
