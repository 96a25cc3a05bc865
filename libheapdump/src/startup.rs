//! When a process starts to record, and what becomes of that at `fork`.

#![allow(unsafe_code)]

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::{env, ptr};

use heapdump_link::Settings;
use rustix::mm::{self, Advice, MapFlags, ProtFlags};
use rustix::process::{Pid, getppid};

use crate::complain;
use crate::local::{Busy, Local, preserving_errno};
use crate::session::Session;
use crate::unwind::loader;

static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
static PROGRAM: OnceLock<Program> = OnceLock::new();

/// What lasts until `exec`.
struct Program {
    settings: Option<Settings>,
    /// In a page that Linux wipes at `fork`. The tables are shared memory, and other fork handlers
    /// may allocate in the child before ours runs, if it runs at all.
    session: &'static AtomicPtr<Session>,
    /// The same pointer, by which a child finds what to let go of.
    inherited: AtomicPtr<Session>,
}

#[used]
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = {
    extern "C" fn on_load() {
        let _busy = Busy::enter();
        begin();
        let is_collected = PROGRAM.get().is_some_and(|program| program.settings.is_some());
        if is_collected && loader::is_overridden(c"malloc") {
            complain(format_args!("the program has a malloc of its own, which cannot be recorded"));
        }
    }
    on_load
};

#[inline]
pub fn session() -> Option<&'static Session> {
    // SAFETY: a session is never freed.
    unsafe { PROGRAM.get()?.session.load(Ordering::Acquire).as_ref() }
}

/// The session in which to record a call from `pc`. The thread must be busy.
#[inline]
pub fn session_for(pc: usize) -> Option<&'static Session> {
    if !HAS_BEGUN.load(Ordering::Relaxed) {
        begin_early(pc);
    }
    session()
}

/// The constructors of other libraries run before ours, and allocate. The loader may be in no state
/// to be called back, though: it may be half way through making a thread for `libzircon`.
#[cold]
fn begin_early(pc: usize) {
    unsafe extern "C" {
        static environ: *const u8;
    }
    // SAFETY: it is a plain pointer, which is null until glibc is ready.
    let has_environment = !unsafe { environ }.is_null();
    if has_environment && !loader::own_addresses().contains(&pc) {
        begin();
    }
}

fn begin() {
    if HAS_BEGUN.swap(true, Ordering::Relaxed) {
        return;
    }
    preserving_errno(|| {
        let settings = env::var(Settings::VARIABLE).ok().and_then(|text| Settings::parse(&text));
        if settings.is_some_and(|it| !it.children && it.collector_pid != Pid::as_raw(getppid())) {
            return;
        }
        let Some(session) = wiped_at_fork() else { return complain(format_args!("out of memory")) };
        let inherited = AtomicPtr::default();
        PROGRAM.get_or_init(|| Program { settings, session, inherited }).start();
        // SAFETY: the library is never unloaded. `libzircon` has registered its own handler by now,
        // so that one runs first.
        unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
    });
}

extern "C" fn in_child() {
    let (Some(_busy), Some(program)) = (Busy::enter(), PROGRAM.get()) else { return };
    program.session.store(ptr::null_mut(), Ordering::Relaxed);
    Local::get().reset();
    preserving_errno(|| {
        // SAFETY: the session is the parent's, and no thread here can reach it any more.
        unsafe {
            if let Some(session) =
                program.inherited.swap(ptr::null_mut(), Ordering::Relaxed).as_ref()
            {
                session.abandon();
            }
        }
        if program.settings.is_none_or(|settings| settings.children) {
            program.start();
        }
    });
}

impl Program {
    fn start(&self) {
        match Session::start(self.settings) {
            Ok(Some(session)) => {
                let session = Box::into_raw(Box::new(session));
                self.inherited.store(session, Ordering::Relaxed);
                self.session.store(session, Ordering::Release);
            }
            Ok(None) => {}
            Err(error) => complain(format_args!("cannot record this process: {error}")),
        }
    }
}

fn wiped_at_fork() -> Option<&'static AtomicPtr<Session>> {
    let (size, access) = (size_of::<usize>(), ProtFlags::READ | ProtFlags::WRITE);
    // SAFETY: the page is new, holds zeros, and is never unmapped.
    unsafe {
        let page = mm::mmap_anonymous(ptr::null_mut(), size, access, MapFlags::PRIVATE).ok()?;
        let _ = mm::madvise(page, size, Advice::LinuxWipeOnFork);
        Some(&*page.cast())
    }
}
