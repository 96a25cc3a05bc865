//! Channels: ordered messages of bytes and handles.

use std::mem::{self, MaybeUninit};

use crate::*;

object_type! {
    /// One end of a channel.
    Channel
}

impl Peered for Channel {}

/// What a read into fixed buffers gives: its status with the numbers of bytes and handles read,
/// or else the numbers that the next message needs room for.
pub type RawRead = Result<(Result<(), Status>, usize, usize), (usize, usize)>;

const MAX_HANDLES: usize = sys::ZX_CHANNEL_MAX_MSG_HANDLES as usize;

/// The signature that `zx_channel_read` and `zx_channel_read_etc` share.
type ReadCall<Raw> = unsafe extern "C" fn(
    sys::zx_handle_t,
    u32,
    *mut std::ffi::c_void,
    *mut Raw,
    u32,
    u32,
    *mut u32,
    *mut u32,
) -> sys::zx_status_t;

/// An owned handle with the layout of what a read stores.
trait Received {
    type Raw;
    const READ: ReadCall<Self::Raw>;
}

impl Received for Handle {
    type Raw = sys::zx_handle_t;
    const READ: ReadCall<Self::Raw> = sys::zx_channel_read;
}

impl Received for HandleInfo {
    type Raw = sys::zx_handle_info_t;
    const READ: ReadCall<Self::Raw> = sys::zx_channel_read_etc;
}

/// A length as the kernel takes it. One that does not fit is over every limit anyway.
fn count(length: usize) -> u32 {
    u32::try_from(length).unwrap_or(u32::MAX)
}

impl Channel {
    /// Makes a channel and returns its two ends.
    ///
    /// # Panics
    ///
    /// If the job's policy forbids it, or the kernel is out of memory.
    pub fn create() -> (Self, Self) {
        Self::try_create().expect("a channel can be created")
    }

    /// Like [`Self::create`], for a caller that must not panic.
    pub fn try_create() -> Result<(Self, Self), Status> {
        // SAFETY: both pointers are writable.
        created_pair(|first, second| unsafe { sys::zx_channel_create(0, first, second) })
    }

    /// Reads a message into fixed buffers. On success, that many `handles` are initialized.
    pub fn read_raw(&self, bytes: &mut [u8], handles: &mut [MaybeUninit<Handle>]) -> RawRead {
        // SAFETY: `bytes` is writable for its length.
        unsafe { self.read_into(bytes.as_mut_ptr(), bytes.len(), handles) }
    }

    /// Reads a message, growing `buf` to hold it.
    pub fn read(&self, buf: &mut MessageBuf) -> Result<(), Status> {
        let (bytes, handles) = buf.split_mut();
        self.read_growing(bytes, handles)
    }

    /// Replaces the contents of the two vectors with the next message.
    pub fn read_split(&self, bytes: &mut Vec<u8>, handles: &mut Vec<Handle>) -> Result<(), Status> {
        self.read_growing(bytes, handles)
    }

    /// Like [`Self::read_raw`], with the type and rights of each handle.
    pub fn read_etc_raw(
        &self,
        bytes: &mut [u8],
        handle_infos: &mut [MaybeUninit<HandleInfo>],
    ) -> RawRead {
        // SAFETY: `bytes` is writable for its length.
        unsafe { self.read_into(bytes.as_mut_ptr(), bytes.len(), handle_infos) }
    }

    /// Like [`Self::read`], with the type and rights of each handle.
    pub fn read_etc(&self, buf: &mut MessageBufEtc) -> Result<(), Status> {
        let (bytes, handle_infos) = buf.split_mut();
        self.read_growing(bytes, handle_infos)
    }

    /// Like [`Self::read_split`], with the type and rights of each handle.
    pub fn read_etc_split(
        &self,
        bytes: &mut Vec<u8>,
        handle_infos: &mut Vec<HandleInfo>,
    ) -> Result<(), Status> {
        self.read_growing(bytes, handle_infos)
    }

    /// Sends a message. The handles are consumed, and left invalid, whatever the outcome.
    pub fn write(&self, bytes: &[u8], handles: &mut [Handle]) -> Result<(), Status> {
        sending(handles, |handles, num_handles| {
            let (data, size) = (bytes.as_ptr().cast(), count(bytes.len()));
            // SAFETY: both buffers are readable for their lengths.
            unsafe { sys::zx_channel_write(self.raw_handle(), 0, data, size, handles, num_handles) }
        })
    }

