//! The bytes of a file that lives in memory.

use std::ops::Range;

use crate::prelude::*;

/// Up to this size, messages are as fast as setting up a stream.
pub const SMALL_FILE: u64 = 2 * fio::MAX_TRANSFER_SIZE;

pub const PAGE_SIZE: u64 = 4096;

/// A file costs a VMO, and so a handle, only once it is large or has been mapped.
pub enum Buffer {
    Small(Vec<u8>),
    /// The file's size is the VMO's stream size.
    Mappable(zx::Vmo),
}

impl Buffer {
    pub fn size(&self) -> Result<u64> {
        match self {
            Self::Small(bytes) => Ok(bytes.len() as u64),
            Self::Mappable(vmo) => vmo.get_stream_size(),
        }
    }

    pub fn storage_size(&self) -> Result<u64> {
        match self {
            Self::Small(bytes) => Ok((bytes.len() as u64).next_multiple_of(PAGE_SIZE)),
            Self::Mappable(vmo) => Ok(vmo.info()?.committed_bytes),
        }
    }

    pub fn read_at(&self, offset: u64, count: usize) -> Result<Vec<u8>> {
        let size = self.size()?;
        let (start, end) = (offset.min(size), (offset + count as u64).min(size));
        match self {
            Self::Small(bytes) => Ok(bytes[start as usize..end as usize].to_vec()),
            Self::Mappable(vmo) => vmo.read_to_vec(start, end - start),
        }
    }

    pub fn write_at(&mut self, offset: u64, data: &[u8]) -> Result<()> {
        let end = offset + data.len() as u64;
        if end > self.size()? {
            self.resize(end)?;
        }
        match self {
            Self::Small(bytes) => bytes[offset as usize..end as usize].copy_from_slice(data),
            Self::Mappable(vmo) => vmo.write(data, offset)?,
        }
        Ok(())
    }

    pub fn resize(&mut self, size: u64) -> Result<()> {
        match self {
            Self::Small(bytes) if size <= SMALL_FILE => {
                bytes.resize(size as usize, 0);
                bytes.shrink_to(2 * bytes.len());
                Ok(())
            }
            _ => self.make_mappable()?.set_size(size).map_err(|status| match status {
                Status::OUT_OF_RANGE => Status::FILE_BIG,
                other => other,
            }),
        }
    }

    /// Clears as much of `range` as lies in the file.
    pub fn zero(&mut self, range: Range<u64>) -> Result<()> {
        let size = self.size()?;
        let (start, end) = (range.start.min(size), range.end.min(size));
        match self {
            Self::Mappable(vmo) if start < end => {
                vmo.op_range(zx::VmoOp::ZERO, start, end - start)?
            }
            Self::Mappable(_) => {}
            Self::Small(bytes) => bytes[start as usize..end as usize].fill(0),
        }
        Ok(())
    }

    pub fn vmo(&mut self) -> Result<zx::Vmo> {
        self.make_mappable()?.duplicate_handle(zx::Rights::SAME_RIGHTS)
    }

    pub fn vmo_for_stream(&mut self) -> Option<zx::Vmo> {
        (self.size().ok()? > SMALL_FILE).then(|| self.vmo().ok())?
    }

    fn make_mappable(&mut self) -> Result<&zx::Vmo> {
        match self {
            Self::Mappable(vmo) => Ok(vmo),
            Self::Small(bytes) => {
                let vmo = zx::Vmo::create_with_opts(zx::VmoOptions::RESIZABLE, bytes.len() as u64)?;
                vmo.write(bytes, 0)?;
                *self = Self::Mappable(vmo);
                self.make_mappable()
            }
        }
    }
}
