//! Threads that unmap their own stacks as they end.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Vmar;
use crate::host::process::own_pid;
use crate::host::sync::PrivateLock;
use crate::host::thread::{self, Condition, Tid};
use crate::object::handle_table::get_any;
use crate::object::prelude::*;
use crate::object::task::lifetime::{self, exit_after};
use crate::object::vmo::{Step, drive};

/// The arguments of `zx_vmar_unmap_handle_close_thread_exit`.
#[derive(Clone, Copy)]
pub struct LastWish {
    pub vmar: zx_handle_t,
    pub address: u64,
    pub len: u64,
    pub handle: zx_handle_t,
}

/// The wishes that are left to the service thread, each with the process and thread that made it.
static BEQUEATHED: PrivateLock<Vec<(i32, Tid, LastWish)>> = PrivateLock::new(Vec::new());
static HAS_BEQUESTS: AtomicBool = AtomicBool::new(false);

impl LastWish {
    /// Returns only if the unmapping is not allowed.
    pub fn exit(self) -> Status {
        thread_local! {
            static MARKER: u8 = const { 0 };
        }
        let checked = drive(|tx| self.with_vmar(tx, Vmar::check_unmap));
        let addresses = match checked {
            Ok((addresses, _)) => addresses,
            Err(status) => return status,
        };
        // glibc keeps a thread's own variables on its stack, and no call can do without them.
        if !MARKER.with(|marker| addresses.contains(&(std::ptr::from_ref(marker).addr() as u64))) {
            exit_after(move || self.grant());
        }
        BEQUEATHED.with(|wishes| wishes.push((own_pid(), thread::own_tid(), self)));
        HAS_BEQUESTS.store(true, Ordering::Release);
        let _ = transact(|tx| Process::current(tx).wake_service_thread(tx));
        lifetime::exit()
    }

    /// Grants the wishes of threads that could not see to them themselves, once those have gone.
    pub(super) fn grant_bequeathed() {
        if !HAS_BEQUESTS.swap(false, Ordering::Acquire) {
            return;
        }
        let wishes = BEQUEATHED.with(std::mem::take);
        for (pid, tid, wish) in wishes.into_iter().filter(|&(pid, ..)| pid == own_pid()) {
            while thread::condition_of(pid, tid) != Condition::Gone {
                thread::pause_briefly();
            }
            wish.grant();
        }
    }

    fn grant(self) {
        // Nobody is left to hear of a failure.
        let _ = drive(|tx| self.with_vmar(tx, Vmar::unmap));
        let _ = transact(|tx| Process::current(tx).close_handle(tx, self.handle));
    }

    fn with_vmar<T>(self, tx: &Txn, act: fn(&Vmar, &Txn, Rights, u64, u64) -> Step<T>) -> Step<T> {
        let held = get_any(tx, self.vmar, Rights::NONE)?;
        act(held.object.downcast()?, tx, held.rights, self.address, self.len)
    }
}
