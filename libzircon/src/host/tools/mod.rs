//! The tools that a program may be run under: the sanitizers, valgrind and gdb.
//!
//! The library is never built for any of them. It finds out at run time which is there, and tells
//! it what it cannot see for itself.

pub mod asan;
pub mod gdb;
pub mod tripwire;
pub mod tsan;
pub mod valgrind;

use std::ops::Range;

use super::memory::fault::{Fault, Retries};
use super::memory::hold;
use super::memory::mapping::{self, Access};
use crate::prelude::*;

/// Whether there is a sanitizer that keeps track of threads.
pub fn has_sanitizer() -> bool {
    tsan::is_present() || asan::is_present()
}

/// Whether a tool needs to hear of the library's accesses to the program's memory.
pub fn watch_memory() -> bool {
    asan::is_present() || mind_faults()
}

/// Whether a tool would take a fault for a crash, however well the library deals with it.
fn mind_faults() -> bool {
    valgrind::is_present() || gdb::is_present()
}

/// The library is about to use `range` of the program's memory. A tool gets to report a buffer that
/// is too short, but is spared the fault of a bad pointer, which is only an error of the call's.
pub(super) fn before_access(range: Range<u64>, access: Access) -> Result<()> {
    if mind_faults() {
        let mut retries = Retries::default();
        while let Some(address) = mapping::first_denied(range.clone(), access) {
            require(retries.recover(Fault::new(address..range.end, access)), Status::INVALID_ARGS)?;
        }
    }
    asan::check(range, access);
    Ok(())
}

/// `range` has just been mapped with less than its `wanted` access, until a fault asks for more.
pub fn note_withheld(range: Range<u64>, is_readable: bool, wanted: Access) {
    if valgrind::is_present() && !wanted.is_empty() {
        valgrind::make_defined(range.clone());
    }
    tripwire::arm(range, is_readable, wanted);
}

/// Runs `work`, which moves the thread to a stack of the program's at `top` until it returns.
pub fn on_foreign_stack(top: u64, work: impl FnOnce()) {
    let is_wanted = asan::is_present() || valgrind::is_present();
    match is_wanted.then(|| start_of_mapping(top.wrapping_sub(1))).flatten() {
        Some(bottom) if asan::is_present() => asan::on_stack(bottom..top, work),
        Some(bottom) => valgrind::on_stack(bottom..top, work),
        None => work(),
    }
}

fn start_of_mapping(address: u64) -> Option<u64> {
    String::from_utf8_lossy(&super::read_file("/proc/self/maps")).lines().find_map(|line| {
        let mut bounds = line.split(['-', ' ']).map(|bound| u64::from_str_radix(bound, 16).ok());
        Some(bounds.next()??..bounds.next()??).filter(|it| it.contains(&address)).map(|it| it.start)
    })
}

/// What is mapped at `range` is about to go. The sanitizers only learn of that from `munmap`, and
/// would hold what they know of it against whatever is put there next.
pub fn forget(range: Range<u64>) {
    hold::await_release();
    asan::forget(range.clone());
    tsan::forget(range);
}
