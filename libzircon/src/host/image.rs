//! This library as an ELF file: where it is, and the vDSO that is made in its likeness.
//!
//! Code that starts a raw process finds each call in the vDSO at the offset that `dladdr` gives for
//! its own. So the vDSO has this library's symbols, and at each one a thunk to the real function.

use std::ffi::{CStr, CString, c_void};
use std::ops::Range;
use std::{mem, ptr, slice};

use libc::{Elf64_Ehdr, Elf64_Phdr, Elf64_Sym};

use super::arch::vdso;
use super::memory::PAGE;
use crate::prelude::*;

pub(super) const DT_STRTAB: u64 = 5;
pub(super) const DT_SYMTAB: u64 = 6;
const DT_STRSZ: u64 = 10;
const DT_SYMENT: u64 = 11;
const DT_GNU_HASH: u64 = 0x6fff_fef5;

unsafe extern "C" {
    static __ehdr_start: Elf64_Ehdr;
    static _r_debug: c_void;
}

/// The bytes of a file that is otherwise zeros, by offset.
pub struct SparseFile {
    pub size: u64,
    pub parts: Vec<(u64, Vec<u8>)>,
}

/// The addresses from this library's header to the end of its code.
pub fn addresses() -> Range<u64> {
    let code = segments().iter().filter(|segment| segment.p_flags & libc::PF_X != 0);
    base()..base() + code.map(|segment| segment.p_vaddr + segment.p_memsz).max().unwrap_or(0)
}

/// The address of the dynamic loader's record for debuggers.
pub fn debug_address() -> u64 {
    (&raw const _r_debug).addr() as u64
}

/// Where the program or library that holds `address` is loaded, or zero.
pub fn base_of(address: *const c_void) -> usize {
    // SAFETY: `dladdr` takes any address, and only writes to the record.
    unsafe {
        let mut found: libc::Dl_info = mem::zeroed();
        libc::dladdr(address, &mut found);
        found.dli_fbase.addr()
    }
}

/// The command that runs this library as a program: the dynamic loader, and the library's file.
pub fn command() -> Result<[CString; 2]> {
    let maps = super::read_file("/proc/self/maps");
    // There is always something mapped, so the process is out of descriptors.
    require(!maps.is_empty(), Status::NO_RESOURCES)?;
    // Unlike the loader's names, these paths hold whatever the working directory is now.
    let path_at = |address: u64| {
        let start = format!("{address:08x}-");
        let mut lines = maps.split(|&byte| byte == b'\n');
        let line = lines.find(|line| line.starts_with(start.as_bytes()))?;
        CString::new(&line[line.iter().position(|&byte| byte == b'/')?..]).ok()
    };
    // SAFETY: the call has no preconditions.
    let loader = path_at(unsafe { libc::getauxval(libc::AT_BASE) }).unwrap_or(vdso::LOADER.into());
    Ok([loader, path_at(base()).ok_or(Status::NOT_FOUND)?])
}

pub fn vdso() -> SparseFile {
    let (strings, symbols, hash) = (table(DT_STRTAB), table(DT_SYMTAB), table(DT_GNU_HASH));
    let (hash_len, count) = measure_hash(hash);
    let mut copies: Vec<Elf64_Sym> = at(symbols, count).to_vec();
    let (mut parts, mut entry) = (Vec::new(), 0);
    for symbol in &mut copies {
        let name = at::<u8>(strings, dynamic(DT_STRSZ) as usize);
        let name = CStr::from_bytes_until_nul(&name[symbol.st_name as usize..]).unwrap_or_default();
        if is_call(name) && symbol.st_shndx != 0 {
            parts.push((symbol.st_value, vdso::thunk(symbol.st_value)));
            entry = if name == c"zx_process_exit" { symbol.st_value } else { entry };
        } else {
            (symbol.st_shndx, symbol.st_value) = (0, 0);
        }
    }
    let code_start = parts.iter().map(|part| part.0).min().unwrap_or(0) / PAGE * PAGE;
    let size = (addresses().end - base()).next_multiple_of(PAGE);
    parts.push((0, headers(entry, code_start..size)));
    parts.push((symbols, bytes_of(&copies)));
    parts.push((strings, at(strings, dynamic(DT_STRSZ) as usize).to_vec()));
    parts.push((hash, at(hash, hash_len).to_vec()));
    SparseFile { size, parts }
}

