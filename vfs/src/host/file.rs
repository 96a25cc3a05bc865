//! The bytes of a host file. Nothing is cached: a write is in the file when it is answered.

use std::io::IoSlice;
use std::ops::Range;
use std::os::fd::AsFd;

use fio::AllocateMode;
use rustix::fs::{self, FallocateFlags};
use rustix::io::{self, ReadWriteFlags};

use super::HostNode;
use super::descriptors::{Descriptor, stat};
use super::errors::IntoStatus;
use crate::buffer::SMALL_FILE;
use crate::prelude::*;

const ALLOCATE_MODES: [(AllocateMode, FallocateFlags); 6] = [
    (AllocateMode::KEEP_SIZE, FallocateFlags::KEEP_SIZE),
    (AllocateMode::UNSHARE_RANGE, FallocateFlags::UNSHARE_RANGE),
    (AllocateMode::PUNCH_HOLE, FallocateFlags::PUNCH_HOLE),
    (AllocateMode::COLLAPSE_RANGE, FallocateFlags::COLLAPSE_RANGE),
    (AllocateMode::ZERO_RANGE, FallocateFlags::ZERO_RANGE),
    (AllocateMode::INSERT_RANGE, FallocateFlags::INSERT_RANGE),
];

/// As an offset for `pwritev2`: the descriptor's own position.
const CURRENT_POSITION: u64 = u64::MAX;

impl File for HostNode {
    fn open(&self, access: Access) -> Result<Rc<dyn Contents>> {
        let descriptor = match (&self.creator, access) {
            (_, Access::None) => self.reference.clone(),
            (Some(creator), _) => creator.clone(),
            _ => self.reference.adopt_opened(self.host.pool.reopen(&*self.fd()?, access)?, access),
        };
        Ok(Rc::new(HostFile {
            node: self.clone(),
            descriptor,
            access,
            streamed: RefCell::default(),
        }))
    }
}

struct HostFile {
    node: HostNode,
    descriptor: Rc<Descriptor>,
    access: Access,
    /// The VMO under the streams, and its place among those that the server allows itself.
    streamed: RefCell<Option<(zx::Vmo, Rc<()>)>>,
}

impl HostFile {
    /// A stream that writes holds the file open for a moment after its connection has closed, and
    /// Linux would refuse to run a program in that moment.
    fn suits_stream(&self) -> bool {
        let Ok(Attributes { size, mode, .. }) = self.node.attributes() else { return false };
        size > SMALL_FILE && !(self.access.writes() && mode & 0o111 != 0)
    }
}

impl Contents for HostFile {
    fn size(&self) -> Result<u64> {
        Ok(stat(self.descriptor.fd()?, b"")?.stx_size)
    }

    fn read_at(&self, offset: u64, count: usize) -> Result<Vec<u8>> {
        let (fd, mut data, mut filled) = (self.descriptor.fd()?, vec![0; count], 0);
        while filled < count {
            match io::pread(&fd, &mut data[filled..], offset + filled as u64).into_status()? {
                0 => break,
                more => filled += more,
            }
        }
        data.truncate(filled);
        Ok(data)
    }

    fn vmo(&self, is_for_writing: bool) -> Result<zx::Vmo> {
        let access = if is_for_writing { Access::ReadWrite } else { Access::Read };
        zx::Vmo::from_host_file(self.node.host.pool.reopen(&*self.node.fd()?, access)?.as_fd())
    }

    fn vmo_for_stream(&self) -> Option<zx::Vmo> {
        let mut streamed = self.streamed.borrow_mut();
        if streamed.is_none() && self.suits_stream() {
            let place = self.node.host.pool.place_for_stream()?;
            *streamed = Some((self.vmo(self.access.writes()).ok()?, place));
        }
        streamed.as_ref()?.0.duplicate_handle(zx::Rights::SAME_RIGHTS).ok()
    }

    fn write_at(&self, offset: u64, data: &[u8]) -> Result<u64> {
        Ok(io::pwrite(self.descriptor.fd()?, data, offset).into_status()? as u64)
    }

    fn append(&self, data: &[u8]) -> Result<Range<u64>> {
        let (fd, data) = (self.descriptor.fd()?, [IoSlice::new(data)]);
        let count =
            io::pwritev2(&fd, &data, CURRENT_POSITION, ReadWriteFlags::APPEND).into_status()?;
        let end = fs::tell(&fd).into_status()?;
        Ok(end.saturating_sub(count as u64)..end)
    }

    fn resize(&self, size: u64) -> Result<()> {
        fs::ftruncate(self.descriptor.fd()?, size).into_status()
    }

    fn allocate(&self, range: Range<u64>, mode: AllocateMode) -> Result<()> {
        let flags = ALLOCATE_MODES.iter().filter(|pair| mode.contains(pair.0)).map(|pair| pair.1);
        fs::fallocate(self.descriptor.fd()?, flags.collect(), range.start, range.end - range.start)
            .into_status()
    }
}
