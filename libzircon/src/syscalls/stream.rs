//! `zx_stream_*`.

use super::prelude::*;
use super::vmo::get_with_rights;
use crate::object::stream::{Buffers, Reach, Start, Stream};
use crate::object::vmo::{Step, Vmo, drive};

#[syscall]
fn stream_create(
    modes: u32,
    vmo: zx_handle_t,
    seek: zx_off_t,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    require(modes & !ZX_STREAM_CREATE_MASK == 0, Status::INVALID_ARGS)?;
    let mut granted = Rights::NONE;
    granted.set(Rights::READ, modes & ZX_STREAM_MODE_READ != 0);
    granted.set(Rights::WRITE, modes & ZX_STREAM_MODE_WRITE != 0);
    let appending = if modes & ZX_STREAM_MODE_APPEND != 0 { Rights::WRITE } else { Rights::NONE };
    transact(|tx| {
        let stream = Stream::create(tx, get::<Vmo>(tx, vmo, granted | appending)?, modes, seek)?;
        Handle::new(tx, stream, Stream::DEFAULT_RIGHTS | granted)?.install(tx, out)
    })
}

#[syscall]
fn stream_readv(
    handle: zx_handle_t,
    options: u32,
    vector: UserOut<zx_iovec_t>,
    count: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    let buffers = Buffers { vector: vector.input(), count };
    transfer((handle, Rights::READ), Stream::read, Start::Seek, buffers, actual)
}

#[syscall]
fn stream_readv_at(
    handle: zx_handle_t,
    options: u32,
    offset: zx_off_t,
    vector: UserOut<zx_iovec_t>,
    count: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    let buffers = Buffers { vector: vector.input(), count };
    transfer((handle, Rights::READ), Stream::read, Start::At(offset), buffers, actual)
}

#[syscall]
fn stream_writev(
    handle: zx_handle_t,
    options: u32,
    vector: UserIn<zx_iovec_t>,
    count: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    require(options & !ZX_STREAM_APPEND == 0, Status::INVALID_ARGS)?;
    let start = if options == ZX_STREAM_APPEND { Start::End } else { Start::Seek };
    transfer((handle, Rights::WRITE), Stream::write, start, Buffers { vector, count }, actual)
}

#[syscall]
fn stream_writev_at(
    handle: zx_handle_t,
    options: u32,
    offset: zx_off_t,
    vector: UserIn<zx_iovec_t>,
    count: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    let buffers = Buffers { vector, count };
    transfer((handle, Rights::WRITE), Stream::write, Start::At(offset), buffers, actual)
}

#[syscall]
fn stream_seek(
    handle: zx_handle_t,
    origin: zx_stream_seek_origin_t,
    offset: i64,
    out: UserOut<zx_off_t>,
) -> Result<()> {
    drive(|tx| {
        let (stream, rights) = get_with_rights::<Stream>(tx, handle, Rights::NONE)?;
        require(rights.intersects(Rights::READ | Rights::WRITE), Status::ACCESS_DENIED)?;
        Ok(out.write_unless_null(stream.seek(tx, origin, offset)?)?)
    })
}

#[inline]
fn transfer(
    (handle, rights): (zx_handle_t, Rights),
    copy: impl Fn(&Stream, &Txn, Start, Buffers, Reach) -> Step<u64>,
    start: Start,
    buffers: Buffers,
    actual: UserOut<usize>,
) -> Result<()> {
    require(!buffers.vector.is_null(), Status::INVALID_ARGS)?;
    let mut reach = Reach::Whole;
    let mut failure = None;
    loop {
        match (drive(|tx| copy(get(tx, handle, rights)?, tx, start, buffers, reach)), failure) {
            // A pager that fails part of the way makes for a short transfer.
            (Err(status), None) if super::pager::is_failure(status) => {
                (reach, failure) = (Reach::WhatIsReady, Some(status))
            }
            (Ok(0), Some(status)) | (Err(status), _) => return Err(status),
            (Ok(count), _) => return actual.write_unless_null(count as usize),
        }
    }
}
