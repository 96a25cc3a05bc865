//! The programs and libraries that are loaded. Nothing here takes a lock of the dynamic loader's.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::slice;

use libc::{Elf64_Ehdr, Elf64_Phdr};
use rustix::fs::{Mode, OFlags};

const PAGE: u64 = 4096;
const NT_GNU_BUILD_ID: u32 = 3;

/// The start of glibc's `struct link_map`.
#[repr(C)]
struct LinkMap {
    bias: u64,
    name: *const c_char,
}

/// glibc's `struct dl_find_object`. It is good for as long as a frame is in the module.
#[repr(C)]
pub struct Loaded {
    flags: u64,
    start: usize,
    end: usize,
    link_map: *const LinkMap,
    eh_frame_hdr: usize,
    reserved: [MaybeUninit<u64>; 7],
}

unsafe extern "C" {
    fn _dl_find_object(address: usize, result: *mut Loaded) -> c_int;
}

impl Loaded {
    pub fn around(address: usize) -> Option<Self> {
        let mut found = MaybeUninit::zeroed();
        // SAFETY: `found` is writable, and valid from the start.
        unsafe { (_dl_find_object(address, found.as_mut_ptr()) == 0).then(|| found.assume_init()) }
    }

    /// The address of the loader's record of the module.
    pub fn record(&self) -> usize {
        self.link_map.addr()
    }

    pub fn eh_frame_hdr(&self) -> usize {
        self.eh_frame_hdr
    }

    /// The rest of the segment that `address` is in.
    pub fn bytes_from(&self, address: usize) -> Option<&[u8]> {
        let segment = self.segments(libc::PT_LOAD).find(|it| it.contains(&(address as u64)))?;
        // SAFETY: the segment is mapped.
        Some(unsafe { slice::from_raw_parts(address as *const u8, segment.end as usize - address) })
    }

    /// What the loader has mapped around the address, which is all of it unless it has gaps.
    pub fn mapping(&self) -> Range<usize> {
        self.start..self.end
    }

    /// From the page of its first segment to the end of its last.
    pub fn addresses(&self) -> Range<u64> {
        let whole =
            self.segments(libc::PT_LOAD).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let Range { start, end } = whole.unwrap_or(self.start as u64..self.end as u64);
        start / PAGE * PAGE..end
    }

    /// What was added to the addresses in its file.
    pub fn bias(&self) -> u64 {
        self.link_map().bias
    }

    pub fn path(&self) -> Vec<u8> {
        // The program has no name here, and a relative one may have lost its meaning.
        match self.name() {
            name @ [b'/', ..] => name.to_vec(),
            name => path_mapped_at(self.addresses().start).unwrap_or_else(|| name.to_vec()),
        }
    }

    /// Empty if it has none.
    pub fn build_id(&self) -> &[u8] {
        let mut notes = self.segments(libc::PT_NOTE).filter_map(|notes| {
            self.bytes_from(notes.start as usize)?.get(..(notes.end - notes.start) as usize)
        });
        notes.find_map(build_id).unwrap_or_default()
    }

    fn link_map(&self) -> &LinkMap {
        // SAFETY: the module is loaded.
        unsafe { &*self.link_map }
    }

    pub fn name(&self) -> &[u8] {
        // SAFETY: the loader gives every module a string.
        unsafe { CStr::from_ptr(self.link_map().name) }.to_bytes()
    }

    fn segments(&self, kind: u32) -> impl Iterator<Item = Range<u64>> {
        self.program_headers().iter().filter(move |it| it.p_type == kind).map(|header| {
            let start = header.p_vaddr.wrapping_add(self.link_map().bias);
            start..start + header.p_memsz
        })
    }

    fn program_headers(&self) -> &[Elf64_Phdr] {
        // SAFETY: a program's headers are where Linux says. A library's follow its ELF header in its
        // first page. That is `start`, unless there are gaps between its segments.
        unsafe {
            if self.name().is_empty() {
                let [first, count] = [libc::AT_PHDR, libc::AT_PHNUM].map(|it| libc::getauxval(it));
                return slice::from_raw_parts(first as *const _, count as usize);
            }
            let bases = [self.start, self.link_map().bias as usize];
            let is_header = |base: &usize| *base != 0 && *(*base as *const [u8; 4]) == *b"\x7fELF";
            let Some(base) = bases.into_iter().find(is_header) else { return &[] };
            let Elf64_Ehdr { e_phoff, e_phnum, .. } = (base as *const Elf64_Ehdr).read_unaligned();
            let (first, count) = (base + e_phoff as usize, usize::from(e_phnum));
            if first + count * size_of::<Elf64_Phdr>() > self.end {
                return &[];
            }
            slice::from_raw_parts(first as *const _, count)
        }
    }
}

fn build_id(mut notes: &[u8]) -> Option<&[u8]> {
    loop {
        let header: [[u8; 4]; 3] = notes.split_off(..12)?.as_chunks().0.try_into().ok()?;
        let [name_size, size, kind] = header.map(u32::from_ne_bytes);
        let name = notes.split_off(..(name_size as usize).next_multiple_of(4))?;
        let contents = notes.split_off(..(size as usize).next_multiple_of(4))?;
        if name == b"GNU\0" && kind == NT_GNU_BUILD_ID {
            return Some(&contents[..size as usize]);
        }
    }
}

fn path_mapped_at(address: u64) -> Option<Vec<u8>> {
    let file = rustix::fs::open(c"/proc/self/maps", OFlags::CLOEXEC, Mode::empty()).ok()?;
    let (mut maps, mut chunk) = (Vec::new(), vec![0; PAGE as usize]);
    while let count @ 1.. =
        rustix::io::retry_on_intr(|| rustix::io::read(&file, &mut chunk[..])).ok()?
    {
        maps.extend(&chunk[..count]);
    }
    maps.split(|&byte| byte == b'\n').find_map(|line| {
        let mut fields = line.splitn(6, |&byte| byte == b' ');
        let (start, end) = str::from_utf8(fields.next()?).ok()?.split_once('-')?;
        let range = u64::from_str_radix(start, 16).ok()?..u64::from_str_radix(end, 16).ok()?;
        fields
            .nth(4)
            .filter(|_| range.contains(&address))
            .map(|path| path.trim_ascii_start().into())
    })
}
