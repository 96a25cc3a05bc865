//! `zx_vmar_*`, and the barriers that go with changing code and shared memory.

use super::prelude::*;
use super::task::handle_or_invalid;
use super::vmo::get_with_rights;
use crate::host::memory::barrier;
use crate::object::iob::Iob;
use crate::object::vmar::{
    Access, Change, LastWish, Limits, Made, MapRequest, MapSource, Order, Placement, Position,
    Vmar, carry_out, rights_for,
};
use crate::object::vmo::{PAGE, RangeOp, Vmo, drive};

const ALIGNMENT: u32 = u32::MAX << ZX_VM_ALIGN_BASE;
const PLACEMENT: u32 = ZX_VM_SPECIFIC | ZX_VM_OFFSET_IS_UPPER_LIMIT | ALIGNMENT;
const PERMISSIONS: u32 = Access::all().bits() | ZX_VM_PERM_READ_IF_XOM_UNSUPPORTED;

/// Each `ZX_VM_CAN_MAP_*` is its `ZX_VM_PERM_*` shifted by this.
const CAN_MAP_SHIFT: u32 = ZX_VM_CAN_MAP_READ.ilog2();

#[export]
fn zx_vmar_root_self() -> zx_handle_t {
    handle_or_invalid(|tx| Process::current(tx).root_vmar_handle(tx))
}

