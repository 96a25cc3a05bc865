//! Builds the bytes and handles of a message.

use zx::{HandleDisposition, HandleOp, ObjectType, Rights, Status};

use super::{ALIGNMENT, At, ENVELOPE_SIZE, INLINE_FLAG, INLINE_LIMIT, PRESENT, Plain, Wire};
use crate::error::{Error, Result, require};

/// Objects are reserved full of zeros, so padding and absent values need no writing.
pub struct Encoder {
    bytes: Vec<u8>,
    handles: Vec<HandleDisposition<'static>>,
}

impl Encoder {
    /// Starts with `header`, followed by a primary object of `size` bytes.
    pub(crate) fn new(header: &[u8], size: usize) -> (Self, At) {
        /// Enough for most messages to take one allocation.
        const USUAL_SIZE: usize = 256;
        let mut this = Self { bytes: Vec::with_capacity(USUAL_SIZE), handles: Vec::new() };
        this.bytes.extend_from_slice(header);
        let offset = this.grow(size);
        (this, At { offset, depth: 0 })
    }

    pub(crate) fn finish(self) -> (Vec<u8>, Vec<HandleDisposition<'static>>) {
        (self.bytes, self.handles)
    }

    fn grow(&mut self, size: usize) -> usize {
        let offset = self.bytes.len();
        self.bytes.resize(offset + size.next_multiple_of(ALIGNMENT), 0);
        offset
    }

    pub(super) fn write(&mut self, at: At, bytes: &[u8]) {
        self.bytes[at.offset..][..bytes.len()].copy_from_slice(bytes);
    }

    /// Writes a pointer at `at`, and reserves the object that it points to.
    pub(super) fn pointer(&mut self, at: At, size: usize) -> Result<At> {
        self.write(at, &PRESENT.to_le_bytes());
        at.descend(self.grow(size))
    }

    /// Writes the header of a vector, and reserves its `count` elements of `size` bytes.
    pub(super) fn vector(&mut self, at: At, count: usize, bound: u32, size: usize) -> Result<At> {
        require(count <= bound as usize, Error::TooLong)?;
        self.write(at, &(count as u64).to_le_bytes());
        self.pointer(at.plus(8), count * size)
    }

    pub(super) fn handle(
        &mut self,
        at: At,
        handle: zx::Handle,
        subtype: ObjectType,
        rights: Rights,
    ) -> Result<()> {
        require(!handle.is_invalid(), Error::Absent)?;
        self.write(at, &zx::sys::FIDL_HANDLE_PRESENT.to_le_bytes());
        self.handles.push(HandleDisposition::new(
            HandleOp::Move(handle),
            subtype,
            rights,
            Status::OK,
        ));
        Ok(())
    }

    /// Starts a table, given each member's ordinal in ascending order and whether it is set.
    /// Returns the place of the first envelope.
    pub fn table(&mut self, at: At, members: &[(usize, bool)]) -> Result<At> {
        let count = members.iter().rfind(|(_, is_set)| *is_set).map_or(0, |(ordinal, _)| *ordinal);
        self.vector(at, count, u32::MAX, ENVELOPE_SIZE)
    }

    /// Fills the envelope of a table's member, if that is set.
    pub fn member<W: Wire>(&mut self, at: At, value: Option<W::Value>) -> Result<()> {
        let Some(value) = value else { return Ok(()) };
        self.envelope(at, W::SIZE, |encoder, at| W::encode(value, encoder, at))
    }

    pub fn member_lent<W: Plain>(&mut self, at: At, value: &Option<W::Value>) -> Result<()> {
        let Some(value) = value else { return Ok(()) };
        self.envelope(at, W::SIZE, |encoder, at| W::encode_lent(value, encoder, at))
    }

    /// Writes a union whose variant takes `size` bytes in line, and is written by `contents`.
    pub fn variant(
        &mut self,
        at: At,
        ordinal: u64,
        size: usize,
        contents: impl FnOnce(&mut Self, At) -> Result<()>,
    ) -> Result<()> {
        self.write(at, &ordinal.to_le_bytes());
        self.envelope(at.plus(8), size, contents)
    }

    fn envelope(
        &mut self,
        at: At,
        size: usize,
        contents: impl FnOnce(&mut Self, At) -> Result<()>,
    ) -> Result<()> {
        let before = (self.bytes.len(), self.handles.len());
        let inside = self.open_envelope(at, size)?;
        contents(self, inside)?;
        self.close_envelope(at, before)
    }

    fn open_envelope(&mut self, at: At, size: usize) -> Result<At> {
        at.descend(if size <= INLINE_LIMIT { at.offset } else { self.grow(size) })
    }

    fn close_envelope(&mut self, at: At, (bytes, handles): (usize, usize)) -> Result<()> {
        let handles = u16::try_from(self.handles.len() - handles).map_err(|_| Error::TooLarge)?;
        self.write(at.plus(4), &handles.to_le_bytes());
        match u32::try_from(self.bytes.len() - bytes).map_err(|_| Error::TooLarge)? {
            0 => self.write(at.plus(6), &INLINE_FLAG.to_le_bytes()),
            bytes => self.write(at, &bytes.to_le_bytes()),
        }
        Ok(())
    }
}
