//! From a pid to the memory of its system, or to the reason why there is none.

use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;

use zircon_abi::typed::Status;

use super::system::System;
use crate::procfs;
use crate::terminal::{escape, quote};

const MEMORY_LINK: &[u8] = b"/memfd:zirconia (deleted)";

/// How many of a process's descendants are searched for one to suggest.
const MOST_DESCENDANTS: usize = 256;

pub struct Target {
    pub pid: i32,
    memory: File,
}

impl Target {
    /// Also returns a first survey. The id of any thread stands for its process.
    pub fn find(id: i32) -> Result<(Self, System), String> {
        let status = procfs::Status::of_process(id).ok_or_else(|| {
            format!("there is no process {id}: `pidof PROGRAM` gives the pid of a running program")
        })?;
        let pid = status.numbers("Tgid").first().map_or(id, |&pid| pid as i32);
        let who = format!("process {pid} ({})", quote(status.name()));
        let files = memory_files(pid).map_err(|error| unreadable(&who, &status, error))?;
        let (mut is_foreign, mut member) = (false, None);
        for memory in files {
            match System::survey(&memory) {
                Ok(_) if status.numbers("NSpid").len() > 1 => {
                    let advice = "run this command in there, with the pid that it has there";
                    return Err(format!("{who} is in another pid namespace: {advice}"));
                }
                Ok(system) if system.process_with(pid).is_some() => {
                    return Ok((Self { pid, memory }, system));
                }
                Ok(system) => member = system.processes.iter().map(|it| it.pid).find(|&it| it > 0),
                Err(status) => is_foreign |= status == Status::NOT_SUPPORTED,
            }
        }
        Err(no_member(pid, &who, is_foreign, member))
    }

    pub fn survey(&self) -> Result<System, String> {
        System::survey(&self.memory).map_err(|status| format!("cannot read the system: {status}"))
    }
}

pub fn ended(pid: i32) -> String {
    format!("process {pid} has ended: give the pid of one that is still running")
}

/// There are two if it inherited the system of another build.
fn memory_files(pid: i32) -> io::Result<Vec<File>> {
    let is_memory = |entry: &fs::DirEntry| {
        fs::read_link(entry.path()).is_ok_and(|link| link.as_os_str().as_bytes() == MEMORY_LINK)
    };
    // A thread that has ended has no descriptors, and the first may have.
    for tid in procfs::threads_of(pid) {
        if procfs::Status::of_thread(pid, tid).is_none_or(|status| status.has_ended()) {
            continue;
        }
        // Unlike the listing, this is refused to whoever may not follow the links.
        let allowed = fs::read_link(format!("/proc/{pid}/task/{tid}/exe"));
        match allowed.and_then(|_| fs::read_dir(format!("/proc/{pid}/task/{tid}/fd"))) {
            Ok(entries) => {
                let entries = entries.flatten().filter(is_memory);
                let files: Vec<File> = entries.flat_map(|it| File::open(it.path())).collect();
                if !files.is_empty() {
                    return Ok(files);
                }
            }
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Err(error),
            Err(_) => {}
        }
    }
    Ok(Vec::new())
}

fn unreadable(who: &str, status: &procfs::Status, error: io::Error) -> String {
    let own = procfs::Status::of_process(std::process::id() as i32).map(|it| it.numbers("Uid"));
    match status.numbers("Uid").first() {
        Some(user) if own.is_some_and(|own| own.first() != Some(user)) => {
            format!("{who} belongs to another user (uid {user}): run this command as that user")
        }
        _ => format!("{who} has more privileges than this command, so run it as root: {error}"),
    }
}

/// `member` is a process of the system that `pid` has inherited, if it has.
fn no_member(pid: i32, who: &str, is_foreign: bool, member: Option<i32>) -> String {
    let is_alive = |tid| procfs::Status::of_thread(pid, tid).is_some_and(|it| !it.has_ended());
    if !procfs::threads_of(pid).into_iter().any(is_alive) {
        return ended(pid);
    }
    let instead = member.or_else(|| descendant_in_a_system(pid)).map(|it| format!("try pid {it}"));
    match procfs::libzircon_of(pid) {
        Some(library) if is_foreign => format!(
            "{who} runs on another version of Zirconia, {}: use the `zirconia` that was installed \
             with that library",
            escape(&library)
        ),
        Some(_) => format!(
            "{who} has made no Zircon call yet: {}",
            instead.unwrap_or("try again once it has".into())
        ),
        None => format!(
            "{who} is not a Zirconia process: {}",
            instead.unwrap_or("give the pid of a program that is linked with libzircon".into())
        ),
    }
}

/// The pid at hand is often that of a shell, or of another wrapper.
fn descendant_in_a_system(pid: i32) -> Option<i32> {
    let is_member = |&pid: &i32| {
        let surveys = memory_files(pid).into_iter().flatten().flat_map(|it| System::survey(&it));
        surveys.into_iter().any(|system| system.process_with(pid).is_some())
    };
    let (mut family, mut searched) = (procfs::children_of(pid), 0);
    while let Some(&next) = family.get(searched).filter(|_| searched < MOST_DESCENDANTS) {
        family.extend(procfs::children_of(next));
        searched += 1;
    }
    family.into_iter().take(MOST_DESCENDANTS).find(is_member)
}
