//! `zx_profile_create` and `zx_object_set_profile`.

use super::job::check_root_job;
use super::prelude::*;
use crate::object::resource;
use crate::object::task::{Profile, Thread};
use crate::object::vmar::Vmar;

/// The `authority` is the profile resource, or the root job as it used to be.
#[syscall]
fn profile_create(
    authority: zx_handle_t,
    options: u32,
    info: UserIn<zx_profile_info_t>,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_PROFILE)?;
        require(options == 0, Status::INVALID_ARGS)?;
        if get_any(tx, authority, Rights::NONE)?.object.object_type() == ZX_OBJ_TYPE_RESOURCE {
            let granted = resource::validate_system(tx, authority, ZX_RSRC_SYSTEM_PROFILE_BASE);
            granted.or(Err(Status::ACCESS_DENIED))?;
        } else {
            check_root_job(tx, authority, Rights::MANAGE_PROCESS)?;
        }
        Profile::create(tx, info.cast().read()?)?.install(tx, out)
    })
}

#[syscall]
fn object_set_profile(handle: zx_handle_t, profile: zx_handle_t, options: u32) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| {
        let profile = get::<Profile>(tx, profile, Rights::APPLY_PROFILE)?;
        if get_any(tx, handle, Rights::NONE)?.object.object_type() == Vmar::TYPE {
            // A memory priority exempts pages from being reclaimed, which none ever is.
            return get::<Vmar>(tx, handle, Rights::OP_CHILDREN).map(drop);
        }
        profile.apply(tx, get::<Thread>(tx, handle, Rights::MANAGE_THREAD)?)
    })
}
