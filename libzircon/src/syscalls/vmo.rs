//! `zx_vmo_*`.

use std::os::fd::IntoRawFd;

use super::handle::consume;
use super::prelude::*;
use crate::host::memory::file::Offer;
use crate::object::resource;
use crate::object::vmo::{ChildRequest, Halt, PAGE, RangeOp, Step, Traits, View, Vmo, drive};

/// Finds one of the caller's VMOs, and locks its pages.
#[inline]
pub fn view(tx: &Txn, handle: zx_handle_t, rights: Rights) -> Result<View> {
    get::<Vmo>(tx, handle, rights)?.view(tx)
}

/// Like [`get`], for a call that depends on the other rights as well.
#[inline]
pub fn get_with_rights<T: Kind>(
    tx: &Txn,
    handle: zx_handle_t,
    rights: Rights,
) -> Result<(&'static T, Rights)> {
    let held = get_any(tx, handle, Rights::NONE)?;
    Ok((held.object.downcast()?, held.require(rights)?.rights))
}

/// Makes objects that take more than one transaction to get ready. They have handles meanwhile, so
/// that they go with the process, but the program is told the values only at the end.
pub fn create_in_steps<const N: usize>(
    mut create: impl FnMut(&Txn) -> Result<[Handle; N]>,
    mut complete: impl FnMut(&Txn, [zx_handle_t; N]) -> Step<()>,
    outs: [UserOut<zx_handle_t>; N],
) -> Result<()> {
    let values = drive(|tx| {
        let mut values = [ZX_HANDLE_INVALID; N];
        for (value, handle) in values.iter_mut().zip(create(tx)?) {
            *value = Process::current(tx).add_handle(tx, handle)?;
        }
        Ok(values)
    })?;
    drive(|tx| complete(tx, values))
        .and_then(|()| outs.iter().zip(values).try_for_each(|(out, value)| out.write(value)))
        .inspect_err(|_| values.into_iter().for_each(consume))
}

#[syscall]
fn vmo_create(size: u64, options: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_VMO)?;
        let vmo = Vmo::create(tx, size, options)?;
        Handle::new(tx, vmo, vmo.initial_rights())?.install(tx, out)
    })
}

#[export]
fn zirconia_vmo_from_file(fd: i32, out: UserOut<zx_handle_t>) -> Result<()> {
    let offer = Offer::of(fd)?;
    let mut rights = Vmo::DEFAULT_RIGHTS;
    rights.set(Rights::WRITE, offer.identity.is_writable);
    drive(|tx| Ok(Handle::new(tx, Vmo::for_file(tx, &offer)?, rights)?.install(tx, out)?))?;
    let _ = offer.kept.map(IntoRawFd::into_raw_fd);
    Ok(())
}

#[syscall]
fn vmo_read(handle: zx_handle_t, buffer: BytesOut, offset: u64, len: usize) -> Result<()> {
    drive(|tx| view(tx, handle, Rights::READ)?.read(tx, offset, buffer.cast(), len as u64))
}

#[syscall]
fn vmo_write(handle: zx_handle_t, buffer: BytesIn, offset: u64, len: usize) -> Result<()> {
    drive(|tx| view(tx, handle, Rights::WRITE)?.write(tx, offset, buffer.cast(), len as u64))
}

#[syscall]
fn vmo_get_size(handle: zx_handle_t, size: UserOut<u64>) -> Result<()> {
    drive(|tx| Ok(size.write(view(tx, handle, Rights::NONE)?.size())?))
}

#[syscall]
fn vmo_get_stream_size(handle: zx_handle_t, size: UserOut<u64>) -> Result<()> {
    drive(|tx| Ok(size.write(view(tx, handle, Rights::NONE)?.stream_size())?))
}

#[syscall]
fn vmo_set_size(handle: zx_handle_t, size: u64) -> Result<()> {
    drive(|tx| {
        let (vmo, rights) = get_with_rights::<Vmo>(tx, handle, Rights::WRITE)?;
        require(
            !vmo.is(Traits::RESIZABLE) || rights.contains(Rights::RESIZE),
            Status::ACCESS_DENIED,
        )?;
        vmo.view(tx)?.set_size(tx, size)
    })
}

#[syscall]
fn vmo_set_stream_size(handle: zx_handle_t, size: u64) -> Result<()> {
    drive(|tx| view(tx, handle, Rights::WRITE)?.set_stream_size(tx, size))
}

/// Sets `ZX_PROP_VMO_CONTENT_SIZE`, which may have to wait for a pager.
pub fn set_content_size(handle: zx_handle_t, value: BytesIn, size: usize) -> Result<()> {
    drive(|tx| {
        let object = get_any(tx, handle, Rights::SET_PROPERTY | Rights::WRITE)?.object;
        require(size >= size_of::<u64>(), Status::BUFFER_TOO_SMALL)?;
        object.downcast::<Vmo>()?.view(tx)?.set_stream_size(tx, value.cast().read()?)
    })
}

