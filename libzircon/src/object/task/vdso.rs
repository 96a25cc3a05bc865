//! The vDSO, and the other things about a process that a debugger asks for.

use crate::host::arch::vdso;
use crate::host::image;
use crate::object::handle_table::get;
use crate::object::prelude::*;
use crate::object::vmo::{Vmo, drive};

const NAME: &[u8] = b"vdso/stable";

/// Guarded by the process's lock.
#[repr(C)]
#[derive(Default)]
pub struct Landmarks {
    pub debug_address: Field<u64>,
    pub break_on_load: Field<u64>,
    /// Where a Linux program has this library's header and code, which are its vDSO.
    library: Field<(u64, u64)>,
    has_taken_vdso: Field<bool>,
}

impl Landmarks {
    /// Notes where things are in the calling process, a Linux program.
    pub(super) fn survey(&self, tx: &Txn) {
        self.debug_address.set(tx, image::debug_address());
        self.library.set(tx, (image::addresses().start, image::addresses().end));
    }

    /// A loader says where its record is once and for all.
    pub fn set_debug_address(&self, tx: &Txn, address: u64) -> Result<()> {
        require(address != 0, Status::INVALID_ARGS)?;
        let is_open = self.debug_address.get() <= ZX_PROCESS_DEBUG_ADDR_BREAK_ON_SET as u64;
        require(is_open, Status::ACCESS_DENIED).map(|()| self.debug_address.set(tx, address))
    }

    pub(super) fn is_in_library(&self, address: u64) -> bool {
        let (start, end) = self.library.get();
        (start..end).contains(&address)
    }
}

impl Process {
    pub fn vdso_base(&self, tx: &Txn) -> Result<u64> {
        if let (base @ 1.., _) = self.landmarks.library.get() {
            return Ok(base);
        }
        let Some(space) = self.space.target() else { return Ok(0) };
        space.lock(tx)?;
        let code = space.mappings().find(|mapping| mapping.vmo().is_vdso());
        Ok(code.map_or(0, |it| it.addresses().start - it.offsets_of(&it.addresses()).start))
    }
}

/// Stops for a debugger that has set `ZX_PROP_PROCESS_BREAK_ON_LOAD`. The property then holds the
/// breakpoint's address, by which the debugger knows it from others.
pub fn announce_load() {
    let is_awaited = transact(|tx| {
        let process = Process::current(tx);
        process.lock(tx)?;
        let property = &process.landmarks.break_on_load;
        require(property.get() != 0 && !process.is_raw.get(), Status::NOT_FOUND)?;
        property.set(tx, vdso::breakpoint as *const () as u64);
        Ok(())
    });
    if is_awaited.is_ok() {
        vdso::breakpoint();
    }
}

/// Gives the calling process its `PA_VMO_VDSO` handle, unless it has had it.
pub fn take() -> Result<zx_handle_t> {
    let file = image::vdso();
    let value = transact(|tx| {
        let process = Process::current(tx);
        process.lock(tx)?;
        require(!process.landmarks.has_taken_vdso.get(), Status::NOT_FOUND)?;
        process.landmarks.has_taken_vdso.set(tx, true);
        let vmo = Vmo::create_vdso(tx, file.size, Name::new(NAME))?;
        let rights = (Vmo::DEFAULT_RIGHTS - Rights::WRITE - Rights::SET_PROPERTY) | Rights::EXECUTE;
        process.add_lasting_handle(tx, Handle::new(tx, vmo, rights)?)
    })?;
    let filled = file.parts.iter().try_for_each(|(offset, bytes)| {
        drive(|tx| {
            let view = get::<Vmo>(tx, value, Rights::NONE)?.view(tx)?;
            view.write(tx, *offset, UserIn::new(bytes.as_ptr()), bytes.len() as u64)
        })
    });
    // The program may map it into itself too.
    let _ = vdso::anchor(image::addresses().start);
    filled.inspect_err(|_| _ = transact(|tx| Process::current(tx).close_handle(tx, value)))?;
    Ok(value)
}
