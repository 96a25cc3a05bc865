//! Pagers: programs that supply the pages of VMOs on demand, and write them back.

mod dirty;
mod source;

pub use source::Source;

use super::port::Port;
use super::prelude::*;
use super::vmo::{Backing, PAGE, View, Vmo};

#[repr(C)]
pub struct Pager {
    pub(super) object: Object,
    /// Those that have not been detached.
    sources: List<Source>,
}

impl Pager {
    pub fn create(tx: &Txn) -> Result<&'static Self> {
        Object::create(tx, Signals::NONE, |object| Self { object, sources: List::default() })
    }

    /// Takes the options of `zx_pager_create_vmo`.
    pub fn create_vmo(
        &self,
        tx: &Txn,
        (port, key): (&Port, u64),
        size: u64,
        options: u32,
    ) -> Result<&'static Vmo> {
        require(options & ZX_VMO_DISCARDABLE == 0, Status::INVALID_ARGS)?;
        let vmo = Vmo::create(tx, size, options & !ZX_VMO_TRAP_DIRTY)?;
        let traps_dirty = options & ZX_VMO_TRAP_DIRTY != 0;
        let source = Source::create(tx, self, vmo, (port, key), traps_dirty)?;
        vmo.set_backing(tx, Backing::Pager(Ref::to(source)));
        self.sources.push_back(tx, source);
        // The pager has nothing to say of what lies past the stream in an unbounded VMO.
        source.zero(tx, size.next_multiple_of(PAGE)..vmo.view(tx)?.size(), false)?;
        Ok(vmo)
    }

    /// The source of a VMO that this pager made, or of a reference to one or a slice of one.
    pub fn source_of(&self, view: &View) -> Result<&'static Source> {
        view.pages.source().filter(|source| source.is_of(self)).ok_or(Status::INVALID_ARGS)
    }
}

impl Behavior for Pager {
    /// The VMOs keep what pages they have, and the pager's ports hear no more of them.
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        self.sources.iter().try_for_each(|source| source.cut_off(tx))
    }
}
