//! The names of kernel objects.

use std::fmt;

use crate::*;

/// Up to 31 bytes, padded with NULs.
#[repr(transparent)]
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name([u8; sys::ZX_MAX_NAME_LEN]);

impl Name {
    const LONGEST: usize = sys::ZX_MAX_NAME_LEN - 1;

    /// Refuses a name that is too long or holds a NUL.
    pub fn new(name: &str) -> Result<Self, Status> {
        let kept = Self::new_lossy(name);
        if kept.as_bytes() == name.as_bytes() { Ok(kept) } else { Err(Status::INVALID_ARGS) }
    }

    pub fn new_lossy(name: &str) -> Self {
        Self::from_bytes_lossy(name.as_bytes())
    }

    /// Keeps what fits of the bytes before the first NUL.
    pub fn from_bytes_lossy(name: &[u8]) -> Self {
        let (name, mut padded) = (Self::trim(name), Self::default());
        padded.0[..name.len()].copy_from_slice(name);
        padded
    }

    pub fn as_bytes(&self) -> &[u8] {
        Self::trim(&self.0)
    }

    fn trim(bytes: &[u8]) -> &[u8] {
        &bytes[..bytes.iter().take(Self::LONGEST).take_while(|&&byte| byte != 0).count()]
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&String::from_utf8_lossy(self.as_bytes()), f)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&String::from_utf8_lossy(self.as_bytes()), f)
    }
}
