//! The entries of a directory that lives in memory, with its watchers.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::prelude::*;

/// Entries are listed in the order in which they came. Each keeps its place in that order, so a
/// listing can go on from where it was, whatever has been removed since.
pub struct Entries<T> {
    places: BTreeMap<Name, u64>,
    in_order: BTreeMap<u64, (Name, T)>,
    next_place: u64,
    watchers: Vec<Watcher>,
}

/// The places that a listing has yet to visit. Later entries are not among them, so that a client
/// that renames each entry that it sees comes to an end.
pub struct Cursor(Range<u64>);

impl<T> Default for Entries<T> {
    fn default() -> Self {
        let (places, in_order, watchers) = Default::default();
        Self { places, in_order, next_place: 0, watchers }
    }
}

impl<T> Entries<T> {
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn get(&self, name: &Name) -> Option<&T> {
        self.in_order.get(self.places.get(name)?).map(|(_, value)| value)
    }

    /// Returns what the name stood for before.
    pub fn insert(&mut self, name: &Name, value: T) -> Option<T> {
        let place = *self.places.entry(name.clone()).or_insert(self.next_place);
        self.next_place += 1;
        let replaced = self.in_order.insert(place, (name.clone(), value));
        if replaced.is_some() {
            self.tell(|watcher| watcher.removed(name));
        }
        self.tell(|watcher| watcher.added(name));
        replaced.map(|(_, value)| value)
    }

    pub fn remove(&mut self, name: &Name) -> Option<T> {
        let (_, value) = self.in_order.remove(&self.places.remove(name)?)?;
        self.tell(|watcher| watcher.removed(name));
        Some(value)
    }

    pub fn cursor(&self) -> Cursor {
        Cursor(0..self.next_place)
    }

    pub fn next(&self, cursor: &mut Cursor) -> Option<(&Name, &T)> {
        let (place, (name, value)) = self.in_order.range(cursor.0.clone()).next()?;
        cursor.0.start = place + 1;
        Some((name, value))
    }

    pub fn watch(&mut self, watcher: Watcher) {
        watcher.existing(self.in_order.values().map(|(name, _)| name));
        self.watchers.retain(|watcher| !watcher.is_closed());
        self.watchers.push(watcher);
    }

    pub fn tell(&mut self, news: impl Fn(&Watcher)) {
        self.watchers.retain(|watcher| !watcher.is_closed());
        self.watchers.iter().for_each(news);
    }
}
