//! Walks a received message, checking everything that it reads.

use std::vec::Drain;

use zx::{HandleInfo, ObjectType, Rights};

use super::{ALIGNMENT, At, ENVELOPE_SIZE, INLINE_FLAG, INLINE_LIMIT, PRESENT, Wire};
use crate::error::{Error, Result, require};

/// An object's bytes are claimed before anything is allocated for it, so that a message cannot
/// cost more memory than its size warrants. Dropping the decoder closes the handles not yet taken.
pub struct Decoder<'a> {
    bytes: &'a [u8],
    /// Where the next out-of-line object starts.
    claimed: usize,
    handles: Drain<'a, HandleInfo>,
}

/// What an envelope says that it holds.
#[derive(Clone, Copy, PartialEq)]
struct Contents {
    /// Zero for a value that lies in the envelope.
    bytes: usize,
    handles: usize,
}

impl<'a> Decoder<'a> {
    /// Starts at a primary object of `size` bytes.
    pub(super) fn new(
        bytes: &'a [u8],
        handles: Drain<'a, HandleInfo>,
        size: usize,
    ) -> Result<(Self, At)> {
        let mut this = Self { bytes, claimed: 0, handles };
        let offset = this.claim(size)?;
        Ok((this, At { offset, depth: 0 }))
    }

    pub(super) fn finish(self) -> Result<()> {
        require(self.claimed == self.bytes.len(), Error::ExtraBytes)?;
        require(self.handles.len() == 0, Error::ExtraHandles)
    }

    /// Takes the next object, and returns its offset.
    fn claim(&mut self, size: usize) -> Result<usize> {
        let (offset, padded) = (self.claimed, size.next_multiple_of(ALIGNMENT));
        require(padded <= self.bytes.len() - offset, Error::TooFewBytes)?;
        self.claimed += padded;
        self.padding(At { offset: offset + size, depth: 0 }, padded - size).map(|()| offset)
    }

    pub(super) fn slice(&self, at: At, length: usize) -> &'a [u8] {
        &self.bytes[at.offset..][..length]
    }

    pub(super) fn read<const N: usize>(&self, at: At) -> [u8; N] {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.slice(at, N));
        bytes
    }

    pub(super) fn is_zero(&self, at: At, length: usize) -> bool {
        self.slice(at, length).iter().all(|byte| *byte == 0)
    }

    pub fn padding(&self, at: At, length: usize) -> Result<()> {
        require(self.is_zero(at, length), Error::NonZeroPadding)
    }

    /// Follows the pointer at `at`, which must be present, to an object of `size` bytes.
    pub(super) fn pointer(&mut self, at: At, size: usize) -> Result<At> {
        match u64::from_le_bytes(self.read(at)) {
            PRESENT => at.descend(self.claim(size)?),
            0 => Err(Error::Absent),
            _ => Err(Error::InvalidPresence),
        }
    }

    /// The first element and the count of a vector whose elements take `size` bytes.
    pub(super) fn vector(&mut self, at: At, bound: u32, size: usize) -> Result<(At, usize)> {
        let count = u64::from_le_bytes(self.read(at));
        require(count <= bound.into(), Error::TooLong)?;
        Ok((self.pointer(at.plus(8), count as usize * size)?, count as usize))
    }

    /// Takes the next handle, with its rights cut down to `rights`.
    pub(super) fn handle(
        &mut self,
        at: At,
        subtype: ObjectType,
        rights: Rights,
    ) -> Result<zx::Handle> {
        match u32::from_le_bytes(self.read(at)) {
            zx::sys::FIDL_HANDLE_PRESENT => {}
            0 => return Err(Error::Absent),
            _ => return Err(Error::InvalidPresence),
        }
        let info = self.handles.next().ok_or(Error::TooFewHandles)?;
        require([ObjectType::NONE, info.object_type].contains(&subtype), Error::WrongHandleType)?;
        if [Rights::SAME_RIGHTS, info.rights].contains(&rights) {
            return Ok(info.handle);
        }
        require(info.rights.contains(rights), Error::MissingHandleRights)?;
        info.handle.replace(rights).map_err(Error::Transport)
    }

    /// Calls `member` with the ordinal and the envelope of each member of a table that is set.
    pub fn table(
        &mut self,
        at: At,
        member: &mut dyn FnMut(&mut Self, usize, At) -> Result<()>,
    ) -> Result<()> {
        let (first, count) = self.vector(at, u32::MAX, ENVELOPE_SIZE)?;
        for ordinal in 1..=count {
            if !self.is_zero(first.slot(ordinal), ENVELOPE_SIZE) {
                member(self, ordinal, first.slot(ordinal))?;
            }
        }
        Ok(())
    }

    /// The ordinal and the envelope of a union.
    pub fn variant(&self, at: At) -> Result<(u64, At)> {
        match u64::from_le_bytes(self.read(at)) {
            0 => Err(Error::Absent),
            ordinal => Ok((ordinal, at.plus(8))),
        }
    }

    pub fn envelope<W: Wire>(&mut self, at: At) -> Result<W::Value> {
        let before = (self.claimed, self.handles.len());
        let inside = self.open_envelope(at, W::SIZE)?;
        let value = W::decode(self, inside)?;
        self.close_envelope(at, before).map(|()| value)
    }

    /// Passes over a member that this side does not know, and closes its handles.
    pub fn skip_envelope(&mut self, at: At) -> Result<()> {
        let Contents { bytes, handles } = self.contents(at)?;
        at.descend(self.claim(bytes)?)?;
        require(self.handles.by_ref().take(handles).count() == handles, Error::TooFewHandles)
    }

    fn contents(&self, at: At) -> Result<Contents> {
        let bytes = u32::from_le_bytes(self.read(at)) as usize;
        let handles = u16::from_le_bytes(self.read(at.plus(4))).into();
        match u16::from_le_bytes(self.read(at.plus(6))) {
            INLINE_FLAG => Ok(Contents { bytes: 0, handles }),
            0 if bytes > 0 && bytes.is_multiple_of(ALIGNMENT) => Ok(Contents { bytes, handles }),
            _ => Err(Error::InvalidEnvelope),
        }
    }

    fn open_envelope(&mut self, at: At, size: usize) -> Result<At> {
        let is_inline = self.contents(at)?.bytes == 0;
        require(is_inline == (size <= INLINE_LIMIT), Error::InvalidEnvelope)?;
        if is_inline {
            self.padding(at.plus(size), INLINE_LIMIT - size)?;
        }
        at.descend(if is_inline { at.offset } else { self.claim(size)? })
    }

    fn close_envelope(&self, at: At, (claimed, handles): (usize, usize)) -> Result<()> {
        let used =
            Contents { bytes: self.claimed - claimed, handles: handles - self.handles.len() };
        require(self.contents(at)? == used, Error::InvalidEnvelope)
    }
}
