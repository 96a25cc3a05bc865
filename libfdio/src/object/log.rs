//! A debuglog, written as text: one record to a line.

use super::attributes;
use super::parts::{Kind, Parts};
use crate::prelude::*;

pub struct Log {
    log: zx::DebugLog,
    line: Shared<Vec<u8>>,
}

impl Log {
    pub fn new(log: zx::DebugLog) -> Self {
        Self { log, line: Shared::default() }
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        let unfinished = self.line.replace(Vec::new());
        if !unfinished.is_empty() {
            let _ = self.log.write(&unfinished);
        }
    }
}

impl Object for Log {
    fn write(&self, bytes: &[u8], offset: Option<u64>) -> Result<usize> {
        require(offset.is_none(), Status::WRONG_TYPE)?;
        let mut records: Vec<Vec<u8>> = Vec::new();
        self.line.write(|line| {
            for &byte in bytes {
                // Other control characters are dropped.
                if byte >= b' ' || byte == b'\t' {
                    line.push(byte);
                }
                if byte == b'\n' || line.len() == ZX_LOG_RECORD_DATA_MAX {
                    records.push(std::mem::take(line));
                }
            }
        });
        records.iter().try_for_each(|record| self.log.write(record))?;
        Ok(bytes.len())
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        Ok(attributes::with_mode(libc::S_IFCHR | 0o200))
    }

    fn object_type(&self) -> zxio_object_type_t {
        ZXIO_OBJECT_TYPE_DEBUGLOG
    }

    /// This has stdio send each line as it is finished.
    fn is_terminal(&self) -> bool {
        true
    }

    fn handle(&self) -> Result<zx::HandleRef<'_>> {
        Ok(self.log.as_handle_ref())
    }

    fn into_handle(mut self: Box<Self>) -> Result<Handle> {
        Ok(std::mem::replace(&mut self.log, Handle::invalid().into()).into())
    }

    fn parts(&self) -> Option<Parts<zx::HandleRef<'_>>> {
        Some(Parts::of(Kind::Log, self.log.as_handle_ref()))
    }
}
