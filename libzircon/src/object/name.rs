//! The names of objects.

use std::cell::Cell;
use std::ffi::c_char;

use super::prelude::*;

/// Up to 31 bytes, padded with NULs.
#[repr(transparent)]
#[derive(Clone, Copy, Default)]
pub struct Name([u8; ZX_MAX_NAME_LEN]);

impl Name {
    /// Keeps as much of `text` as fits, up to its first NUL.
    pub fn new(text: &[u8]) -> Self {
        let mut name = Self::default();
        let text = text.iter().take(ZX_MAX_NAME_LEN - 1).take_while(|&&byte| byte != 0);
        name.0.iter_mut().zip(text).for_each(|(to, &from)| *to = from);
        name
    }

    pub fn read(text: BytesIn, len: usize) -> Result<Self> {
        let mut bytes = [0u8; ZX_MAX_NAME_LEN - 1];
        let room = &mut bytes[..len.min(ZX_MAX_NAME_LEN - 1)];
        text.cast().read_into(Cell::from_mut(room).as_slice_of_cells())?;
        Ok(Self::new(&bytes))
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.0.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    pub fn to_c(self) -> [c_char; ZX_MAX_NAME_LEN] {
        self.0.map(|byte| byte as c_char)
    }
}
