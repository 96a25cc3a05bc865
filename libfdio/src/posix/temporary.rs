//! Temporary files and directories.

use libc::{FILE, O_CREAT, O_EXCL, O_RDWR};

use super::entries::{mkdir, unlink};
use super::open::open;
use super::prelude::*;
use super::stdio::adopt;
use crate::host::{checked, slice_mut};

const LETTERS: &[u8; 62] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
const BLANKS: &[u8; 6] = b"XXXXXX";

/// Fills the blanks before the template's last `suffix` bytes until `create` finds the name free.
///
/// # Safety
/// `template` is a writable C string.
unsafe fn create_unique(
    template: *mut c_char,
    suffix: c_int,
    create: impl Fn() -> c_int,
) -> Result<c_int> {
    // SAFETY: the caller's promise.
    let length = unsafe { libc::strlen(template) };
    let start = usize::try_from(suffix)
        .ok()
        .and_then(|suffix| length.checked_sub(suffix + BLANKS.len()))
        .ok_or(Errno::INVAL)?;
    // SAFETY: these bytes are within the string.
    let blanks = || unsafe { slice_mut(template.add(start).cast::<u8>(), BLANKS.len()) };
    require(blanks()? == BLANKS, Errno::INVAL)?;
    for _ in 0..libc::TMP_MAX {
        zx::cprng_draw(blanks()?);
        blanks()?.iter_mut().for_each(|byte| *byte = LETTERS[usize::from(*byte) % LETTERS.len()]);
        match checked(create()) {
            Err(error) if error.errno == Errno::EXIST => {}
            other => return other,
        }
    }
    fail(Errno::EXIST)
}

/// # Safety
/// `template` is a writable C string.
unsafe fn create_file(template: *mut c_char, suffix: c_int, flags: c_int) -> c_int {
    let flags = flags & !libc::O_ACCMODE | O_RDWR | O_CREAT | O_EXCL;
    // SAFETY: the caller's promise.
    answer(|| unsafe { create_unique(template, suffix, || open(template, flags, 0o600)) })
}

interpose! {
    fn mkstemp | mkstemp64 (template: *mut c_char) -> c_int {
        if is_ours(template.cast_const()) { create_file(template, 0, 0) } else { next(template) }
    }

    fn mkostemp | mkostemp64 (template: *mut c_char, flags: c_int) -> c_int {
        if is_ours(template.cast_const()) { create_file(template, 0, flags) } else { next(template, flags) }
    }

    fn mkstemps | mkstemps64 (template: *mut c_char, suffix: c_int) -> c_int {
        if is_ours(template.cast_const()) { create_file(template, suffix, 0) } else { next(template, suffix) }
    }

    fn mkostemps | mkostemps64 (template: *mut c_char, suffix: c_int, flags: c_int) -> c_int {
        let is_ours = is_ours(template.cast_const());
        if is_ours { create_file(template, suffix, flags) } else { next(template, suffix, flags) }
    }

    fn mkdtemp(template: *mut c_char) -> *mut c_char {
        if !is_ours(template.cast_const()) {
            return next(template);
        }
        answer(|| create_unique(template, 0, || mkdir(template, 0o700)).map(|_| template))
    }

    fn tmpfile | tmpfile64 () -> *mut FILE {
        let mut template = *b"/tmp/tmpfXXXXXX\0";
        let template: *mut c_char = template.as_mut_ptr().cast();
        if !is_ours(template.cast_const()) {
            return next();
        }
        answer(|| {
            let fd = checked(create_file(template, 0, 0))?;
            unlink(template);
            adopt(fd, c"w+")
        })
    }
}