    /// How many of the messages sent from this end are still unread. Only Zirconia can tell.
    pub fn backlog(&self) -> Result<u32, Status> {
        // SAFETY: `count` is writable.
        output(|count| unsafe { sys::zirconia_channel_backlog(self.raw_handle(), count) })
    }

    /// Sends a message, checking the type and lowering the rights of each handle.
    pub fn write_etc(
        &self,
        bytes: &[u8],
        handle_dispositions: &mut [HandleDisposition<'_>],
    ) -> Result<(), Status> {
        disposing(handle_dispositions, |handles, num_handles| {
            let (data, size) = (bytes.as_ptr().cast(), count(bytes.len()));
            // SAFETY: both buffers are valid for their lengths.
            unsafe {
                sys::zx_channel_write_etc(self.raw_handle(), 0, data, size, handles, num_handles)
            }
        })
    }

    /// Sends a message and waits for its reply. The kernel puts a transaction id in the first four
    /// bytes. `buf` does not grow: a reply beyond its capacity is lost, with `BUFFER_TOO_SMALL`.
    pub fn call(
        &self,
        timeout: Time,
        bytes: &[u8],
        handles: &mut [Handle],
        buf: &mut MessageBuf,
    ) -> Result<(), Status> {
        buf.clear();
        let (reply, reply_handles) = buf.split_mut();
        let (mut size, mut received) = (0, 0);
        sending(handles, |wr_handles, wr_num_handles| {
            let args = sys::zx_channel_call_args_t {
                wr_bytes: bytes.as_ptr().cast(),
                wr_handles,
                rd_bytes: reply.as_mut_ptr().cast(),
                rd_handles: reply_handles.as_mut_ptr().cast(),
                wr_num_bytes: count(bytes.len()),
                wr_num_handles,
                rd_num_bytes: count(reply.capacity()),
                rd_num_handles: count(reply_handles.capacity()),
            };
            let (handle, deadline) = (self.raw_handle(), timeout.into_nanos());
            // SAFETY: each buffer is valid for the length beside it.
            unsafe { sys::zx_channel_call(handle, 0, deadline, &args, &mut size, &mut received) }
        })?;
        // SAFETY: the kernel stored that much.
        unsafe { set_lengths(reply, size as usize, reply_handles, received as usize) };
        Ok(())
    }

    /// Like [`Self::call`], with dispositions for the handles sent and facts on those received.
    pub fn call_etc(
        &self,
        timeout: Time,
        bytes: &[u8],
        handle_dispositions: &mut [HandleDisposition<'_>],
        buf: &mut MessageBufEtc,
    ) -> Result<(), Status> {
        buf.clear();
        let (reply, reply_handles) = buf.split_mut();
        let (mut size, mut received) = (0, 0);
        disposing(handle_dispositions, |wr_handles, wr_num_handles| {
            let mut args = sys::zx_channel_call_etc_args_t {
                wr_bytes: bytes.as_ptr().cast(),
                wr_handles,
                rd_bytes: reply.as_mut_ptr().cast(),
                rd_handles: reply_handles.as_mut_ptr().cast(),
                wr_num_bytes: count(bytes.len()),
                wr_num_handles,
                rd_num_bytes: count(reply.capacity()),
                rd_num_handles: count(reply_handles.capacity()),
            };
            let (handle, deadline) = (self.raw_handle(), timeout.into_nanos());
            // SAFETY: each buffer is valid for the length beside it.
            unsafe {
                sys::zx_channel_call_etc(handle, 0, deadline, &mut args, &mut size, &mut received)
            }
        })?;
        // SAFETY: the kernel stored that much.
        unsafe { set_lengths(reply, size as usize, reply_handles, received as usize) };
        Ok(())
    }

    /// # Safety
    ///
    /// `bytes` must be writable for `capacity` bytes.
    unsafe fn read_into<H: Received>(
        &self,
        bytes: *mut u8,
        capacity: usize,
        handles: &mut [MaybeUninit<H>],
    ) -> RawRead {
        let (mut size, mut received) = (0, 0);
        let (room, handles) = (count(handles.len()), handles.as_mut_ptr().cast());
        // SAFETY: both buffers are writable for their lengths, and `H` is laid out as `H::Raw`.
        let status = ok(unsafe {
            H::READ(
                self.raw_handle(),
                0,
                bytes.cast(),
                handles,
                count(capacity),
                room,
                &mut size,
                &mut received,
            )
        });
        match status {
            Err(Status::BUFFER_TOO_SMALL) => Err((size as usize, received as usize)),
            status => Ok((status, size as usize, received as usize)),
        }
    }

    fn read_growing<H: Received>(
        &self,
        bytes: &mut Vec<u8>,
        handles: &mut Vec<H>,
    ) -> Result<(), Status> {
        bytes.clear();
        handles.clear();
        loop {
            // SAFETY: a vector is writable for its capacity.
            match unsafe {
                self.read_into(bytes.as_mut_ptr(), bytes.capacity(), handles.spare_capacity_mut())
            } {
                Ok((status, size, received)) => {
                    // SAFETY: on success the kernel stored that much.
                    return status.map(|()| unsafe { set_lengths(bytes, size, handles, received) });
                }
                Err((size, received)) => {
                    bytes.reserve(size);
                    handles.reserve(received);
                }
            }
        }
    }
}

/// # Safety
///
/// That many elements of each vector must be initialized.
unsafe fn set_lengths<H>(bytes: &mut Vec<u8>, size: usize, handles: &mut Vec<H>, received: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        bytes.set_len(size);
        handles.set_len(received);
    }
}

/// Hands `handles` to a call that consumes them.
fn sending(
    handles: &mut [Handle],
    call: impl FnOnce(*const sys::zx_handle_t, u32) -> sys::zx_status_t,
) -> Result<(), Status> {
    if handles.len() > MAX_HANDLES {
        handles.fill_with(Handle::invalid);
        return Err(Status::OUT_OF_RANGE);
    }
    let status = call(handles.as_ptr().cast(), count(handles.len()));
    handles.iter_mut().for_each(|handle| mem::forget(handle.take()));
    ok(status)
}

/// Hands `dispositions` to a call in their C form, and copies back the result for each.
fn disposing(
    dispositions: &mut [HandleDisposition<'_>],
    call: impl FnOnce(*mut sys::zx_handle_disposition_t, u32) -> sys::zx_status_t,
) -> Result<(), Status> {
    if dispositions.len() > MAX_HANDLES {
        for disposition in dispositions {
            if let HandleOp::Move(handle) = &mut disposition.handle_op {
                *handle = Handle::invalid();
            }
        }
        return Err(Status::OUT_OF_RANGE);
    }
    let mut raw = [MaybeUninit::<sys::zx_handle_disposition_t>::uninit(); MAX_HANDLES];
    for (raw, disposition) in raw.iter_mut().zip(&mut *dispositions) {
        raw.write(disposition.take_raw());
    }
    let status = call(raw.as_mut_ptr().cast(), count(dispositions.len()));
    for (raw, disposition) in raw.iter().zip(dispositions) {
        // SAFETY: one entry was written above for each disposition.
        disposition.result = Status::from_raw(unsafe { raw.assume_init_ref() }.result);
    }
    ok(status)
}

/// Ends a FIDL connection with a reason.
pub trait ChannelEpitaphExt {
    /// Sends `status` as the last message, and closes the channel. It is no error if the other
    /// end has gone already.
    fn close_with_epitaph(self, status: Status) -> Result<(), Status>;
}

impl ChannelEpitaphExt for Channel {
    fn close_with_epitaph(self, status: Status) -> Result<(), Status> {
        let mut epitaph = [0; 24];
        epitaph[4] = sys::FIDL_MESSAGE_HEADER_AT_REST_FLAGS_0_USE_VERSION_V2;
        epitaph[7] = sys::kFidlWireFormatMagicNumberInitial;
        epitaph[8..16].copy_from_slice(&sys::kFidlOrdinalEpitaph.to_le_bytes());
        epitaph[16..20].copy_from_slice(&status.into_raw().to_le_bytes());
        match self.write(&epitaph, &mut []) {
            Err(Status::PEER_CLOSED) => Ok(()),
            other => other,
        }
    }
}
