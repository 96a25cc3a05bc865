//! FIFOs: short queues of elements of one size.

use crate::*;

object_type! {
    /// One end of a FIFO.
    Fifo
}

impl Peered for Fifo {}

impl Fifo {
    pub fn create(elem_count: usize, elem_size: usize) -> Result<(Self, Self), Status> {
        // SAFETY: both pointers are writable.
        created_pair(|first, second| unsafe {
            sys::zx_fifo_create(elem_count, elem_size, 0, first, second)
        })
    }

    /// Writes as many elements as there is room for, and returns how many that was.
    pub fn write(&self, elem_size: usize, bytes: &[u8]) -> Result<usize, Status> {
        let count = whole_elements(bytes, elem_size)?;
        // SAFETY: `bytes` holds `count` elements.
        output(|actual| unsafe {
            sys::zx_fifo_write(self.raw_handle(), elem_size, bytes.as_ptr().cast(), count, actual)
        })
    }

    /// Reads as many elements as there are and `bytes` holds, and returns how many that was.
    pub fn read(&self, elem_size: usize, bytes: &mut [u8]) -> Result<usize, Status> {
        let count = whole_elements(bytes, elem_size)?;
        // SAFETY: `bytes` holds `count` elements.
        output(|actual| unsafe {
            sys::zx_fifo_read(
                self.raw_handle(),
                elem_size,
                bytes.as_mut_ptr().cast(),
                count,
                actual,
            )
        })
    }
}

fn whole_elements(bytes: &[u8], elem_size: usize) -> Result<usize, Status> {
    match bytes.len().checked_rem(elem_size) {
        Some(0) => Ok(bytes.len() / elem_size),
        _ => Err(Status::INVALID_ARGS),
    }
}
