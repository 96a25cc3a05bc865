//! Reading a directory, an entry at a time.

use std::collections::VecDeque;
use std::sync::MutexGuard;

pub use crate::object::Entry;
use crate::prelude::*;

#[derive(Default)]
pub struct Listing {
    fetched: VecDeque<Entry>,
    /// How many entries have been given out.
    position: u64,
    has_begun: bool,
}

/// A directory's listing, held by one thread.
pub struct Reader<'a> {
    io: &'a Io,
    listing: MutexGuard<'a, Listing>,
}

impl<'a> Reader<'a> {
    pub fn of(io: &'a Io) -> Result<Self> {
        require(io.is_directory(), Errno::NOTDIR)?;
        io.refuse(libc::O_WRONLY)?;
        Ok(Self { io, listing: io.listing.lock().or(fail(Errno::IO))? })
    }

    pub fn position(&self) -> u64 {
        self.listing.position
    }

    pub fn seek(&mut self, position: u64) -> Result<()> {
        if position == 0 || position < self.position() {
            *self.listing = Listing::default();
        }
        while self.position() < position && self.next()?.is_some() {}
        Ok(())
    }

    pub fn next(&mut self) -> Result<Option<Entry>> {
        self.peek()?;
        let entry = self.listing.fetched.pop_front();
        self.listing.position += u64::from(entry.is_some());
        Ok(entry)
    }

    pub fn peek(&mut self) -> Result<Option<&Entry>> {
        while self.listing.fetched.is_empty() && self.fetch()? {}
        Ok(self.listing.fetched.front())
    }

    /// Returns whether there may be more.
    fn fetch(&mut self) -> Result<bool> {
        let is_first = !self.listing.has_begun;
        let Some(remote) = self.io.remote() else {
            if is_first {
                self.listing.fetched.extend(self.io.object().entries());
            }
            self.listing.has_begun = true;
            return Ok(false);
        };
        let directory = remote.as_directory()?;
        if is_first {
            zx::ok(directory.rewind()?.into_raw())?;
        }
        let (status, packed) = directory.read_dirents(fio::MAX_BUF)?;
        zx::ok(status.into_raw())?;
        self.listing.has_begun = true;
        let mut rest = &packed[..];
        while !rest.is_empty() {
            let entry = unpack(&mut rest).ok_or(Status::IO)?;
            let parent = (entry.name == b"." && self.io.volume().lists_parent)
                .then(|| Entry::directory(b".."));
            self.listing
                .fetched
                .extend([entry].into_iter().filter(|entry| entry.name != b"..").chain(parent));
        }
        Ok(!packed.is_empty())
    }
}

/// An entry is its inode, the length of its name, its type, and the name.
fn unpack(packed: &mut &[u8]) -> Option<Entry> {
    let (inode, rest) = packed.split_first_chunk()?;
    let (&[length, kind], rest) = rest.split_first_chunk()?;
    let name;
    (name, *packed) = rest.split_at_checked(length.into())?;
    // fuchsia.io numbers its types as Linux does, and has services besides.
    let kind = if kind <= libc::DT_SOCK { kind } else { libc::DT_UNKNOWN };
    Some(Entry { inode: u64::from_le_bytes(*inode), kind, name: name.to_vec() })
}
