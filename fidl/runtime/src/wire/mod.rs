//! Wire format 2.
//!
//! A FIDL type is a Rust type that implements [`Wire`]. A layout stands for itself. Other types
//! have constraints that their Rust values do not show, and so have markers: `string:10` is
//! `Text<10>`, whose value is a `String`.

mod decoder;
mod encoder;
mod markers;
mod scalars;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use markers::{
    Array, Boxed, Empty, Flexible, Handle, Indirect, Nothing, Optional, Outcome, Text, Vector,
};

use crate::error::{Error, Result, require};

const ALIGNMENT: usize = 8;
const PRESENT: u64 = zx::sys::FIDL_ALLOC_PRESENT;
const ENVELOPE_SIZE: usize = 8;
/// A value of up to this size lies in its envelope.
const INLINE_LIMIT: usize = 4;
const INLINE_FLAG: u16 = 1;

/// The ordinals of the union around a response.
pub const SUCCESS: u64 = 1;
pub const FAILURE: u64 = 2;
pub const FRAMEWORK_ERROR: u64 = 3;

/// A FIDL type.
pub trait Wire {
    type Value: 'static;
    /// The size in line.
    const SIZE: usize;

    fn encode(value: Self::Value, encoder: &mut Encoder, at: At) -> Result<()>;

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<Self::Value>;

    /// Decodes `count` values that lie one after another.
    fn decode_all(decoder: &mut Decoder<'_>, at: At, count: usize) -> Result<Vec<Self::Value>> {
        let mut values = Vec::with_capacity(count);
        for index in 0..count {
            values.push(Self::decode(decoder, at.plus(index * Self::SIZE))?);
        }
        Ok(values)
    }
}

/// A type without handles, which can be encoded without being given up.
pub trait Plain: Wire {
    /// How a value is lent: `u32`, `&str`, `Option<&[u8]>`.
    type Ref<'a>;

    fn lend(value: &Self::Value) -> Self::Ref<'_>;

    fn encode_ref(value: Self::Ref<'_>, encoder: &mut Encoder, at: At) -> Result<()>;

    fn encode_lent(value: &Self::Value, encoder: &mut Encoder, at: At) -> Result<()> {
        Self::encode_ref(Self::lend(value), encoder, at)
    }

    /// Encodes `values` one after another.
    fn encode_all(values: &[Self::Value], encoder: &mut Encoder, at: At) -> Result<()> {
        for (index, value) in values.iter().enumerate() {
            Self::encode_lent(value, encoder, at.plus(index * Self::SIZE))?;
        }
        Ok(())
    }
}

/// A place in a message, within an object that has already been reserved or checked.
#[derive(Clone, Copy)]
pub struct At {
    offset: usize,
    /// How many out-of-line objects lead here.
    depth: u32,
}

impl At {
    pub fn plus(self, bytes: usize) -> At {
        At { offset: self.offset + bytes, ..self }
    }

    /// The envelope of a table's member, given the place of the first envelope.
    pub fn slot(self, ordinal: usize) -> At {
        self.plus((ordinal - 1) * ENVELOPE_SIZE)
    }

    /// The start of an object that this place points to.
    fn descend(self, offset: usize) -> Result<At> {
        require(self.depth < zx::sys::FIDL_MAX_DEPTH, Error::TooDeep)?;
        Ok(At { offset, depth: self.depth + 1 })
    }
}

/// Encodes a value by itself, without a message's header.
pub fn encode<W: Wire>(value: W::Value) -> Result<(Vec<u8>, Vec<zx::HandleDisposition<'static>>)> {
    let (mut encoder, at) = Encoder::new(&[], W::SIZE);
    W::encode(value, &mut encoder, at)?;
    Ok(encoder.finish())
}

/// Decodes a value that fills `bytes` and uses all of `handles`, which are closed on failure.
pub fn decode<W: Wire>(bytes: &[u8], handles: &mut Vec<zx::HandleInfo>) -> Result<W::Value> {
    let (mut decoder, at) = Decoder::new(bytes, handles.drain(..), W::SIZE)?;
    let value = W::decode(&mut decoder, at)?;
    decoder.finish().map(|()| value)
}
