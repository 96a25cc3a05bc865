//! Linux's figures for the machine and for a process's memory. What it does not give counts as zero.

use std::ops::Range;

use rustix::fs::{Mode, OFlags};

use super::machine;
use crate::prelude::*;

/// One of Linux's mappings, with the bytes of it that are resident.
#[derive(Default)]
pub struct Residence {
    pub addresses: Range<u64>,
    pub private: u64,
    pub shared: u64,
    /// Each byte divided by the number of processes that have it.
    pub proportional: u64,
}

/// A record for each processor that is online.
pub fn processors() -> Vec<zx_info_cpu_stats_t> {
    const NANOS_PER_TICK: u64 = 10_000_000;
    let [times, scheduler, interrupts] =
        ["/proc/stat", "/proc/schedstat", "/proc/interrupts"].map(read);
    let numbers = times.lines().filter_map(|line| line.strip_prefix("cpu")?.split(' ').next());
    let numbers = numbers.filter_map(|number| number.parse::<u32>().ok());
    let describe = |(column, cpu_number): (usize, u32)| {
        let label = format!("cpu{cpu_number}");
        let [user, nice, system, idle, io_wait, hard, soft] = row(&times, &label);
        let [yields, _, reschedules, .., context_switches] = row::<9>(&scheduler, &label);
        let count = |is_wanted: &dyn Fn(&str) -> bool| {
            let rows = interrupts.lines().filter_map(|line| line.trim_start().split_once(':'));
            let cells = rows.filter(|(source, _)| is_wanted(source));
            cells.filter_map(|(_, it)| it.split_whitespace().nth(column)?.parse::<u64>().ok()).sum()
        };
        zx_info_cpu_stats_t {
            cpu_number,
            flags: ZX_INFO_CPU_STATS_FLAG_ONLINE,
            idle_time: ((idle + io_wait) * NANOS_PER_TICK) as i64,
            normalized_busy_time: ((user + nice + system + hard + soft) * NANOS_PER_TICK) as i64,
            reschedules,
            context_switches,
            yields,
            ints: count(&|source| source.parse::<u32>().is_ok()),
            timer_ints: count(&|source| source == "LOC"),
            reschedule_ipis: count(&|source| source == "RES"),
            generic_ipis: count(&|source| source == "CAL"),
            ..Default::default()
        }
    };
    numbers.enumerate().map(describe).collect()
}

/// The bytes that could be had without swapping.
pub fn available_memory() -> u64 {
    match row(&read("/proc/meminfo"), "MemAvailable:") {
        [0] => machine::memory().free,
        [kibibytes] => kibibytes << 10,
    }
}

/// The bytes of all the host's page tables.
pub fn page_tables() -> u64 {
    row::<1>(&read("/proc/meminfo"), "PageTables:")[0] << 10
}

pub fn memory_stalls() -> zx_info_memory_stall_t {
    let text = read("/proc/pressure/memory");
    let total = |label: &str| {
        let line = text.lines().find(|line| line.starts_with(label))?;
        line.rsplit_once("total=")?.1.parse::<i64>().ok().map(|microseconds| microseconds * 1000)
    };
    zx_info_memory_stall_t {
        stall_time_some: total("some").unwrap_or(0),
        stall_time_full: total("full").unwrap_or(0),
    }
}

/// A process's mappings, without those that only reserve addresses or show the system's file.
pub fn residences(pid: i32) -> Vec<Residence> {
    let (mut all, mut is_wanted) = (Vec::<Residence>::new(), false);
    for line in read(&format!("/proc/{pid}/smaps")).lines() {
        let mut words = line.split_whitespace();
        let (Some(first), Some(second)) = (words.next(), words.next()) else { continue };
        if let Some((start, end)) = first.split_once('-') {
            let [start, end] = [start, end].map(|it| u64::from_str_radix(it, 16).unwrap_or(0));
            is_wanted = !second.starts_with("---") && !line.contains("/memfd:zirconia ");
            all.extend(
                is_wanted.then(|| Residence { addresses: start..end, ..Default::default() }),
            );
        } else if let Some(latest) = all.last_mut().filter(|_| is_wanted) {
            let bytes = second.parse::<u64>().unwrap_or(0) << 10;
            match first {
                "Private_Clean:" | "Private_Dirty:" => latest.private += bytes,
                "Shared_Clean:" | "Shared_Dirty:" => latest.shared += bytes,
                "Pss:" => latest.proportional = bytes,
                _ => {}
            }
        }
    }
    all
}

/// The numbers of the line whose first word is `label`.
fn row<const N: usize>(text: &str, label: &str) -> [u64; N] {
    let line = text.lines().find(|line| line.split(' ').next() == Some(label));
    let mut words = line.unwrap_or_default().split_whitespace().skip(1);
    std::array::from_fn(|_| words.next().and_then(|word| word.parse().ok()).unwrap_or(0))
}

fn read(path: &str) -> String {
    let (mut text, mut room) = (Vec::new(), [0u8; 4096]);
    if let Ok(file) = rustix::fs::open(path, OFlags::CLOEXEC, Mode::empty()) {
        while let Ok(len @ 1..) = rustix::io::read(&file, &mut room) {
            text.extend(&room[..len]);
        }
    }
    String::from_utf8_lossy(&text).into()
}
