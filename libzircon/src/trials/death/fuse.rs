//! Counting a victim's steps and calls, and killing it at the one that a trial names.

use std::cell::Cell;
use std::os::fd::{BorrowedFd, IntoRawFd, RawFd};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::{env, ptr};

use rustix::fs::MemfdFlags;
use rustix::mm::{MapFlags, ProtFlags};

use crate::arena::audit;
use crate::host::step::{self, Step};
use crate::host::{process as host, thread};
use crate::object::caller;
use crate::trials::process::until;

/// Gives the descriptor of the [`Tally`] to a program that a victim runs.
const VARIABLE: &str = "ZIRCONIA_TRIAL_TALLY";

/// Whose steps are counted.
#[derive(Clone, Copy)]
pub enum Part {
    /// The process that runs a script, and those that it starts.
    Victim,
    /// The one that recovers from the victim's death.
    Undertaker,
}

/// What the processes of a trial share outside the kernel.
#[repr(C)]
pub struct Tally {
    /// For each [`Part`], how many steps it has come to, and how many it may take.
    pub steps: [AtomicUsize; 2],
    pub steps_allowed: [AtomicUsize; 2],
    /// How many calls the victim has finished, and how many it may.
    pub calls: AtomicUsize,
    pub calls_allowed: AtomicUsize,
    /// Whether the victim is in a call that may leave bytes of a VMO changed, or anything else.
    pub is_overwriting: AtomicBool,
    pub is_lax: AtomicBool,
    /// The most that the journals have held, and the step at which they did.
    pub deepest: [AtomicUsize; 2],
}

static TALLY: OnceLock<(&Tally, RawFd)> = OnceLock::new();
static PART: OnceLock<Part> = OnceLock::new();
static IS_FROZEN: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_ONLOOKER: Cell<bool> = const { Cell::new(false) };
    static LATEST: Cell<Step> = const { Cell::new(Step::Private) };
}

pub fn tally() -> &'static Tally {
    TALLY.get().unwrap().0
}

/// Makes the tally, for this process and its descendants.
pub fn install() {
    let file = rustix::fs::memfd_create(c"tally", MemfdFlags::empty()).unwrap();
    rustix::fs::ftruncate(&file, size_of::<Tally>() as u64).unwrap();
    attach(file.into_raw_fd());
}

fn attach(fd: RawFd) {
    let (size, access) = (size_of::<Tally>(), ProtFlags::READ | ProtFlags::WRITE);
    // SAFETY: the file is open and has the size of a tally, of which any bytes are a value.
    let tally = unsafe {
        let file = BorrowedFd::borrow_raw(fd);
        &*rustix::mm::mmap(ptr::null_mut(), size, access, MapFlags::SHARED, file, 0).unwrap().cast()
    };
    TALLY.get_or_init(|| (tally, fd));
    step::watch(on_step);
}

/// Starts counting the steps of this process, and of the children that it makes from now on.
pub fn light(part: Part) {
    PART.get_or_init(|| part);
}

/// Notes that the victim has finished a call.
pub fn count_call() {
    if tally().calls.fetch_add(1, SeqCst) + 1 == tally().calls_allowed.load(SeqCst) {
        die();
    }
}

pub fn die() -> ! {
    host::die_of(libc::SIGKILL)
}

/// Runs `look` at a moment when the system is at rest, and keeps it so meanwhile.
pub fn at_rest<T>(look: impl Fn() -> T) -> T {
    let mut seen = None;
    until(|| {
        IS_FROZEN.store(true, SeqCst);
        seen = uncounted(|| audit::is_quiet(caller::has_chores).then(&look));
        IS_FROZEN.store(false, SeqCst);
        seen.is_some()
    });
    seen.unwrap()
}

/// Runs `look`, whose steps are not the kernel's.
pub fn uncounted<T>(look: impl FnOnce() -> T) -> T {
    IS_ONLOOKER.set(true);
    let seen = look();
    IS_ONLOOKER.set(false);
    seen
}

fn on_step(this: Step) {
    if IS_ONLOOKER.get() {
        return;
    }
    while IS_FROZEN.load(SeqCst) {
        thread::pause_briefly();
    }
    let Some(&part) = PART.get() else { return };
    // A spin is one step, however long it lasts.
    if LATEST.replace(this) == this && this != Step::Private {
        return;
    }
    let step = tally().steps[part as usize].fetch_add(1, SeqCst);
    match tally().steps_allowed[part as usize].load(SeqCst) {
        allowed if allowed == step => die(),
        usize::MAX if matches!(part, Part::Victim) && audit::is_attached() => {
            let ([most, at], entries) = (&tally().deepest, audit::journal_entries());
            if most.fetch_max(entries, SeqCst) < entries {
                at.store(step, SeqCst);
            }
        }
        _ => {}
    }
}

/// A command for a program that is a victim too. It joins the system, and exits.
pub fn successor() -> std::process::Command {
    let mut command = std::process::Command::new(env::current_exe().unwrap());
    command.env(VARIABLE, TALLY.get().unwrap().1.to_string());
    command
}

#[used]
#[unsafe(link_section = ".init_array")]
static AS_SUCCESSOR: extern "C" fn() = {
    extern "C" fn as_successor() {
        if let Ok(fd) = env::var(VARIABLE) {
            attach(fd.parse().unwrap());
            light(Part::Victim);
            caller::check_in();
            host::exit(0);
        }
    }
    as_successor
};
