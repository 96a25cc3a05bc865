//! Scripts for VMOs, and for the objects that are built on them.

use std::ptr::null_mut;

use super::ipc::resource;
use super::stage::{PAGE, Play, Stage, digest, done, overwriting};
use crate::object::task::warden;
use crate::trials::calls::*;
use crate::trials::process::{fork, wait};

const READ_WRITE: zx_vm_option_t = ZX_VM_PERM_READ | ZX_VM_PERM_WRITE;

pub fn root() -> zx_handle_t {
    // SAFETY: the call has no preconditions.
    unsafe { zx_vmar_root_self() }
}

fn fill(vmo: zx_handle_t, offset: u64, len: u64, byte: u8) {
    ok!(zx_vmo_write(vmo, vec![byte; len as usize].as_ptr().cast(), offset, len as usize));
}

/// A VMO whose pages hold 1, 2, 3 and so on.
fn filled(pages: u8, options: u32) -> zx_handle_t {
    let vmo = out!(zx_vmo_create(u64::from(pages) * PAGE, options));
    (0..pages).for_each(|page| fill(vmo, u64::from(page) * PAGE, PAGE, page + 1));
    vmo
}

fn operate(vmo: zx_handle_t, operation: u32, offset: u64, len: u64) {
    ok!(zx_vmo_op_range(vmo, operation, offset, len, null_mut(), 0));
}

pub fn map(vmar: zx_handle_t, vmo: zx_handle_t, pages: u64) -> usize {
    out!(zx_vmar_map(vmar, READ_WRITE, 0, vmo, 0, (pages * PAGE) as usize))
}

fn unmap(address: usize, pages: u64) {
    ok!(zx_vmar_unmap(root(), address, (pages * PAGE) as usize));
}

/// Has the survivor look at `address` afterwards, and unmap it.
fn show_mapping(stage: &mut Stage, address: usize, pages: u64) {
    stage.probe(move || {
        // SAFETY: the pages are mapped, and whoever else could write them is dead.
        let bytes = unsafe { std::slice::from_raw_parts(address as _, (pages * PAGE) as usize) };
        let seen = format!("{:?}", digest(bytes));
        unmap(address, pages);
        seen
    });
}

pub fn vmos(stage: &mut Stage) -> Play {
    let (vmo, donor) = (stage.show(filled(4, ZX_VMO_RESIZABLE)), stage.show(filled(2, 0)));
    let outbox = stage.show_both(channel()).0;
    Box::new(move || {
        done(fill(vmo, 100, PAGE, 9));
        done(operate(vmo, ZX_VMO_OP_DECOMMIT, PAGE, PAGE));
        done(operate(vmo, ZX_VMO_OP_COMMIT, 0, 4 * PAGE));
        done(operate(vmo, ZX_VMO_OP_ZERO, 2 * PAGE, PAGE));
        done(ok!(zx_vmo_transfer_data(vmo, 0, 0, PAGE, donor, PAGE)));
        done(ok!(zx_vmo_set_size(vmo, 3 * PAGE)));
        done(ok!(zx_object_set_property(vmo, ZX_PROP_NAME, c"renamed".as_ptr().cast(), 7)));
        for keeps in [false, true] {
            let own = done(out!(zx_vmo_create(2 * PAGE, 0)));
            done(fill(own, 0, 2 * PAGE, 5));
            done(if keeps { send(outbox, b"", &[own]) } else { close(own) });
        }
    })
}

pub fn snapshots(stage: &mut Stage) -> Play {
    let (vmo, outbox) = (stage.show(filled(3, 0)), stage.show_both(channel()).0);
    let child = |vmo, kind| done(out!(zx_vmo_create_child(vmo, kind, 0, 3 * PAGE)));
    Box::new(move || {
        let first = child(vmo, ZX_VMO_CHILD_SNAPSHOT);
        done(fill(vmo, PAGE, 10, 7));
        let second = child(first, ZX_VMO_CHILD_SNAPSHOT);
        done(send(outbox, b"", &[second]));
        done(fill(first, 0, 10, 8));
        done(close(first));
        done(close(child(vmo, ZX_VMO_CHILD_SLICE)));
    })
}

