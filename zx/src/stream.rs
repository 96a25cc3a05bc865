//! Streams: a VMO's content, read and written as a file is.

use std::io::SeekFrom;

use crate::*;

object_type! {
    /// A position in a VMO.
    Stream
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct StreamOptions: u32 {
        const MODE_READ = sys::ZX_STREAM_MODE_READ;
        const MODE_WRITE = sys::ZX_STREAM_MODE_WRITE;
        const MODE_APPEND = sys::ZX_STREAM_MODE_APPEND;
    }

    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct StreamWriteOptions: u32 {
        const APPEND = sys::ZX_STREAM_APPEND;
    }
}

pub type StreamInfo = sys::zx_info_stream_t;

fn destination(bytes: &mut [u8]) -> sys::zx_iovec_t {
    sys::zx_iovec_t { buffer: bytes.as_mut_ptr().cast(), capacity: bytes.len() }
}

fn source(bytes: &[u8]) -> sys::zx_iovec_t {
    sys::zx_iovec_t { buffer: bytes.as_ptr().cast_mut().cast(), capacity: bytes.len() }
}

impl Stream {
    pub fn create(options: StreamOptions, vmo: &Vmo, offset: u64) -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe {
            sys::zx_stream_create(options.bits(), vmo.raw_handle(), offset, out)
        })
    }

    pub fn read(&self, buffer: &mut [u8]) -> Result<usize, Status> {
        let mut vector = destination(buffer);
        // SAFETY: the one buffer is writable.
        output(|actual| unsafe {
            sys::zx_stream_readv(self.raw_handle(), 0, &mut vector, 1, actual)
        })
    }

    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<usize, Status> {
        let mut vector = destination(buffer);
        // SAFETY: the one buffer is writable.
        output(|actual| unsafe {
            sys::zx_stream_readv_at(self.raw_handle(), 0, offset, &mut vector, 1, actual)
        })
    }

    pub fn write(&self, options: StreamWriteOptions, buffer: &[u8]) -> Result<usize, Status> {
        // SAFETY: the one buffer is readable.
        output(|actual| unsafe {
            sys::zx_stream_writev(self.raw_handle(), options.bits(), &source(buffer), 1, actual)
        })
    }

    pub fn write_at(&self, offset: u64, buffer: &[u8]) -> Result<usize, Status> {
        // SAFETY: the one buffer is readable.
        output(|actual| unsafe {
            sys::zx_stream_writev_at(self.raw_handle(), 0, offset, &source(buffer), 1, actual)
        })
    }

    /// Moves the position, and returns its distance from the start.
    pub fn seek(&self, to: SeekFrom) -> Result<u64, Status> {
        let (origin, offset) = match to {
            SeekFrom::Start(offset) => (
                sys::ZX_STREAM_SEEK_ORIGIN_START,
                offset.try_into().map_err(|_| Status::OUT_OF_RANGE)?,
            ),
            SeekFrom::Current(offset) => (sys::ZX_STREAM_SEEK_ORIGIN_CURRENT, offset),
            SeekFrom::End(offset) => (sys::ZX_STREAM_SEEK_ORIGIN_END, offset),
        };
        // SAFETY: `position` is writable.
        output(|position| unsafe {
            sys::zx_stream_seek(self.raw_handle(), origin, offset, position)
        })
    }

    pub fn get_mode_append(&self) -> Result<u8, Status> {
        get_property(self.raw_handle(), sys::ZX_PROP_STREAM_MODE_APPEND)
    }

    pub fn set_mode_append(&self, append: &u8) -> Result<(), Status> {
        set_property(self.raw_handle(), sys::ZX_PROP_STREAM_MODE_APPEND, append)
    }

    pub fn info(&self) -> Result<StreamInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_STREAM)
    }
}
