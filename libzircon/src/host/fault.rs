//! The signals that the library catches, and how they reach the program's own handlers afterwards.
//!
//! A fault in a user copy becomes a failure. Any other is offered to the layer above as an
//! exception, then to the program. [`INTERRUPT`] gets a thread's attention wherever it is.

pub mod mask;

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, AtomicU8, Ordering};
use std::{mem, ptr};

use super::arch::frame::{Frame, handler_stub};
use super::memory::mapping::Access;
use super::sync::PrivateLock;
use super::thread::{SET_ID, SignalsBlocked, Tid, change_signal_mask, own_tid, signal_bit};
use super::tools::{tripwire, tsan};
use super::{arch, memory, preserving_errno, process, signal_stack};
use crate::prelude::*;

/// Debuggers pass this signal on without a word, and by default it is ignored.
pub const INTERRUPT: c_int = libc::SIGURG;

const SIGNALS: [c_int; 8] = {
    use libc::*;
    [SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGSYS, SIGABRT, INTERRUPT]
};

/// What the layer above does with a thread that a signal has stopped.
pub struct Handlers {
    /// Says whether the thread is to go on.
    pub exception: fn(&mut Frame<'_>, &zx_exception_report_t) -> bool,
    /// Nobody has handled the exception, and the process is about to end.
    pub crash: fn(&Frame<'_>, &zx_exception_report_t, c_int),
    pub interrupt: fn(&mut Frame<'_>),
}

static HANDLERS: OnceLock<Handlers> = OnceLock::new();

/// The pid of the process in which the handlers are installed, or zero.
static INSTALLED: AtomicI32 = AtomicI32::new(0);

/// Why user copies must call [`prepare_for_copy`]. The reasons share a word, so a copy tests one.
static CAUTION: AtomicU8 = AtomicU8::new(UNTRUSTED);

/// Until [`trust_copies`].
const UNTRUSTED: u8 = 1;
/// For good, once a handler of the program's has run with a fault blocked: nothing tells of its end.
const MASK_IN_DOUBT: u8 = 2;

/// What the program believes each of `SIGNALS` is set to do.
// SAFETY: an all-zero `sigaction` is the default action.
static PROGRAM: PrivateLock<[libc::sigaction; 8]> = PrivateLock::new(unsafe { mem::zeroed() });

type Work<'a> = &'a mut dyn FnMut(&mut Frame<'_>);

thread_local! {
    /// What [`capture`] wants done.
    static WANTED: Cell<*mut Work<'static>> = const { Cell::new(ptr::null_mut()) };
    /// The signal whose crash report this thread is writing.
    static CRASHING: Cell<Option<c_int>> = const { Cell::new(None) };
}

unsafe extern "C" {
    /// glibc's `sigaction`, under the name that this library does not take over.
    #[link_name = "__sigaction"]
    pub fn host_sigaction(
        signal: c_int,
        new: *const libc::sigaction,
        old: *mut libc::sigaction,
    ) -> c_int;
}

/// Whether any thread may copy user memory without more ado.
#[inline(always)]
pub(super) fn are_copies_plain() -> bool {
    CAUTION.load(Ordering::Acquire) == 0
}

/// Lets later copies be plain, as far as the masks allow. One must have been prepared for.
pub(super) fn trust_copies() {
    if CAUTION.load(Ordering::Relaxed) & UNTRUSTED != 0 {
        CAUTION.fetch_and(!UNTRUSTED, Ordering::Release);
    }
}

/// Sees to it that a fault in a copy of the calling thread's reaches the handler.
pub(super) fn prepare_for_copy() {
    if INSTALLED.load(Ordering::Acquire) == 0 {
        install();
        // The thread has yet to be adopted.
        mask::unblock();
    }
    mask::unblock_if_in_doubt();
}

/// Installs the signal handlers if need be, and has them call `handlers`.
pub fn connect(handlers: Handlers) {
    HANDLERS.get_or_init(|| handlers);
    install();
    INSTALLED.store(process::own_pid(), Ordering::Release);
}

/// Lets exceptions and interrupts reach their handler on this thread.
pub fn prepare_thread() {
    change_signal_mask(libc::SIG_UNBLOCK, caught() & !signal_bit(libc::SIGABRT));
    signal_stack::provide();
}

/// The mask of a thread on which none of the program's handlers may run unasked.
pub(super) fn guest_mask() -> u64 {
    !(caught() | signal_bit(SET_ID))
}

/// The same for restricted mode, where glibc's own handler cannot run either.
pub(super) fn restricted_mask() -> u64 {
    !caught()
}

/// Keeps the program's handlers off a stopped thread, but lets Ctrl-C and the like have their way.
pub fn hold_signals() -> SignalsBlocked {
    let is_default = |&signal: &c_int| current_action(signal).sa_sigaction == libc::SIG_DFL;
    let usual = [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGTSTP];
    let allowed: u64 = usual.into_iter().filter(is_default).map(signal_bit).sum();
    SignalsBlocked::only(guest_mask() & !allowed | signal_bit(INTERRUPT))
}

/// Reads, and optionally sets, the program's action for `signal`, if it is one that is caught here.
pub fn exchange_program_action(
    signal: c_int,
    new: Option<libc::sigaction>,
) -> Option<libc::sigaction> {
    let index = index_of(signal)?;
    PROGRAM.with(|program| {
        let installed = INSTALLED.load(Ordering::Relaxed);
        let old = if installed == 0 { current_action(signal) } else { program[index] };
        match new {
            Some(new) if installed == process::own_pid() => {
                program[index] = new;
                stand_in_for(signal, &new);
            }
            // Under `vfork` the table is the parent's.
            // SAFETY: the action is valid for the call.
            Some(new) => drop(unsafe { host_sigaction(signal, &new, ptr::null_mut()) }),
            None => {}
        }
        Some(old)
    })
}

/// Whether [`INTERRUPT`] is set to be ignored, which changes nothing and outlasts `exec`.
pub fn is_interrupt_ignored() -> bool {
    current_action(INTERRUPT).sa_sigaction == libc::SIG_IGN
}

/// Interrupts a thread of this process. If its id has been reused, another thread looks up in vain.
pub fn interrupt(tid: Tid) {
    send_interrupt(tid, interrupt_info());
}

/// Interrupts a thread that sleeps on a tripwire, and tells it where.
pub(super) fn interrupt_for_fault(tid: Tid, address: u64, access: Access) {
    let mut info = interrupt_info();
    info[4..6].copy_from_slice(&[address, access.bits().into()]);
    send_interrupt(tid, info);
}

fn tripped_fault(info: &libc::siginfo_t) -> Option<(u64, Access)> {
    // SAFETY: the record is larger than this.
    let [.., mark, address, access] = unsafe { ptr::from_ref(info).cast::<[u64; 6]>().read() };
    let is_ours = info.si_code == libc::SI_QUEUE && mark == MARK;
    (is_ours && access != 0).then(|| (address, Access::from_bits_truncate(access as u32)))
}

fn send_interrupt(tid: Tid, info: [u64; 16]) {
    let arguments = [process::own_pid(), tid, INTERRUPT].map(|number| number as usize);
    let arguments = [arguments[0], arguments[1], arguments[2], &raw const info as usize];
    // SAFETY: the record is valid for the call.
    let _ = unsafe { arch::syscall(libc::SYS_rt_tgsigqueueinfo, arguments) };
}

/// The `siginfo_t` by which the library's interrupts are told from the program's.
pub(super) fn interrupt_info() -> [u64; 16] {
    let mut info = [0; 16];
    info[..4].copy_from_slice(&[INTERRUPT as u64, u64::from(libc::SI_QUEUE as u32), 0, MARK]);
    info
}

const MARK: u64 = u64::from_ne_bytes(*b"zirconia");

/// Runs `work` in a signal handler, where it can see and change the registers of this very call.
/// If it sends the thread elsewhere, the call never returns.
pub fn capture(mut work: impl FnMut(&mut Frame<'_>)) {
    let held = SignalsBlocked::new();
    let mut work = |frame: &mut Frame<'_>| {
        frame.set_mask(held.earlier());
        work(frame);
    };
    let mut work: Work<'_> = &mut work;
    WANTED.set((&raw mut work).cast());
    interrupt(own_tid());
    change_signal_mask(libc::SIG_SETMASK, guest_mask());
    WANTED.set(ptr::null_mut());
}

/// Has a raw thread begin as `registers` say, once the handler returns.
pub fn launch(frame: &mut Frame<'_>, registers: &arch::registers::Registers) {
    frame.set_registers(registers);
    frame.set_mask(guest_mask());
}

fn caught() -> u64 {
    SIGNALS.map(signal_bit).iter().sum()
}

fn index_of(signal: c_int) -> Option<usize> {
    SIGNALS.iter().position(|&caught| caught == signal)
}

fn current_action(signal: c_int) -> libc::sigaction {
    // SAFETY: all zeros is an action, and the call only writes to it.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        host_sigaction(signal, ptr::null(), &mut action);
        action
    }
}

#[cold]
fn install() {
    if INSTALLED.load(Ordering::Acquire) != 0 {
        return;
    }
    PROGRAM.with(|program| {
        if INSTALLED.load(Ordering::Relaxed) != 0 {
            return;
        }
        for (signal, action) in SIGNALS.into_iter().zip(program) {
            *action = current_action(signal);
            stand_in_for(signal, action);
        }
        INSTALLED.store(process::own_pid(), Ordering::Release);
    });
}

/// Installs the handler with the program's own mask and flags, so that Linux still applies them.
fn stand_in_for(signal: c_int, program: &libc::sigaction) {
    #[unsafe(naked)]
    unsafe extern "C" fn entry() {
        handler_stub!(on_signal)
    }

    let mut action = *program;
    mask::take_faults(&mut action);
    action.sa_sigaction = entry as *const () as usize;
    action.sa_flags = (action.sa_flags | libc::SA_SIGINFO | libc::SA_ONSTACK) & !libc::SA_RESETHAND;
    if signal == INTERRUPT {
        action.sa_flags |= libc::SA_RESTART;
    }
    // SAFETY: `on_signal` has the signature that `SA_SIGINFO` calls for.
    unsafe {
        libc::sigaddset(&mut action.sa_mask, INTERRUPT);
        host_sigaction(signal, &action, ptr::null_mut());
    }
}

unsafe extern "C" fn on_signal(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: Linux passes valid records, which nothing else uses meanwhile.
    let (info, context) = unsafe { (&mut *info, &mut *context.cast()) };
    Frame::enter(context, |frame| handle(frame, signal, info));
}

#[inline(never)]
fn handle(frame: &mut Frame<'_>, signal: c_int, info: &mut libc::siginfo_t) {
    let is_fault = signal != INTERRUPT && info.si_code > 0;
    if is_fault && signal == libc::SIGSEGV {
        // SAFETY: a fault has an address.
        let address = unsafe { info.si_addr() }.addr() as u64;
        if with_handlers(frame, |frame, _| memory::fault::intercept(address, frame.context)) {
            return;
        }
    }
    if let Some((address, access)) = tripped_fault(info) {
        with_handlers(frame, |_, _| {
            tripwire::answer(address, access, memory::fault::resolve);
            false
        });
    }
    if is_fault && signal != libc::SIGTRAP && arch::copy::abandon(frame.context) {
        return;
    }
    // SAFETY: a signal that a thread has sent names its sender.
    let is_abort = signal == libc::SIGABRT && unsafe { info.si_pid() } == process::own_pid();
    let report = (is_fault || is_abort).then(|| frame.report(signal, info));
    if let (Some(first), Some(_)) = (CRASHING.get(), report) {
        process::die_of(first);
    }
    // A child of `vfork` or of a raw `clone` would act in its parent's name.
    let is_member =
        frame.is_restricted() || INSTALLED.load(Ordering::Relaxed) == process::own_pid();
    let report = report.filter(|_| is_member);
    let is_settled = with_handlers(frame, |frame, handlers| match report {
        Some(report) => (handlers.exception)(frame, &report),
        None if signal == INTERRUPT => {
            // SAFETY: `capture` keeps the work alive for as long as it is wanted.
            match unsafe { WANTED.replace(ptr::null_mut()).as_mut() } {
                Some(work) => work(frame),
                None if is_member => tsan::unseen(|| (handlers.interrupt)(frame)),
                None => {}
            }
            // SAFETY: a queued signal has a value.
            info.si_code == libc::SI_QUEUE && unsafe { info.si_value() }.sival_ptr as u64 == MARK
        }
        None => false,
    });
    if !is_settled {
        pass_to_program(frame, signal, info, report);
    }
}

fn with_handlers(
    frame: &mut Frame<'_>,
    work: impl FnOnce(&mut Frame<'_>, &Handlers) -> bool,
) -> bool {
    let Some(handlers) = HANDLERS.get() else { return false };
    signal_stack::with_room(frame.context.uc_stack, || preserving_errno(|| work(frame, handlers)))
}

fn pass_to_program(
    frame: &mut Frame<'_>,
    signal: c_int,
    info: &mut libc::siginfo_t,
    report: Option<zx_exception_report_t>,
) {
    let Some(index) = index_of(signal) else { return };
    let action = PROGRAM.with(|program| {
        let action = program[index];
        if action.sa_flags & libc::SA_RESETHAND != 0 {
            program[index].sa_sigaction = libc::SIG_DFL;
        }
        action
    });
    match action.sa_sigaction {
        libc::SIG_DFL | libc::SIG_IGN if signal == INTERRUPT => {}
        libc::SIG_IGN if info.si_code <= 0 => {}
        libc::SIG_DFL | libc::SIG_IGN => {
            if let Some(report) = report {
                with_handlers(frame, |frame, handlers| {
                    report_crash(signal, || (handlers.crash)(frame, &report, signal));
                    true
                });
            }
            // The process then ends where the signal arose, as a core dump should show.
            process::die_after_handler(signal);
        }
        // SAFETY: the program installed this handler. One that takes only the signal ignores the
        // other two registers, which Linux fills in either way.
        handler => unsafe {
            let blocks_interrupt = |mask: &libc::sigset_t| libc::sigismember(mask, INTERRUPT) == 1;
            let masks = [&action.sa_mask, &frame.context.uc_sigmask];
            if signal != INTERRUPT && !masks.into_iter().any(blocks_interrupt) {
                change_signal_mask(libc::SIG_UNBLOCK, signal_bit(INTERRUPT));
            }
            mask::enter_fault_handler(signal);
            type Handler = unsafe extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);
            let context = ptr::from_mut(frame.context).cast();
            mem::transmute::<usize, Handler>(handler)(signal, info, context);
        },
    }
}

/// Runs `report`, which reads a stack that may be corrupt. If it faults, `signal` ends the process.
pub fn report_crash(signal: c_int, report: impl FnOnce()) {
    let _held = SignalsBlocked::only(guest_mask() | signal_bit(INTERRUPT));
    CRASHING.set(Some(signal));
    report();
}
