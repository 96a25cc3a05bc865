//! The process's environment. It is read in place, since shells replace `getenv` with their own.

use super::text_list;
use crate::prelude::*;

unsafe extern "C" {
    static mut environ: *mut *const c_char;
}

/// The array itself, which is null until glibc has started.
pub fn array() -> *const *const c_char {
    // SAFETY: only the pointer is read.
    unsafe { environ }
}

pub fn all() -> Vec<&'static CStr> {
    // SAFETY: the program leaves its environment alone during a call that reads it.
    unsafe { text_list(array()) }.unwrap_or_default()
}

/// The value of `entry`, if it is the variable `name`.
pub fn value_of<'a>(entry: &'a CStr, name: &str) -> Option<&'a [u8]> {
    entry.to_bytes().strip_prefix(name.as_bytes())?.strip_prefix(b"=")
}

fn find(name: &str) -> Option<(*mut *const c_char, &'static [u8])> {
    let first = Some(array().cast_mut()).filter(|first| !first.is_null())?;
    // SAFETY: the array holds strings up to a null, at which the walk stops.
    let entry =
        |index| unsafe { super::text(*first.add(index)).ok().map(|text| (first.add(index), text)) };
    (0..).map_while(entry).find_map(|(slot, text)| Some((slot, value_of(text, name)?)))
}

/// This does not allocate.
pub fn get(name: &str) -> Option<&'static [u8]> {
    find(name).map(|(_, value)| value)
}

/// Changes or removes a variable that is there. Only for start-up, when there is one thread.
pub fn rewrite(name: &str, value: Option<&[u8]>) {
    let Some((mut slot, _)) = find(name) else { return };
    let entry = value.and_then(|value| CString::new([name.as_bytes(), b"=", value].concat()).ok());
    // SAFETY: `slot` and those after it, up to the null, belong to the array.
    unsafe {
        if let Some(entry) = entry {
            return slot.write(entry.into_raw());
        }
        while !slot.read().is_null() {
            slot.write(slot.add(1).read());
            slot = slot.add(1);
        }
    }
}