/// The survivor has the VMO mapped, so the victim has to ask things of its service thread.
pub fn mappings(stage: &mut Stage) -> Play {
    let (vmo, outbox) = (stage.show(filled(3, 0)), stage.show_both(channel()).0);
    let donor = stage.show(filled(1, 0));
    show_mapping(stage, map(root(), vmo, 3), 3);
    // A space keeps the room for its notes once another has asked it to hold its writes.
    let ask = || close(out!(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, PAGE)));
    assert_eq!(wait(Some(fork(ask))), Some(0));
    warden::stand_in();
    Box::new(move || {
        let options = ZX_VM_CAN_MAP_READ | ZX_VM_CAN_MAP_WRITE;
        let (vmar, _): (_, usize) = done(outs!(zx_vmar_allocate(root(), options, 0, 1 << 20)));
        let address = done(map(vmar, vmo, 3));
        done(ok!(zx_vmar_protect(vmar, ZX_VM_PERM_READ, address, PAGE as usize)));
        done(ok!(zx_vmar_unmap(vmar, address + PAGE as usize, PAGE as usize)));
        let snapshot = done(out!(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, 3 * PAGE)));
        done(send(outbox, b"", &[snapshot]));
        done(ok!(zx_vmo_transfer_data(vmo, 0, PAGE, PAGE, donor, 0)));
        done(ok!(zx_vmar_destroy(vmar)));
    })
}

fn vector(bytes: &mut [u8]) -> zx_iovec_t {
    zx_iovec_t { buffer: bytes.as_mut_ptr().cast(), capacity: bytes.len() }
}

pub fn streams(stage: &mut Stage) -> Play {
    let vmo = stage.show(filled(2, ZX_VMO_RESIZABLE));
    ok!(zx_vmo_set_stream_size(vmo, PAGE));
    let modes = ZX_STREAM_MODE_READ | ZX_STREAM_MODE_WRITE;
    let stream = stage.show(out!(zx_stream_create(modes, vmo, 0)));
    Box::new(move || {
        let mut bytes = [9u8; 300];
        overwriting(|| ok!(zx_stream_writev(stream, 0, &vector(&mut bytes), 1, null_mut())));
        overwriting(|| {
            ok!(zx_stream_writev(stream, ZX_STREAM_APPEND, &vector(&mut bytes), 1, null_mut()))
        });
        done(ok!(zx_stream_seek(stream, ZX_STREAM_SEEK_ORIGIN_START, 50, null_mut())));
        done(ok!(zx_stream_readv(stream, 0, &mut vector(&mut bytes), 1, null_mut())));
        overwriting(|| ok!(zx_vmo_set_stream_size(vmo, 10)));
        done(close(done(out!(zx_stream_create(modes, vmo, 0)))));
    })
}

pub fn pagers(stage: &mut Stage) -> Play {
    let (pager, requests) = (stage.show(out!(zx_pager_create(0))), stage.show(port()));
    let create = move |pager, key| out!(zx_pager_create_vmo(pager, 0, requests, key, 2 * PAGE));
    let (vmo, pages) = (stage.show(create(pager, 1)), stage.show(filled(2, 0)));
    let read = move || {
        let mut byte = 0u8;
        (status!(zx_vmo_read(vmo, (&raw mut byte).cast(), 0, 1)), byte)
    };
    let zeros = stage.show(out!(zx_vmo_create(2 * PAGE, 0)));
    stage.watch(read, move || ok!(zx_pager_supply_pages(pager, vmo, 0, 2 * PAGE, zeros, 0)));
    Box::new(move || {
        done(assert_eq!(next_key(requests, 0), Ok(1)));
        done(ok!(zx_pager_supply_pages(pager, vmo, 0, 2 * PAGE, pages, 0)));
        done(fill(vmo, PAGE, 10, 7));
        done(ok!(zx_pager_op_range(pager, ZX_PAGER_OP_WRITEBACK_BEGIN, vmo, PAGE, PAGE, 0)));
        let kind = ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE;
        let clone = done(out!(zx_vmo_create_child(vmo, kind, 0, PAGE)));
        done(fill(clone, 0, 10, 8));
        let own = done(out!(zx_pager_create(0)));
        let (first, _) = (done(create(own, 2)), done(create(own, 3)));
        done(ok!(zx_pager_detach_vmo(own, first)));
        done(close(own));
    })
}

/// The pages must be in one VMO or the other.
pub fn supplies(stage: &mut Stage) -> Play {
    let (pager, requests) = (stage.show(out!(zx_pager_create(0))), stage.show(port()));
    let vmo = stage.show(out!(zx_pager_create_vmo(pager, 0, requests, 0, PAGE)));
    let supply = move |pages| ok!(zx_pager_supply_pages(pager, vmo, 0, PAGE, pages, 0));
    let (pages, zeros) = (stage.show(filled(1, 0)), stage.show(out!(zx_vmo_create(PAGE, 0))));
    stage.probe(move || format!("{:?}", supply(zeros)));
    Box::new(move || done(supply(pages)))
}

