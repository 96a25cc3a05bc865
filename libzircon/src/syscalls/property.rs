//! `zx_object_get_property` and `zx_object_set_property`.

use super::prelude::*;

#[syscall]
fn object_get_property(
    handle: zx_handle_t,
    property: u32,
    value: BytesOut,
    size: usize,
) -> Result<()> {
    require(!value.is_null(), Status::INVALID_ARGS)?;
    transact(|tx| {
        let object = get_any(tx, handle, Rights::GET_PROPERTY)?.object;
        match property {
            ZX_PROP_NAME => {
                check_size::<Name>(size)?;
                value.cast().write(object.behavior().name().ok_or(Status::WRONG_TYPE)?.get().to_c())
            }
            _ => Err(Status::NOT_SUPPORTED),
        }
    })
}

#[syscall]
fn object_set_property(
    handle: zx_handle_t,
    property: u32,
    value: BytesIn,
    size: usize,
) -> Result<()> {
    require(!value.is_null(), Status::INVALID_ARGS)?;
    transact(|tx| {
        let object = get_any(tx, handle, Rights::SET_PROPERTY)?.object;
        match property {
            ZX_PROP_NAME => {
                let name = Name::read(value, size)?;
                object.behavior().name().ok_or(Status::WRONG_TYPE)?.set(tx, name);
                Ok(())
            }
            _ => Err(Status::NOT_SUPPORTED),
        }
    })
}

fn check_size<T>(size: usize) -> Result<()> {
    require(size >= size_of::<T>(), Status::BUFFER_TOO_SMALL)
}
