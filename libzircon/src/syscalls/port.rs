//! `zx_port_*`.

use super::prelude::*;
use crate::object::port::{Port, RawPacket};
use crate::object::wait::{self, Attempt};

#[syscall]
fn port_create(options: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    require(options & !ZX_PORT_BIND_TO_INTERRUPT == 0, Status::INVALID_ARGS)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_PORT)?;
        Port::create(tx, options != 0)?.install(tx, out)
    })
}

#[syscall]
fn port_queue(handle: zx_handle_t, packet: UserIn<zx_port_packet_t>) -> Result<()> {
    transact(|tx| get::<Port>(tx, handle, Rights::WRITE)?.queue_user(tx, packet.cast().read()?))
}

#[syscall]
fn port_wait(
    handle: zx_handle_t,
    deadline: zx_instant_mono_t,
    out: UserOut<zx_port_packet_t>,
) -> Result<()> {
    const STATE: zx_thread_state_t = ZX_THREAD_STATE_BLOCKED_PORT;
    let out = out.cast::<RawPacket>();
    let begin = |tx: &Txn| {
        Ok(match get::<Port>(tx, handle, Rights::READ)?.receive(tx)? {
            Attempt::Ready(packet) => Attempt::Ready(out.write(packet)?),
            Attempt::Blocked(waiter) => Attempt::Blocked(waiter),
        })
    };
    match wait::block(STATE, deadline, begin, |_, waiter| out.write(Port::received(waiter)?)) {
        // Closing a port does not wake its receivers. Nothing can reach them any more, though.
        Err(Status::CANCELED) => wait::sleep(STATE, deadline).and(Err(Status::TIMED_OUT)),
        other => other,
    }
}

#[syscall]
fn port_cancel(handle: zx_handle_t, source: zx_handle_t, key: u64) -> Result<()> {
    transact(|tx| {
        let port = get::<Port>(tx, handle, Rights::WRITE)?;
        let source = get_any(tx, source, Rights::WAIT)?;
        source.object.check_waitable()?;
        port.cancel(tx, source, key)
    })
}

#[syscall]
fn port_cancel_key(handle: zx_handle_t, options: u32, key: u64) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| get::<Port>(tx, handle, Rights::WRITE)?.cancel_key(tx, key))
}
