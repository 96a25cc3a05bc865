//! The work that components have scheduled. Times are in monotonic nanoseconds.

use std::collections::{BTreeMap, BTreeSet};

use fidl_bindings::fuchsia_component::Error;
use fidl_bindings::fuchsia_sys2::{Start, WorkRequest};

/// `K` names one item of one component.
pub struct Schedule<K> {
    /// The deadline and the period of each item.
    items: BTreeMap<K, (i64, Option<i64>)>,
    deadlines: BTreeSet<(i64, K)>,
    batch_period: i64,
    last_batch: Option<i64>,
}

impl<K> Default for Schedule<K> {
    fn default() -> Self {
        let (items, deadlines) = Default::default();
        Self { items, deadlines, batch_period: 1_000_000, last_batch: None }
    }
}

impl<K: Clone + Ord> Schedule<K> {
    pub fn add(&mut self, key: K, request: &WorkRequest, now: i64) -> Result<(), Error> {
        let deadline = match request.start {
            _ if request.period.is_some_and(|period| period <= 0) => None,
            Some(Start::Delay(delay @ 0..)) => Some(now.saturating_add(delay)),
            Some(Start::MonotonicTime(time)) => Some(time),
            _ => None,
        };
        let deadline = deadline.ok_or(Error::InvalidArguments)?;
        if self.items.contains_key(&key) {
            return Err(Error::InstanceAlreadyExists);
        }
        self.insert(key, deadline, request.period);
        Ok(())
    }

    fn insert(&mut self, key: K, deadline: i64, period: Option<i64>) {
        self.deadlines.insert((deadline, key.clone()));
        self.items.insert(key, (deadline, period));
    }

    pub fn cancel(&mut self, key: &K) -> Result<(), Error> {
        let (key, (deadline, _)) = self.items.remove_entry(key).ok_or(Error::InstanceNotFound)?;
        self.deadlines.remove(&(deadline, key));
        Ok(())
    }

    pub fn retain(&mut self, is_kept: impl Fn(&K) -> bool) {
        self.items.retain(|key, _| is_kept(key));
        self.deadlines.retain(|(_, key)| is_kept(key));
    }

    pub fn batch_period(&self) -> i64 {
        self.batch_period
    }

    pub fn set_batch_period(&mut self, period: i64) -> Result<(), Error> {
        (period >= 0).then(|| self.batch_period = period).ok_or(Error::InvalidArguments)
    }

    /// At the first deadline, but no sooner than a batch period after the last batch.
    pub fn next_batch(&self) -> Option<i64> {
        let earliest = self.last_batch.map_or(i64::MIN, |it| it.saturating_add(self.batch_period));
        self.deadlines.first().map(|(deadline, _)| earliest.max(*deadline))
    }

    /// The items that are due. One that repeats keeps its phase, and skips the turns it has missed.
    pub fn take_batch(&mut self, now: i64) -> Vec<K> {
        let due = self.deadlines.iter().take_while(|(deadline, _)| *deadline <= now);
        let due: Vec<K> = due.map(|(_, key)| key.clone()).collect();
        for key in &due {
            let Some((deadline, period)) = self.items.remove(key) else { continue };
            self.deadlines.remove(&(deadline, key.clone()));
            if let Some(period) = period {
                let into_period = (now.abs_diff(deadline) % period as u64) as i64;
                self.insert(key.clone(), now.saturating_add(period - into_period), Some(period));
            }
        }
        self.last_batch = Some(now);
        due
    }
}
