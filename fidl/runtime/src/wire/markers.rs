//! The FIDL types that are not layouts.

use std::marker::PhantomData;

use zx::{HandleBased, ObjectType, Rights};

use super::{At, Decoder, Encoder, FAILURE, FRAMEWORK_ERROR, Plain, SUCCESS, Wire};
use crate::error::{Error, Result};

/// `string:BOUND`.
pub struct Text<const BOUND: u32>;

impl<const BOUND: u32> Wire for Text<BOUND> {
    type Value = String;
    const SIZE: usize = 16;

    fn encode(value: String, encoder: &mut Encoder, at: At) -> Result<()> {
        Self::encode_ref(&value, encoder, at)
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<String> {
        String::from_utf8(Vector::<u8, BOUND>::decode(decoder, at)?).map_err(|_| Error::InvalidUtf8)
    }
}

impl<const BOUND: u32> Plain for Text<BOUND> {
    type Ref<'a> = &'a str;

    fn lend(value: &String) -> &str {
        value
    }

    fn encode_ref(value: &str, encoder: &mut Encoder, at: At) -> Result<()> {
        Vector::<u8, BOUND>::encode_ref(value.as_bytes(), encoder, at)
    }
}

/// `vector<W>:BOUND`.
pub struct Vector<W, const BOUND: u32>(PhantomData<W>);

impl<W: Wire, const BOUND: u32> Wire for Vector<W, BOUND> {
    type Value = Vec<W::Value>;
    const SIZE: usize = 16;

    fn encode(values: Self::Value, encoder: &mut Encoder, at: At) -> Result<()> {
        let first = encoder.vector(at, values.len(), BOUND, W::SIZE)?;
        encode_each::<W>(values, encoder, first)
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<Self::Value> {
        let (first, count) = decoder.vector(at, BOUND, W::SIZE)?;
        W::decode_all(decoder, first, count)
    }
}

impl<W: Plain, const BOUND: u32> Plain for Vector<W, BOUND> {
    type Ref<'a> = &'a [W::Value];

    fn lend(values: &Self::Value) -> Self::Ref<'_> {
        values
    }

    fn encode_ref(values: &[W::Value], encoder: &mut Encoder, at: At) -> Result<()> {
        let first = encoder.vector(at, values.len(), BOUND, W::SIZE)?;
        W::encode_all(values, encoder, first)
    }
}

fn encode_each<W: Wire>(
    values: impl IntoIterator<Item = W::Value>,
    encoder: &mut Encoder,
    first: At,
) -> Result<()> {
    for (index, value) in values.into_iter().enumerate() {
        W::encode(value, encoder, first.plus(index * W::SIZE))?;
    }
    Ok(())
}

/// `array<W, COUNT>`.
pub struct Array<W, const COUNT: usize>(PhantomData<W>);

impl<W: Wire, const COUNT: usize> Wire for Array<W, COUNT> {
    type Value = [W::Value; COUNT];
    const SIZE: usize = W::SIZE * COUNT;

    fn encode(values: Self::Value, encoder: &mut Encoder, at: At) -> Result<()> {
        encode_each::<W>(values, encoder, at)
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<Self::Value> {
        W::decode_all(decoder, at, COUNT)?.try_into().map_err(|_| Error::TooFewBytes)
    }
}

impl<W: Plain, const COUNT: usize> Plain for Array<W, COUNT> {
    type Ref<'a> = &'a Self::Value;

    fn lend(values: &Self::Value) -> Self::Ref<'_> {
        values
    }

    fn encode_ref(values: &Self::Value, encoder: &mut Encoder, at: At) -> Result<()> {
        W::encode_all(values, encoder, at)
    }
}

/// `W:optional`. Whatever the type, an absent value is all zeros.
pub struct Optional<W>(PhantomData<W>);

impl<W: Wire> Wire for Optional<W> {
    type Value = Option<W::Value>;
    const SIZE: usize = W::SIZE;

    fn encode(value: Self::Value, encoder: &mut Encoder, at: At) -> Result<()> {
        value.map_or(Ok(()), |value| W::encode(value, encoder, at))
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<Self::Value> {
        if decoder.is_zero(at, W::SIZE) { Ok(None) } else { W::decode(decoder, at).map(Some) }
    }
}

impl<W: Plain> Plain for Optional<W> {
    type Ref<'a> = Option<W::Ref<'a>>;

    fn lend(value: &Self::Value) -> Self::Ref<'_> {
        value.as_ref().map(W::lend)
    }

