//! gdb, which stops at every fault, including those that the library would have dealt with.

use std::sync::atomic::{AtomicU8, Ordering};

use crate::host::{process, thread};

const UNKNOWN: u8 = 0;
const ABSENT: u8 = 1;
const PRESENT: u8 = 2;

static STATE: AtomicU8 = AtomicU8::new(UNKNOWN);

/// Whether the program was started by gdb.
pub fn is_present() -> bool {
    if STATE.load(Ordering::Relaxed) == UNKNOWN {
        // gdb gives its programs this variable and shells do not, so few pay for a look in `/proc`.
        let is_present = !process::environment_entry(c"LINES").is_null() && is_traced();
        STATE.store(if is_present { PRESENT } else { ABSENT }, Ordering::Relaxed);
    }
    STATE.load(Ordering::Relaxed) == PRESENT
}

/// gdb usually lets go of the child of a `fork`.
pub(super) fn look_again() {
    STATE.store(UNKNOWN, Ordering::Relaxed);
}

fn is_traced() -> bool {
    thread::status_field(thread::own_tid(), "TracerPid").is_some_and(|pid| pid != "0")
}
