//! The kernel's log.

use crate::*;

object_type! {
    /// A writer, and perhaps a reader, of the system's log.
    DebugLog
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct DebugLogOpts: u32 {
        const READABLE = sys::ZX_LOG_FLAG_READABLE;
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct DebugLogRecord {
    pub header: sys::zx_log_record_t,
    data: [u8; sys::ZX_LOG_RECORD_DATA_MAX],
}

impl DebugLogRecord {
    pub fn data(&self) -> &[u8] {
        &self.data[..usize::from(self.header.datalen).min(self.data.len())]
    }
}

impl DebugLog {
    /// `resource` may be invalid for a log that is only written.
    pub fn create(resource: &Resource, options: DebugLogOpts) -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe {
            sys::zx_debuglog_create(resource.raw_handle(), options.bits(), out)
        })
    }

    /// Writes one record, cut to `ZX_LOG_RECORD_DATA_MAX` bytes.
    pub fn write(&self, message: &[u8]) -> Result<(), Status> {
        // SAFETY: `message` is readable for its length.
        ok(unsafe {
            sys::zx_debuglog_write(self.raw_handle(), 0, message.as_ptr().cast(), message.len())
        })
    }

    pub fn read(&self) -> Result<DebugLogRecord, Status> {
        let mut record =
            DebugLogRecord { header: Default::default(), data: [0; sys::ZX_LOG_RECORD_DATA_MAX] };
        let size = size_of::<DebugLogRecord>();
        // SAFETY: the record is writable for its size.
        let status =
            unsafe { sys::zx_debuglog_read(self.raw_handle(), 0, (&raw mut record).cast(), size) };
        // Success is reported as the record's length.
        ok(status.min(sys::ZX_OK)).map(|()| record)
    }
}
