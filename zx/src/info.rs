//! Facts about objects: info topics and properties.

use std::ptr::null_mut;

use crate::*;

/// The number that names an object for the life of the system.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Koid(sys::zx_koid_t);

impl Koid {
    pub const fn from_raw(raw: sys::zx_koid_t) -> Self {
        Self(raw)
    }

    pub const fn raw_koid(&self) -> sys::zx_koid_t {
        self.0
    }
}

/// The kind of an object.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectType(sys::zx_obj_type_t);

impl ObjectType {
    pub const NONE: Self = Self(sys::ZX_OBJ_TYPE_NONE);
    pub const PROCESS: Self = Self(sys::ZX_OBJ_TYPE_PROCESS);
    pub const THREAD: Self = Self(sys::ZX_OBJ_TYPE_THREAD);
    pub const VMO: Self = Self(sys::ZX_OBJ_TYPE_VMO);
    pub const CHANNEL: Self = Self(sys::ZX_OBJ_TYPE_CHANNEL);
    pub const EVENT: Self = Self(sys::ZX_OBJ_TYPE_EVENT);
    pub const PORT: Self = Self(sys::ZX_OBJ_TYPE_PORT);
    pub const INTERRUPT: Self = Self(sys::ZX_OBJ_TYPE_INTERRUPT);
    pub const PCI_DEVICE: Self = Self(sys::ZX_OBJ_TYPE_PCI_DEVICE);
    pub const DEBUGLOG: Self = Self(sys::ZX_OBJ_TYPE_DEBUGLOG);
    pub const SOCKET: Self = Self(sys::ZX_OBJ_TYPE_SOCKET);
    pub const RESOURCE: Self = Self(sys::ZX_OBJ_TYPE_RESOURCE);
    pub const EVENTPAIR: Self = Self(sys::ZX_OBJ_TYPE_EVENTPAIR);
    pub const JOB: Self = Self(sys::ZX_OBJ_TYPE_JOB);
    pub const VMAR: Self = Self(sys::ZX_OBJ_TYPE_VMAR);
    pub const FIFO: Self = Self(sys::ZX_OBJ_TYPE_FIFO);
    pub const GUEST: Self = Self(sys::ZX_OBJ_TYPE_GUEST);
    pub const VCPU: Self = Self(sys::ZX_OBJ_TYPE_VCPU);
    pub const TIMER: Self = Self(sys::ZX_OBJ_TYPE_TIMER);
    pub const IOMMU: Self = Self(sys::ZX_OBJ_TYPE_IOMMU);
    pub const BTI: Self = Self(sys::ZX_OBJ_TYPE_BTI);
    pub const PROFILE: Self = Self(sys::ZX_OBJ_TYPE_PROFILE);
    pub const PMT: Self = Self(sys::ZX_OBJ_TYPE_PMT);
    pub const SUSPEND_TOKEN: Self = Self(sys::ZX_OBJ_TYPE_SUSPEND_TOKEN);
    pub const PAGER: Self = Self(sys::ZX_OBJ_TYPE_PAGER);
    pub const EXCEPTION: Self = Self(sys::ZX_OBJ_TYPE_EXCEPTION);
    pub const CLOCK: Self = Self(sys::ZX_OBJ_TYPE_CLOCK);
    pub const STREAM: Self = Self(sys::ZX_OBJ_TYPE_STREAM);
    pub const MSI: Self = Self(sys::ZX_OBJ_TYPE_MSI);
    pub const IOB: Self = Self(sys::ZX_OBJ_TYPE_IOB);
    pub const COUNTER: Self = Self(sys::ZX_OBJ_TYPE_COUNTER);

    pub const fn from_raw(raw: sys::zx_obj_type_t) -> Self {
        Self(raw)
    }

    pub const fn into_raw(self) -> sys::zx_obj_type_t {
        self.0
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HandleBasicInfo {
    pub koid: Koid,
    pub rights: Rights,
    pub object_type: ObjectType,
    /// The peer or the parent, for an object that has one.
    pub related_koid: Koid,
}

impl From<sys::zx_info_handle_basic_t> for HandleBasicInfo {
    fn from(raw: sys::zx_info_handle_basic_t) -> Self {
        Self {
            koid: Koid(raw.koid),
            rights: Rights::from_bits_retain(raw.rights),
            object_type: ObjectType(raw.r#type),
            related_koid: Koid(raw.related_koid),
        }
    }
}

pub type HandleCountInfo = sys::zx_info_handle_count_t;

/// Reads a topic of one record. `T` is the topic's C type.
pub(crate) fn get_info<T: Default>(handle: sys::zx_handle_t, topic: u32) -> Result<T, Status> {
    // SAFETY: the kernel writes at most one valid record.
    output(|record: *mut T| unsafe {
        sys::zx_object_get_info(
            handle,
            topic,
            record.cast(),
            size_of::<T>(),
            null_mut(),
            null_mut(),
        )
    })
}

/// Reads a topic that is a list, however long. `T` is the C type of its records.
pub(crate) fn get_list<T: Clone + Default>(
    handle: sys::zx_handle_t,
    topic: u32,
) -> Result<Vec<T>, Status> {
    let mut records: Vec<T> = Vec::new();
    loop {
        let (mut actual, mut available) = (0, 0);
        let (buffer, size) = (records.as_mut_ptr().cast(), size_of_val(&*records));
        // SAFETY: `buffer` has `size` writable bytes.
        ok(unsafe {
            sys::zx_object_get_info(
                handle,
                topic,
                buffer,
                size,
                &raw mut actual,
                &raw mut available,
            )
        })?;
        records.resize(available, T::default());
        if actual == available {
            return Ok(records);
        }
    }
}

/// Reads a property. `T` is the property's C type.
pub(crate) fn get_property<T: Default>(
    handle: sys::zx_handle_t,
    property: u32,
) -> Result<T, Status> {
    // SAFETY: the kernel writes at most one valid value.
    output(|value: *mut T| unsafe {
        sys::zx_object_get_property(handle, property, value.cast(), size_of::<T>())
    })
}

pub(crate) fn set_property<T: ?Sized>(
    handle: sys::zx_handle_t,
    property: u32,
    value: &T,
) -> Result<(), Status> {
    let size = size_of_val(value);
    // SAFETY: the kernel reads `size` bytes.
    ok(unsafe { sys::zx_object_set_property(handle, property, (&raw const *value).cast(), size) })
}
