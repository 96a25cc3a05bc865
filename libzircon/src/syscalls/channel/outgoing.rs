//! Making a message from what the program passed.

use std::cell::Cell;

use crate::object::channel::{Channel, Enclosure, Message};
use crate::object::handle::reduce_rights;
use crate::object::handle_table::Held;
use crate::syscalls::handle::consume;
use crate::syscalls::prelude::*;

/// The program's description of a message.
pub struct Outgoing<O> {
    pub options: u32,
    pub bytes: BytesIn,
    /// Or the number of iovecs.
    pub num_bytes: u32,
    pub handles: O,
    pub num_handles: u32,
}

/// An array of handles to send, plain or with dispositions.
pub trait Offer: Copy {
    fn disposition(self, index: usize) -> Result<zx_handle_disposition_t>;

    /// Tells the program why one of them could not be sent, if there is a place to.
    fn report(self, _index: usize, _disposition: zx_handle_disposition_t) -> Result<()> {
        Ok(())
    }
}

impl Offer for UserIn<zx_handle_t> {
    fn disposition(self, index: usize) -> Result<zx_handle_disposition_t> {
        Ok(zx_handle_disposition_t {
            operation: ZX_HANDLE_OP_MOVE,
            handle: self.skip(index).read()?,
            r#type: ZX_OBJ_TYPE_NONE,
            rights: ZX_RIGHT_SAME_RIGHTS,
            result: ZX_OK,
        })
    }
}

impl Offer for UserOut<zx_handle_disposition_t> {
    fn disposition(self, index: usize) -> Result<zx_handle_disposition_t> {
        self.skip(index).input().read()
    }

    fn report(self, index: usize, disposition: zx_handle_disposition_t) -> Result<()> {
        self.skip(index).write(disposition)
    }
}

impl<O: Offer> Outgoing<O> {
    #[inline]
    pub fn check_options(&self) -> Result<()> {
        require(self.options & !ZX_CHANNEL_WRITE_USE_IOVEC == 0, Status::INVALID_ARGS)
    }

    #[inline(always)]
    pub fn pack_bytes(&self, tx: &Txn) -> Result<&'static Message> {
        if self.options & ZX_CHANNEL_WRITE_USE_IOVEC != 0 {
            return self.gather(tx);
        }
        let message = Message::create(tx, self.num_bytes as usize, self.num_handles as usize)?;
        self.bytes.cast().read_into(message.bytes()).map(|()| message)
    }

    /// Moves the handles into `message`. Each is tried, and the first failure is the result.
    #[inline]
    pub fn pack_handles(&self, tx: &Txn, message: &Message, carrier: &Channel) -> Result<()> {
        let mut result = Ok(());
        for index in 0..self.num_handles as usize {
            let disposition = self.handles.disposition(index)?;
            match take(tx, disposition, carrier) {
                Ok(handle) => message.set_handle(index, handle),
                Err(Status::INTERNAL_INTR_RETRY) => return Err(Status::INTERNAL_INTR_RETRY),
                Err(status) => {
                    self.handles.report(
                        index,
                        zx_handle_disposition_t { result: status.into_raw(), ..disposition },
                    )?;
                    result = result.and(Err(status));
                }
            }
        }
        result
    }

    /// Closes the handles that a failed write would have moved: the program has lost them either way.
    #[cold]
    pub fn consume_handles(&self) {
        let dispositions =
            (0..self.num_handles as usize).map_while(|index| self.handles.disposition(index).ok());
        dispositions
            .filter(|offered| offered.operation != ZX_HANDLE_OP_DUPLICATE)
            .for_each(|offered| consume(offered.handle));
    }

    fn gather(&self, tx: &Txn) -> Result<&'static Message> {
        require(self.num_bytes <= ZX_CHANNEL_MAX_MSG_IOVECS, Status::OUT_OF_RANGE)?;
        let iovecs = self.bytes.cast::<zx_channel_iovec_t>();
        let iovecs = (0..self.num_bytes as usize).map(|index| {
            let iovec = iovecs.skip(index).read()?;
            require(iovec.reserved == 0, Status::INVALID_ARGS).map(|()| iovec)
        });
        let total =
            iovecs.clone().map(|iovec| Ok(iovec?.capacity as usize)).sum::<Result<usize>>()?;
        let message = Message::create(tx, total, self.num_handles as usize)?;

        // Another thread could have changed the iovecs since they were summed.
        let mut rest: &[Cell<u8>] = message.bytes();
        for iovec in iovecs {
            let iovec = iovec?;
            let part = rest.split_off(..iovec.capacity as usize).ok_or(Status::INVALID_ARGS)?;
            BytesIn::from(iovec.buffer).cast().read_into(part)?;
        }
        require(rest.is_empty(), Status::INVALID_ARGS).map(|()| message)
    }
}

fn take(tx: &Txn, disposition: zx_handle_disposition_t, carrier: &Channel) -> Result<Enclosure> {
    let held = get_any(tx, disposition.handle, Rights::NONE)?;
    if disposition.operation == ZX_HANDLE_OP_DUPLICATE {
        let rights = rights_to_send(held, disposition, carrier)?;
        return Ok(Handle::new(tx, held.require(Rights::DUPLICATE)?.object, rights)?.into());
    }
    let rights = require(disposition.operation == ZX_HANDLE_OP_MOVE, Status::INVALID_ARGS)
        .and_then(|()| rights_to_send(held, disposition, carrier));
    if rights == Ok(held.rights) {
        let handle = Process::current(tx).detach_handle(tx, held)?;
        return Ok(Enclosure { handle, origin: Some(held.id) });
    }
    // With fewer rights it is a new handle. If it is refused, the rest of the list finds it gone.
    let old = Process::current(tx).remove_handle(tx, held)?;
    Ok(Handle { rights: rights?, ..old }.into())
}

#[inline]
fn rights_to_send(held: Held, asked: zx_handle_disposition_t, carrier: &Channel) -> Result<Rights> {
    held.require(Rights::TRANSFER)?;
    // An end cannot travel through itself.
    require(held.object.koid() != carrier.koid(), Status::NOT_SUPPORTED)?;
    require(
        [ZX_OBJ_TYPE_NONE, held.object.object_type()].contains(&asked.r#type),
        Status::WRONG_TYPE,
    )?;
    reduce_rights(held.rights, Rights::from_bits_retain(asked.rights))
}
