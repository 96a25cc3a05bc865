//! The `zirconia trace` that this process runs under, if there is one.

use std::ptr;
use std::sync::atomic::{AtomicPtr, AtomicU64, Ordering};

use trace_link::{Delivery, Link, Record, Refusal, Step};

use super::arch::gate;
use super::descriptors::Internal;
use super::thread::{self, SignalsBlocked};
use super::{clock, preserving_errno, process, write_stderr};

static LINK: AtomicPtr<Link> = AtomicPtr::new(ptr::null_mut());

/// When this program found the tracer.
static IMAGE: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy)]
pub struct Tracer(&'static Link);

impl Tracer {
    /// The first call looks for one. If there is none, the entry points stop asking.
    #[inline]
    pub fn current() -> Option<Self> {
        if gate::is_observed() { Self::find() } else { None }
    }

    #[cold]
    fn find() -> Option<Self> {
        // SAFETY: a link is never unmapped.
        if let Some(link) = unsafe { LINK.load(Ordering::Acquire).as_ref() } {
            return Some(Self(link));
        }
        // Threads that race here each map the same memory, which does no harm.
        let complaint = match preserving_errno(Link::find) {
            Ok(link) => {
                let now = clock::monotonic() as u64;
                let _ = IMAGE.compare_exchange(0, now, Ordering::Relaxed, Ordering::Relaxed);
                LINK.store(ptr::from_ref(link).cast_mut(), Ordering::Release);
                return Some(Self(link));
            }
            Err(Refusal::NoTracer) => None,
            Err(Refusal::OtherVersion) => Some("use the zirconia that came with its libzircon"),
            Err(Refusal::Unreachable) => Some("it has no room to map the tracer's memory"),
        };
        gate::stop_observing();
        if let Some(complaint) = complaint {
            let pid = process::own_pid();
            write_stderr(
                format!("zirconia: process {pid} is not traced: {complaint}\n").as_bytes(),
            );
        }
        None
    }

    pub fn steps_for(self, syscall: &str) -> &'static [Step] {
        self.0.steps_for(syscall)
    }

    /// Says who and when, and waits until the tracer has room or is gone.
    pub fn send(self, record: Record) {
        let (pid, tid, image) =
            (process::own_pid(), thread::own_tid(), IMAGE.load(Ordering::Relaxed));
        let bytes = Record { time: clock::monotonic(), pid, tid, image, ..record }.encode();
        loop {
            let quiet = SignalsBlocked::new();
            let delivery = self.0.try_send(&bytes);
            drop(quiet);
            match delivery {
                Delivery::Done => return,
                Delivery::TryLater => thread::sleep_for(500_000),
                Delivery::TracerGone => return gate::stop_observing(),
            }
        }
    }
}

/// A number for the system that this process has joined, which no other system has.
pub fn system_id() -> u64 {
    static INODE: AtomicU64 = AtomicU64::new(0);
    if INODE.load(Ordering::Relaxed) == 0 {
        let inode = rustix::fs::fstat(Internal::Memory.fd()).map_or(u64::MAX, |stat| stat.st_ino);
        INODE.store(inode, Ordering::Relaxed);
    }
    INODE.load(Ordering::Relaxed)
}