fn io_buffer(discipline: u64, shared: Option<zx_handle_t>) -> (zx_handle_t, zx_handle_t) {
    // SAFETY: all zeros is a value of each of the record's unions.
    let mut region: zx_iob_region_t = unsafe { std::mem::zeroed() };
    region.access = ZX_IOB_ACCESS_EP0_CAN_MAP_READ
        | ZX_IOB_ACCESS_EP0_CAN_MAP_WRITE
        | ZX_IOB_ACCESS_EP1_CAN_MEDIATED_WRITE;
    region.discipline.r#type = discipline;
    let mut backing = [0u8; 32];
    match shared {
        Some(shared) => backing[4..8].copy_from_slice(&shared.to_ne_bytes()),
        None => region.size = PAGE,
    }
    region.r#type = shared.map_or(ZX_IOB_REGION_TYPE_PRIVATE, |_| ZX_IOB_REGION_TYPE_SHARED);
    region.backing.max_extension = backing;
    outs!(zx_iob_create(0, (&raw const region).cast(), 1))
}

pub fn io_buffers(stage: &mut Stage) -> Play {
    let shared = stage.show(out!(zx_iob_create_shared_region(0, 2 * PAGE)));
    let ring = io_buffer(ZX_IOB_DISCIPLINE_TYPE_MEDIATED_WRITE_RING_BUFFER, Some(shared));
    let ids = stage.show_both(io_buffer(ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR, None));
    stage.show_both(ring);
    // Only what the counts at the start of a region cover has been published.
    for (end, pages) in [(ring.0, 2), (ids.0, 1)] {
        let len = pages * PAGE as usize;
        let address: usize = out!(zx_vmar_map_iob(root(), READ_WRITE, 0, end, 0, 0, len));
        stage.probe(move || {
            // SAFETY: the region is mapped, and whoever else could write it is dead.
            let [counts, entry] = unsafe { *(address as *const [u64; 2]) };
            unmap(address, pages as u64);
            format!("`{counts:#x} {:#x}`", if counts == 0 { 0 } else { entry })
        });
    }
    Box::new(move || {
        done(ok!(zx_iob_writev(ring.1, 0, 0, &vector(&mut [1; 20]), 1)));
        // As for a writer with a mapping, the id is taken first and its entry is filled in last.
        overwriting(|| ok!(zx_iob_allocate_id(ids.1, 0, 0, c"blob".as_ptr().cast(), 5, &mut 0)));
        let (own, other) = done(io_buffer(ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR, None));
        [own, other].into_iter().for_each(|end| done(close(end)));
    })
}

pub fn devices(stage: &mut Stage) -> Play {
    let (system, description) = (resource(stage, PA_SYSTEM_RESOURCE), 0u8);
    let description = (&raw const description).cast();
    let iommu = stage.show(out!(zx_iommu_create(system, ZX_IOMMU_TYPE_STUB, description, 1)));
    let (bti, vmo) = (stage.show(out!(zx_bti_create(iommu, 0, 1))), stage.show(filled(1, 0)));
    let msi = stage.show(out!(zx_msi_allocate(system, 2)));
    let registers = stage.show(out!(zx_vmo_create_contiguous(bti, PAGE as usize, 0)));
    ok!(zx_vmo_set_cache_policy(registers, ZX_CACHE_POLICY_UNCACHED_DEVICE));
    // A pin that dies with its process is quarantined, and has to be let go by hand.
    stage.probe(move || {
        let pinned = format!("{:?}", info::<[u64; 8]>(bti, ZX_INFO_BTI));
        ok!(zx_bti_release_quarantine(bti));
        pinned
    });
    Box::new(move || {
        let pmt = done(out!(zx_bti_pin(bti, ZX_BTI_PERM_READ, vmo, 0, PAGE, &mut 0, 1)));
        done(ok!(zx_pmt_unpin(pmt)));
        done(close(done(out!(zx_vmo_create_contiguous(bti, PAGE as usize, 0)))));
        done(close(done(out!(zx_bti_create(iommu, 0, 2)))));
        done(close(done(out!(zx_msi_allocate(system, 1)))));
        done(close(done(out!(zx_msi_create(msi, ZX_MSI_MODE_MSI_X, 1, registers, 0)))));
        let (kind, name) = (ZX_RSRC_KIND_SYSTEM, c"".as_ptr());
        done(close(done(out!(zx_resource_create(system, kind, 0, 1, name, 0)))));
    })
}
