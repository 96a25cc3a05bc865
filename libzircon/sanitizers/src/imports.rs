//! The slots through which the library that links this crate calls other libraries' functions.

use std::ffi::{CStr, c_char, c_void};
use std::{ptr, slice};

use libc::{Elf64_Ehdr, Elf64_Rela, Elf64_Sym};

const DT_PLTRELSZ: usize = 2;
const DT_STRTAB: usize = 5;
const DT_SYMTAB: usize = 6;
const DT_RELA: usize = 7;
const DT_RELASZ: usize = 8;
const DT_JMPREL: usize = 23;

unsafe extern "C" {
    static __ehdr_start: Elf64_Ehdr;
    static _DYNAMIC: [usize; 2];
}

/// Each slot with the name of what it holds. A name may have more than one.
pub fn all() -> impl Iterator<Item = (&'static CStr, *mut *mut c_void)> {
    let relocations = |(table_tag, size_tag): (usize, usize)| {
        let count = dynamic(size_tag).unwrap_or(0) / size_of::<Elf64_Rela>();
        // SAFETY: the linker has made the table, with that size.
        table::<Elf64_Rela>(table_tag).map(|first| unsafe { slice::from_raw_parts(first, count) })
    };
    let tables = [(DT_RELA, DT_RELASZ), (DT_JMPREL, DT_PLTRELSZ)];
    tables.into_iter().filter_map(relocations).flatten().filter_map(|relocation| {
        let index = Some((relocation.r_info >> 32) as usize).filter(|&index| index != 0)?;
        // SAFETY: the linker has made both tables, and the indexes into them.
        let name = unsafe {
            let symbol = &*table::<Elf64_Sym>(DT_SYMTAB)?.add(index);
            CStr::from_ptr(table::<c_char>(DT_STRTAB)?.add(symbol.st_name as usize))
        };
        Some((name, ptr::with_exposed_provenance_mut(base() + relocation.r_offset as usize)))
    })
}

fn base() -> usize {
    (&raw const __ehdr_start).addr()
}

fn dynamic(wanted: usize) -> Option<usize> {
    let first = ptr::with_exposed_provenance::<[usize; 2]>((&raw const _DYNAMIC).addr());
    // SAFETY: the section ends with a tag of zero.
    let entries = (0..).map(|index| unsafe { *first.add(index) });
    entries.take_while(|&[tag, _]| tag != 0).find(|&[tag, _]| tag == wanted).map(|[_, value]| value)
}

/// glibc's loader turns these offsets into addresses wherever it may write to the section.
fn table<T>(tag: usize) -> Option<*const T> {
    let address = dynamic(tag).map(|value| if value < base() { base() + value } else { value });
    address.map(ptr::with_exposed_provenance)
}
