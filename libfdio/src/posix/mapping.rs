//! Mapping Zircon-backed files.
//!
//! A shared mapping is of the file's VMO. A private one is a copy, made at once: POSIX leaves open
//! whether it sees later changes, and so it works for a server that has no VMO to give.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use fio::VmoFlags;
use libc::{
    MAP_ANONYMOUS, MAP_FAILED, MAP_FIXED, MAP_FIXED_NOREPLACE, PROT_EXEC, PROT_READ, PROT_WRITE,
};
use rustix::mm::{MapFlags, MprotectFlags, ProtFlags};
use zx::HandleBased;

use super::attempt;
use super::prelude::*;
use super::transfer::position;
use crate::object::Source;

/// A mapping in the root VMAR, which must hear when it goes.
#[derive(Clone)]
struct Mapping {
    range: Range<usize>,
    vmo: Arc<zx::Vmo>,
    offset: u64,
    options: zx_vm_option_t,
}

static MAPPINGS: Shared<Vec<Mapping>> = Shared::new(Vec::new());
static HAS_MAPPED: AtomicBool = AtomicBool::new(false);

fn pages(address: *mut c_void, length: usize) -> Range<usize> {
    let length = length.checked_next_multiple_of(rustix::param::page_size()).unwrap_or(usize::MAX);
    address.addr()..address.addr().saturating_add(length)
}

/// The lowest mapping that has part of `range`. An allocator may ask while the list is growing.
fn overlapping(range: &Range<usize>) -> Option<Mapping> {
    let overlaps = |mapping: &&Mapping| {
        !range.is_empty() && mapping.range.start < range.end && range.start < mapping.range.end
    };
    HAS_MAPPED.load(Acquire).then(|| {
        MAPPINGS.try_read(|all| {
            all.iter().filter(overlaps).min_by_key(|mapping| mapping.range.start).cloned()
        })
    })??
}

/// Takes the lowest part of `range` that is listed off the list, and returns it.
fn forget_part(range: &Range<usize>) -> Option<Range<usize>> {
    let mapping = overlapping(range)?;
    let gone = mapping.range.start.max(range.start)..mapping.range.end.min(range.end);
    let before = Mapping { range: mapping.range.start..gone.start, ..mapping.clone() };
    let offset = mapping.offset + (gone.end - mapping.range.start) as u64;
    let after = Mapping { range: gone.end..mapping.range.end, offset, ..mapping.clone() };
    MAPPINGS.write(|all| {
        all.retain(|other| other.range != mapping.range);
        all.extend([before, after].into_iter().filter(|rest| !rest.range.is_empty()));
    });
    Some(gone)
}

/// # Safety
/// Nothing may use the range again.
unsafe fn unmap_shared(range: &Range<usize>) -> Result<()> {
    while let Some(gone) = forget_part(range) {
        // SAFETY: the caller's promise.
        unsafe { zx::vmar_root_self().unmap(gone.start, gone.len()) }?;
    }
    Ok(())
}

/// # Safety
/// With `at`, nothing may depend on what is mapped there.
unsafe fn map_vmo(
    vmo: Arc<zx::Vmo>,
    offset: u64,
    length: usize,
    options: zx_vm_option_t,
    at: Option<usize>,
) -> Result<*mut c_void> {
    let root = zx::vmar_root_self();
    // The handle is made when it is first asked for, which takes room in the table.
    require(!root.is_invalid_handle(), Errno::NOMEM)?;
    let length = pages(null_mut(), length).end;
    let place =
        at.map(|at| at.checked_sub(root.info()?.base).ok_or(Status::NO_MEMORY)).transpose()?;
    let specific = place.map_or(0, |_| ZX_VM_SPECIFIC_OVERWRITE);
    // SAFETY: the caller's promise.
    let start =
        unsafe { root.map_unsafe(place.unwrap_or(0), &vmo, offset, length, options | specific) }?;
    MAPPINGS.write(|all| all.push(Mapping { range: start..start + length, vmo, offset, options }));
    HAS_MAPPED.store(true, Release);
    Ok(std::ptr::with_exposed_provenance_mut(start))
}

