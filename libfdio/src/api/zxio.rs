//! `<lib/zxio/zxio.h>`, and the rest of `<lib/zxio/ops.h>` and `<lib/zxio/null.h>`.

use crate::host::{ownership, store};
use crate::object::simple::Null;
use crate::object::{self, Zxio, defaults, native};
use crate::prelude::*;

/// Exports functions that only call the operation of the same name.
macro_rules! through_ops {
    ($(fn $name:ident = $operation:ident($($argument:ident: $type:ty),*);)*) => {
        export! {$(
            fn $name(io: *mut zxio_t, $($argument: $type),*) -> Result<()> {
                Ok(zx::ok(((*Zxio::at(io)?.ops()).$operation)(io, $($argument),*))?)
            }
        )*}
    };
}

through_ops! {
    fn zxio_close = close();
    fn zxio_release = release(out: *mut zx_handle_t);
    fn zxio_borrow = borrow(out: *mut zx_handle_t);
    fn zxio_clone = clone(out: *mut zx_handle_t);
    fn zxio_readv = readv(vector: *const zx_iovec_t, count: usize, flags: u32, actual: *mut usize);
    fn zxio_writev = writev(vector: *const zx_iovec_t, count: usize, flags: u32, actual: *mut usize);
    fn zxio_readv_at = readv_at(
        offset: u64, vector: *const zx_iovec_t, count: usize, flags: u32, actual: *mut usize
    );
    fn zxio_writev_at = writev_at(
        offset: u64, vector: *const zx_iovec_t, count: usize, flags: u32, actual: *mut usize
    );
    fn zxio_seek = seek(origin: zxio_seek_origin_t, offset: i64, position: *mut usize);
    fn zxio_attr_get = attr_get(attributes: *mut zxio_node_attributes_t);
    fn zxio_attr_set = attr_set(attributes: *const zxio_node_attributes_t);
    fn zxio_sync = sync();
    fn zxio_truncate = truncate(length: u64);
    fn zxio_flags_get = flags_get(flags: *mut u64);
    fn zxio_flags_set = flags_set(flags: u64);
    fn zxio_vmo_get = vmo_get(flags: zxio_vmo_flags_t, out: *mut zx_handle_t);
    fn zxio_get_read_buffer_available = get_read_buffer_available(out: *mut usize);
    fn zxio_isatty = isatty(out: *mut bool);
}

fn vector(buffer: *const c_void, capacity: usize) -> zx_iovec_t {
    zx_iovec_t { buffer: buffer.cast_mut(), capacity }
}

export! {
    fn zxio_init(io: *mut zxio_t, ops: *const zxio_ops_t) -> () {
        io.cast::<*const zxio_ops_t>().write(ops)
    }

    fn zxio_get_ops(io: *mut zxio_t) -> *const zxio_ops_t {
        Zxio::at(io).map_or(std::ptr::null(), Zxio::ops)
    }

    fn zxio_default_init(io: *mut zxio_t) -> Result<()> {
        store(io.cast(), || Ok(&raw const defaults::TABLE))
    }

    fn zxio_null_init(io: *mut zxio_t) -> Result<()> {
        require(!io.is_null(), Status::INVALID_ARGS).map(|()| native::install(io, Box::new(Null)))
    }

    fn zxio_create(handle: zx_handle_t, storage: *mut zxio_storage_t) -> Result<()> {
        let handle = ownership::take(handle);
        require(!storage.is_null() && !handle.is_invalid(), Status::INVALID_ARGS)?;
        object::from_handle(handle).map(|object| native::install(storage.cast(), object))
    }

    fn zxio_destroy(io: *mut zxio_t) -> () {
        let _ = Zxio::at(io).map(|io| io.destroy());
    }

    fn zxio_wait_one(
        io: *mut zxio_t, signals: zxio_signals_t, deadline: zx_time_t, observed: *mut zxio_signals_t,
    ) -> Result<()> {
        let _ = store(observed, || Ok(ZXIO_SIGNAL_NONE));
        let object = Zxio::at(io)?.object();
        let (handle, signals) = object.wait_begin(signals).ok_or(Status::NOT_SUPPORTED)?;
        let found = object.wait_end(handle.wait_handle(signals, Time::from_nanos(deadline))?);
        store(observed, || Ok(found)).or(Ok(()))
    }

    fn zxio_wait_begin(
        io: *mut zxio_t, signals: zxio_signals_t, handle: *mut zx_handle_t, wanted: *mut zx_signals_t,
    ) -> () {
        let wait = Zxio::at(io).ok().and_then(|io| io.object().wait_begin(signals));
        (*handle, *wanted) = wait.map_or((0, 0), |wait| (wait.0.raw_handle(), wait.1.bits()));
    }

    fn zxio_wait_end(io: *mut zxio_t, observed: zx_signals_t, signals: *mut zxio_signals_t) -> () {
        let observed = Signals::from_bits_retain(observed);
        *signals = Zxio::at(io).map_or(ZXIO_SIGNAL_NONE, |io| io.object().wait_end(observed));
    }

    fn zxio_read(
        io: *mut zxio_t, buffer: *mut c_void, size: usize, flags: u32, actual: *mut usize,
    ) -> Result<()> {
        Ok(zx::ok(zxio_readv(io, &vector(buffer, size), 1, flags, actual))?)
    }

    fn zxio_read_at(
        io: *mut zxio_t, at: u64, buffer: *mut c_void, size: usize, flags: u32, actual: *mut usize,
    ) -> Result<()> {
        Ok(zx::ok(zxio_readv_at(io, at, &vector(buffer, size), 1, flags, actual))?)
    }

    fn zxio_write(
        io: *mut zxio_t, buffer: *const c_void, size: usize, flags: u32, actual: *mut usize,
    ) -> Result<()> {
        Ok(zx::ok(zxio_writev(io, &vector(buffer, size), 1, flags, actual))?)
    }

    fn zxio_write_at(
        io: *mut zxio_t, at: u64, buffer: *const c_void, size: usize, flags: u32, actual: *mut usize,
    ) -> Result<()> {
        Ok(zx::ok(zxio_writev_at(io, at, &vector(buffer, size), 1, flags, actual))?)
    }
}
