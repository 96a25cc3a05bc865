//! The client of `fuchsia.ldsvc.Loader`. FIDL is built on this library, so its two calls are
//! spelled out here.

use std::ffi::CStr;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::syscalls::channel::{channel_call, channel_create};
use crate::syscalls::handle::{consume, zirconia_handle_assign};
use crate::syscalls::prelude::*;
use crate::syscalls::task::handle_or_invalid;
use crate::syscalls::trace::as_syscall;

const LOAD_OBJECT: u64 = 0x48c5_a151_d6df_2853;
const CLONE: u64 = 0x57e6_43a9_ab6e_4c29;
/// No transaction id yet, the second wire format, and the magic number.
const PREFIX: [u8; 8] = [0, 0, 0, 0, 2, 0, 0, 1];

/// No handle has this value.
const UNKNOWN: zx_handle_t = 1;

static SERVICE: AtomicU32 = AtomicU32::new(UNKNOWN);

/// A handle that is closed when it is dropped.
pub struct Owned(pub zx_handle_t);

impl Drop for Owned {
    fn drop(&mut self) {
        consume(self.0);
    }
}

pub fn replace(new: zx_handle_t) -> zx_handle_t {
    current();
    zirconia_handle_assign(new, false);
    SERVICE.swap(new, Ordering::AcqRel)
}

/// A VMO with the library `name`.
pub fn load_object(name: &CStr) -> Result<Owned> {
    let name = name.to_bytes();
    let mut body = [&(name.len() as u64).to_le_bytes(), &[u8::MAX; 8], name].concat();
    body.resize(body.len().next_multiple_of(8), 0);
    let vmo = call(current(), LOAD_OBJECT, &body, &[])?;
    require(vmo.0 != ZX_HANDLE_INVALID, Status::NOT_FOUND).map(|()| vmo)
}

pub fn clone(out: UserOut<zx_handle_t>) -> Result<()> {
    let (service, mut client, mut server) = (current(), ZX_HANDLE_INVALID, ZX_HANDLE_INVALID);
    require(service != ZX_HANDLE_INVALID, Status::UNAVAILABLE)?;
    channel_create(0, UserOut::new(&raw mut client), UserOut::new(&raw mut server))?;
    call(service, CLONE, &u64::from(u32::MAX).to_le_bytes(), &[server])
        .and_then(|_| out.write(client))
        .inspect_err(|_| consume(client))
}

/// At first this is the process's `PA_LDSVC_LOADER`, if it has one.
fn current() -> zx_handle_t {
    if SERVICE.load(Ordering::Acquire) == UNKNOWN {
        // The process's lock makes the taking and the storing one step.
        handle_or_invalid(|tx| {
            let given = Process::current(tx).take_startup_handle(tx, PA_LDSVC_LOADER);
            let given = if given == Err(Status::NOT_FOUND) { ZX_HANDLE_INVALID } else { given? };
            let _ = SERVICE.compare_exchange(UNKNOWN, given, Ordering::AcqRel, Ordering::Acquire);
            Ok(given)
        });
    }
    Some(SERVICE.load(Ordering::Acquire)).filter(|&it| it != UNKNOWN).unwrap_or(ZX_HANDLE_INVALID)
}

/// Both replies are a status, and perhaps a handle.
fn call(service: zx_handle_t, ordinal: u64, body: &[u8], handles: &[zx_handle_t]) -> Result<Owned> {
    require(service != ZX_HANDLE_INVALID, Status::UNAVAILABLE)?;
    let request = [&PREFIX, &ordinal.to_le_bytes(), body].concat();
    let (mut reply, mut received) = ([0u32; 6], Owned(ZX_HANDLE_INVALID));
    let arguments = zx_channel_call_args_t {
        wr_bytes: request.as_ptr().cast(),
        wr_handles: handles.as_ptr(),
        rd_bytes: reply.as_mut_ptr().cast(),
        rd_handles: &raw mut received.0,
        wr_num_bytes: request.len() as u32,
        wr_num_handles: handles.len() as u32,
        rd_num_bytes: size_of_val(&reply) as u32,
        rd_num_handles: 1,
    };
    let (mut size, mut count) = (0, 0);
    let (size_out, count_out) = (UserOut::new(&raw mut size), UserOut::new(&raw mut count));
    let (deadline, arguments) = (ZX_TIME_INFINITE, UserIn::new(&arguments));
    let [given, size_at, count_at] =
        [arguments.address(), size_out.input().address(), count_out.input().address()]
            .map(|address| address as u64);
    let words = [service.into(), 0, deadline as u64, given, size_at, count_at];
    as_syscall("zx_channel_call", words, || {
        channel_call(service, 0, deadline, arguments, size_out, count_out)
    })?;
    let [_, _, low, high, status, _] = reply;
    let is_sound =
        size as usize == size_of_val(&reply) && u64::from(high) << 32 | u64::from(low) == ordinal;
    require(is_sound, Status::IO)?;
    Status::ok(status as zx_status_t).map(|()| received)
}