#[syscall]
fn vmar_allocate(
    parent: zx_handle_t,
    options: zx_vm_option_t,
    offset: usize,
    size: usize,
    out: UserOut<zx_handle_t>,
    address: UserOut<zx_vaddr_t>,
) -> Result<()> {
    const CAN_MAP: u32 = Access::all().bits() << CAN_MAP_SHIFT | ZX_VM_CAN_MAP_SPECIFIC;
    let access = Access::from_bits_truncate(options >> CAN_MAP_SHIFT);
    let limits = Limits { access, can_map_specific: options & ZX_VM_CAN_MAP_SPECIFIC != 0 };
    let find = |tx: &Txn| {
        let (vmar, rights) = get_with_rights::<Vmar>(tx, parent, rights_for(access))?;
        require(options & !(CAN_MAP | PLACEMENT | ZX_VM_COMPACT) == 0, Status::INVALID_ARGS)?;
        require((size as u64).is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        let change = Change::Allocate(placement(options, offset, size)?, limits);
        Ok(Order { vmar: Ref::to(vmar), rights, change })
    };
    carry_out(find, |made| {
        out.write(made.handle)?;
        address.write(made.address as zx_vaddr_t)
    })
}

#[syscall]
fn vmar_destroy(handle: zx_handle_t) -> Result<()> {
    change(handle, Rights::OP_CHILDREN, Ok(Change::Destroy))
}

#[syscall]
fn vmar_map(
    handle: zx_handle_t,
    options: zx_vm_option_t,
    vmar_offset: usize,
    vmo: zx_handle_t,
    offset: u64,
    len: usize,
    out: UserOut<zx_vaddr_t>,
) -> Result<()> {
    map_source(handle, options, vmar_offset, len, out, |tx| {
        let (vmo, rights) = get_with_rights::<Vmo>(tx, vmo, Rights::NONE)?;
        Ok(MapSource { vmo, offset, rights, keeps_open: None })
    })
}

#[syscall]
fn vmar_map_iob(
    handle: zx_handle_t,
    options: zx_vm_option_t,
    vmar_offset: usize,
    endpoint: zx_handle_t,
    region: u32,
    offset: u64,
    len: usize,
    out: UserOut<zx_vaddr_t>,
) -> Result<()> {
    map_source(handle, options, vmar_offset, len, out, |tx| {
        let (iob, rights) = get_with_rights::<Iob>(tx, endpoint, Rights::NONE)?;
        require(options & ZX_VM_FAULT_BEYOND_STREAM_SIZE == 0, Status::INVALID_ARGS)?;
        iob.map_source(rights, region, offset)
    })
}

/// Does what every `zx_vmar_map*` call does, for the VMO that `find` comes up with.
pub fn map_source(
    handle: zx_handle_t,
    options: zx_vm_option_t,
    vmar_offset: usize,
    len: usize,
    out: UserOut<zx_vaddr_t>,
    find: impl Fn(&Txn) -> Result<MapSource>,
) -> Result<()> {
    const OVERWRITING_RANGE: u32 = ZX_VM_SPECIFIC_OVERWRITE | ZX_VM_MAP_RANGE;
    const FAULTS: u32 = ZX_VM_FAULT_BEYOND_STREAM_SIZE | ZX_VM_ALLOW_FAULTS;
    const KNOWN: u32 =
        PERMISSIONS | PLACEMENT | OVERWRITING_RANGE | FAULTS | ZX_VM_REQUIRE_NON_RESIZABLE;
    check_policy(options)?;
    let find = |tx: &Txn| {
        let ((vmar, rights), source) =
            (get_with_rights::<Vmar>(tx, handle, Rights::NONE)?, find(tx)?);
        require(source.rights.contains(Rights::MAP), Status::ACCESS_DENIED)?;
        let access = checked(access_of(options))?;
        let is_sound = options & !KNOWN == 0
            && options & OVERWRITING_RANGE != OVERWRITING_RANGE
            && options & FAULTS != ZX_VM_FAULT_BEYOND_STREAM_SIZE;
        require(is_sound, Status::INVALID_ARGS)?;
        let placement = placement(options, vmar_offset, len)?;
        let change = Change::Map(MapRequest { placement, access, options }, source.into());
        Ok(Order { vmar: Ref::to(vmar), rights, change })
    };
    carry_out(find, |Made { address, .. }| out.write(address as zx_vaddr_t))
}

#[syscall]
fn vmar_unmap(handle: zx_handle_t, address: zx_vaddr_t, len: usize) -> Result<()> {
    change(handle, Rights::NONE, Ok(Change::Unmap { address: address as u64, len: len as u64 }))
}

#[syscall]
fn vmar_unmap_handle_close_thread_exit(
    vmar: zx_handle_t,
    address: zx_vaddr_t,
    len: usize,
    handle: zx_handle_t,
) -> Result<()> {
    Err(LastWish { vmar, address: address as u64, len: len as u64, handle }.exit())
}

#[syscall]
fn vmar_protect(
    handle: zx_handle_t,
    options: zx_vm_option_t,
    address: zx_vaddr_t,
    len: usize,
) -> Result<()> {
    check_policy(options)?;
    let (access, address, len) = (access_of(options), address as u64, len as u64);
    let is_sound = require(options & !PERMISSIONS == 0, Status::INVALID_ARGS).and(checked(access));
    change(
        handle,
        rights_for(access),
        is_sound.map(|access| Change::Protect { access, address, len }),
    )
}

#[syscall]
fn vmar_op_range(
    handle: zx_handle_t,
    op: u32,
    address: zx_vaddr_t,
    len: usize,
    buffer: BytesOut,
    buffer_size: usize,
) -> Result<()> {
    let (mut address, mut len) = (address as u64, len as u64);
    loop {
        let next = drive(|tx| {
            let (vmar, rights) = get_with_rights::<Vmar>(tx, handle, Rights::NONE)?;
            let op = (op != ZX_VMAR_OP_MAP_RANGE).then(|| RangeOp::from_code(op)).transpose()?;
            let needed = op.map_or(Rights::READ, RangeOp::rights_needed);
            require(rights.contains(needed), Status::ACCESS_DENIED)?;
            require(buffer.is_null() && buffer_size == 0, Status::INVALID_ARGS)?;
            let is_range = len.checked_next_multiple_of(PAGE).is_some_and(|len| len > 0);
            require(is_range && address.is_multiple_of(PAGE), Status::INVALID_ARGS)?;
            vmar.apply(tx, rights, op, (address, len))
        })?;
        (address, len) = (next, len.saturating_sub(next - address));
        if len == 0 {
            return Ok(());
        }
    }
}

#[syscall]
fn membarrier_sync_process_data() {
    barrier::synchronize_data();
}

#[syscall]
fn membarrier_sync_process_insn() {
    barrier::synchronize_instructions();
}

/// Makes a change that has no result. A bad handle counts for more than bad arguments.
#[inline]
fn change(handle: zx_handle_t, needed: Rights, change: Result<Change>) -> Result<()> {
    let find = |tx: &Txn| {
        let (vmar, rights) = get_with_rights::<Vmar>(tx, handle, needed)?;
        Ok(Order { vmar: Ref::to(vmar), rights, change: change? })
    };
    carry_out(find, |_| Ok(()))
}

/// x86-64 has no pages that can be executed and not read.
fn access_of(options: zx_vm_option_t) -> Access {
    let mut access = Access::from_bits_truncate(options);
    if options & ZX_VM_PERM_READ_IF_XOM_UNSUPPORTED != 0 {
        access |= Access::READ;
    }
    access
}

fn check_policy(options: zx_vm_option_t) -> Result<()> {
    const BOTH: u32 = ZX_VM_PERM_WRITE | ZX_VM_PERM_EXECUTE;
    if options & BOTH == BOTH { transact(|tx| policy::enforce(tx, ZX_POL_VMAR_WX)) } else { Ok(()) }
}

fn checked(access: Access) -> Result<Access> {
    require(access.is_empty() || access.contains(Access::READ), Status::INVALID_ARGS)
        .map(|()| access)
}

fn placement(options: zx_vm_option_t, offset: usize, len: usize) -> Result<Placement> {
    let (offset, log2) = (offset as u64, options >> ZX_VM_ALIGN_BASE);
    require(matches!(log2, 0 | 10..=32), Status::INVALID_ARGS)?;
    let has = |option: u32| options & option != 0;
    let is_specific = has(ZX_VM_SPECIFIC | ZX_VM_SPECIFIC_OVERWRITE);
    let position = match (is_specific, has(ZX_VM_OFFSET_IS_UPPER_LIMIT)) {
        (true, false) if has(ZX_VM_SPECIFIC_OVERWRITE) => Position::Over(offset),
        (true, false) => Position::At(offset),
        (false, true) => Position::Below(offset),
        (false, false) if offset == 0 => Position::Anywhere,
        _ => return Err(Status::INVALID_ARGS),
    };
    let len = (len as u64).checked_next_multiple_of(PAGE).ok_or(Status::OUT_OF_RANGE)?;
    Ok(Placement { position, len, alignment: PAGE.max(1 << log2) })
}
