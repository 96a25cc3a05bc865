//! Short ways to make calls through the C entry points.

use std::ptr::{null, null_mut};

pub use crate::prelude::*;

pub const NEVER: zx_time_t = ZX_TIME_INFINITE;

pub type Answer<T> = std::result::Result<T, zx_status_t>;
pub type Message = (Vec<u8>, Vec<zx_handle_t>);

/// Makes a call, and gives its status.
macro_rules! status {
    ($call:expr) => {{
        #[allow(unused_unsafe)]
        // SAFETY: the entry points check their pointers, and the trials pass only their own.
        let status: zx_status_t = unsafe { $call };
        status
    }};
}

/// Makes a call that must succeed.
macro_rules! ok {
    ($call:expr) => {
        assert_eq!($crate::trials::calls::status!($call), ZX_OK, "{}", stringify!($call))
    };
}

/// Makes a call that must succeed, and gives what it wrote to a last argument.
macro_rules! out {
    ($function:ident($($argument:expr),*)) => {{
        let mut result = Default::default();
        $crate::trials::calls::ok!($function($($argument,)* &mut result));
        result
    }};
}

/// Like [`out`], for two arguments.
macro_rules! outs {
    ($function:ident($($argument:expr),*)) => {{
        let mut first = Default::default();
        let second = $crate::trials::calls::out!($function($($argument,)* &mut first));
        (first, second)
    }};
}

pub(super) use {ok, out, outs, status};

pub fn answer<T>(status: zx_status_t, value: T) -> Answer<T> {
    if status == ZX_OK { Ok(value) } else { Err(status) }
}

pub fn event() -> zx_handle_t {
    out!(zx_event_create(0))
}

pub fn channel() -> (zx_handle_t, zx_handle_t) {
    outs!(zx_channel_create(0))
}

pub fn port() -> zx_handle_t {
    out!(zx_port_create(0))
}

pub fn duplicate(handle: zx_handle_t) -> zx_handle_t {
    out!(zx_handle_duplicate(handle, ZX_RIGHT_SAME_RIGHTS))
}

pub fn close(handle: zx_handle_t) {
    ok!(zx_handle_close(handle));
}

pub fn raise(handle: zx_handle_t, signals: zx_signals_t) {
    ok!(zx_object_signal(handle, 0, signals));
}

/// The status of a wait, and the signals that it saw.
pub fn wait_one(
    handle: zx_handle_t,
    signals: zx_signals_t,
    deadline: zx_time_t,
) -> (zx_status_t, zx_signals_t) {
    let mut observed = 0;
    (status!(zx_object_wait_one(handle, signals, deadline, &mut observed)), observed)
}

pub fn write(channel: zx_handle_t, bytes: &[u8], handles: &[zx_handle_t]) -> zx_status_t {
    let (size, count) = (bytes.len() as u32, handles.len() as u32);
    status!(zx_channel_write(channel, 0, bytes.as_ptr().cast(), size, handles.as_ptr(), count))
}

pub fn send(channel: zx_handle_t, bytes: &[u8], handles: &[zx_handle_t]) {
    assert_eq!(write(channel, bytes, handles), ZX_OK);
}

/// Runs a call that fills in a message of the largest size, and keeps the part that it filled.
fn receive(
    call: impl FnOnce(zx_channel_call_args_t, &mut u32, &mut u32) -> zx_status_t,
) -> Answer<Message> {
    let mut bytes = Vec::<u8>::with_capacity(ZX_CHANNEL_MAX_MSG_BYTES as usize);
    let mut handles = vec![ZX_HANDLE_INVALID; ZX_CHANNEL_MAX_MSG_HANDLES as usize];
    let room = zx_channel_call_args_t {
        wr_bytes: null(),
        wr_handles: null(),
        rd_bytes: bytes.as_mut_ptr().cast(),
        rd_handles: handles.as_mut_ptr(),
        wr_num_bytes: 0,
        wr_num_handles: 0,
        rd_num_bytes: ZX_CHANNEL_MAX_MSG_BYTES,
        rd_num_handles: ZX_CHANNEL_MAX_MSG_HANDLES,
    };
    let (mut size, mut count) = (0, 0);
    answer(call(room, &mut size, &mut count), ())?;
    // SAFETY: the call has written that many bytes.
    unsafe { bytes.set_len(size as usize) };
    handles.truncate(count as usize);
    Ok((bytes, handles))
}

pub fn read(channel: zx_handle_t) -> Answer<Message> {
    receive(|room, size, count| {
        let (bytes, handles, most) = (room.rd_bytes, room.rd_handles, room.rd_num_handles);
        status!(zx_channel_read(channel, 0, bytes, handles, room.rd_num_bytes, most, size, count))
    })
}

pub fn call(channel: zx_handle_t, request: &[u8], deadline: zx_time_t) -> Answer<Message> {
    receive(|room, size, count| {
        let (wr_bytes, wr_num_bytes) = (request.as_ptr().cast(), request.len() as u32);
        let args = zx_channel_call_args_t { wr_bytes, wr_num_bytes, ..room };
        status!(zx_channel_call(channel, 0, deadline, &args, size, count))
    })
}

pub fn queue(port: zx_handle_t, key: u64) {
    ok!(zx_port_queue(port, [key, 0, 0, 0, 0, 0].as_ptr().cast()));
}

/// The key of a port's next packet.
pub fn next_key(port: zx_handle_t, deadline: zx_time_t) -> Answer<u64> {
    let mut packet = [0u64; 6];
    answer(status!(zx_port_wait(port, deadline, packet.as_mut_ptr().cast())), packet[0])
}

/// The record that a topic has for an object.
pub fn info<T: Default>(handle: zx_handle_t, topic: u32) -> T {
    let mut record = T::default();
    let room = (&raw mut record).cast();
    ok!(zx_object_get_info(handle, topic, room, size_of::<T>(), null_mut(), null_mut()));
    record
}