#[syscall]
fn vmo_op_range(
    handle: zx_handle_t,
    op: u32,
    offset: u64,
    len: u64,
    buffer: BytesOut,
    buffer_size: usize,
) -> Result<()> {
    let mut has_waited = false;
    drive(|tx| {
        let (vmo, rights) = get_with_rights::<Vmo>(tx, handle, Rights::NONE)?;
        let allow = |any_of: Rights| require(rights.intersects(any_of), Status::ACCESS_DENIED);
        let view = vmo.view(tx)?;
        let op = match op {
            ZX_VMO_OP_LOCK | ZX_VMO_OP_TRY_LOCK | ZX_VMO_OP_UNLOCK => {
                allow(Rights::READ | Rights::WRITE)?;
                view.count_lock(tx, offset, len, if op == ZX_VMO_OP_UNLOCK { -1 } else { 1 })?;
                if op == ZX_VMO_OP_LOCK {
                    require(buffer_size >= size_of::<zx_vmo_lock_state_t>(), Status::INVALID_ARGS)?;
                    let state = zx_vmo_lock_state_t { offset, size: len, ..Default::default() };
                    buffer.cast().write(state)?;
                }
                return Ok(());
            }
            // The caches of x86-64 are coherent, so there is only the checking to do.
            ZX_VMO_OP_CACHE_SYNC..=ZX_VMO_OP_CACHE_CLEAN_INVALIDATE => {
                allow(if op == ZX_VMO_OP_CACHE_INVALIDATE { Rights::WRITE } else { Rights::READ })?;
                require(len > 0, Status::INVALID_ARGS)?;
                return Ok(view.locate(offset, len).map(drop)?);
            }
            other => RangeOp::from_code(other)?,
        };
        require(rights.contains(op.rights_needed()), Status::ACCESS_DENIED)?;
        // What the VMO loses while its pager is being waited for is not asked for any more.
        let left = view.size().checked_sub(offset).filter(|_| has_waited);
        let applied = view.apply(tx, op, offset, len.min(left.unwrap_or(len)));
        has_waited |= matches!(applied, Err(Halt::Blocked(_)));
        applied
    })
}

#[syscall]
fn vmo_create_child(
    handle: zx_handle_t,
    options: u32,
    offset: u64,
    size: u64,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    let request = ChildRequest { options, offset, size };
    let needed = request.rights_needed()?;
    let create = |tx: &Txn| {
        let (parent, rights) = get_with_rights::<Vmo>(tx, handle, needed)?;
        let name = parent.name().filter(|_| rights.contains(Rights::GET_PROPERTY)).map(Field::get);
        let child = parent.view(tx)?.create_child(tx, request, name.unwrap_or_default())?;
        Handle::new(tx, child, request.rights_granted(rights))
    };
    if !request.is_snapshot() {
        return drive(|tx| Ok(create(tx)?.install(tx, out)?));
    }
    let fill = |tx: &Txn, [child]: [zx_handle_t; 1]| {
        view(tx, handle, needed)?.fill_snapshot(tx, get(tx, child, Rights::NONE)?, offset)
    };
    create_in_steps(|tx| Ok([create(tx)?]), fill, [out])
}

#[syscall]
fn vmo_transfer_data(
    target: zx_handle_t,
    options: u32,
    offset: u64,
    len: u64,
    source: zx_handle_t,
    source_offset: u64,
) -> Result<()> {
    require(
        options == 0 && (offset | len | source_offset).is_multiple_of(PAGE),
        Status::INVALID_ARGS,
    )?;
    drive(|tx| {
        let target = view(tx, target, Rights::WRITE)?;
        let source = view(tx, source, Rights::READ | Rights::WRITE)?;
        require(target.can_move_pages() && source.can_move_pages(), Status::NOT_SUPPORTED)?;
        let (from, to) = (source.locate(source_offset, len)?, target.locate(offset, len)?);
        Ok(target.vmo.take_over(tx, to.start, source.vmo, from)?)
    })
}

#[syscall]
fn vmo_set_cache_policy(handle: zx_handle_t, policy: u32) -> Result<()> {
    require(policy & !ZX_CACHE_POLICY_MASK == 0, Status::INVALID_ARGS)?;
    transact(|tx| get::<Vmo>(tx, handle, Rights::MAP)?.set_cache_policy(tx, policy))
}

#[syscall]
fn vmo_replace_as_executable(
    handle: zx_handle_t,
    vmex: zx_handle_t,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    let replaced = transact(|tx| {
        let held = get_any(tx, handle, Rights::NONE)?;
        require(held.object.object_type() == Vmo::TYPE, Status::BAD_HANDLE)?;
        if vmex != ZX_HANDLE_INVALID {
            resource::validate_system(tx, vmex, ZX_RSRC_SYSTEM_VMEX_BASE)?;
        } else {
            policy::enforce(tx, ZX_POL_AMBIENT_MARK_VMO_EXEC)?;
        }
        let old = Process::current(tx).remove_handle(tx, held)?;
        Handle { rights: old.rights | Rights::EXECUTE, ..old }.install(tx, out)
    });
    replaced.inspect_err(|_| consume(handle))
}
