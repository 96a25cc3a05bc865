//! The operations of a VMAR.
//!
//! What Linux is told cannot be undone, nor safely repeated. So each operation first does all that
//! could fail or have to give way for a lock, and tells Linux last.

use std::ops::Range;

use super::mapping::{Presence, Terms};
use super::{Access, Limits, Mapping, Placement, Vmar, access_for};
use crate::host::descriptors::Internal;
use crate::host::memory::mapping::{self as host, Backing, Spot};
use crate::host::tools;
use crate::object::prelude::*;
use crate::object::vmo::range_map::{length, overlap};
use crate::object::vmo::{PAGE, Piece, Place, RangeOp, Step, Traits, Vmo};

/// What is to be mapped.
pub struct MapSource {
    pub vmo: &'static Vmo,
    pub offset: u64,
    pub rights: Rights,
    /// An object that is to count as open for as long as any of the mapping is left.
    pub keeps_open: Option<&'static Object>,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct MapRequest {
    pub placement: Placement,
    pub access: Access,
    /// The `ZX_VM_*` options that say nothing of placement or access.
    pub options: u32,
}

impl Vmar {
    /// `publish` tells the program, and the new VMAR is made only if it succeeds.
    pub fn allocate(
        &self,
        tx: &Txn,
        placement: Placement,
        limits: Limits,
        publish: impl FnOnce(&Self) -> Result<()>,
    ) -> Step<()> {
        let is_live = self.enter(tx)?.begin_change(tx)?;
        require(self.limits.access.contains(limits.access), Status::ACCESS_DENIED)?;
        self.check_placement(placement)?;
        let claim = self.claim(tx, placement, is_live, None)?;
        let vmar = Self::create(tx, Some(self), claim.addresses.clone(), limits)?;
        self.release_regions(tx, vmar.range())?;
        publish(vmar)?;
        self.remove_regions(tx, vmar.range(), false);
        self.children.insert(tx, &vmar.region);
        claim.keep();
        Ok(())
    }

