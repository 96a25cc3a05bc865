//! Numbers, bools and statuses, and the macro with which enums and bits join them.

use zx::Status;

use super::{At, Decoder, Encoder, Plain, Wire};
use crate::error::{Error, Result};

/// Makes `$name` a FIDL type that travels as the number `$raw`. Both conversions may fail.
#[doc(hidden)]
#[macro_export]
macro_rules! scalar_type {
    ($name:ty, $raw:ty, $into_raw:expr, $from_raw:expr) => {
        impl $crate::wire::Wire for $name {
            type Value = Self;
            const SIZE: usize = size_of::<$raw>();

            #[inline]
            fn encode(
                value: Self,
                encoder: &mut $crate::wire::Encoder,
                at: $crate::wire::At,
            ) -> $crate::Result<()> {
                let into_raw: fn(Self) -> $crate::Result<$raw> = $into_raw;
                <$raw>::encode(into_raw(value)?, encoder, at)
            }

            #[inline]
            fn decode(
                decoder: &mut $crate::wire::Decoder<'_>,
                at: $crate::wire::At,
            ) -> $crate::Result<Self> {
                let from_raw: fn($raw) -> $crate::Result<Self> = $from_raw;
                from_raw(<$raw>::decode(decoder, at)?)
            }
        }

        impl $crate::wire::Plain for $name {
            $crate::lent_by_copy!();
        }
    };
}

/// The items of `Plain` for a type that is `Copy`.
#[doc(hidden)]
#[macro_export]
macro_rules! lent_by_copy {
    () => {
        type Ref<'a> = Self;

        #[inline]
        fn lend(value: &Self) -> Self {
            *value
        }

        #[inline]
        fn encode_ref(
            value: Self,
            encoder: &mut $crate::wire::Encoder,
            at: $crate::wire::At,
        ) -> $crate::Result<()> {
            <Self as $crate::wire::Wire>::encode(value, encoder, at)
        }
    };
}

macro_rules! number {
    ($name:ty $(, { $($wire:item)* }, { $($plain:item)* })?) => {
        impl Wire for $name {
            type Value = Self;
            const SIZE: usize = size_of::<Self>();

            #[inline]
            fn encode(value: Self, encoder: &mut Encoder, at: At) -> Result<()> {
                encoder.write(at, &value.to_le_bytes());
                Ok(())
            }

            #[inline]
            fn decode(decoder: &mut Decoder<'_>, at: At) -> Result<Self> {
                Ok(Self::from_le_bytes(decoder.read(at)))
            }

            $($($wire)*)?
        }

        impl Plain for $name {
            lent_by_copy!();
            $($($plain)*)?
        }
    };
}

number!(
    u8,
    {
        fn decode_all(decoder: &mut Decoder<'_>, at: At, count: usize) -> Result<Vec<u8>> {
            Ok(decoder.slice(at, count).to_vec())
        }
    },
    {
        fn encode_all(values: &[u8], encoder: &mut Encoder, at: At) -> Result<()> {
            encoder.write(at, values);
            Ok(())
        }
    }
);
number!(u16);
number!(u32);
number!(u64);
number!(i8);
number!(i16);
number!(i32);
number!(i64);
number!(f32);
number!(f64);

scalar_type!(Status, i32, |status| Ok(status.into_raw()), |raw| Ok(Status::from_raw(raw)));
scalar_type!(bool, u8, |value| Ok(value.into()), |raw| match raw {
    0 | 1 => Ok(raw == 1),
    _ => Err(Error::InvalidBool),
});