    fn encode_ref(value: Self::Ref<'_>, encoder: &mut Encoder, at: At) -> Result<()> {
        value.map_or(Ok(()), |value| W::encode_ref(value, encoder, at))
    }
}

/// A value that Rust keeps in a `Box`, and that on the wire is behind a pointer if `POINTER`.
pub struct Indirect<W, const POINTER: bool = false>(PhantomData<W>);

/// `box<W>`.
pub type Boxed<W> = Optional<Indirect<W, true>>;

impl<W: Wire, const POINTER: bool> Wire for Indirect<W, POINTER> {
    type Value = Box<W::Value>;
    const SIZE: usize = if POINTER { 8 } else { W::SIZE };

    fn encode(value: Self::Value, encoder: &mut Encoder, at: At) -> Result<()> {
        let at = if POINTER { encoder.pointer(at, W::SIZE)? } else { at };
        W::encode(*value, encoder, at)
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<Self::Value> {
        let at = if POINTER { decoder.pointer(at, W::SIZE)? } else { at };
        W::decode(decoder, at).map(Box::new)
    }
}

impl<W: Plain, const POINTER: bool> Plain for Indirect<W, POINTER> {
    type Ref<'a> = W::Ref<'a>;

    fn lend(value: &Self::Value) -> Self::Ref<'_> {
        W::lend(value)
    }

    fn encode_ref(value: Self::Ref<'_>, encoder: &mut Encoder, at: At) -> Result<()> {
        let at = if POINTER { encoder.pointer(at, W::SIZE)? } else { at };
        W::encode_ref(value, encoder, at)
    }
}

/// `zx.Handle:<SUBTYPE, RIGHTS>` or an endpoint, as a `T`.
pub struct Handle<T, const SUBTYPE: u32, const RIGHTS: u32>(PhantomData<T>);

impl<T: HandleBased + 'static, const SUBTYPE: u32, const RIGHTS: u32> Wire
    for Handle<T, SUBTYPE, RIGHTS>
{
    type Value = T;
    const SIZE: usize = 4;

    fn encode(value: T, encoder: &mut Encoder, at: At) -> Result<()> {
        let (subtype, rights) = (ObjectType::from_raw(SUBTYPE), Rights::from_bits_retain(RIGHTS));
        encoder.handle(at, value.into(), subtype, rights)
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<T> {
        let (subtype, rights) = (ObjectType::from_raw(SUBTYPE), Rights::from_bits_retain(RIGHTS));
        decoder.handle(at, subtype, rights).map(T::from)
    }
}

/// A payload without members, which takes `SIZE` zero bytes.
pub struct Zeros<const SIZE: usize>;

/// The body of a message that has none.
pub type Nothing = Zeros<0>;

/// The empty struct that stands for a success without a payload.
pub type Empty = Zeros<1>;

impl<const SIZE: usize> Wire for Zeros<SIZE> {
    type Value = ();
    const SIZE: usize = SIZE;

    fn encode((): (), _: &mut Encoder, _: At) -> Result<()> {
        Ok(())
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<()> {
        decoder.padding(at, SIZE)
    }
}

/// The response of a method with an error.
pub struct Outcome<T, E, const FLEXIBLE: bool>(PhantomData<(T, E)>);

impl<T: Wire, E: Wire, const FLEXIBLE: bool> Wire for Outcome<T, E, FLEXIBLE> {
    type Value = std::result::Result<T::Value, E::Value>;
    const SIZE: usize = 16;

    fn encode(value: Self::Value, encoder: &mut Encoder, at: At) -> Result<()> {
        match value {
            Ok(success) => Flexible::<T>::encode(success, encoder, at),
            Err(error) => {
                encoder.variant(at, FAILURE, E::SIZE, |encoder, at| E::encode(error, encoder, at))
            }
        }
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<Self::Value> {
        match decoder.variant(at)? {
            (FAILURE, envelope) => decoder.envelope::<E>(envelope).map(Err),
            (FRAMEWORK_ERROR, _) if !FLEXIBLE => Err(Error::UnknownVariant),
            _ => Flexible::<T>::decode(decoder, at).map(Ok),
        }
    }
}

/// The response of a flexible method without an error.
pub struct Flexible<T>(PhantomData<T>);

impl<T: Wire> Wire for Flexible<T> {
    type Value = T::Value;
    const SIZE: usize = 16;

    fn encode(value: T::Value, encoder: &mut Encoder, at: At) -> Result<()> {
        encoder.variant(at, SUCCESS, T::SIZE, |encoder, at| T::encode(value, encoder, at))
    }

    fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<T::Value> {
        match decoder.variant(at)? {
            (SUCCESS, envelope) => decoder.envelope::<T>(envelope),
            (FRAMEWORK_ERROR, envelope) => Err(match decoder.envelope::<i32>(envelope)? {
                zx::sys::FIDL_FRAMEWORK_ERR_UNKNOWN_METHOD => Error::UnsupportedMethod,
                _ => Error::UnknownEnumValue,
            }),
            _ => Err(Error::UnknownVariant),
        }
    }
}
