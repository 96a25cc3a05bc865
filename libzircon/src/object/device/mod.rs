//! Simulated devices: the objects that a driver needs, with no hardware behind them.

mod bti;
mod interrupt;
mod msi;

pub use bti::{Bti, Iommu, Pmt};
pub use interrupt::Interrupt;
pub use msi::{Msi, Vectors};
