//! The host's files as Zircon objects.

pub mod relay;

use rustix::fs::{FileType, OFlags};

use crate::descriptor::Hidden;
use crate::host;
use crate::prelude::*;

/// The way to this process's server thread, and the pid that the thread runs in.
static INBOX: Shared<Option<(i32, vfs::Inbox)>> = Shared::new(None);

/// Whether this process has a server thread, or is a fork of one that has.
pub fn has_thread() -> bool {
    INBOX.read(Option::is_some)
}

fn inbox() -> Result<vfs::Inbox> {
    let is_own = |(pid, _): &&(i32, vfs::Inbox)| *pid == host::own_pid();
    if let Some((_, inbox)) = INBOX.read(|known| known.as_ref().filter(is_own).cloned()) {
        return Ok(inbox);
    }
    vfs::keep_descriptors_with(|fd| match Hidden::keep(fd) {
        Ok(hidden) => Ok(Box::new(hidden)),
        Err(error) => Err(error.errno),
    });
    let answer = Arc::new(std::sync::OnceLock::new());
    let theirs = answer.clone();
    host::start_thread(c"fdio-server", move || match vfs::Server::new() {
        Ok(server) => {
            let _ = theirs.set(server.inbox());
            server.run();
        }
        Err(status) => drop(theirs.set(Err(status))),
    })?;
    let inbox = answer.wait().clone()?;
    // One that a fork copied belongs to the parent's thread, which must not hear of it.
    std::mem::forget(INBOX.replace(Some((host::own_pid(), inbox.clone()))));
    Ok(inbox)
}

/// A channel for a directory or a regular file, and a socket for anything else.
pub fn as_handle(fd: BorrowedFd<'_>) -> Result<Handle> {
    if host::is_node(fd)? {
        node(fd).map(Handle::from)
    } else {
        relay::as_socket(fd).map(Handle::from)
    }
}

/// Serves a host directory or regular file from a thread of this process. The connection allows
/// what the descriptor does; a directory's leaves that to Linux.
pub fn node(fd: BorrowedFd<'_>) -> Result<Channel> {
    let status = rustix::fs::fcntl_getfl(fd)?;
    let mut rights = match status & OFlags::RWMODE {
        _ if host::file_type(fd)? == FileType::Directory => {
            fio::PERM_READABLE | fio::PERM_WRITABLE | fio::PERM_EXECUTABLE
        }
        _ if status.contains(OFlags::PATH) => fio::Flags::PROTOCOL_NODE,
        OFlags::RDONLY => fio::PERM_READABLE,
        OFlags::WRONLY => fio::PERM_WRITABLE,
        _ => fio::PERM_READABLE | fio::PERM_WRITABLE,
    };
    rights.set(fio::Flags::FILE_APPEND, status.contains(OFlags::APPEND));
    let (client, server) = Channel::try_create()?;
    inbox()?.serve_host(Hidden::copy_of(fd)?, rights | fio::Flags::PERM_GET_ATTRIBUTES, server)?;
    Ok(client)
}
