//! Binding the program's calls to this library ahead of time, as Fuchsia's loader does.
//!
//! Linux's loader binds a call when it is first made, which takes kilobytes of stack and glibc's
//! thread pointer. A raw thread may have neither.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::atomic::{AtomicU64, Ordering};
use std::{ptr, slice};

use libc::{Elf64_Sym, dl_phdr_info};

use super::image::{self, DT_STRTAB, DT_SYMTAB};
use super::user::UserOut;

const DT_PLTRELSZ: u64 = 2;
const DT_JMPREL: u64 = 23;

/// An `Elf64_Rela`.
#[repr(C)]
struct Relocation {
    offset: u64,
    kind: u32,
    symbol: u32,
    addend: i64,
}

/// The calls that the loaded objects make to `zx_*` functions, and how many objects there have been.
#[derive(Default)]
struct Survey {
    slots: Vec<(u64, Box<CStr>)>,
    loads: u64,
}

/// The value of `Survey::loads` when everything was last bound.
static BOUND: AtomicU64 = AtomicU64::new(0);

pub fn bind_calls_now() {
    let mut survey = Survey::default();
    // SAFETY: `visit` gets back the survey.
    unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut survey).cast()) };
    for (slot, name) in survey.slots {
        // SAFETY: the name ends in a NUL.
        let target = unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) }.addr() as u64;
        // A function that the program replaces is left to the loader.
        if image::addresses().contains(&target) {
            let _ = UserOut::at(slot as usize).write(target);
        }
    }
    BOUND.store(survey.loads, Ordering::Release);
}

unsafe extern "C" fn visit(object: *mut dl_phdr_info, _: usize, survey: *mut c_void) -> c_int {
    // SAFETY: the loader describes an object that stays loaded meanwhile, and its tables are sound.
    unsafe {
        let (object, survey) = (&*object, &mut *survey.cast::<Survey>());
        survey.loads = object.dlpi_adds;
        if survey.loads == BOUND.load(Ordering::Acquire) {
            return 1;
        }
        let (base, segments) =
            (object.dlpi_addr, slice::from_raw_parts(object.dlpi_phdr, object.dlpi_phnum.into()));
        let table = |tag: u64| {
            let address = base + image::table_in(base, segments, tag)?;
            Some(ptr::with_exposed_provenance::<u8>(address as usize))
        };
        let [Some(calls), Some(symbols), Some(names)] =
            [DT_JMPREL, DT_SYMTAB, DT_STRTAB].map(table)
        else {
            return 0;
        };
        let size = image::dynamic_in(base, segments, DT_PLTRELSZ).unwrap_or(0) as usize;
        for call in
            slice::from_raw_parts(calls.cast::<Relocation>(), size / size_of::<Relocation>())
        {
            let symbol = &*symbols.cast::<Elf64_Sym>().add(call.symbol as usize);
            let name = CStr::from_ptr(names.add(symbol.st_name as usize).cast::<c_char>());
            let slot = base + call.offset;
            // One that is bound already may be read-only.
            let is_bound =
                || image::addresses().contains(&*ptr::with_exposed_provenance(slot as usize));
            if image::is_call(name) && !is_bound() {
                survey.slots.push((slot, name.into()));
            }
        }
    }
    0
}
