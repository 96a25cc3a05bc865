//! The exports that replace the program. They leave a note in the ledger, which the collector finds
//! only if the next program does not start a recording of its own.

#![allow(unsafe_code)]

use std::ffi::c_int;

use crate::next::{self, List, Text};
use crate::startup;
use crate::x86_64::list_entry_points;

fn noted(exec: impl FnOnce() -> c_int) -> c_int {
    match startup::session() {
        Some(session) => session.replacing(exec),
        None => exec(),
    }
}

macro_rules! passed_on {
    ($(fn $name:ident($($argument:ident: $type:ty),*);)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) -> c_int {
            // SAFETY: the caller passes what the C function takes.
            noted(|| unsafe { next::$name($($argument),*) })
        }
    )*};
}

passed_on! {
    fn execv(path: Text, arguments: List);
    fn execve(path: Text, arguments: List, environment: List);
    fn execvp(name: Text, arguments: List);
    fn execvpe(name: Text, arguments: List, environment: List);
    fn fexecve(fd: c_int, arguments: List, environment: List);
}

/// Older versions of glibc have no such function to go on to.
#[unsafe(no_mangle)]
unsafe extern "C" fn execveat(
    fd: c_int,
    path: Text,
    argv: List,
    envp: List,
    flags: c_int,
) -> c_int {
    // SAFETY: the caller passes what the system call takes.
    noted(|| unsafe { libc::syscall(libc::SYS_execveat, fd, path, argv, envp, flags) as c_int })
}

list_entry_points!(execl = execv, execlp = execvp, execle = exec_with_environment);

/// The environment follows the null that ends `arguments`.
unsafe extern "C" fn exec_with_environment(path: Text, arguments: List) -> c_int {
    // SAFETY: the caller passes what `execle` takes.
    unsafe {
        let count = (0..).take_while(|&index| !(*arguments.add(index)).is_null()).count();
        execve(path, arguments, (*arguments.add(count + 1)).cast())
    }
}
