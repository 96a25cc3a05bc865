//! A `zxio_t`, and calls through a table of operations that the program supplied.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ptr;

use super::{Source, attributes, native};
use crate::host::ownership;
use crate::prelude::*;

/// What the four words of a `zxio_t` hold.
#[repr(C)]
pub struct Words {
    pub ops: *const zxio_ops_t,
    /// Set, and owned, under the operations of [`native`].
    pub object: *mut dyn Object,
    unused: u64,
}

const _: () = assert!(size_of::<Words>() == size_of::<zxio_t>());

#[repr(transparent)]
pub struct Zxio(UnsafeCell<zxio_t>);

// SAFETY: zxio's operations may be called from any thread.
unsafe impl Sync for Zxio {}

/// Calls one of the object's operations.
macro_rules! call {
    ($zxio:expr, $operation:ident $(, $argument:expr)*) => {
        // SAFETY: the table is live, and the arguments are what the operation is documented to get.
        unsafe { ((*$zxio.ops()).$operation)($zxio.raw() $(, $argument)*) }
    };
}

/// Calls an operation whose last argument receives its result.
macro_rules! ask {
    ($zxio:expr, $operation:ident $(, $argument:expr)*) => {{
        let mut result = Default::default();
        zx::ok(call!($zxio, $operation $(, $argument)*, &raw mut result)).map(|()| result).map_err(Error::from)
    }};
}

/// Takes ownership of a handle that an operation gave away.
fn owned(raw: zx_handle_t) -> Handle {
    // SAFETY: the operation's contract.
    unsafe { ownership::take(raw) }
}

fn from_code(code: i16) -> Result<()> {
    if code == 0 { Ok(()) } else { Err(Error::numbered(code.into())) }
}

impl Zxio {
    /// # Safety
    /// `raw` is null, or a `zxio_t` that lasts for `'a` and has been initialized or zeroed.
    pub unsafe fn at<'a>(raw: *mut zxio_t) -> Result<&'a Self> {
        // SAFETY: the caller's promise.
        let zxio = unsafe { raw.cast::<Self>().as_ref() };
        zxio.filter(|zxio| !zxio.ops().is_null()).ok_or(Status::BAD_HANDLE.into())
    }

    pub fn raw(&self) -> *mut zxio_t {
        self.0.get()
    }

    pub fn ops(&self) -> *const zxio_ops_t {
        // SAFETY: the word changes only while nothing else uses the object.
        unsafe { (*self.raw().cast::<Words>()).ops }
    }

    /// # Safety
    /// Nothing else may be using the object, and `ops` must outlive it.
    pub unsafe fn set_ops(&self, ops: *const zxio_ops_t) {
        // SAFETY: the caller's promise.
        unsafe { (*self.raw().cast::<Words>()).ops = ops };
    }

    pub fn is_foreign(&self) -> bool {
        !ptr::eq(self.ops(), &native::OPS)
    }

    /// The object itself if it is one of ours, and otherwise the way through its table.
    pub fn object(&self) -> &dyn Object {
        // SAFETY: our table comes with an object.
        if self.is_foreign() { self } else { unsafe { native::object(self.raw()) } }
    }

    /// # Safety
    /// Nothing else may be using the object.
    pub unsafe fn release(&self) -> Result<Handle> {
        ask!(self, release).map(owned)
    }

    /// # Safety
    /// Nothing may use the object again.
    pub unsafe fn destroy(&self) {
        call!(self, destroy);
        // SAFETY: the caller's promise.
        unsafe { self.set_ops(ptr::null()) };
    }

    /// The columns and rows of a terminal.
    pub fn window_size(&self) -> Result<(u32, u32)> {
        let mut width = 0;
        ask!(self, get_window_size, &raw mut width).map(|height| (width, height))
    }

    pub fn set_window_size(&self, width: u32, height: u32) -> Result<()> {
        Ok(zx::ok(call!(self, set_window_size, width, height))?)
    }

    pub fn on_mapped(&self, address: *mut c_void) -> Result<()> {
        Ok(zx::ok(call!(self, on_mapped, address))?)
    }

