//! Sending a request to a path, without waiting: its server may be the caller's own loop.

use fidl_bindings::fuchsia_io1 as fio1;
use fio::{Flags, OpenFlags};
use rustix::fs::{FileType, OFlags};
use vfs::name::escape;

use super::walk::{Spot, Walk};
use super::{Namespace, path};
use crate::prelude::*;
use crate::{host, serve};

/// How to open, in either generation of the protocol.
#[derive(Clone, Copy)]
pub enum How {
    Today(Flags),
    Older(OpenFlags),
}

impl How {
    pub fn flags(self) -> Flags {
        let older = match self {
            Self::Today(flags) => return flags,
            Self::Older(older) => older,
        };
        let pairs = [
            (OpenFlags::RIGHT_READABLE, fio::PERM_READABLE),
            (OpenFlags::RIGHT_WRITABLE, fio::PERM_WRITABLE),
            (OpenFlags::RIGHT_EXECUTABLE, fio::PERM_EXECUTABLE),
            (OpenFlags::POSIX_WRITABLE, Flags::PERM_INHERIT_WRITE),
            (OpenFlags::POSIX_EXECUTABLE, Flags::PERM_INHERIT_EXECUTE),
            (OpenFlags::CREATE, Flags::FLAG_MAYBE_CREATE),
            (OpenFlags::CREATE_IF_ABSENT, Flags::FLAG_MUST_CREATE),
            (OpenFlags::TRUNCATE, Flags::FILE_TRUNCATE),
            (OpenFlags::APPEND, Flags::FILE_APPEND),
            (OpenFlags::DIRECTORY, Flags::PROTOCOL_DIRECTORY),
            (OpenFlags::NODE_REFERENCE, Flags::PROTOCOL_NODE | Flags::PERM_GET_ATTRIBUTES),
        ];
        let mut flags: Flags =
            pairs.iter().filter(|pair| older.contains(pair.0)).map(|pair| pair.1).collect();
        let creates = older.intersects(OpenFlags::CREATE | OpenFlags::CREATE_IF_ABSENT);
        flags.set(Flags::PROTOCOL_FILE, creates && !older.contains(OpenFlags::DIRECTORY));
        flags
    }
}

pub fn open_at(directory: &Channel, path: &[u8], how: How, request: Channel) -> Result<()> {
    require(path.len() as u64 <= fio::MAX_PATH_LENGTH, Status::INVALID_ARGS)?;
    let path = escape(path);
    Ok(match how {
        // Only the older method is answered by the older event.
        How::Older(flags) if flags.contains(OpenFlags::DESCRIBE) => {
            fio1::DirectoryProxy::new(directory).open(flags.bits(), 0, &path, request.into())
        }
        how => fio::DirectoryProxy::new(directory).open(
            &path,
            how.flags(),
            &fio::Options::default(),
            request,
        ),
    }?)
}

pub fn service(namespace: &Arc<Namespace>, path: &[u8], request: Channel) -> Result<()> {
    open(namespace, path, How::Today(Flags::PROTOCOL_SERVICE), request)
}

pub fn open(namespace: &Arc<Namespace>, path: &[u8], how: How, request: Channel) -> Result<()> {
    path::check_length(path)?;
    require(path.starts_with(b"/"), Status::NOT_FOUND)?;
    let mut walk = Walk::from_root(namespace)?;
    walk.is_lexical = true;
    walk.along(path)?;
    match &walk.spot {
        Spot::Below { base, .. } => {
            open_at(&base.remote().ok_or(Status::NOT_DIR)?.channel, &walk.relative(), how, request)
        }
        Spot::Above { path, .. } if namespace.is_ancestor(path) => fail(Status::NOT_SUPPORTED),
        Spot::Above { path, .. } if namespace.is_installed() => open_on_host(path, how, request),
        Spot::Above { .. } => fail(Status::NOT_FOUND),
        Spot::Local(_) => fail(Status::NOT_SUPPORTED),
        Spot::Lost(error) => Err(*error),
    }
}

/// Serves the host directory that `path` is, or is in, and sends the request there.
fn open_on_host(path: &[u8], how: How, request: Channel) -> Result<()> {
    let creates = how.flags().intersects(Flags::FLAG_MAYBE_CREATE | Flags::FLAG_MUST_CREATE);
    let path = match host::open(path, OFlags::PATH) {
        Ok(_) if how.flags() == Flags::PROTOCOL_SERVICE => return fail(Status::NOT_SUPPORTED),
        Ok(node) if host::file_type(&node)? == FileType::Directory => {
            return open_at(&serve::node(node.as_fd())?, b".", how, request);
        }
        // The host follows its own symlinks.
        Ok(node) => host::path_of(node.as_raw_fd())?,
        Err(error) if creates && error.status == Status::NOT_FOUND => path.to_vec(),
        Err(error) => return Err(error),
    };
    let directory = host::open(path::parent(&path), OFlags::PATH | OFlags::DIRECTORY)?;
    open_at(
        &serve::node(directory.as_fd())?,
        path::names(&path).next_back().unwrap_or(b"."),
        how,
        request,
    )
}
