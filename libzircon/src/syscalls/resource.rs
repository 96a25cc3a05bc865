//! `zx_resource_create`.

use std::ffi::c_char;

use super::prelude::*;
use crate::object::resource::Resource;

/// The options are a kind, with flags above it.
const KIND_MASK: u32 = 0xffff;

#[syscall]
fn resource_create(
    parent: zx_handle_t,
    options: u32,
    base: u64,
    size: usize,
    name: UserIn<c_char>,
    name_size: usize,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    let range = base..base.checked_add(size as u64).ok_or(Status::INVALID_ARGS)?;
    let (kind, exclusive) = (options & KIND_MASK, options & ZX_RSRC_FLAG_EXCLUSIVE != 0);
    transact(|tx| {
        let parent = get::<Resource>(tx, parent, Rights::WRITE)?;
        require(options & !(KIND_MASK | ZX_RSRC_FLAGS_MASK) == 0, Status::INVALID_ARGS)?;
        parent.check_child(kind, &range, exclusive)?;
        let name = Name::read(name.cast(), name_size)?;
        Resource::claim(tx, kind, range.clone(), exclusive, name)?.install(tx, out)
    })
}
