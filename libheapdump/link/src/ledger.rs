//! A third VMO, for what Fuchsia's tables have no place for: their lock, a count of what did not fit
//! in them, and the modules that the program has loaded. All of it outlasts the program.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::{hint, thread};

use heapdump_vmo::Error;
use heapdump_vmo::mapping::{Mapping, Plain};
use rustix::thread::futex;
use zx::{Duration, Time};

const FREE: u32 = 0;
const HELD: u32 = 1;
const AWAITED: u32 = 2;
const SPINS: u32 = 100;

/// How long a pause lasts if the collector dies during it.
const LONGEST_PAUSE: Duration = Duration::from_seconds(10);
/// How long the collector waits for the lock's holder, which may have been stopped or killed.
const PATIENCE: Duration = Duration::from_millis(250);
const NAP: std::time::Duration = std::time::Duration::from_micros(200);

const WORD: usize = size_of::<u64>();

/// The modules follow it: each is six words, then its build ID and path, padded to a word.
#[repr(C)]
struct Header {
    lock: AtomicU32,
    /// How many calls of `exec` have not returned.
    execs: AtomicU32,
    paused_until: AtomicU64,
    missed: AtomicU64,
    module_words: AtomicU64,
}

#[allow(unsafe_code)]
// SAFETY: every field is an integer.
unsafe impl Plain for Header {}

/// A program or a shared library, as it was loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    /// Earlier stack traces that fall within its addresses belong to another.
    pub first_seen: Time,
    /// What was added to the addresses in its file.
    pub bias: u64,
    pub addresses: Range<u64>,
    pub build_id: Vec<u8>,
    pub path: Vec<u8>,
}

pub struct Ledger(Mapping);

impl Ledger {
    pub const SIZE: u64 = 16 << 20;

    pub fn new(vmo: &zx::Vmo) -> Result<Self, Error> {
        Mapping::writable(vmo).map(Self)
    }

    pub fn addresses(&self) -> Range<usize> {
        self.0.addresses()
    }

    /// Runs `work` as the only thread of the program that may write to the tables.
    #[inline]
    pub fn locked<T>(&self, work: impl FnOnce() -> T) -> T {
        let header = self.header();
        if !header.try_lock() {
            header.lock_slowly();
        }
        if header.paused_until.load(SeqCst) != 0 {
            header.sit_out_pause();
        }
        let result = work();
        header.unlock();
        result
    }

    /// Runs `work` in the collector, while the program's writers wait at the lock.
    ///
    /// A snapshot would stop them anyway. But where Linux refuses `userfaultfd` it does so with a
    /// fault, which kills a thread that blocks all signals.
    pub fn paused<T>(&self, work: impl FnOnce() -> T) -> T {
        let (header, deadline) = (self.header(), Time::after(PATIENCE));
        header.paused_until.store(Time::after(LONGEST_PAUSE).into_nanos() as u64, SeqCst);
        while header.lock.load(SeqCst) != FREE && Time::get_monotonic() < deadline {
            thread::sleep(NAP);
        }
        let result = work();
        header.paused_until.store(0, SeqCst);
        result
    }

    /// Counts an allocation that a full table had no room for. Returns how many there were before.
    pub fn miss(&self) -> u64 {
        self.header().missed.fetch_add(1, Relaxed)
    }

    pub fn missed(&self) -> u64 {
        self.header().missed.load(Relaxed)
    }

    /// Runs `exec`, which returns only if it has failed to replace the program.
    pub fn replacing<T>(&self, exec: impl FnOnce() -> T) -> T {
        self.header().execs.fetch_add(1, SeqCst);
        let failure = exec();
        self.header().execs.fetch_sub(1, SeqCst);
        failure
    }

    pub fn is_replaced(&self) -> bool {
        self.header().execs.load(SeqCst) > 0
    }

    /// Only one thread may be adding at a time.
    pub fn add_module(&self, module: &Module) -> Result<(), Error> {
        let Module { first_seen, bias, addresses, build_id, path } = module;
        let mut words = vec![first_seen.into_nanos() as u64, *bias, addresses.start, addresses.end];
        words.extend([build_id.len() as u64, path.len() as u64]);
        let text = [build_id, path, &[0; WORD - 1][..]].concat();
        words.extend(text.as_chunks().0.iter().copied().map(u64::from_ne_bytes));

        let used = self.header().module_words.load(Relaxed) as usize;
        let all = self.module_words(used + words.len()).map_err(|_| Error::OutOfSpace)?;
        all[used..].iter().zip(words).for_each(|(slot, word)| slot.store(word, Relaxed));
        self.header().module_words.store(all.len() as u64, Release);
        Ok(())
    }

    /// Oldest first.
    pub fn modules(&self) -> Result<Vec<Module>, Error> {
        let words = self.module_words(self.header().module_words.load(Acquire) as usize)?;
        let words: Vec<u64> = words.iter().map(|word| word.load(Relaxed)).collect();
        let (mut rest, mut modules) = (&words[..], Vec::new());
        while !rest.is_empty() {
            modules.push(take_module(&mut rest).ok_or(Error::InvalidInput)?);
        }
        Ok(modules)
    }

    #[inline]
    fn header(&self) -> &Header {
        self.0.get(0).expect("a mapping has at least a page")
    }

    fn module_words(&self, count: usize) -> Result<&[AtomicU64], Error> {
        self.0.slice(size_of::<Header>(), count)
    }
}

fn take_module(words: &mut &[u64]) -> Option<Module> {
    let [first_seen, bias, start, end, id_size, path_size] =
        words.split_off(..6)?.try_into().ok()?;
    let size = id_size.checked_add(path_size)? as usize;
    let text = words.split_off(..size.div_ceil(WORD))?.iter().flat_map(|word| word.to_ne_bytes());
    let mut build_id: Vec<u8> = text.take(size).collect();
    let (path, first_seen) =
        (build_id.split_off(id_size as usize), Time::from_nanos(first_seen as i64));
    Some(Module { first_seen, bias, addresses: start..end, build_id, path })
}

impl Header {
    #[inline]
    fn try_lock(&self) -> bool {
        self.lock.compare_exchange(FREE, HELD, SeqCst, Relaxed).is_ok()
    }

    #[cold]
    fn lock_slowly(&self) {
        for _ in 0..SPINS {
            hint::spin_loop();
            if self.lock.load(Relaxed) == FREE && self.try_lock() {
                return;
            }
        }
        self.lock_or_sleep();
    }

    fn lock_or_sleep(&self) {
        while self.lock.swap(AWAITED, SeqCst) != FREE {
            let _ = futex::wait(&self.lock, futex::Flags::PRIVATE, AWAITED, None);
        }
    }

    #[inline]
    fn unlock(&self) {
        if self.lock.swap(FREE, Release) == AWAITED {
            let _ = futex::wake(&self.lock, futex::Flags::PRIVATE, 1);
        }
    }

    /// Begins and ends with the lock held.
    #[cold]
    fn sit_out_pause(&self) {
        while let until @ 1.. = self.paused_until.load(SeqCst) {
            self.unlock();
            while self.paused_until.load(SeqCst) == until {
                if Time::get_monotonic().into_nanos() as u64 >= until {
                    let _ = self.paused_until.compare_exchange(until, 0, SeqCst, Relaxed);
                }
                // glibc's sleep is a point at which threads are cancelled, and `malloc` is none.
                let _ = rustix::thread::nanosleep(&NAP.try_into().expect("it is short"));
            }
            self.lock_or_sleep();
        }
    }
}
