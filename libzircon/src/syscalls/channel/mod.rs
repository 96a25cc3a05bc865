//! `zx_channel_*`.

mod incoming;
mod outgoing;

use incoming::{Incoming, Receipt};
use outgoing::{Offer, Outgoing};

use super::prelude::*;
use crate::object::channel::Channel;
use crate::object::wait::{self, Attempt, Outcome, Waiter};

#[syscall]
pub fn channel_create(
    options: u32,
    out0: UserOut<zx_handle_t>,
    out1: UserOut<zx_handle_t>,
) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_CHANNEL)?;
        let [first, second] = Channel::create(tx)?;
        first.install(tx, out0)?;
        second.install(tx, out1)
    })
}

#[export]
fn zirconia_channel_backlog(channel: zx_handle_t, count: UserOut<u32>) -> Result<()> {
    count.write(transact(|tx| get::<Channel>(tx, channel, Rights::WRITE)?.backlog())?)
}

#[syscall]
fn channel_write(
    handle: zx_handle_t,
    options: u32,
    bytes: BytesIn,
    num_bytes: u32,
    handles: UserIn<zx_handle_t>,
    num_handles: u32,
) -> Result<()> {
    write(handle, Outgoing { options, bytes, num_bytes, handles, num_handles })
}

#[syscall]
fn channel_write_etc(
    handle: zx_handle_t,
    options: u32,
    bytes: BytesIn,
    num_bytes: u32,
    handles: UserOut<zx_handle_disposition_t>,
    num_handles: u32,
) -> Result<()> {
    write(handle, Outgoing { options, bytes, num_bytes, handles, num_handles })
}

#[syscall]
fn channel_read(
    handle: zx_handle_t,
    options: u32,
    bytes: BytesOut,
    handles: UserOut<zx_handle_t>,
    num_bytes: u32,
    num_handles: u32,
    actual_bytes: UserOut<u32>,
    actual_handles: UserOut<u32>,
) -> Result<()> {
    read(
        handle,
        options,
        Incoming { bytes, num_bytes, handles, num_handles },
        [actual_bytes, actual_handles],
    )
}

#[syscall]
fn channel_read_etc(
    handle: zx_handle_t,
    options: u32,
    bytes: BytesOut,
    handles: UserOut<zx_handle_info_t>,
    num_bytes: u32,
    num_handles: u32,
    actual_bytes: UserOut<u32>,
    actual_handles: UserOut<u32>,
) -> Result<()> {
    read(
        handle,
        options,
        Incoming { bytes, num_bytes, handles, num_handles },
        [actual_bytes, actual_handles],
    )
}

/// Splits either kind of call arguments into the request and the room for the reply.
macro_rules! split {
    ($args:expr, $options:expr, $offer:ident) => {{
        let args = $args;
        let request = Outgoing {
            options: $options,
            bytes: args.wr_bytes.into(),
            num_bytes: args.wr_num_bytes,
            handles: $offer::new(args.wr_handles),
            num_handles: args.wr_num_handles,
        };
        let reply = Incoming {
            bytes: args.rd_bytes.into(),
            num_bytes: args.rd_num_bytes,
            handles: UserOut::new(args.rd_handles),
            num_handles: args.rd_num_handles,
        };
        (request, reply)
    }};
}

#[syscall]
pub fn channel_call(
    handle: zx_handle_t,
    options: u32,
    deadline: zx_instant_mono_t,
    args: UserIn<zx_channel_call_args_t>,
    actual_bytes: UserOut<u32>,
    actual_handles: UserOut<u32>,
) -> Result<()> {
    let (request, reply) = split!(args.read()?, options, UserIn);
    call(handle, deadline, request, reply, [actual_bytes, actual_handles])
}

#[syscall]
fn channel_call_etc(
    handle: zx_handle_t,
    options: u32,
    deadline: zx_instant_mono_t,
    args: UserOut<zx_channel_call_etc_args_t>,
    actual_bytes: UserOut<u32>,
    actual_handles: UserOut<u32>,
) -> Result<()> {
    let (request, reply) = split!(args.input().read()?, options, UserOut);
    call(handle, deadline, request, reply, [actual_bytes, actual_handles])
}

#[inline]
fn write(handle: zx_handle_t, message: Outgoing<impl Offer>) -> Result<()> {
    let written = transact(|tx| {
        message.check_options()?;
        let channel = get::<Channel>(tx, handle, Rights::WRITE)?;
        let packed = message.pack_bytes(tx)?;
        message.pack_handles(tx, packed, channel)?;
        channel.write(tx, packed)
    });
    written.inspect_err(|_| message.consume_handles())
}

#[inline]
fn read(
    handle: zx_handle_t,
    options: u32,
    room: Incoming<impl Receipt>,
    actual: [UserOut<u32>; 2],
) -> Result<()> {
    // The inner error is one that must not undo the transaction.
    transact(|tx| {
        let channel = get::<Channel>(tx, handle, Rights::READ)?;
        require(options & !ZX_CHANNEL_READ_MAY_DISCARD == 0, Status::NOT_SUPPORTED)?;
        let message = channel.front()?;
        actual[0].write_unless_null(message.bytes().len() as u32)?;
        actual[1].write_unless_null(message.handles().len() as u32)?;
        let fits = room.check_fits(message);
        fits.or_else(|status| require(options & ZX_CHANNEL_READ_MAY_DISCARD != 0, status))?;
        channel.pop_front(tx)?;
        if fits.is_ok() { room.unpack(tx, message) } else { message.discard(tx) }.map(|()| fits)
    })?
}

#[inline]
fn call(
    handle: zx_handle_t,
    deadline: zx_instant_mono_t,
    request: Outgoing<impl Offer>,
    room: Incoming<impl Receipt>,
    actual: [UserOut<u32>; 2],
) -> Result<()> {
    let send = |tx: &Txn| {
        request.check_options()?;
        let channel = get::<Channel>(tx, handle, Rights::READ | Rights::WRITE)?;
        let packed = request.pack_bytes(tx)?;
        require(packed.txid().is_some(), Status::INVALID_ARGS)?;
        request.pack_handles(tx, packed, channel)?;
        channel.call(tx, packed).map(Attempt::Blocked)
    };
    let mut sent = false;
    let receive = |tx: &Txn, waiter: &Ref<Waiter>| {
        sent = true;
        let reply = match waiter.claim_outcome(tx) {
            Outcome::Reply(reply) => reply.get(),
            Outcome::Status(status) => return Err(status),
            _ => return Err(Status::TIMED_OUT),
        };
        room.check_fits(reply)?;
        actual[0].write(reply.bytes().len() as u32)?;
        actual[1].write(reply.handles().len() as u32)?;
        room.unpack(tx, reply)
    };
    let result = wait::block(ZX_THREAD_STATE_BLOCKED_CHANNEL, deadline, send, receive);
    if !sent {
        request.consume_handles();
    }
    result
}