    /// `rights` are those of the handle to this VMAR.
    pub fn map(
        &self,
        tx: &Txn,
        rights: Rights,
        request: MapRequest,
        source: MapSource,
        publish: impl FnOnce(u64) -> Result<()>,
    ) -> Step<()> {
        let MapRequest { placement, access, options } = request;
        let most_access = access_for(rights & source.rights);
        require(most_access.contains(access), Status::ACCESS_DENIED)?;
        check_source(&source, options)?;
        require(source.offset.is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        let end = source.offset.checked_add(placement.len).ok_or(Status::OUT_OF_RANGE)?;
        let space = self.enter(tx)?;
        require(self.limits.access.contains(most_access), Status::ACCESS_DENIED)?;
        self.check_placement(placement)?;
        let is_live = space.begin_change(tx)?;

        let mut terms = Terms {
            vmo: Ref::to(source.vmo),
            keeps_open: source.keeps_open.map(Ref::to),
            shift: 0,
            most_access,
            follows_stream: options & ZX_VM_FAULT_BEYOND_STREAM_SIZE != 0,
        };
        let view = source.vmo.view(tx)?;
        let reachable = terms.reachable(&view, source.offset..end);
        if is_live {
            space.require_agent(tx)?;
            view.pages.prepare_for_mapping(
                tx,
                reachable.clone(),
                access.contains(Access::WRITE),
            )?;
        }
        let backing = view.pages.pieces(reachable).next();
        let backing = backing.and_then(|piece| sole_backing(piece, placement.len, access));
        let claim = self.claim(tx, placement, is_live, backing)?;
        let addresses = claim.addresses.clone();

        terms.shift = source.offset.wrapping_sub(addresses.start);
        let presence = if is_live { Presence::Whole } else { Presence::Unplaced };
        let mapping = Mapping::create(tx, space, addresses.clone(), terms, (access, presence))?;
        let is_replacing = self.release_regions(tx, addresses.clone())?;
        publish(addresses.start)?;
        if is_live && !claim.is_mapped {
            mapping.show(tx, addresses.clone()).inspect_err(|_| {
                if !is_replacing && self.parent.is_some() {
                    self.vacate(addresses.clone());
                }
            })?;
        }
        self.remove_regions(tx, addresses.clone(), false);
        self.children.insert(tx, mapping.region());
        claim.keep();
        if is_live && options & ZX_VM_MAP_RANGE != 0 {
            mapping.populate(addresses);
        }
        Ok(())
    }

    pub fn unmap(&self, tx: &Txn, rights: Rights, address: u64, len: u64) -> Step<()> {
        let (addresses, is_live) = self.check_unmap(tx, rights, address, len)?;
        self.release_regions(tx, addresses.clone())?;
        self.remove_regions(tx, addresses, is_live);
        Ok(())
    }

    /// The addresses that `unmap` would clear, and whether Linux would be told.
    pub fn check_unmap(
        &self,
        tx: &Txn,
        rights: Rights,
        address: u64,
        len: u64,
    ) -> Step<(Range<u64>, bool)> {
        require(len > 0 && address.is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        let space = self.enter(tx)?;
        let addresses = self.locate(address, len).ok_or(Status::INVALID_ARGS)?;
        for region in self.children_in(addresses.clone()).filter(|at| at.mapping().is_none()) {
            let is_whole = overlap(&region.range(), &addresses) == Some(region.range());
            require(is_whole && rights.contains(Rights::OP_CHILDREN), Status::INVALID_ARGS)?;
        }
        Ok((addresses, space.begin_change(tx)?))
    }

    pub fn destroy(&self, tx: &Txn) -> Step<()> {
        let parent = self.parent.ok_or(Status::NOT_SUPPORTED)?;
        let is_live = self.enter(tx)?.begin_change(tx)?;
        parent.release_regions(tx, self.range())?;
        parent.remove_regions(tx, self.range(), is_live);
        Ok(())
    }

    pub fn protect(
        &self,
        tx: &Txn,
        rights: Rights,
        access: Access,
        (address, len): (u64, u64),
    ) -> Step<()> {
        require(len > 0 && address.is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        let space = self.enter(tx)?;
        let addresses = self.locate(address, len).ok_or(Status::INVALID_ARGS)?;
        self.check_protect(rights, access, &addresses)?;
        let is_live = space.begin_change(tx)?;

        let mappings = || self.mappings_in(addresses.clone());
        for (_, mapping) in mappings() {
            let pages = mapping.vmo().lock_pages(tx)?;
            if is_live && (access - mapping.access()).contains(Access::WRITE) {
                let part = overlap(&mapping.addresses(), &addresses).unwrap_or_default();
                pages.prepare_for_mapping(tx, mapping.pages_at(&part), true)?;
            }
        }
        for edge in [addresses.start, addresses.end] {
            let mut at_edge = self.mappings_in(edge..edge + 1);
            at_edge.try_for_each(|(parent, mapping)| mapping.split(tx, parent, edge))?;
        }
        for (_, mapping) in mappings() {
            mapping.set_access(tx, access);
            if is_live {
                mapping.show_access(tx)?;
            }
        }
        Ok(self.rejoin(tx, addresses)?)
    }

    /// Applies `op`, or without one fills in page tables, for the mapping at the start of
    /// `addresses`. Returns where that mapping ends.
    pub fn apply(
        &self,
        tx: &Txn,
        rights: Rights,
        op: Option<RangeOp>,
        (address, len): (u64, u64),
    ) -> Step<u64> {
        let addresses = self.locate(address, len).ok_or(Status::OUT_OF_RANGE)?;
        let is_own = self.enter(tx)?.is_own(tx);
        let (parent, mapping) =
            self.mappings_in(address..address + 1).next().ok_or(Status::BAD_STATE)?;
        let is_strong = matches!(op, Some(RangeOp::Commit | RangeOp::Decommit | RangeOp::Prefetch));
        let may_descend = rights.contains(Rights::OP_CHILDREN) && !is_strong;
        require(may_descend || Ref::to(parent) == Ref::to(self), Status::INVALID_ARGS)?;

        let (view, part) =
            (mapping.vmo().view(tx)?, address..addresses.end.min(mapping.addresses().end));
        let offsets = mapping.offsets_of(&part);
        let is_past_stream =
            mapping.follows_stream() && length(&mapping.pages_at(&part)) < length(&part);
        require(!is_past_stream, Status::OUT_OF_RANGE)?;
        if let Some(op) = op {
            let needed = access_for(op.rights_needed());
            require(mapping.terms().most_access.contains(needed), Status::ACCESS_DENIED)?;
            view.apply(tx, op, offsets.start, length(&offsets))?;
        }
        let maps_in = !matches!(op, Some(RangeOp::Decommit | RangeOp::Zero | RangeOp::DontNeed));
        if is_own && maps_in {
            mapping.bring_in(tx, part.clone())?;
        }
        Ok(part.end)
    }

    fn check_protect(&self, rights: Rights, access: Access, addresses: &Range<u64>) -> Result<()> {
        let mut covered = addresses.start;
        for (parent, mapping) in self.mappings_in(addresses.clone()) {
            require(mapping.addresses().start <= covered, Status::NOT_FOUND)?;
            require(mapping.terms().most_access.contains(access), Status::ACCESS_DENIED)?;
            if Ref::to(parent) != Ref::to(self) {
                require(rights.contains(Rights::OP_CHILDREN), Status::INVALID_ARGS)?;
                require(mapping.access().contains(access), Status::ACCESS_DENIED)?;
            }
            covered = mapping.addresses().end;
        }
        require(covered >= addresses.end, Status::NOT_FOUND)
    }

    /// Joins the mappings in and next to `addresses` that differ in nothing any more.
    fn rejoin(&self, tx: &Txn, addresses: Range<u64>) -> Result<()> {
        let mut earlier: Option<(&Self, &Mapping)> = None;
        for (parent, mapping) in self.mappings_in(addresses.start - 1..addresses.end + 1) {
            let sibling = earlier.filter(|&(other, _)| Ref::to(other) == Ref::to(parent));
            if !sibling.map_or(Ok(false), |(_, earlier)| earlier.absorb(tx, parent, mapping))? {
                earlier = Some((parent, mapping));
            }
        }
        Ok(())
    }

    /// The half of removing the children in `addresses` that can fail. Says whether there are any.
    /// Nothing may be allocated between this and [`Self::remove_regions`].
    ///
    /// A new region can land on old ones even unasked, if those were unmapped behind our back.
    pub(super) fn release_regions(&self, tx: &Txn, addresses: Range<u64>) -> Result<bool> {
        if self.children_in(addresses.clone()).next().is_none() {
            return Ok(false);
        }
        for edge in [addresses.start, addresses.end] {
            let around = self.children.floor(edge).and_then(|region| region.mapping());
            around.map_or(Ok(()), |mapping| mapping.split(tx, self, edge))?;
        }
        for child in self.children_in(addresses) {
            let Some(vmar) = child.vmar.target() else {
                child.mapping().map_or(Ok(()), |mapping| mapping.release(tx))?;
                continue;
            };
            for inner in vmar.walk(vmar.range()) {
                match inner.region.mapping() {
                    Some(mapping) => mapping.release(tx).map(|()| tx.free(mapping))?,
                    None => inner.region.vmar.target().map_or(Ok(()), |vmar| vmar.end(tx))?,
                }
            }
            vmar.end(tx)?;
        }
        Ok(true)
    }

    /// Takes the children in `addresses` out of the tree, and out of Linux too if `vacating`.
    pub(super) fn remove_regions(&self, tx: &Txn, addresses: Range<u64>, vacating: bool) {
        for child in self.children_in(addresses) {
            self.children.remove(tx, child);
            child.mapping().inspect(|mapping| tx.free(*mapping));
            if vacating {
                self.vacate(child.range());
            }
        }
    }

    fn end(&self, tx: &Txn) -> Result<()> {
        self.is_alive.set(tx, false);
        self.release(tx)
    }

    /// The root gives addresses back to Linux, and any other VMAR keeps them reserved.
    fn vacate(&self, addresses: Range<u64>) {
        tools::forget(addresses.clone());
        if self.parent.is_none() {
            host::unmap(addresses);
        } else if host::map(Spot::Over(addresses.start), length(&addresses), None).is_err() {
            // At its limit of mappings, Linux makes no new one even in place of an old one.
            host::unmap(addresses.clone());
            let _ = host::map(Spot::Vacant(addresses.start), length(&addresses), None);
        }
    }
}

fn check_source(source: &MapSource, options: u32) -> Result<()> {
    let is_unsteady =
        options & ZX_VM_REQUIRE_NON_RESIZABLE != 0 && source.vmo.is(Traits::RESIZABLE);
    let may_fault = options & ZX_VM_ALLOW_FAULTS == 0 && source.vmo.is(Traits::DISCARDABLE);
    require(!is_unsteady && !may_fault, Status::NOT_SUPPORTED)
}

/// What to map, if `piece` is all that a mapping of `len` bytes needs.
fn sole_backing(piece: Piece, len: u64, access: Access) -> Option<Backing<'static>> {
    let Place::Extent(position) = piece.place else { return None };
    let is_enough = piece.is_writable || !access.contains(Access::WRITE);
    let backing = Backing { file: Internal::Memory.fd(), position, access };
    (is_enough && length(&piece.range) == len).then_some(backing)
}
