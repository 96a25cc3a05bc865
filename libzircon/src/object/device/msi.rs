//! Message-signalled interrupts. A device's registers are programmed as Zircon would program them,
//! though nothing ever sends the message.

use std::sync::atomic::Ordering;

use super::Interrupt;
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmo::{Traits, View, Vmo};

/// Where a message for the first processor goes, on x86.
const TARGET_ADDRESS: u32 = 0xfee0_0000;
/// Those below are the processor's own.
const FIRST_VECTOR: u32 = 32;

// PCI's MSI capability, and an entry of its MSI-X table.
const CAPABILITY_ID: u32 = 5;
const CAPABILITY_SIZE: u64 = 24;
const HAS_LONG_ADDRESS: u32 = 1 << 23;
const HAS_MASK_BITS: u32 = 1 << 24;
const ENTRY_SIZE: u64 = 16;

/// A bit for each vector that is allocated. Guarded by the system's lock.
#[repr(transparent)]
pub struct Vectors([Field<u32>; 7]);

/// A block of vectors.
#[repr(C)]
pub struct Msi {
    pub(in crate::object) object: Object,
    /// Counted from `FIRST_VECTOR`.
    first: u32,
    count: u32,
    /// A bit for each that has an interrupt.
    in_use: Field<u32>,
}

/// One interrupt's share of a block. It holds references to that and to the registers.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Vector {
    block: Ref<Msi>,
    registers: Ref<Vmo>,
    id: u32,
    /// Whether `offset` is that of an entry of an MSI-X table, and not of a capability.
    is_extended: bool,
    offset: u64,
}

impl Msi {
    pub fn allocate(tx: &Txn, count: u32) -> Result<&'static Self> {
        require(count.is_power_of_two() && count <= u32::BITS, Status::INVALID_ARGS)?;
        let words = &System::locked(tx)?.vectors.0;
        let place = |first: u32| (&words[(first / u32::BITS) as usize], bits(first, count));
        let mut candidates = (0..words.len() as u32 * u32::BITS).step_by(count as usize);
        let first = candidates.find(|&first| place(first).0.get() & place(first).1 == 0);
        let first = first.ok_or(Status::NO_RESOURCES)?;
        place(first).0.update(tx, |word| word | bits(first, count));
        Object::create(tx, Signals::NONE, |object| Self {
            object,
            first,
            count,
            in_use: Field::new(0),
        })
    }

    pub fn info(&self) -> zx_info_msi_t {
        zx_info_msi_t {
            target_addr: TARGET_ADDRESS.into(),
            target_data: FIRST_VECTOR + self.first,
            base_irq_id: FIRST_VECTOR + self.first,
            num_irq: self.count,
            interrupt_count: self.in_use.get().count_ones(),
        }
    }

    /// Makes the interrupt `id`, gives it to the caller, and unmasks it in `registers`.
    pub fn create_interrupt(
        &self,
        tx: &Txn,
        (id, is_extended): (u32, bool),
        (registers, offset): (View, u64),
        out: UserOut<zx_handle_t>,
    ) -> Result<()> {
        let is_device = registers.vmo.is(Traits::CONTIGUOUS)
            && registers.vmo.cache_policy() == ZX_CACHE_POLICY_UNCACHED_DEVICE;
        require(is_device && id < self.count && offset.is_multiple_of(4), Status::INVALID_ARGS)?;
        require(self.in_use.get() & 1 << id == 0, Status::ALREADY_BOUND)?;
        let skipped = if is_extended { u64::from(id) * ENTRY_SIZE } else { 0 };
        let size = if is_extended { ENTRY_SIZE } else { CAPABILITY_SIZE };
        registers.locate(offset, skipped + size).or(Err(Status::INVALID_ARGS))?;
        let is_known = is_extended || read(registers, offset)? & 0xff == CAPABILITY_ID;
        require(is_known, Status::INVALID_ARGS)?;

        self.in_use.update(tx, |in_use| in_use | 1 << id);
        self.retain(tx)?;
        registers.vmo.retain(tx)?;
        let (block, offset) = (Ref::to(self), offset + skipped);
        let vector = Vector { block, registers: Ref::to(registers.vmo), id, is_extended, offset };
        Interrupt::create(tx, 0, Some(vector))?.install(tx, out)?;
        // Last, as it cannot be undone.
        vector.program(registers, true)
    }
}

impl Behavior for Msi {
    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        let word = &System::locked(tx)?.vectors.0[(self.first / u32::BITS) as usize];
        word.update(tx, |word| word & !bits(self.first, self.count));
        Ok(Progress::Done)
    }
}

impl Vector {
    pub(super) fn release(self, tx: &Txn) -> Result<()> {
        self.block.lock(tx)?;
        self.block.in_use.update(tx, |in_use| in_use & !(1 << self.id));
        // Nobody is left to hear that the registers could not be reached.
        let _ = self.program(self.registers.view(tx)?, false);
        self.block.release(tx)?;
        self.registers.release(tx)
    }

    fn program(self, registers: View, is_enabled: bool) -> Result<()> {
        let masked = if is_enabled { 0 } else { u32::MAX };
        if self.is_extended {
            let message = [TARGET_ADDRESS, 0, FIRST_VECTOR + self.block.first + self.id];
            for (offset, value) in (self.offset..).step_by(4).zip(message) {
                write(registers, offset, u32::MAX, value & !masked)?;
            }
            return write(registers, self.offset + 12, 1, masked);
        }
        let control = read(registers, self.offset)?;
        let mask_bits = self.offset + if control & HAS_LONG_ADDRESS != 0 { 16 } else { 12 };
        let ours = if control & HAS_MASK_BITS != 0 { 1 << self.id } else { 0 };
        write(registers, mask_bits, ours, masked)
    }
}

/// The bits of a block, within its word of [`Vectors`].
fn bits(first: u32, count: u32) -> u32 {
    (u32::MAX >> (u32::BITS - count)) << (first % u32::BITS)
}

fn read(registers: View, offset: u64) -> Result<u32> {
    registers
        .with_word(offset & !7, |word| (word.load(Ordering::SeqCst) >> (offset % 8 * 8)) as u32)
}

/// Changes those bits of a register that are in `mask`.
fn write(registers: View, offset: u64, mask: u32, value: u32) -> Result<()> {
    let [mask, value] = [mask, value & mask].map(|bits| u64::from(bits) << (offset % 8 * 8));
    registers.with_word(offset & !7, |word| {
        let _ =
            word.fetch_update(Ordering::SeqCst, Ordering::SeqCst, |it| Some(it & !mask | value));
    })
}
