//! Running and loading programs.

use std::convert::Infallible;

use super::attempt;
use super::prelude::*;
use crate::descriptor::Hidden;
use crate::host::next::{self, address_of_next};
use crate::host::{environment, text, text_list};
use crate::namespace::{path, route};
use crate::process::{exec::exec, program, startup};

pub type List = *const Text;

const DEFAULT_PATH: &[u8] = b"/bin:/usr/bin";

/// # Safety
/// The arguments are as `execveat` requires.
pub unsafe fn run(
    dirfd: RawFd,
    path: Text,
    argv: List,
    envp: List,
    flags: c_int,
) -> Result<Infallible> {
    // SAFETY: the caller's promise.
    unsafe {
        exec(
            dirfd,
            text(path)?,
            &text_list(argv).unwrap_or_default(),
            &text_list(envp).unwrap_or_default(),
            flags,
        )
    }
}

/// Tries `run` on each place that `PATH` gives for `name`.
pub fn search(name: &CStr, mut run: impl FnMut(&CStr) -> Result<Infallible>) -> Result<Infallible> {
    require(!name.is_empty(), Errno::NOENT)?;
    if name.to_bytes().contains(&b'/') {
        return run(name);
    }
    let mut outcome = Errno::NOENT;
    for directory in environment::get("PATH").unwrap_or(DEFAULT_PATH).split(|&byte| byte == b':') {
        let Err(error) = run(&host::c_string(path::join(directory, name.to_bytes()))?);
        match error.errno {
            Errno::ACCESS => outcome = Errno::ACCESS,
            Errno::NOENT | Errno::NOTDIR | Errno::NAMETOOLONG | Errno::STALE | Errno::NODEV => {}
            _ => return Err(error),
        }
    }
    fail(outcome)
}

/// # Safety
/// The arguments are as `execvpe` requires.
unsafe fn run_or_interpret(name: Text, argv: List, envp: List) -> Result<Infallible> {
    // SAFETY: the caller's promise.
    let (name, arguments, environment) = unsafe {
        (text(name)?, text_list(argv).unwrap_or_default(), text_list(envp).unwrap_or_default())
    };
    search(name, |path| match exec(AT_FDCWD, path, &arguments, &environment, 0) {
        // What Linux cannot run is taken to be for the shell.
        Err(error) if error.errno == Errno::NOEXEC => {
            let arguments: Vec<&CStr> =
                [c"/bin/sh", path].into_iter().chain(arguments.iter().skip(1).copied()).collect();
            exec(AT_FDCWD, c"/bin/sh", &arguments, &environment, 0)
        }
        other => other,
    })
}

fn failure(run: impl FnOnce() -> Result<Infallible>) -> c_int {
    let Err(error) = attempt(run);
    refuse(error)
}

/// The function to jump to, and its first argument.
#[repr(C)]
pub struct Onward(*mut c_void, Text);

/// A library that the loader cannot find by the name that the program has for it.
struct Library {
    path: Vec<u8>,
    loaded_as: CString,
    /// The loader knows a library by its name, so each copy keeps its number for good.
    _copy: Option<Hidden>,
}

/// The name by which the loader can open `name`. It is never freed.
fn loadable(name: &CStr) -> Result<Text> {
    static LIBRARIES: Shared<Vec<Library>> = Shared::new(Vec::new());
    let (path, target) = match route::resolve(AT_FDCWD, name, 0)? {
        Ok(mut target) => (target.canonical()?, Some(target)),
        Err(on_host) => (on_host.into_bytes(), None),
    };
    let find = |all: &Vec<Library>| {
        all.iter().find(|library| library.path == path).map(|library| library.loaded_as.as_ptr())
    };
    if let Some(known) = LIBRARIES.read(find) {
        return Ok(known);
    }
    let copy = |mut target: Target| {
        Hidden::copy_of(program::copy_to_host(target.open(libc::O_RDONLY, 0)?.object(), &path)?)
    };
    let copy = target.map(copy).transpose()?;
    let loaded_as = match &copy {
        Some(copy) => host::c_string(format!("/proc/self/fd/{}", copy.as_fd().as_raw_fd())),
        None => host::c_string(&path[..]),
    }?;
    let name = loaded_as.as_ptr();
    LIBRARIES.write(|all| all.push(Library { path, loaded_as, _copy: copy }));
    Ok(name)
}

/// Gives `dlopen` a host copy of a library that is in a bind.
///
/// # Safety
/// `path` is null or a C string.
pub unsafe extern "C" fn prepare_dlopen(path: Text) -> Onward {
    next::find_all();
    // SAFETY: the caller's promise. A name without a slash is one for the loader to search for.
    let name =
        unsafe { text(path).ok().filter(|name| name.to_bytes().contains(&b'/') && is_ours(path)) };
    Onward(
        address_of_next!("dlopen"),
        name.and_then(|name| attempt(|| loadable(name)).ok()).unwrap_or(path),
    )
}

interpose! {
    fn execve(path: Text, argv: List, envp: List) -> c_int {
        if startup::is_active() { failure(|| run(AT_FDCWD, path, argv, envp, 0)) } else { next(path, argv, envp) }
    }

    fn execveat(dirfd: c_int, path: Text, argv: List, envp: List, flags: c_int) -> c_int {
        if !startup::is_active() {
            return next(dirfd, path, argv, envp, flags);
        }
        failure(|| run(dirfd, path, argv, envp, flags))
    }

    fn fexecve(fd: c_int, argv: List, envp: List) -> c_int {
        if !startup::is_active() || fd < 0 {
            return next(fd, argv, envp);
        }
        failure(|| run(fd, c"".as_ptr(), argv, envp, AT_EMPTY_PATH))
    }

    fn execv(path: Text, argv: List) -> c_int {
        if startup::is_active() { execve(path, argv, environment::array()) } else { next(path, argv) }
    }

    fn execvpe(name: Text, argv: List, envp: List) -> c_int {
        if startup::is_active() { failure(|| run_or_interpret(name, argv, envp)) } else { next(name, argv, envp) }
    }

    fn execvp(name: Text, argv: List) -> c_int {
        if startup::is_active() { execvpe(name, argv, environment::array()) } else { next(name, argv) }
    }
}
