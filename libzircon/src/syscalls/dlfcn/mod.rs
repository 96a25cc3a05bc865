//! `<zircon/dlfcn.h>`. glibc does the loading, from a copy of the VMO.

mod elf;
mod service;

use std::ffi::{CStr, c_int, c_void};

use super::prelude::*;
use super::vmo::view;
use crate::host::library::{self, Library};
use crate::object::task::vdso;
use crate::object::vmar::Vmar;
use crate::object::vmo::drive;

#[export]
fn dlopen_vmo(vmo: zx_handle_t, mode: c_int) -> *mut c_void {
    let mut dependencies: Vec<Library> = Vec::new();
    let loaded = load(vmo, mode, &[], &mut dependencies);
    if matches!(loaded, Ok(None)) && !dependencies.is_empty() {
        // Letting go of them would clear the message.
        let reason = library::take_error();
        drop(dependencies);
        return refuse(&reason);
    }
    drop(dependencies);
    match loaded {
        Ok(None) => std::ptr::null_mut(),
        Ok(Some(library)) => {
            vdso::announce_load();
            library.into_raw()
        }
        Err(status) => refuse(&status.to_string()),
    }
}

#[export]
fn dlopen_vmo_vmar(vmo: zx_handle_t, vmar: zx_handle_t, mode: c_int) -> *mut c_void {
    let checked = transact(|tx| {
        let given = get::<Vmar>(tx, vmar, Rights::NONE)?.koid();
        require(given == Process::current(tx).space(tx)?.root().koid(), Status::NOT_SUPPORTED)
    });
    checked.map_or_else(|status| refuse(&status.to_string()), |()| dlopen_vmo(vmo, mode))
}

#[export]
fn dl_set_loader_service(new: zx_handle_t) -> zx_handle_t {
    service::replace(new)
}

#[export]
fn dl_clone_loader_service(out: UserOut<zx_handle_t>) -> Result<()> {
    service::clone(out)
}

/// Loads what the library needs first, for glibc then knows those by their sonames. They are held in
/// `dependencies` meanwhile. `under_way` names the libraries that are waiting for this one.
fn load(
    vmo: zx_handle_t,
    mode: c_int,
    under_way: &[&CStr],
    dependencies: &mut Vec<Library>,
) -> Result<Option<Library>> {
    let image = read_image(vmo)?;
    let same = elf::names(&image, elf::SONAME).first().and_then(|name| Library::find(name, mode));
    if same.is_some() || mode & libc::RTLD_NOLOAD != 0 {
        return Ok(same);
    }
    for name in elf::names(&image, elf::NEEDED) {
        if under_way.contains(&name) || Library::find(name, libc::RTLD_LAZY).is_some() {
            continue;
        }
        let Ok(needed) = service::load_object(name) else { continue };
        match load(needed.0, libc::RTLD_LAZY, &[under_way, &[name]].concat(), dependencies)? {
            Some(library) => dependencies.push(library),
            None => return Ok(None),
        }
    }
    Library::load(&image, mode)
}

fn read_image(vmo: zx_handle_t) -> Result<Vec<u8>> {
    let mut image: Vec<u8> = Vec::new();
    drive(|tx| {
        let view = view(tx, vmo, Rights::READ | Rights::MAP | Rights::EXECUTE)?;
        require(view.size() <= u32::MAX.into(), Status::OUT_OF_RANGE)?;
        image.clear();
        image.try_reserve_exact(view.size() as usize).or(Err(Status::NO_MEMORY))?;
        image.resize(view.size() as usize, 0);
        view.pages.prefetch(tx, view.locate(0, view.size())?)?;
        view.read(tx, 0, UserOut::new(image.as_mut_ptr()), view.size())
    })?;
    Ok(image)
}

fn refuse(reason: &str) -> *mut c_void {
    Library::report_failure(reason);
    std::ptr::null_mut()
}
