//! Owned and borrowed handles, and what can be done with any of them.

use std::ffi::{CStr, CString};
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ops::Deref;

use crate::*;

/// Declares a type that owns a handle to one kind of object.
macro_rules! object_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[repr(transparent)]
        #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(Handle);

        impl AsHandleRef for $name {
            fn as_handle_ref(&self) -> HandleRef<'_> {
                self.0.as_handle_ref()
            }
        }

        impl From<Handle> for $name {
            fn from(handle: Handle) -> Self {
                Self(handle)
            }
        }

        impl From<$name> for Handle {
            fn from(object: $name) -> Self {
                object.0
            }
        }

        impl AsRef<$name> for $name {
            fn as_ref(&self) -> &Self {
                self
            }
        }

        impl HandleBased for $name {}
    };
}

/// A handle to an object of any kind. Dropping it closes it.
#[repr(transparent)]
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(sys::zx_handle_t);

impl Handle {
    pub const fn invalid() -> Self {
        Self(sys::ZX_HANDLE_INVALID)
    }

    /// Takes ownership of a raw handle.
    ///
    /// # Safety
    ///
    /// Nothing else may close `raw`.
    pub const unsafe fn from_raw(raw: sys::zx_handle_t) -> Self {
        Self(raw)
    }

    /// A copy of the handle that the process `owner` knows as `raw`. Only Zirconia can make one.
    pub fn import(owner: Koid, raw: sys::zx_handle_t) -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zirconia_handle_import(owner.raw_koid(), raw, out) })
    }

    pub const fn is_invalid(&self) -> bool {
        self.0 == sys::ZX_HANDLE_INVALID
    }

    /// Moves the handle out, leaving an invalid one.
    pub fn take(&mut self) -> Self {
        mem::replace(self, Self::invalid())
    }

    pub fn replace(self, rights: Rights) -> Result<Self, Status> {
        self.replace_handle(rights)
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        if !self.is_invalid() {
            // SAFETY: this value owns the handle.
            unsafe { sys::zx_handle_close(self.0) };
        }
    }
}

impl AsHandleRef for Handle {
    fn as_handle_ref(&self) -> HandleRef<'_> {
        Unowned { object: ManuallyDrop::new(Self(self.0)), owner: PhantomData }
    }
}

impl HandleBased for Handle {}

/// An object whose handle belongs to something that outlives `'a`.
#[repr(transparent)]
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unowned<'a, T> {
    object: ManuallyDrop<T>,
    owner: PhantomData<&'a T>,
}

pub type HandleRef<'a> = Unowned<'a, Handle>;

impl<'a, T: HandleBased> Unowned<'a, T> {
    pub fn new(owner: &'a T) -> Self {
        owner.as_handle_ref().cast()
    }

    /// Borrows a raw handle.
    ///
    /// # Safety
    ///
    /// `raw` must stay open for `'a`, or be invalid.
    pub unsafe fn from_raw_handle(raw: sys::zx_handle_t) -> Self {
        Self { object: ManuallyDrop::new(Handle(raw).into()), owner: PhantomData }
    }

    /// The same handle, taken to be of another type.
    pub fn cast<U: HandleBased>(&self) -> Unowned<'a, U> {
        // SAFETY: the owner that keeps this handle open keeps that one open.
        unsafe { Unowned::from_raw_handle(self.raw_handle()) }
    }

    pub fn duplicate(&self, rights: Rights) -> Result<T, Status> {
        self.object.duplicate_handle(rights)
    }
}

impl<T: HandleBased> Clone for Unowned<'_, T> {
    fn clone(&self) -> Self {
        self.cast()
    }
}

impl<T> Deref for Unowned<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.object
    }
}

impl<T: AsHandleRef> AsHandleRef for Unowned<'_, T> {
    fn as_handle_ref(&self) -> HandleRef<'_> {
        self.object.as_handle_ref()
    }
}

impl<T: AsHandleRef> AsHandleRef for &T {
    fn as_handle_ref(&self) -> HandleRef<'_> {
        (*self).as_handle_ref()
    }
}

/// What can be done through a borrowed handle.
pub trait AsHandleRef {
    fn as_handle_ref(&self) -> HandleRef<'_>;

    fn raw_handle(&self) -> sys::zx_handle_t {
        self.as_handle_ref().0
    }