/// The vDSO's header, segments and dynamic section, which fit where this library has its own.
fn headers(entry: u64, code: Range<u64>) -> Vec<u8> {
    let dynamic = [
        [DT_STRTAB, table(DT_STRTAB)],
        [DT_SYMTAB, table(DT_SYMTAB)],
        [DT_GNU_HASH, table(DT_GNU_HASH)],
        [DT_STRSZ, dynamic(DT_STRSZ)],
        [DT_SYMENT, dynamic(DT_SYMENT)],
        [0, 0],
    ];
    let segment = |p_type: u32, p_flags: u32, range: Range<u64>| Elf64_Phdr {
        p_type,
        p_flags,
        p_offset: range.start,
        p_vaddr: range.start,
        p_paddr: range.start,
        p_filesz: range.end - range.start,
        p_memsz: range.end - range.start,
        p_align: if p_type == libc::PT_LOAD { PAGE } else { 8 },
    };
    let start = (size_of::<Elf64_Ehdr>() + 3 * size_of::<Elf64_Phdr>()) as u64;
    let segments = [
        segment(libc::PT_LOAD, libc::PF_R, 0..code.start),
        segment(libc::PT_LOAD, libc::PF_R | libc::PF_X, code),
        segment(libc::PT_DYNAMIC, libc::PF_R, start..start + size_of_val(&dynamic) as u64),
    ];
    let header = Elf64_Ehdr {
        e_entry: entry,
        e_phoff: size_of::<Elf64_Ehdr>() as u64,
        e_phnum: segments.len() as u16,
        e_shoff: 0,
        e_shnum: 0,
        e_shstrndx: 0,
        ..*header()
    };
    [bytes_of(&[header]), bytes_of(&segments), bytes_of(&dynamic)].concat()
}

/// The size of a GNU hash table, and how many symbols there are, which only it can tell.
fn measure_hash(offset: u64) -> (usize, usize) {
    let word = |index: usize| at::<u32>(offset, index + 1)[index] as usize;
    let (bucket_count, first_hashed) = (word(0), word(1));
    let buckets = 4 + 2 * word(2);
    let chain = |symbol: usize| buckets + bucket_count + symbol - first_hashed;
    let last_start = (buckets..buckets + bucket_count).map(word).max().unwrap_or(0);
    // The low bit marks the end of a chain.
    let last = (last_start..).find(|&symbol| word(chain(symbol)) & 1 != 0).unwrap_or(0);
    (4 * (chain(last) + 1), last + 1)
}

pub(super) fn is_call(name: &CStr) -> bool {
    name.to_bytes().starts_with(b"zx_") || name.to_bytes().starts_with(b"_zx_")
}

fn table(tag: u64) -> u64 {
    table_in(base(), segments(), tag).expect("the linker writes this table")
}

fn dynamic(tag: u64) -> u64 {
    dynamic_in(base(), segments(), tag).expect("the linker writes this tag")
}

/// The offset of one of a loaded object's dynamic tables. The loader may have made an address of it.
pub(super) fn table_in(base: u64, segments: &[Elf64_Phdr], tag: u64) -> Option<u64> {
    dynamic_in(base, segments, tag).map(|value| value.checked_sub(base).unwrap_or(value))
}

pub(super) fn dynamic_in(base: u64, segments: &[Elf64_Phdr], tag: u64) -> Option<u64> {
    let section = segments.iter().find(|segment| segment.p_type == libc::PT_DYNAMIC)?;
    let first = ptr::with_exposed_provenance::<[u64; 2]>((base + section.p_vaddr) as usize);
    // SAFETY: the object is loaded, and so is this segment.
    let entries = unsafe { slice::from_raw_parts(first, section.p_memsz as usize / 16) };
    entries.iter().take_while(|entry| entry[0] != 0).find(|entry| entry[0] == tag).map(|it| it[1])
}

fn base() -> u64 {
    ptr::from_ref(header()).expose_provenance() as u64
}

fn header() -> &'static Elf64_Ehdr {
    // SAFETY: the linker puts this symbol at the header, which is loaded.
    unsafe { &__ehdr_start }
}

fn segments() -> &'static [Elf64_Phdr] {
    at(header().e_phoff, header().e_phnum.into())
}

fn at<T>(offset: u64, count: usize) -> &'static [T] {
    // SAFETY: every offset comes from the library's own tables, and it is never unloaded.
    unsafe {
        slice::from_raw_parts(ptr::with_exposed_provenance((base() + offset) as usize), count)
    }
}

fn bytes_of<T: Copy>(records: &[T]) -> Vec<u8> {
    // SAFETY: ELF's records have no padding.
    unsafe { slice::from_raw_parts(records.as_ptr().cast(), size_of_val(records)) }.to_vec()
}
