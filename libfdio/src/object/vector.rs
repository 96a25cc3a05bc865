//! Scattered buffers. They are moved as one, which keeps a datagram or an append in one piece.

#![allow(unsafe_code)]

use crate::host::{slice, slice_mut};
use crate::prelude::*;

/// No read or write moves more at once, as on Linux.
const MAX_TRANSFER: usize = 0x7fff_f000;

fn room_for(vector: &[zx_iovec_t]) -> Result<(Vec<u8>, usize)> {
    let total = vector.iter().try_fold(0usize, |total, part| total.checked_add(part.capacity));
    let total =
        total.filter(|&total| total <= isize::MAX as usize).ok_or(Errno::INVAL)?.min(MAX_TRANSFER);
    let mut room = Vec::new();
    room.try_reserve_exact(total).or(fail(Errno::NOMEM))?;
    Ok((room, total))
}

/// # Safety
/// `vector` has `count` entries, whose buffers are writable.
pub unsafe fn scatter(
    vector: *const zx_iovec_t,
    count: usize,
    read: impl FnOnce(&mut [u8]) -> Result<usize>,
) -> Result<usize> {
    // SAFETY: the caller's promise.
    let (vector, buffer) = unsafe {
        (slice(vector, count)?, |part: &zx_iovec_t| slice_mut(part.buffer.cast(), part.capacity))
    };
    if let [only] = vector {
        return read(buffer(only)?);
    }
    vector.iter().try_for_each(|part| buffer(part).map(drop))?;
    let (mut whole, total) = room_for(vector)?;
    whole.resize(total, 0);
    let length = read(&mut whole)?;
    let mut rest = &whole[..length];
    for part in vector {
        let piece;
        (piece, rest) = rest.split_at(part.capacity.min(rest.len()));
        buffer(part)?[..piece.len()].copy_from_slice(piece);
    }
    Ok(length)
}

/// # Safety
/// `vector` has `count` entries, whose buffers are readable.
pub unsafe fn gather(
    vector: *const zx_iovec_t,
    count: usize,
    write: impl FnOnce(&[u8]) -> Result<usize>,
) -> Result<usize> {
    // SAFETY: the caller's promise.
    let (vector, bytes) = unsafe {
        (slice(vector, count)?, |part: &zx_iovec_t| slice(part.buffer.cast(), part.capacity))
    };
    if let [only] = vector {
        return write(bytes(only)?);
    }
    let (mut whole, total) = room_for(vector)?;
    for part in vector {
        whole.extend_from_slice(&bytes(part)?[..part.capacity.min(total - whole.len())]);
    }
    write(&whole)
}
