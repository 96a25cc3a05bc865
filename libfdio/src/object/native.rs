//! The one table of operations behind all of this library's own objects.

#![allow(unsafe_code)]

use super::foreign::Words;
use super::simple::Released;
use super::{Source, attributes, defaults, vector};
use crate::boundary::{Return, guard};
use crate::host::{ownership, store};
use crate::prelude::*;

/// # Safety
/// `io` is writable, and owns no object yet.
pub unsafe fn install(io: *mut zxio_t, object: Box<dyn Object>) {
    let words = io.cast::<Words>();
    // SAFETY: the caller's promise.
    unsafe {
        (&raw mut (*words).ops).write(&OPS);
        (&raw mut (*words).object).write(Box::into_raw(object));
    }
}

/// # Safety
/// An object is installed in `io`, and stays for `'a`.
pub unsafe fn object<'a>(io: *mut zxio_t) -> &'a dyn Object {
    // SAFETY: the caller's promise.
    unsafe { &*(*io.cast::<Words>()).object }
}

/// # Safety
/// An object is installed in `io`, and nothing else is using it.
unsafe fn take(io: *mut zxio_t) -> Box<dyn Object> {
    let released: Box<dyn Object> = Box::new(Released);
    // SAFETY: the caller's promise.
    unsafe {
        Box::from_raw((&raw mut (*io.cast::<Words>()).object).replace(Box::into_raw(released)))
    }
}

/// Defines the table. Each body is an `unsafe` block, because its caller follows `<lib/zxio/zxio.h>`.
macro_rules! operations {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty $body:block)*) => {
        pub static OPS: zxio_ops_t = zxio_ops_t {
            $($name: {
                #[allow(clippy::unused_unit)]
                unsafe extern "C" fn operation($($argument: $type),*) -> <$output as Return>::C {
                    // SAFETY: see `operations`.
                    guard(|| -> $output { unsafe { $body } })
                }
                operation
            },)*
            ..defaults::OPS
        };
    };
}

operations! {
    fn destroy(io: *mut zxio_t) -> () {
        drop(take(io))
    }

    fn close(io: *mut zxio_t) -> Result<()> {
        object(io).close()
    }

    fn release(io: *mut zxio_t, out: *mut zx_handle_t) -> Result<()> {
        // An object with no handle to give stays as it is.
        if object(io).downcast::<super::host::Host>().is_none() {
            object(io).handle()?;
        }
        store(out, || Object::into_handle(take(io)).map(ownership::give))
    }

    fn borrow(io: *mut zxio_t, out: *mut zx_handle_t) -> Result<()> {
        store(out, || Ok(object(io).handle()?.raw_handle()))
    }

    fn clone(io: *mut zxio_t, out: *mut zx_handle_t) -> Result<()> {
        store(out, || object(io).clone_handle().map(ownership::give))
    }

    fn wait_begin(io: *mut zxio_t, signals: u32, handle: *mut zx_handle_t, wanted: *mut zx_signals_t) -> () {
        let wait = object(io).wait_begin(signals);
        (*handle, *wanted) = wait.map_or((0, 0), |(handle, signals)| (handle.raw_handle(), signals.bits()));
    }

    fn wait_end(io: *mut zxio_t, observed: zx_signals_t, signals: *mut zxio_signals_t) -> () {
        *signals = object(io).wait_end(Signals::from_bits_retain(observed));
    }

    fn sync(io: *mut zxio_t) -> Result<()> {
        object(io).sync()
    }

    fn attr_get(io: *mut zxio_t, out: *mut zxio_node_attributes_t) -> Result<()> {
        store(out, || {
            let mut all = attributes::to_zxio(&object(io).attributes()?);
            (all.has.object_type, all.object_type) = (true, object(io).object_type());
            Ok(all)
        })
    }

    fn attr_set(io: *mut zxio_t, given: *const zxio_node_attributes_t) -> Result<()> {
        let all = attributes::from_zxio(given.as_ref().ok_or(Status::INVALID_ARGS)?);
        require(all.immutable_attributes == Default::default(), Status::INVALID_ARGS)?;
        object(io).update(&all.mutable_attributes)
    }

    fn readv(io: *mut zxio_t, parts: *const zx_iovec_t, count: usize, flags: u32, actual: *mut usize) -> Result<()> {
        require(flags & !ZXIO_PEEK == 0, Status::NOT_SUPPORTED)?;
        let source = if flags == 0 { Source::Next } else { Source::Peek };
        store(actual, || vector::scatter(parts, count, |buffer| object(io).read(buffer, source)))
    }

    fn readv_at(io: *mut zxio_t, at: u64, parts: *const zx_iovec_t, count: usize, flags: u32, actual: *mut usize) -> Result<()> {
        require(flags == 0, Status::NOT_SUPPORTED)?;
        store(actual, || vector::scatter(parts, count, |buffer| object(io).read(buffer, Source::At(at))))
    }

    fn writev(io: *mut zxio_t, parts: *const zx_iovec_t, count: usize, flags: u32, actual: *mut usize) -> Result<()> {
        require(flags == 0, Status::NOT_SUPPORTED)?;
        store(actual, || vector::gather(parts, count, |bytes| object(io).write(bytes, None)))
    }

    fn writev_at(io: *mut zxio_t, at: u64, parts: *const zx_iovec_t, count: usize, flags: u32, actual: *mut usize) -> Result<()> {
        require(flags == 0, Status::NOT_SUPPORTED)?;
        store(actual, || vector::gather(parts, count, |bytes| object(io).write(bytes, Some(at))))
    }

    fn seek(io: *mut zxio_t, origin: zxio_seek_origin_t, offset: i64, position: *mut usize) -> Result<()> {
        let origin = fio::SeekOrigin::from_primitive(origin).ok_or(Status::INVALID_ARGS)?;
        store(position, || Ok(object(io).seek(origin, offset)? as usize))
    }

    fn truncate(io: *mut zxio_t, length: u64) -> Result<()> {
        object(io).truncate(length)
    }

    fn flags_get(io: *mut zxio_t, out: *mut u64) -> Result<()> {
        store(out, || Ok(object(io).flags()?.bits()))
    }

    fn flags_set(io: *mut zxio_t, flags: u64) -> Result<()> {
        object(io).set_flags(fio::Flags::from_bits_retain(flags))
    }

    fn vmo_get(io: *mut zxio_t, flags: zxio_vmo_flags_t, out: *mut zx_handle_t) -> Result<()> {
        let flags = fio::VmoFlags::from_bits(flags).ok_or(Status::INVALID_ARGS)?;
        store(out, || object(io).vmo(flags).map(ownership::give))
    }

    fn get_read_buffer_available(io: *mut zxio_t, out: *mut usize) -> Result<()> {
        store(out, || object(io).available())
    }

    fn shutdown(io: *mut zxio_t, directions: zxio_shutdown_options_t, code: *mut i16) -> Result<()> {
        store(code, || Ok(object(io).shut_down(directions).err().map_or(0, |error| error.errno.raw_os_error() as i16)))
    }

    fn isatty(io: *mut zxio_t, out: *mut bool) -> Result<()> {
        store(out, || Ok(object(io).is_terminal()))
    }
}