    /// Clears, then sets, user signals on the object.
    fn signal_handle(&self, clear_mask: Signals, set_mask: Signals) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_object_signal(self.raw_handle(), clear_mask.bits(), set_mask.bits()) })
    }

    /// Blocks until one of `signals` is asserted, and returns all that were.
    fn wait_handle(&self, signals: Signals, deadline: Time) -> Result<Signals, Status> {
        // SAFETY: `observed` is writable.
        output(|observed| unsafe {
            sys::zx_object_wait_one(
                self.raw_handle(),
                signals.bits(),
                deadline.into_nanos(),
                observed,
            )
        })
        .map(Signals::from_bits_retain)
    }

    /// Has one packet queued on `port` once one of `signals` is asserted.
    fn wait_async_handle(
        &self,
        port: &Port,
        key: u64,
        signals: Signals,
        options: WaitAsyncOpts,
    ) -> Result<(), Status> {
        let (handle, port) = (self.raw_handle(), port.raw_handle());
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_object_wait_async(handle, port, key, signals.bits(), options.bits()) })
    }

    fn get_name(&self) -> Result<CString, Status> {
        let name: [u8; sys::ZX_MAX_NAME_LEN] = get_property(self.raw_handle(), sys::ZX_PROP_NAME)?;
        CStr::from_bytes_until_nul(&name).map(CStr::to_owned).map_err(|_| Status::INTERNAL)
    }

    /// Names the object. A name that does not fit in `ZX_MAX_NAME_LEN` is refused.
    fn set_name(&self, name: &CStr) -> Result<(), Status> {
        if name.count_bytes() >= sys::ZX_MAX_NAME_LEN {
            return Err(Status::INVALID_ARGS);
        }
        set_property(self.raw_handle(), sys::ZX_PROP_NAME, name.to_bytes_with_nul())
    }

    fn basic_info(&self) -> Result<HandleBasicInfo, Status> {
        get_info::<sys::zx_info_handle_basic_t>(self.raw_handle(), sys::ZX_INFO_HANDLE_BASIC)
            .map(HandleBasicInfo::from)
    }

    fn count_info(&self) -> Result<HandleCountInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_HANDLE_COUNT)
    }

    fn get_koid(&self) -> Result<Koid, Status> {
        self.basic_info().map(|info| info.koid)
    }
}

/// A type that owns exactly one handle.
pub trait HandleBased: AsHandleRef + From<Handle> + Into<Handle> {
    fn duplicate_handle(&self, rights: Rights) -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_handle_duplicate(self.raw_handle(), rights.bits(), out) })
    }

    /// Trades the handle for one with fewer rights. It is closed even on failure.
    fn replace_handle(self, rights: Rights) -> Result<Self, Status> {
        // SAFETY: the handle is given up, and `out` is writable.
        created(|out| unsafe { sys::zx_handle_replace(self.into_raw(), rights.bits(), out) })
    }

    fn into_handle(self) -> Handle {
        self.into()
    }

    /// Gives up ownership: the caller must close the result.
    fn into_raw(self) -> sys::zx_handle_t {
        ManuallyDrop::new(self.into_handle()).0
    }

    fn from_handle(handle: Handle) -> Self {
        handle.into()
    }

    fn into_handle_based<H: HandleBased>(self) -> H {
        self.into_handle().into()
    }

    fn from_handle_based<H: HandleBased>(h: H) -> Self {
        h.into_handle_based()
    }

    fn is_invalid_handle(&self) -> bool {
        self.as_handle_ref().is_invalid()
    }
}

/// One of two objects that were made together.
pub trait Peered: HandleBased {
    /// Clears, then sets, user signals on the other end.
    fn signal_peer(&self, clear_mask: Signals, set_mask: Signals) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe {
            sys::zx_object_signal_peer(self.raw_handle(), clear_mask.bits(), set_mask.bits())
        })
    }

    /// Whether the other end is gone.
    fn is_closed(&self) -> Result<bool, Status> {
        match self.wait_handle(Signals::OBJECT_PEER_CLOSED, Time::INFINITE_PAST) {
            Err(Status::TIMED_OUT) => Ok(false),
            other => other.map(|_| true),
        }
    }
}

object_type! {
    /// The authority to make a privileged call.
    Resource
}
