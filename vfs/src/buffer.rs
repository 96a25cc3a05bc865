//! The bytes of a file that lives in memory.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::prelude::*;

/// Up to this size, messages are as fast as setting up a stream.
pub const SMALL_FILE: u64 = 2 * fio::MAX_TRANSFER_SIZE;

pub const PAGE_SIZE: u64 = 4096;

/// A file costs a VMO, and so a handle, only once it is large or has been mapped.
pub enum Buffer {
    Small(Vec<u8>),
    Mappable(Pages),
}

pub struct Pages {
    /// The file's size is its stream size.
    vmo: zx::Vmo,
    /// The numbers of the pages that have been written, until a client gets the VMO. The kernel can
    /// count them too, but in time that grows with the file.
    written: Option<BTreeSet<u64>>,
}

impl Pages {
    fn write(&mut self, offset: u64, data: &[u8]) -> Result<()> {
        self.vmo.write(data, offset)?;
        if let Some(written) = self.written.as_mut().filter(|_| !data.is_empty()) {
            written.extend(offset / PAGE_SIZE..(offset + data.len() as u64).div_ceil(PAGE_SIZE));
        }
        Ok(())
    }

    /// Notes that the pages that lie wholly in `bytes` have been freed.
    fn forget(&mut self, bytes: Range<u64>) {
        let (first, end) = (bytes.start.div_ceil(PAGE_SIZE), bytes.end / PAGE_SIZE);
        let Some(written) = &mut self.written else { return };
        while let Some(&page) = written.range(first..).next().filter(|&&page| page < end) {
            written.remove(&page);
        }
    }

    fn duplicate(&self) -> Result<zx::Vmo> {
        self.vmo.duplicate_handle(zx::Rights::SAME_RIGHTS)
    }
}

impl Buffer {
    pub fn of(vmo: zx::Vmo) -> Self {
        Self::Mappable(Pages { vmo, written: None })
    }

    pub fn size(&self) -> Result<u64> {
        match self {
            Self::Small(bytes) => Ok(bytes.len() as u64),
            Self::Mappable(pages) => pages.vmo.get_stream_size(),
        }
    }

    pub fn storage_size(&self) -> Result<u64> {
        match self {
            Self::Small(bytes) => Ok((bytes.len() as u64).next_multiple_of(PAGE_SIZE)),
            Self::Mappable(Pages { written: Some(all), .. }) => Ok(all.len() as u64 * PAGE_SIZE),
            Self::Mappable(pages) => Ok(pages.vmo.info()?.committed_bytes),
        }
    }

    pub fn read_at(&self, offset: u64, count: usize) -> Result<Vec<u8>> {
        let size = self.size()?;
        let (start, end) = (offset.min(size), (offset + count as u64).min(size));
        match self {
            Self::Small(bytes) => Ok(bytes[start as usize..end as usize].to_vec()),
            Self::Mappable(pages) => pages.vmo.read_to_vec(start, end - start),
        }
    }

    pub fn write_at(&mut self, offset: u64, data: &[u8]) -> Result<()> {
        let end = offset + data.len() as u64;
        if end > self.size()? {
            self.resize(end)?;
        }
        match self {
            Self::Small(bytes) => bytes[offset as usize..end as usize].copy_from_slice(data),
            Self::Mappable(pages) => pages.write(offset, data)?,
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
            _ => {
                let pages = self.make_mappable()?;
                pages.vmo.set_size(size).map_err(|status| match status {
                    Status::OUT_OF_RANGE => Status::FILE_BIG,
                    other => other,
                })?;
                pages.forget(size..u64::MAX);
                Ok(())
            }
        }
    }

    /// Clears as much of `range` as lies in the file.
    pub fn zero(&mut self, range: Range<u64>) -> Result<()> {
        let size = self.size()?;
        let (start, end) = (range.start.min(size), range.end.min(size));
        match self {
            Self::Mappable(pages) if start < end => {
                pages.vmo.op_range(zx::VmoOp::ZERO, start, end - start)?;
                pages.forget(start..end);
            }
            Self::Mappable(_) => {}
            Self::Small(bytes) => bytes[start as usize..end as usize].fill(0),
        }
        Ok(())
    }

    pub fn vmo(&mut self) -> Result<zx::Vmo> {
        let pages = self.make_mappable()?;
        pages.written = None;
        pages.duplicate()
    }

    /// The stream must be only for reading.
    pub fn vmo_for_stream(&mut self) -> Option<zx::Vmo> {
        (self.size().ok()? > SMALL_FILE).then(|| self.make_mappable().ok()?.duplicate().ok())?
    }

    fn make_mappable(&mut self) -> Result<&mut Pages> {
        match self {
            Self::Mappable(pages) => Ok(pages),
            Self::Small(bytes) => {
                let vmo = zx::Vmo::create_with_opts(zx::VmoOptions::RESIZABLE, bytes.len() as u64)?;
                let mut pages = Pages { vmo, written: Some(BTreeSet::new()) };
                pages.write(0, bytes)?;
                *self = Self::Mappable(pages);
                self.make_mappable()
            }
        }
    }
}