    pub fn advisory_lock(&self, r#type: zxio_advisory_lock_type_t, wait: bool) -> Result<()> {
        Ok(zx::ok(call!(self, advisory_lock, &mut advisory_lock_req { r#type, wait }))?)
    }

    /// # Safety
    /// `argument` is what `request` takes.
    pub unsafe fn ioctl(&self, request: c_int, argument: *mut c_void) -> Result<()> {
        type Operation = unsafe extern "C" fn(*mut zxio_t, c_int, *mut i16, va_list) -> zx_status_t;
        unsafe extern "C" {
            fn variadic_call_ioctl(
                call: Operation,
                io: *mut zxio_t,
                request: c_int,
                code: *mut i16,
                ...
            ) -> zx_status_t;
        }
        let mut code = 0;
        // SAFETY: the table is live, and the caller's promise.
        zx::ok(unsafe {
            variadic_call_ioctl((*self.ops()).ioctl, self.raw(), request, &mut code, argument)
        })?;
        from_code(code)
    }
}

impl Object for Zxio {
    fn read(&self, buffer: &mut [u8], source: Source) -> Result<usize> {
        let vector = zx_iovec_t { buffer: buffer.as_mut_ptr().cast(), capacity: buffer.len() };
        let count: usize = match source {
            Source::Next => ask!(self, readv, &vector, 1, 0),
            Source::Peek => ask!(self, readv, &vector, 1, ZXIO_PEEK),
            Source::At(offset) => ask!(self, readv_at, offset, &vector, 1, 0),
        }?;
        require(count <= buffer.len(), Status::IO).map(|()| count)
    }

    fn write(&self, bytes: &[u8], offset: Option<u64>) -> Result<usize> {
        let vector = zx_iovec_t { buffer: bytes.as_ptr().cast_mut().cast(), capacity: bytes.len() };
        let count: usize = match offset {
            None => ask!(self, writev, &vector, 1, 0),
            Some(offset) => ask!(self, writev_at, offset, &vector, 1, 0),
        }?;
        require(count <= bytes.len(), Status::IO).map(|()| count)
    }

    fn seek(&self, origin: fio::SeekOrigin, offset: i64) -> Result<u64> {
        ask!(self, seek, origin as zxio_seek_origin_t, offset)
            .map(|position: usize| position as u64)
    }

    fn truncate(&self, length: u64) -> Result<()> {
        Ok(zx::ok(call!(self, truncate, length))?)
    }

    fn sync(&self) -> Result<()> {
        Ok(zx::ok(call!(self, sync))?)
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        let mut given = attributes::zxio_query();
        zx::ok(call!(self, attr_get, &mut given))?;
        // Many implementations leave the marks of what they do not know as they found them.
        (given.has.mode, given.has.link_count) = (given.mode != 0, given.link_count != 0);
        Ok(attributes::from_zxio(&given))
    }

    fn update(&self, changes: &fio::MutableNodeAttributes) -> Result<()> {
        let all =
            fio::NodeAttributes2 { mutable_attributes: changes.clone(), ..attributes::none() };
        Ok(zx::ok(call!(self, attr_set, &attributes::to_zxio(&all)))?)
    }

    fn flags(&self) -> Result<fio::Flags> {
        ask!(self, flags_get).map(fio::Flags::from_bits_retain)
    }

    fn set_flags(&self, flags: fio::Flags) -> Result<()> {
        Ok(zx::ok(call!(self, flags_set, flags.bits()))?)
    }

    fn vmo(&self, flags: fio::VmoFlags) -> Result<zx::Vmo> {
        ask!(self, vmo_get, flags.bits()).map(|raw| owned(raw).into())
    }

    fn available(&self) -> Result<usize> {
        ask!(self, get_read_buffer_available)
    }

    fn shut_down(&self, directions: zxio_shutdown_options_t) -> Result<()> {
        from_code(ask!(self, shutdown, directions)?)
    }

    fn is_terminal(&self) -> bool {
        ask!(self, isatty).unwrap_or(false)
    }

    fn wait_begin(&self, signals: zxio_signals_t) -> Option<(zx::HandleRef<'_>, Signals)> {
        let (mut handle, mut wanted) = (ZX_HANDLE_INVALID, 0);
        call!(self, wait_begin, signals, &mut handle, &mut wanted);
        // SAFETY: the object lends the handle for as long as it lives.
        let handle = unsafe { zx::HandleRef::from_raw_handle(handle) };
        (!handle.is_invalid()).then_some((handle, Signals::from_bits_retain(wanted)))
    }

    fn wait_end(&self, observed: Signals) -> zxio_signals_t {
        let mut signals = ZXIO_SIGNAL_NONE;
        call!(self, wait_end, observed.bits(), &mut signals);
        signals
    }

    fn close(&self) -> Result<()> {
        match zx::ok(call!(self, close)) {
            Err(Status::NOT_SUPPORTED) => Ok(()),
            other => Ok(other?),
        }
    }

    fn handle(&self) -> Result<zx::HandleRef<'_>> {
        // SAFETY: the object lends the handle for as long as it lives.
        ask!(self, borrow).map(|raw| unsafe { zx::HandleRef::from_raw_handle(raw) })
    }

    fn clone_handle(&self) -> Result<Handle> {
        ask!(self, clone).map(owned)
    }
}
