//! Stack traces without frame pointers, at about the cost of following them.
//!
//! Working out from `.eh_frame` how to leave a frame takes microseconds, but the answer depends only
//! on the return address and fits in four bytes. So each [`Rule`] is worked out once, and cached.

mod cache;
mod cfi;
pub mod loader;
mod rule;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use heapdump_link::{Ledger, Module};

use self::cache::Cache;
use self::loader::Loaded;
use self::rule::Rule;
use crate::x86_64::Frame;

pub struct Unwinder {
    cache: Cache,
    loader: Range<usize>,
    slow: Mutex<Slow>,
}

/// What only a miss in the cache needs.
#[derive(Default)]
struct Slow {
    interpreter: cfi::Interpreter,
    /// The addresses of the modules that the cache has rules for, by the loader's record of each.
    in_use: HashMap<usize, Range<usize>>,
    /// The ledger's modules, less those that later ones overlap.
    published: Vec<Module>,
}

impl Unwinder {
    pub fn new(ledger: &Ledger) -> Self {
        let unwinder =
            Self { cache: Cache::new(), loader: loader::own_addresses(), slow: Mutex::default() };
        // That makes the program the first module, whichever library allocates first.
        unwinder.learn(loader::entry_point() + 1, ledger);
        unwinder
    }

    /// Writes return addresses from `frame` outwards, and returns how many. The module of each one is
    /// in `ledger` afterwards.
    #[inline]
    pub fn trace(&self, mut frame: Frame, addresses: &mut [usize], ledger: &Ledger) -> usize {
        for (depth, address) in addresses.iter_mut().enumerate() {
            *address = frame.pc;
            let rule = self.cache.get(frame.pc).unwrap_or_else(|| self.learn(frame.pc, ledger));
            #[allow(unsafe_code)]
            // SAFETY: the frame is on this thread's stack, and the rule is for its address.
            let Some(above) = (unsafe { rule.step(frame) }) else { return depth + 1 };
            frame = above;
        }
        addresses.len()
    }

    /// The loader frees its record of a library as it unloads it, and before it can load another in
    /// its place. Watching for that also catches what glibc unloads without calling `dlclose`.
    #[inline]
    pub fn notice_free(&self, caller: usize, block: usize) {
        if self.loader.contains(&caller)
            && let Some(addresses) = self.slow().in_use.remove(&block)
        {
            self.cache.forget(addresses);
        }
    }

    #[cold]
    fn learn(&self, pc: usize, ledger: &Ledger) -> Rule {
        // A call can be the last instruction of a function.
        let call = pc.wrapping_sub(1);
        // Code that was made at run time is not cached: nothing would say when it had gone.
        let Some(loaded) = Loaded::around(call) else { return Rule::OUTERMOST };
        let mut slow = self.slow();
        if let Entry::Vacant(entry) = slow.in_use.entry(loaded.record()) {
            let module = loader::describe(&loaded);
            let Range { start, end } = module.addresses;
            entry.insert(start as usize..end as usize);
            slow.publish(module, ledger);
        }
        let rule = slow.interpreter.rule_at(call, &loaded).unwrap_or(Rule::OUTERMOST);
        self.cache.insert(pc, rule);
        rule
    }

    fn slow(&self) -> MutexGuard<'_, Slow> {
        self.slow.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Slow {
    /// A library that is loaded over and over at one address takes one place in the ledger.
    fn publish(&mut self, module: Module, ledger: &Ledger) {
        let Module { addresses, path, build_id, .. } = &module;
        let is_same = |old: &Module| {
            (&old.addresses, &old.path, &old.build_id) == (addresses, path, build_id)
        };
        if !self.published.iter().any(is_same) && ledger.add_module(&module).is_ok() {
            self.published.retain(|old| {
                old.addresses.end <= addresses.start || addresses.end <= old.addresses.start
            });
            self.published.push(module);
        }
    }
}
