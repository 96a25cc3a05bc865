//! IOBuffers: pairs of endpoints that share regions of memory, each with access of its own.

mod id_allocator;
mod ring;

use std::cell::Cell;

pub use ring::SharedRegion;

use super::handle_table::get;
use super::prelude::*;
use super::stream::Buffers;
use super::vmar::MapSource;
use super::vmo::{Step, Vmo};
use crate::arena::Slice;

/// The access bits of one endpoint. Those of the second are these, shifted.
const MAP_READ: u32 = ZX_IOB_ACCESS_EP0_CAN_MAP_READ;
const MAP_WRITE: u32 = ZX_IOB_ACCESS_EP0_CAN_MAP_WRITE;
const MEDIATED_READ: u32 = ZX_IOB_ACCESS_EP0_CAN_MEDIATED_READ;
const MEDIATED_WRITE: u32 = ZX_IOB_ACCESS_EP0_CAN_MEDIATED_WRITE;
const BITS_PER_ENDPOINT: u32 = 4;

/// An endpoint. Each of its mappings counts as a handle, so that its peer sees it close only when
/// the last of them has gone too.
#[repr(C)]
pub struct Iob {
    pub(super) object: Object,
    index: u32,
    pub(super) common: Ref<Common>,
}

/// Guarded by the pair's lock.
#[repr(C)]
pub(super) struct Common {
    pub name: Field<Name>,
    endpoints: Field<u32>,
    regions: Slice<Cell<Region>>,
}

/// It holds references to both of its objects.
#[repr(C)]
#[derive(Clone, Copy)]
struct Region {
    description: Description,
    vmo: Ref<Vmo>,
    shared: Option<Ref<SharedRegion>>,
}

/// A `zx_iob_region_t`, with its unions seen as plain words.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Description {
    kind: zx_iob_region_type_t,
    access: zx_iob_access_t,
    size: u64,
    discipline: zx_iob_discipline_type_t,
    /// The first is the tag of a ring buffer.
    discipline_words: [u64; 8],
    options: u32,
    shared_region: zx_handle_t,
    padding: [u64; 3],
}

/// A `zx_iob_region_info_t`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RegionInfo(Description, zx_koid_t);

const _: () = assert!(size_of::<RegionInfo>() == size_of::<zx_iob_region_info_t>());

impl Description {
    fn access_of(&self, endpoint: u32) -> u32 {
        self.access >> (endpoint * BITS_PER_ENDPOINT) & ((1 << BITS_PER_ENDPOINT) - 1)
    }

    fn is_sound(&self) -> bool {
        let mediated = [0, 1].map(|end| self.access_of(end) & (MEDIATED_READ | MEDIATED_WRITE));
        let is_private = self.kind == ZX_IOB_REGION_TYPE_PRIVATE;
        let suits_discipline = match self.discipline {
            ZX_IOB_DISCIPLINE_TYPE_NONE => is_private && mediated == [0, 0],
            ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR => {
                is_private
                    && !mediated.contains(&MEDIATED_READ)
                    && id_allocator::can_fill(self.size)
            }
            ZX_IOB_DISCIPLINE_TYPE_MEDIATED_WRITE_RING_BUFFER => {
                self.kind == ZX_IOB_REGION_TYPE_SHARED && self.options == 0 && self.size == 0
            }
            _ => false,
        };
        let can_be_written = (self.access_of(0) | self.access_of(1)) & MAP_WRITE != 0;
        suits_discipline && (can_be_written || mediated != [0, 0])
    }
}

impl Region {
    fn create(tx: &Txn, mut description: Description) -> Result<Self> {
        require(description.is_sound(), Status::INVALID_ARGS)?;
        let (vmo, shared) = if description.kind == ZX_IOB_REGION_TYPE_PRIVATE {
            let vmo = Vmo::create(tx, description.size, description.options)?;
            description.size = vmo.view(tx)?.size();
            (vmo, None)
        } else {
            let shared = get::<SharedRegion>(tx, description.shared_region, Rights::NONE)?;
            shared.check_fit_for_ring(tx)?;
            shared.retain(tx)?;
            (shared.vmo(), Some(Ref::to(shared)))
        };
        vmo.retain(tx)?;
        Ok(Self { description, vmo: Ref::to(vmo), shared })
    }
}

