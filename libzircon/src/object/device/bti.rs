//! The stub IOMMU, its bus transaction initiators, and the memory that they pin.

use std::ops::Range;

use crate::object::prelude::*;
use crate::object::vmo::{PAGE, Step, View, Vmo};

/// It translates nothing: a device's address is the physical one.
#[repr(C)]
pub struct Iommu {
    pub(in crate::object) object: Object,
}

#[repr(C)]
pub struct Bti {
    pub(in crate::object) object: Object,
    pub(in crate::object) name: Field<Name>,
    /// The tokens that have pages pinned, in quarantine or not.
    pinned: Field<u64>,
    /// Tokens that were closed without being unpinned. The device might still use their pages.
    quarantine: List<Pmt>,
}

/// While its pages are pinned, it holds a reference to itself, as well as to its BTI and its VMO.
#[repr(C)]
pub struct Pmt {
    pub(in crate::object) object: Object,
    fellows: Links<Pmt>,
    bti: Ref<Bti>,
    vmo: Link<Vmo>,
    pages: Range<u64>,
}

impl Linked for Pmt {
    fn links(&self) -> &Links<Self> {
        &self.fellows
    }
}

impl Iommu {
    pub fn create(tx: &Txn) -> Result<&'static Self> {
        Object::create(tx, Signals::NONE, |object| Self { object })
    }
}

impl Bti {
    pub fn create(tx: &Txn) -> Result<&'static Self> {
        Object::create(tx, Signals::NONE, |object| Self {
            object,
            name: Field::default(),
            pinned: Field::new(0),
            quarantine: List::default(),
        })
    }

    pub fn pin(&self, tx: &Txn, view: View, pages: Range<u64>, writes: bool) -> Step<&'static Pmt> {
        require(self.quarantine.is_empty(), Status::BAD_STATE)?;
        view.pin(tx, pages.clone(), writes)?;
        let pmt = Object::create(tx, Signals::NONE, |object| Pmt {
            object,
            fellows: Links::default(),
            bti: Ref::to(self),
            vmo: Field::new(Some(Ref::to(view.vmo))),
            pages,
        })?;
        self.pinned.update(tx, |count| count + 1);
        [&**self, view.vmo, pmt].into_iter().try_for_each(|object| object.retain(tx))?;
        Ok(pmt)
    }

    pub fn release_quarantine(&self, tx: &Txn) -> Result<()> {
        while let Some(pmt) = self.quarantine.pop_front(tx) {
            pmt.unpin(tx)?;
        }
        Ok(())
    }

    pub fn info(&self) -> zx_info_bti_t {
        zx_info_bti_t {
            minimum_contiguity: PAGE,
            aspace_size: u64::MAX,
            pmo_count: self.pinned.get(),
            quarantine_count: self.quarantine.iter().count() as u64,
        }
    }
}

impl Pmt {
    pub fn unpin(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        let Some(vmo) = self.vmo.take(tx) else { return Ok(()) };
        vmo.view(tx)?.unpin(tx, self.pages.clone())?;
        self.bti.lock(tx)?;
        self.bti.pinned.update(tx, |count| count - 1);
        [&**vmo, &self.bti, self].into_iter().try_for_each(|object| object.release(tx))
    }
}

impl Behavior for Iommu {}

impl Behavior for Bti {
    fn name(&self) -> Option<&Field<Name>> {
        Some(&self.name)
    }

    /// Zircon would have to leak these pages, but here no device can touch them.
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        self.release_quarantine(tx)
    }
}

impl Behavior for Pmt {
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        if self.vmo.get().is_none() {
            return Ok(());
        }
        self.bti.lock(tx)?;
        if self.bti.handle_count() == 0 {
            return self.unpin(tx);
        }
        self.bti.quarantine.push_back(tx, self);
        Ok(())
    }
}
