//! How much memory a process uses: in its VMOs, and in what Linux has mapped for it besides.

use std::collections::HashSet;

use crate::host::statistics;
use crate::object::prelude::*;
use crate::object::vmo::Attribution;

/// The bits of the fraction in `zx_info_task_stats_t`.
const FRACTION_BITS: u32 = 63;

impl Process {
    pub fn memory_stats(&self, tx: &Txn) -> Result<zx_info_task_stats_t> {
        let space = self.space(tx)?;
        let (mut mapped, mut private, mut shared, mut scaled) = (0u64, 0u64, 0u64, 0u128);
        for mapping in space.mappings() {
            let (vmo, addresses) = (mapping.vmo(), mapping.addresses());
            let mappings = vmo.lock_pages(tx)?.mappings.iter();
            let spaces: HashSet<zx_koid_t> = mappings.map(|it| it.space_koid()).collect();
            let usage = vmo.usage(tx, mapping.pages_at(&addresses), Attribution::EveryHolder)?;
            let own = if spaces.len() > 1 { 0 } else { usage.private };
            let (whole, fraction) = usage.scaled();
            mapped += addresses.end - addresses.start;
            private += own;
            shared += usage.committed - own;
            scaled += (u128::from(whole - own) << FRACTION_BITS | u128::from(fraction))
                / spaces.len().max(1) as u128;
        }
        self.lock(tx)?;
        for linux in self.host().map(|host| statistics::residences(host.pid)).unwrap_or_default() {
            if space.root().mappings_in(linux.addresses.clone()).next().is_none() {
                mapped += linux.addresses.end - linux.addresses.start;
                private += linux.private;
                shared += linux.shared;
                scaled +=
                    u128::from(linux.proportional.saturating_sub(linux.private)) << FRACTION_BITS;
            }
        }
        Ok(zx_info_task_stats_t {
            mem_mapped_bytes: mapped as usize,
            mem_private_bytes: private as usize,
            mem_shared_bytes: shared as usize,
            mem_scaled_shared_bytes: (scaled >> FRACTION_BITS) as usize,
            mem_fractional_scaled_shared_bytes: scaled as u64 & ((1 << FRACTION_BITS) - 1),
        })
    }
}