impl Iob {
    /// The pair is not ready for use until [`Self::initialize`] has succeeded.
    pub fn create(tx: &Txn, descriptions: &[Description]) -> Result<&'static [Self; 2]> {
        let room = (descriptions.len() + 1) * size_of::<Region>();
        let common = tx.alloc_with_room(room, |room| Common {
            name: Field::default(),
            endpoints: Field::new(2),
            regions: room.take(descriptions.len()),
        })?;
        for (region, &description) in common.regions.iter().zip(descriptions) {
            region.set(Region::create(tx, description)?);
        }
        let mut indices = 0..;
        Object::create_pair(tx, Signals::NONE, |object| Self {
            object,
            index: indices.next().unwrap_or_default(),
            common: Ref::to(common),
        })
    }

    pub fn initialize(&self, tx: &Txn) -> Step<()> {
        let wanted = ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR;
        let mut allocators = self.regions().filter(|it| it.description.discipline == wanted);
        allocators.try_for_each(|region| id_allocator::initialize(tx, &region.vmo.view(tx)?))
    }

    pub fn info(&self) -> zx_info_iob_t {
        zx_info_iob_t { region_count: self.common.regions.len() as u32, ..Default::default() }
    }

    /// Each endpoint sees its own access in the bits of the first.
    pub fn region_infos(&self) -> impl Iterator<Item = RegionInfo> {
        self.regions().map(|Region { description, vmo, .. }| {
            let [own, other] = [self.index, 1 - self.index].map(|end| description.access_of(end));
            let access = own | other << BITS_PER_ENDPOINT;
            RegionInfo(Description { access, ..description }, vmo.koid())
        })
    }

    /// Each region's VMO, with what a handle that has `rights` may do by mapping it.
    pub fn vmos(&self, rights: Rights) -> impl Iterator<Item = (&'static Vmo, Rights)> {
        self.regions().map(move |region| {
            let (access, mut granted) = (region.description.access_of(self.index), Rights::NONE);
            granted.set(Rights::READ, access & MAP_READ != 0);
            granted.set(Rights::WRITE, access & MAP_WRITE != 0);
            granted.set(Rights::MAP, access & (MAP_READ | MAP_WRITE) != 0);
            (region.vmo.get(), granted & rights)
        })
    }

    pub fn map_source(&self, rights: Rights, index: u32, offset: u64) -> Result<MapSource> {
        let (vmo, rights) = self.vmos(rights).nth(index as usize).ok_or(Status::OUT_OF_RANGE)?;
        Ok(MapSource { vmo, offset, rights, keeps_open: Some(Ref::to(&self.object).get()) })
    }

    pub fn allocate_id(&self, tx: &Txn, index: u32, blob: UserIn<u8>, len: u64) -> Step<u32> {
        let region = self.for_mediated_write(index, ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR)?;
        id_allocator::allocate(tx, &region.vmo.view(tx)?, blob, len)
    }

    pub fn write(&self, tx: &Txn, index: u32, buffers: Buffers) -> Step<()> {
        let region =
            self.for_mediated_write(index, ZX_IOB_DISCIPLINE_TYPE_MEDIATED_WRITE_RING_BUFFER)?;
        let shared = region.shared.ok_or(Status::WRONG_TYPE)?;
        shared.write(tx, region.description.discipline_words[0], buffers)
    }

    fn for_mediated_write(
        &self,
        index: u32,
        discipline: zx_iob_discipline_type_t,
    ) -> Result<Region> {
        let region = self.common.regions.get(index as usize).ok_or(Status::OUT_OF_RANGE)?.get();
        require(region.description.discipline == discipline, Status::WRONG_TYPE)?;
        let may_write = region.description.access_of(self.index) & MEDIATED_WRITE != 0;
        require(may_write, Status::ACCESS_DENIED).map(|()| region)
    }

    fn regions(&self) -> impl Iterator<Item = Region> + use<> {
        self.common.get().regions.iter().map(Cell::get)
    }
}

impl Behavior for Iob {
    fn name(&self) -> Option<&Field<Name>> {
        Some(&self.common.name)
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.common.endpoints.update(tx, |count| count - 1);
        if self.common.endpoints.get() == 0 {
            for region in self.regions() {
                region.vmo.release(tx)?;
                region.shared.map_or(Ok(()), |shared| shared.release(tx))?;
            }
            tx.free(self.common.get());
        }
        Ok(Progress::Done)
    }
}
