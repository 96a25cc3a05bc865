//! Resources: the tokens that privileged calls ask for.

use std::ops::Range;

use super::handle_table::get;
use super::prelude::*;
use super::system::System;
use super::vmo::pages_around;

/// The startup handles that a system's first process is owed, with the kind and name of each.
pub(super) const ROOTS: [(u32, zx_rsrc_kind_t, &str); 5] = [
    (PA_RESOURCE, ZX_RSRC_KIND_ROOT, "root"),
    (PA_MMIO_RESOURCE, ZX_RSRC_KIND_MMIO, "mmio"),
    (PA_IRQ_RESOURCE, ZX_RSRC_KIND_IRQ, "irq"),
    (PA_IOPORT_RESOURCE, ZX_RSRC_KIND_IOPORT, "io_port"),
    (PA_SYSTEM_RESOURCE, ZX_RSRC_KIND_SYSTEM, "system"),
];

/// The right to a range of one kind. One whose range is empty is a root, and stands for all of its
/// kind, or for every kind.
#[repr(C)]
pub struct Resource {
    pub(super) object: Object,
    of_system: Links<Resource>,
    kind: zx_rsrc_kind_t,
    exclusive: bool,
    range: Range<u64>,
    pub(super) name: Field<Name>,
}

impl Linked for Resource {
    fn links(&self) -> &Links<Self> {
        &self.of_system
    }
}

/// Checks that one of the caller's handles grants `range` of `kind`.
pub fn validate(
    tx: &Txn,
    handle: zx_handle_t,
    kind: zx_rsrc_kind_t,
    range: Range<u64>,
) -> Result<()> {
    get::<Resource>(tx, handle, Rights::NONE)?.check_grants(kind, &range)
}

/// Checks that one of the caller's handles grants one `ZX_RSRC_SYSTEM_*_BASE`.
pub fn validate_system(tx: &Txn, handle: zx_handle_t, base: zx_rsrc_system_base_t) -> Result<()> {
    validate(tx, handle, ZX_RSRC_KIND_SYSTEM, base..base + 1)
}

impl Resource {
    pub(super) fn create_root(tx: &Txn, kind: zx_rsrc_kind_t, name: &str) -> Result<&'static Self> {
        Self::create(tx, kind, 0..0, false, Name::new(name.as_bytes()))
    }

    /// Checks that this resource may have such a child.
    pub fn check_child(
        &self,
        kind: zx_rsrc_kind_t,
        range: &Range<u64>,
        exclusive: bool,
    ) -> Result<()> {
        require(kind < ZX_RSRC_KIND_COUNT, Status::INVALID_ARGS)?;
        self.check_grants(kind, range).or(Err(Status::ACCESS_DENIED))?;
        require(self.is_root() || !(self.exclusive || exclusive), Status::INVALID_ARGS)
    }

    /// Makes a resource for a range that exists, and that nobody has, or wants, to themselves.
    pub fn claim(
        tx: &Txn,
        kind: zx_rsrc_kind_t,
        range: Range<u64>,
        exclusive: bool,
        name: Name,
    ) -> Result<&'static Self> {
        let limit = match kind {
            ZX_RSRC_KIND_ROOT => {
                require(range == (0..0), Status::INVALID_ARGS)?;
                return Self::create(tx, kind, range, exclusive, name);
            }
            ZX_RSRC_KIND_MMIO => 1 << 52,
            ZX_RSRC_KIND_IRQ => 1 << 32,
            ZX_RSRC_KIND_IOPORT => 1 << 16,
            ZX_RSRC_KIND_SYSTEM => ZX_RSRC_SYSTEM_COUNT,
            // The processor has no secure monitor to call.
            _ => return Err(Status::BAD_STATE),
        };
        require(!range.is_empty(), Status::INVALID_ARGS)?;
        let clashes = |other: &Self| {
            other.kind == kind
                && (exclusive || other.exclusive)
                && other.range.start < range.end
                && range.start < other.range.end
        };
        let taken = System::locked(tx)?.resources.iter().any(clashes);
        require(range.end <= limit && !taken, Status::NOT_FOUND)?;
        Self::create(tx, kind, range, exclusive, name)
    }

    /// The stricter test of some calls, which the root of all system resources does not pass.
    pub fn starts_at_system(&self, base: zx_rsrc_system_base_t) -> bool {
        self.kind == ZX_RSRC_KIND_ROOT
            || (self.kind == ZX_RSRC_KIND_SYSTEM && self.range.start == base)
    }

    pub fn info(&self) -> zx_info_resource_t {
        zx_info_resource_t {
            kind: self.kind,
            flags: if self.exclusive { ZX_RSRC_FLAG_EXCLUSIVE } else { 0 },
            base: self.range.start,
            size: (self.range.end - self.range.start) as usize,
            name: self.name.get().to_c(),
        }
    }

    fn create(
        tx: &Txn,
        kind: zx_rsrc_kind_t,
        range: Range<u64>,
        exclusive: bool,
        name: Name,
    ) -> Result<&'static Self> {
        let resource = Object::create(tx, Signals::NONE, |object| Self {
            object,
            of_system: Links::default(),
            kind,
            exclusive,
            range,
            name: Field::new(name),
        })?;
        System::locked(tx)?.resources.push_back(tx, resource);
        Ok(resource)
    }

    fn is_root(&self) -> bool {
        self.range.is_empty()
    }

    fn check_grants(&self, kind: zx_rsrc_kind_t, range: &Range<u64>) -> Result<()> {
        require(self.kind == kind || self.kind == ZX_RSRC_KIND_ROOT, Status::WRONG_TYPE)?;
        // Memory is mapped in whole pages, so a part of one grants it all.
        let own =
            if kind == ZX_RSRC_KIND_MMIO { pages_around(&self.range) } else { self.range.clone() };
        let inside = !range.is_empty() && own.start <= range.start && range.end <= own.end;
        require(self.is_root() || inside, Status::OUT_OF_RANGE)
    }
}

impl Behavior for Resource {
    fn name(&self) -> Option<&Field<Name>> {
        Some(&self.name)
    }

    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        System::locked(tx).map(|system| system.resources.remove(tx, self))
    }
}