/// # Safety
/// The arguments are as `mmap` requires.
unsafe fn map(
    io: &Io,
    address: *mut c_void,
    length: usize,
    access: c_int,
    flags: c_int,
    offset: off_t,
) -> Result<*mut c_void> {
    let (offset, status) = (position(offset)?, io.status());
    require(length > 0 && offset.is_multiple_of(rustix::param::page_size() as u64), Errno::INVAL)?;
    io.refuse(-1)?;
    require(status & libc::O_ACCMODE != libc::O_WRONLY, Errno::ACCESS)?;
    let unmappable = |error: Error| {
        if matches!(error.status, Status::NOT_SUPPORTED | Status::WRONG_TYPE) {
            Errno::NODEV.into()
        } else {
            error
        }
    };
    let may_write = status & libc::O_ACCMODE == libc::O_RDWR;
    let is_shared = match flags & libc::MAP_TYPE {
        libc::MAP_PRIVATE => false,
        libc::MAP_SHARED | libc::MAP_SHARED_VALIDATE => true,
        _ => return fail(Errno::INVAL),
    };
    require(!is_shared || may_write || access & PROT_WRITE == 0, Errno::ACCESS)?;
    let mut wanted = VmoFlags::READ;
    wanted.set(VmoFlags::WRITE, is_shared && may_write);
    wanted.set(VmoFlags::EXECUTE, is_shared && access & PROT_EXEC != 0);
    let vmo = match is_shared {
        true => Some(io.object().vmo(wanted | VmoFlags::SHARED_BUFFER).map_err(unmappable)?),
        // An object that cannot be read at an offset may still have a VMO.
        false => match io.object().read(&mut [], Source::At(0)) {
            Ok(_) => None,
            Err(_) => Some(io.object().vmo(wanted | VmoFlags::PRIVATE_CLONE).map_err(unmappable)?),
        },
    };

    let is_placed = flags & (MAP_FIXED | MAP_FIXED_NOREPLACE) != 0;
    let placing = MapFlags::from_bits_retain(
        (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE | libc::MAP_32BIT)) as u32,
    );
    // SAFETY: the caller's promise. The memory is new, and ours until it is returned.
    unsafe {
        let reserve = |access| {
            rustix::mm::mmap_anonymous(address, length, access, MapFlags::PRIVATE | placing)
        };
        let address = match vmo {
            Some(vmo) if is_shared => {
                let at =
                    is_placed.then(|| reserve(ProtFlags::empty())).transpose()?.map(|at| at.addr());
                // These three options are numbered as `PROT_*` are, and the others need the first.
                let options =
                    (access & (PROT_READ | PROT_WRITE | PROT_EXEC)) as u32 | u32::from(access != 0);
                map_vmo(Arc::new(vmo), offset, length, options | ZX_VM_ALLOW_FAULTS, at)?
            }
            vmo => {
                let address = reserve(ProtFlags::READ | ProtFlags::WRITE)?;
                let room = host::slice_mut(address.cast(), pages(null_mut(), length).end)?;
                let protect = |()| {
                    Ok(rustix::mm::mprotect(
                        address,
                        length,
                        MprotectFlags::from_bits_retain(access as u32),
                    )?)
                };
                copy_in(io, vmo, offset, room)
                    .and_then(protect)
                    .inspect_err(|_| _ = rustix::mm::munmap(address, length))?;
                address
            }
        };
        io.zxio().on_mapped(address).map(|()| address)
    }
}

fn copy_in(io: &Io, vmo: Option<zx::Vmo>, offset: u64, room: &mut [u8]) -> Result<()> {
    if let Some(vmo) = vmo {
        let length = vmo.get_size()?.saturating_sub(offset).min(room.len() as u64);
        return Ok(vmo.read(&mut room[..length as usize], offset)?);
    }
    let mut done = 0;
    while let count @ 1.. = io.object().read(&mut room[done..], Source::At(offset + done as u64))? {
        done += count;
    }
    Ok(())
}

fn address_or_failure(work: impl FnOnce() -> Result<*mut c_void>) -> *mut c_void {
    attempt(work)
        .inspect_err(|error| host::set_errno(error.errno.raw_os_error()))
        .unwrap_or(MAP_FAILED)
}

interpose! {
    fn mmap | mmap64 (
        address: *mut c_void, length: usize, access: c_int, flags: c_int, fd: c_int, offset: off_t,
    ) -> *mut c_void {
        if flags & MAP_FIXED != 0 && overlapping(&pages(address, length)).is_some() {
            let _ = attempt(|| unmap_shared(&pages(address, length)));
        }
        if flags & MAP_ANONYMOUS != 0 || !table::is_zircon(fd) {
            return next(address, length, access, flags, fd, offset);
        }
        address_or_failure(|| map(&*table::get(fd).ok_or(Errno::BADF)?, address, length, access, flags, offset))
    }

    fn munmap(address: *mut c_void, length: usize) -> c_int {
        // libzircon's own `munmap` tells the root VMAR.
        if address.addr().is_multiple_of(rustix::param::page_size()) {
            while forget_part(&pages(address, length)).is_some() {}
        }
        next(address, length)
    }

    fn mremap(
        address: *mut c_void, length: usize, new_length: usize, flags: c_int, new_address: *mut c_void,
    ) -> *mut c_void {
        let Some(mapping) = HAS_MAPPED.load(Acquire).then(|| overlapping(&pages(address, length))).flatten() else {
            return next(address, length, new_length, flags, new_address);
        };
        address_or_failure(|| {
            let (old, new) = (pages(address, length), pages(address, new_length));
            require(new_length > 0 && flags & !libc::MREMAP_MAYMOVE == 0, Errno::INVAL)?;
            require(mapping.range.start <= old.start && old.end <= mapping.range.end, Errno::FAULT)?;
            if new.end <= old.end {
                return unmap_shared(&(new.end..old.end)).map(|()| address);
            }
            require(flags != 0, Errno::NOMEM)?;
            let offset = mapping.offset + (old.start - mapping.range.start) as u64;
            let moved = map_vmo(mapping.vmo, offset, new_length, mapping.options, None)?;
            unmap_shared(&old).map(|()| moved)
        })
    }
}
