//! The process that serves `ZIRCONIA_BIND`.
//!
//! A thread would not do, since the binds must outlast an `exec`, and the program that started
//! them. It is this library itself, so there is no other file to find: the dynamic loader is told
//! to run one of our dependencies with this library preloaded, whose constructor never returns.
//! It is nobody's child, and ends when its last connection closes.

#![allow(unsafe_code)]

use std::os::fd::FromRawFd;
use std::sync::Mutex;

use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Resource, Rlimit, WaitOptions};

use super::launch::Launch;
use super::preload;
use crate::host::{self, arch, environment};
use crate::namespace::binds::{self, Recipe};
use crate::namespace::{Content, Mount, Namespace};
use crate::prelude::*;

const NAME: &CStr = c"zirconia-binds";
const LIBRARY_FOLDER: RawFd = 3;

/// The first argument, which tells the library to serve. A bind follows in each of the others.
pub const MARK: &CStr = c"--serve-zirconia-binds";

unsafe extern "C" {
    /// Any function of libgcc.
    fn _Unwind_GetIP();
}

/// Bind number `index` arrives as an argument, a startup handle and, if a folder, a descriptor.
fn slots(index: usize) -> (u32, RawFd) {
    (zx::handle_id(PA_USER0, index as u16), LIBRARY_FOLDER + 1 + index as RawFd)
}

/// Starts one server for all the binds that have none yet.
pub fn serve_pending() -> Result<()> {
    static STARTING: Mutex<()> = Mutex::new(());
    let namespace = Namespace::installed();
    let mounts = namespace.mounts();
    let pending = || -> Vec<(&Mount, &Recipe)> {
        mounts.iter().filter_map(|mount| Some((&**mount, mount.pending()?))).collect()
    };
    if pending().is_empty() {
        return Ok(());
    }
    let _one_at_a_time = STARTING.lock();
    let pending = pending();
    if pending.is_empty() {
        return Ok(());
    }
    for ((mount, recipe), client) in pending.iter().zip(start(&pending)?) {
        if let Content::Requested { root, .. } = &mount.content {
            let volume = binds::volume(recipe, &client);
            root.get_or_init(|| namespace.root_at(&mount.path, client, volume));
        }
    }
    Ok(())
}

/// Returns a connection for each bind.
fn start(binds: &[(&Mount, &Recipe)]) -> Result<Vec<Channel>> {
    let mut launch = Launch::new(arch::LOADER.to_owned());
    let carrier = host::file_of(_Unwind_GetIP as *const c_void).ok_or(Status::NOT_FOUND)?;
    launch.arguments = vec![NAME.to_owned(), host::c_string(carrier)?, MARK.to_owned()];
    let is_search_path = |entry: &&CStr| environment::value_of(entry, "LD_LIBRARY_PATH").is_some();
    let mut environment =
        environment::all().into_iter().filter(is_search_path).map(CStr::to_owned).collect();
    preload::add(&Default::default(), &mut environment, |folder| {
        launch.give_owned(folder, LIBRARY_FOLDER);
        Ok(LIBRARY_FOLDER)
    })?;
    launch.environment = environment;
    let mut clients: Vec<Channel> = Vec::new();
    for (index, (mount, recipe)) in binds.iter().enumerate() {
        let (client, server) = Channel::try_create()?;
        let (label, fd) = slots(index);
        // A folder that has gone meanwhile leaves only its own bind without a server.
        if let Recipe::Folder { directory, .. } = recipe
            && let Ok(folder) = host::open(&directory[..], OFlags::PATH | OFlags::DIRECTORY)
        {
            launch.give_owned(folder, fd);
        }
        launch.arguments.push(host::c_string(recipe.entry(&mount.path))?);
        launch.handles.push((label, server.into()));
        clients.push(client);
    }
    let process = launch.start(&zx::job_default(), NAME)?;
    process.wait_handle(Signals::PROCESS_TERMINATED, Time::INFINITE)?;
    // It has forked the server, and returned its own pid. The program must not meet its zombie.
    let pid = (process.info()?.return_code >> 32)
        .try_into()
        .ok()
        .filter(|&pid| pid > 0)
        .and_then(Pid::from_raw);
    let _ = rustix::process::waitpid(Some(pid.ok_or(Status::IO)?), WaitOptions::empty());
    Ok(clients)
}

/// Returns only if this is not the process that `start` started.
pub fn run(entries: &[&CStr]) {
    let take = |(index, entry): (usize, &&CStr)| {
        let (label, fd) = slots(index);
        let (recipe, channel) =
            (binds::parse_entry(entry.to_bytes()).ok()?.1, zx::take_startup_handle(label)?);
        // SAFETY: a descriptor at this number was given to the process for this bind.
        Some((
            recipe,
            channel.into(),
            host::is_open(fd).then(|| unsafe { OwnedFd::from_raw_fd(fd) }),
        ))
    };
    let binds: Vec<_> = entries.iter().enumerate().filter_map(take).collect();
    if binds.is_empty() {
        return;
    }
    // SAFETY: the child goes on as a program of its own, with copies of the handles.
    zx::Process::exit(match unsafe { libc::fork() } {
        0 => serve(binds).is_err().into(),
        1.. => i64::from(host::own_pid()) << 32,
        _ => 1,
    })
}

fn serve(binds: Vec<(Recipe, Channel, Option<OwnedFd>)>) -> Result<()> {
    // The terminal's signals are for the programs. The clients apply their own umasks.
    let _ = rustix::process::setsid();
    let _ = rustix::process::chdir(c"/");
    let _ = rustix::thread::set_name(NAME);
    rustix::process::umask(Mode::empty());
    let most = rustix::process::getrlimit(Resource::Nofile).maximum;
    let _ = rustix::process::setrlimit(Resource::Nofile, Rlimit { current: most, maximum: most });
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    // No served file may take a number that a stray message could be printed to.
    while let Ok(null) = host::open(c"/dev/null", OFlags::RDWR)
        && null.as_raw_fd() < 3
    {
        std::mem::forget(null);
    }

    let server = vfs::Server::new()?;
    for (recipe, channel, folder) in binds {
        match (&recipe, folder) {
            (Recipe::Memory, _) => server.serve_memory(binds::rights(&recipe), channel),
            (_, Some(folder)) => drop(server.serve_host(folder, binds::rights(&recipe), channel)),
            (_, None) => drop(channel),
        }
    }
    server.run();
    Ok(())
}
