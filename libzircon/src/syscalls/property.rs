//! `zx_object_get_property` and `zx_object_set_property`.

use super::prelude::*;
use super::thread::own_segment;
use crate::host::arch::gate;
use crate::host::{binding, preserving_errno};
use crate::object::socket::Socket;
use crate::object::stream::Stream;
use crate::object::task::exception::{self, Exception};
use crate::object::vmo::Vmo;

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
                value.cast().write(name_of(object)?.get().to_c())
            }
            ZX_PROP_REGISTER_FS | ZX_PROP_REGISTER_GS => {
                check_size::<u64>(size)?;
                value.cast().write(gate::callers_base(own_segment(tx, object, property)?))
            }
            ZX_PROP_PROCESS_DEBUG_ADDR => {
                check_size::<u64>(size)?;
                value.cast().write(object.downcast::<Process>()?.landmarks.debug_address.get())
            }
            ZX_PROP_PROCESS_BREAK_ON_LOAD => {
                check_size::<u64>(size)?;
                value.cast().write(object.downcast::<Process>()?.landmarks.break_on_load.get())
            }
            ZX_PROP_PROCESS_VDSO_BASE_ADDRESS => {
                check_size::<u64>(size)?;
                value.cast().write(object.downcast::<Process>()?.vdso_base(tx)?)
            }
            // Zircon's own answer while its debugging calls are off.
            ZX_PROP_PROCESS_HW_TRACE_CONTEXT_ID => Err(Status::NOT_SUPPORTED),
            ZX_PROP_EXCEPTION_STATE => {
                check_size::<u32>(size)?;
                value.cast().write(object.downcast::<Exception>()?.state())
            }
            ZX_PROP_EXCEPTION_STRATEGY => {
                check_size::<u32>(size)?;
                value.cast().write(object.downcast::<Exception>()?.strategy())
            }
            ZX_PROP_SOCKET_RX_THRESHOLD => {
                check_size::<usize>(size)?;
                value.cast().write(object.downcast::<Socket>()?.read_threshold())
            }
            ZX_PROP_SOCKET_TX_THRESHOLD => {
                check_size::<usize>(size)?;
                value.cast().write(object.downcast::<Socket>()?.write_threshold())
            }
            ZX_PROP_STREAM_MODE_APPEND => {
                check_size::<u8>(size)?;
                value.cast().write(u8::from(object.downcast::<Stream>()?.is_appending()))
            }
            ZX_PROP_VMO_CONTENT_SIZE => {
                check_size::<u64>(size)?;
                value.cast().write(object.downcast::<Vmo>()?.view(tx)?.stream_size())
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
    if property == ZX_PROP_JOB_KILL_ON_OOM {
        return super::job::set_kill_on_oom(handle, value, size);
    }
    if property == ZX_PROP_VMO_CONTENT_SIZE {
        return super::vmo::set_content_size(handle, value, size);
    }
    let (mut new_base, mut is_renamed) = (None, false);
    transact(|tx| {
        let object = get_any(tx, handle, Rights::SET_PROPERTY)?.object;
        match property {
            ZX_PROP_NAME => {
                let name = Name::read(value, size)?;
                name_of(object)?.set(tx, name);
                is_renamed = object.koid() == Process::current(tx).koid();
                Ok(())
            }
            ZX_PROP_REGISTER_FS | ZX_PROP_REGISTER_GS => {
                check_size::<u64>(size)?;
                new_base = Some((own_segment(tx, object, property)?, value.cast().read()?));
                Ok(())
            }
            ZX_PROP_PROCESS_DEBUG_ADDR => {
                check_size::<u64>(size)?;
                object.downcast::<Process>()?.landmarks.set_debug_address(tx, value.cast().read()?)
            }
            ZX_PROP_PROCESS_BREAK_ON_LOAD => {
                check_size::<u64>(size)?;
                object.downcast::<Process>()?.landmarks.break_on_load.set(tx, value.cast().read()?);
                Ok(())
            }
            ZX_PROP_PROCESS_VDSO_BASE_ADDRESS | ZX_PROP_PROCESS_HW_TRACE_CONTEXT_ID => {
                Err(Status::INVALID_ARGS)
            }
            ZX_PROP_EXCEPTION_STATE => {
                check_size::<u32>(size)?;
                object.downcast::<Exception>()?.set_state(tx, value.cast().read()?)
            }
            ZX_PROP_EXCEPTION_STRATEGY => {
                check_size::<u32>(size)?;
                object.downcast::<Exception>()?.set_strategy(tx, value.cast().read()?)
            }
            ZX_PROP_SOCKET_RX_THRESHOLD => {
                check_size::<usize>(size)?;
                object.downcast::<Socket>()?.set_read_threshold(tx, value.cast().read()?)
            }
            ZX_PROP_SOCKET_TX_THRESHOLD => {
                check_size::<usize>(size)?;
                object.downcast::<Socket>()?.set_write_threshold(tx, value.cast().read()?)
            }
            ZX_PROP_STREAM_MODE_APPEND => {
                check_size::<u8>(size)?;
                object.downcast::<Stream>()?.set_appending(tx, value.cast::<u8>().read()? != 0);
                Ok(())
            }
            _ => Err(Status::NOT_SUPPORTED),
        }
    })?;
    if is_renamed {
        exception::raise_user_exception(ZX_EXCP_USER_CODE_PROCESS_NAME_CHANGED, 0)?;
    }
    let Some((segment, base)) = new_base else { return Ok(()) };
    preserving_errno(binding::bind_calls_now);
    gate::set_callers_base(segment, base)
}

fn name_of(object: &Object) -> Result<&Field<Name>> {
    let has_exited = object.object_type() == ZX_OBJ_TYPE_THREAD
        && object.signals().contains(Signals::THREAD_TERMINATED);
    require(!has_exited, Status::BAD_STATE)?;
    object.behavior().name().ok_or(Status::WRONG_TYPE)
}

fn check_size<T>(size: usize) -> Result<()> {
    require(size >= size_of::<T>(), Status::BUFFER_TOO_SMALL)
}
