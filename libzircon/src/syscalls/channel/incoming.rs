//! Giving a message to the program.

use crate::host::arch;
use crate::object::channel::Message;
use crate::syscalls::prelude::*;

/// The program's buffers for a message.
pub struct Incoming<R> {
    pub bytes: BytesOut,
    pub num_bytes: u32,
    pub handles: UserOut<R>,
    pub num_handles: u32,
}

/// How the program is told of a handle that it has received.
pub trait Receipt: Copy {
    fn new(value: zx_handle_t, handle: Handle) -> Self;
}

impl Receipt for zx_handle_t {
    fn new(value: zx_handle_t, _: Handle) -> Self {
        value
    }
}

impl Receipt for zx_handle_info_t {
    fn new(value: zx_handle_t, handle: Handle) -> Self {
        Self {
            handle: value,
            r#type: handle.object.object_type(),
            rights: handle.rights.bits(),
            unused: 0,
        }
    }
}

impl<R: Receipt> Incoming<R> {
    #[inline]
    pub fn check_fits(&self, message: &Message) -> Result<()> {
        let fits = message.bytes().len() <= self.num_bytes as usize
            && message.handles().len() <= self.num_handles as usize;
        require(fits, Status::BUFFER_TOO_SMALL)
    }

    /// Copies out a message that fits, installs its handles, and frees it.
    #[inline(always)]
    pub fn unpack(&self, tx: &Txn, message: &Message) -> Result<()> {
        // The block is likely to hold this thread's next message.
        arch::prefetch_for_write(message.bytes().as_ptr_range().end.wrapping_sub(1));
        self.bytes.cast().write_from(message.bytes())?;
        for (index, enclosure) in message.handles().enumerate() {
            let handle = enclosure.open(tx)?;
            let value = Process::current(tx).add_handle(tx, handle)?;
            self.handles.skip(index).write(R::new(value, handle))?;
        }
        tx.free(message);
        Ok(())
    }
}
