//! `zx_socket_*`.

use super::prelude::*;
use crate::object::socket::{BULK_BYTES, Disposition, Draft, Reading, Socket};

#[syscall]
fn socket_create(
    options: u32,
    out0: UserOut<zx_handle_t>,
    out1: UserOut<zx_handle_t>,
) -> Result<()> {
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_SOCKET)?;
        let [first, second] = Socket::create(tx, options)?;
        first.install(tx, out0)?;
        second.install(tx, out1)
    })
}

#[syscall]
fn socket_write(
    handle: zx_handle_t,
    options: u32,
    buffer: BytesIn,
    size: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    require(size == 0 || !buffer.is_null(), Status::INVALID_ARGS)?;
    let is_shutdown = size == 0 && options & !ZX_SOCKET_SHUTDOWN_MASK == 0;
    require(matches!(options, 0 | ZX_SOCKET_CONTROL) || is_shutdown, Status::INVALID_ARGS)?;
    if options == 0 && size >= BULK_BYTES && write_bulk(handle, buffer.cast(), size, actual)? {
        return Ok(());
    }
    transact(|tx| {
        let socket = get::<Socket>(tx, handle, Rights::WRITE)?;
        actual.write_unless_null(match options {
            0 => socket.write(tx, buffer.cast(), size)?,
            ZX_SOCKET_CONTROL => socket.write_control(tx, buffer.cast(), size)?,
            _ => socket.shut_down(tx, options).map(|()| 0)?,
        })
    })
}

#[syscall]
fn socket_read(
    handle: zx_handle_t,
    options: u32,
    buffer: BytesOut,
    size: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    require(size == 0 || !buffer.is_null(), Status::INVALID_ARGS)?;
    require(matches!(options, 0 | ZX_SOCKET_PEEK | ZX_SOCKET_CONTROL), Status::INVALID_ARGS)?;
    if options == 0 && size >= BULK_BYTES && read_bulk(handle, buffer.cast(), size, actual)? {
        return Ok(());
    }
    transact(|tx| {
        let socket = get::<Socket>(tx, handle, Rights::READ)?;
        actual.write_unless_null(match options {
            ZX_SOCKET_CONTROL => socket.read_control(tx, buffer.cast(), size)?,
            ZX_SOCKET_PEEK => socket.read(tx, Reading::Peek, buffer.cast(), size)?,
            _ => socket.read(tx, Reading::Consume, buffer.cast(), size)?,
        })
    })
}

#[syscall]
fn socket_set_disposition(handle: zx_handle_t, own: u32, peer: u32) -> Result<()> {
    let (own, peer) = (disposition(own)?, disposition(peer)?);
    transact(|tx| get::<Socket>(tx, handle, Rights::MANAGE_SOCKET)?.set_disposition(tx, own, peer))
}

#[syscall]
fn socket_shutdown(handle: zx_handle_t, options: u32) -> Result<()> {
    require(options & !ZX_SOCKET_SHUTDOWN_MASK == 0, Status::INVALID_ARGS)?;
    transact(|tx| get::<Socket>(tx, handle, Rights::WRITE)?.shut_down(tx, options))
}

/// Writes a large buffer. Returns false, having written nothing, if anything got in the way.
fn write_bulk(
    handle: zx_handle_t,
    from: UserIn<u8>,
    size: usize,
    actual: UserOut<usize>,
) -> Result<bool> {
    let draft = transact(|tx| {
        let socket = get::<Socket>(tx, handle, Rights::WRITE)?;
        match socket.draft(tx, size)? {
            None => actual.write_unless_null(socket.write(tx, from, size)?).map(|()| None),
            draft => Ok(draft),
        }
    })?;
    let Some(draft) = draft else { return Ok(true) };
    let sent = draft.copy_from(from).and_then(|()| {
        transact(|tx| {
            actual.write_unless_null(get::<Socket>(tx, handle, Rights::WRITE)?.send(tx, draft)?)
        })
    });
    if sent.is_ok() { Ok(true) } else { transact(Draft::discard).map(|()| false) }
}

/// Reads into a large buffer. Returns false, having read nothing, if anything got in the way.
fn read_bulk(
    handle: zx_handle_t,
    to: UserOut<u8>,
    size: usize,
    actual: UserOut<usize>,
) -> Result<bool> {
    let mut sighting = None;
    transact(|tx| {
        let socket = get::<Socket>(tx, handle, Rights::READ)?;
        sighting = socket.sight(size);
        match sighting {
            Some(_) => Ok(()),
            None => actual.write_unless_null(socket.read(tx, Reading::Consume, to, size)?),
        }
    })?;
    let Some(sighting) = &sighting else { return Ok(true) };
    if sighting.copy_to(to).is_err() {
        return Ok(false);
    }
    transact(|tx| match get::<Socket>(tx, handle, Rights::READ)?.claim(tx, sighting)? {
        Some(count) => actual.write_unless_null(count).map(|()| true),
        None => Ok(false),
    })
}

fn disposition(raw: u32) -> Result<Disposition> {
    match raw {
        0 => Ok(Disposition::Unchanged),
        ZX_SOCKET_DISPOSITION_WRITE_DISABLED => Ok(Disposition::Disabled),
        ZX_SOCKET_DISPOSITION_WRITE_ENABLED => Ok(Disposition::Enabled),
        _ => Err(Status::INVALID_ARGS),
    }
}
