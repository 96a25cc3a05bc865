//! Barriers that every running thread of this process goes through.

use rustix::mm::{MapFlags, MprotectFlags, ProtFlags};
use rustix::thread::{MembarrierCommand as Command, membarrier};

use super::PAGE;

pub fn synchronize_data() {
    synchronize(Command::RegisterPrivateExpedited, Command::PrivateExpedited);
}

pub fn synchronize_instructions() {
    synchronize(Command::RegisterPrivateExpeditedSyncCore, Command::PrivateExpeditedSyncCore);
}

fn synchronize(register: Command, command: Command) {
    if membarrier(command).or_else(|_| membarrier(register).and(membarrier(command))).is_err() {
        interrupt_other_threads();
    }
}

/// Taking a permission from a page that is in use interrupts each processor that runs the process.
fn interrupt_other_threads() {
    let (len, access) = (PAGE as usize, ProtFlags::READ | ProtFlags::WRITE);
    // SAFETY: the page is new, and is used by nothing else.
    unsafe {
        let flags = MapFlags::PRIVATE | MapFlags::POPULATE;
        if let Ok(page) = rustix::mm::mmap_anonymous(std::ptr::null_mut(), len, access, flags) {
            let _ = rustix::mm::mprotect(page, len, MprotectFlags::empty());
            let _ = rustix::mm::munmap(page, len);
        }
    }
}
