//! The table of object types. The arena can hold no vtables, so dispatch starts here.

use std::mem::offset_of;
use std::ops::Deref;

use super::prelude::*;
use super::{channel, event, port, task};

/// A type of kernel object. It starts with an [`Object`], in a field named `object`.
pub trait Kind: Behavior + Deref<Target = Object> + 'static {
    const TYPE: zx_obj_type_t;
    const DEFAULT_RIGHTS: Rights;
}

macro_rules! kinds {
    ($($kind:ty: $type:ident, $rights:ident;)*) => {
        $(
            const _: () = assert!(offset_of!($kind, object) == 0);

            impl Kind for $kind {
                const TYPE: zx_obj_type_t = $type;
                const DEFAULT_RIGHTS: Rights = Rights::from_bits_retain($rights);
            }

            impl Deref for $kind {
                type Target = Object;

                #[inline]
                fn deref(&self) -> &Object {
                    &self.object
                }
            }
        )*

        impl Object {
            pub fn behavior(&self) -> &'static dyn Behavior {
                match self.object_type() {
                    $($type => Ref::to(self).cast::<$kind>().get(),)*
                    other => unreachable!("no object has type {other}"),
                }
            }

            /// Spelled out, because the compiler folds this into a table and `behavior` into a call.
            #[inline]
            pub(super) fn settable_signals(&self) -> Signals {
                match self.object_type() {
                    $($type => Ref::to(self).cast::<$kind>().user_signals(),)*
                    _ => Signals::NONE,
                }
            }

            #[inline]
            pub fn default_rights(&self) -> Rights {
                match self.object_type() {
                    $($type => <$kind>::DEFAULT_RIGHTS,)*
                    _ => Rights::NONE,
                }
            }
        }
    };
}

kinds! {
    channel::Channel: ZX_OBJ_TYPE_CHANNEL, ZX_DEFAULT_CHANNEL_RIGHTS;
    super::clock::Clock: ZX_OBJ_TYPE_CLOCK, ZX_DEFAULT_CLOCK_RIGHTS;
    super::counter::Counter: ZX_OBJ_TYPE_COUNTER, ZX_DEFAULT_COUNTER_RIGHTS;
    super::debuglog::DebugLog: ZX_OBJ_TYPE_DEBUGLOG, ZX_DEFAULT_LOG_RIGHTS;
    super::device::Bti: ZX_OBJ_TYPE_BTI, ZX_DEFAULT_BTI_RIGHTS;
    super::device::Interrupt: ZX_OBJ_TYPE_INTERRUPT, ZX_DEFAULT_INTERRUPT_RIGHTS;
    super::device::Iommu: ZX_OBJ_TYPE_IOMMU, ZX_DEFAULT_IOMMU_RIGHTS;
    super::device::Msi: ZX_OBJ_TYPE_MSI, ZX_DEFAULT_MSI_RIGHTS;
    super::device::Pmt: ZX_OBJ_TYPE_PMT, ZX_DEFAULT_PMT_RIGHTS;
    event::Event: ZX_OBJ_TYPE_EVENT, ZX_DEFAULT_EVENT_RIGHTS;
    event::EventPair: ZX_OBJ_TYPE_EVENTPAIR, ZX_DEFAULT_EVENTPAIR_RIGHTS;
    super::fifo::Fifo: ZX_OBJ_TYPE_FIFO, ZX_DEFAULT_FIFO_RIGHTS;
    super::iob::Iob: ZX_OBJ_TYPE_IOB, ZX_DEFAULT_IOB_RIGHTS;
    super::iob::SharedRegion: ZX_OBJ_TYPE_IOB_SHARED_REGION, ZX_DEFAULT_IOB_SHARED_REGION_RIGHTS;
    super::pager::Pager: ZX_OBJ_TYPE_PAGER, ZX_DEFAULT_PAGER_RIGHTS;
    port::Port: ZX_OBJ_TYPE_PORT, ZX_DEFAULT_PORT_RIGHTS;
    super::resource::Resource: ZX_OBJ_TYPE_RESOURCE, ZX_DEFAULT_RESOURCE_RIGHTS;
    super::socket::Socket: ZX_OBJ_TYPE_SOCKET, ZX_DEFAULT_SOCKET_RIGHTS;
    super::stream::Stream: ZX_OBJ_TYPE_STREAM, ZX_DEFAULT_STREAM_RIGHTS;
    task::exception::Exception: ZX_OBJ_TYPE_EXCEPTION, ZX_DEFAULT_EXCEPTION_RIGHTS;
    task::Job: ZX_OBJ_TYPE_JOB, ZX_DEFAULT_JOB_RIGHTS;
    task::Process: ZX_OBJ_TYPE_PROCESS, ZX_DEFAULT_PROCESS_RIGHTS;
    task::Profile: ZX_OBJ_TYPE_PROFILE, ZX_DEFAULT_PROFILE_RIGHTS;
    task::SuspendToken: ZX_OBJ_TYPE_SUSPEND_TOKEN, ZX_DEFAULT_SUSPEND_TOKEN_RIGHTS;
    task::Thread: ZX_OBJ_TYPE_THREAD, ZX_DEFAULT_THREAD_RIGHTS;
    super::timer::Timer: ZX_OBJ_TYPE_TIMER, ZX_DEFAULT_TIMER_RIGHTS;
    super::vmar::Vmar: ZX_OBJ_TYPE_VMAR, ZX_DEFAULT_VMAR_RIGHTS;
    super::vmo::Vmo: ZX_OBJ_TYPE_VMO, ZX_DEFAULT_VMO_RIGHTS;
}
