//! The objects that a script acts on, and all that a survivor can find out about them.

use std::hash::{DefaultHasher, Hasher};
use std::iter::from_fn;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;

use super::fuse;
use crate::host::thread::sleep_for;
use crate::object::timer::schedule;
use crate::trials::calls::*;

/// A script sets its stage in the survivor, and returns what the victim is to do.
pub type Script = fn(&mut Stage) -> Play;
pub type Play = Box<dyn Fn()>;

pub const PAGE: u64 = 4096;

/// How far ahead a deadline is that is meant to come.
pub const SOON: zx_duration_t = 2_000_000;

/// Marks the end of one call of a play. Whatever is between two marks must be all or nothing.
pub fn done<T>(result: T) -> T {
    fuse::count_call();
    result
}

/// Makes a call that writes or zeros bytes of a VMO. Those are not logged, but the rest of it is.
pub fn overwriting(call: impl FnOnce()) {
    flagged(&fuse::tally().is_overwriting, call);
}

/// Makes a call that may be left half done, as long as nothing is broken or leaked.
pub fn laxly(call: impl FnOnce()) {
    flagged(&fuse::tally().is_lax, call);
}

fn flagged(flag: &AtomicBool, call: impl FnOnce()) {
    flag.store(true, SeqCst);
    call();
    done(flag.store(false, SeqCst));
}

/// A description without what it says of the bytes of VMOs.
pub fn without_bytes(description: &str) -> String {
    description.split('`').step_by(2).collect()
}

#[derive(Default)]
pub struct Stage {
    handles: Vec<zx_handle_t>,
    probes: Vec<Box<dyn FnOnce() -> String>>,
    /// How many of the survivor's threads are blocked.
    pub watchers: usize,
}

impl Stage {
    /// Has an object looked at afterwards, and then closed.
    pub fn show(&mut self, handle: zx_handle_t) -> zx_handle_t {
        self.handles.push(handle);
        handle
    }

    pub fn show_both(&mut self, ends: (zx_handle_t, zx_handle_t)) -> (zx_handle_t, zx_handle_t) {
        (self.show(ends.0), self.show(ends.1))
    }

    /// Has `probe` run afterwards, before the objects are looked at.
    pub fn probe(&mut self, probe: impl FnOnce() -> String + 'static) {
        self.probes.push(Box::new(probe));
    }

    /// Blocks a thread of the survivor in `wait`. Afterwards `release` ends the wait, unless the
    /// victim has. If it has without waking the thread, that hangs.
    pub fn watch<T: std::fmt::Debug + Send + 'static>(
        &mut self,
        wait: impl FnOnce() -> T + Send + 'static,
        release: impl FnOnce() + 'static,
    ) {
        let watcher = thread::spawn(wait);
        self.watchers += 1;
        self.probe(move || {
            release();
            format!("{:?}", watcher.join().unwrap())
        });
    }

    pub fn watch_signals(&mut self, handle: zx_handle_t, signals: zx_signals_t) {
        let wait = move || wait_one(handle, signals | ZX_USER_SIGNAL_7, NEVER);
        self.watch(wait, move || raise(handle, ZX_USER_SIGNAL_7));
    }

    /// Takes the lock of each object.
    pub fn touch(&self) {
        self.handles.iter().for_each(|&handle| ok!(zx_handle_check_valid(handle)));
    }

    pub fn run_probes(&mut self) -> Vec<String> {
        self.probes.drain(..).map(|probe| probe()).collect()
    }

    /// Describes and closes every object.
    pub fn strike(self) -> Vec<String> {
        self.handles.into_iter().map(consume).collect()
    }
}

pub fn digest(bytes: &[u8]) -> (usize, u64) {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    (bytes.len(), hasher.finish())
}

/// Describes an object and all that can be read from it, and closes it.
fn consume(handle: zx_handle_t) -> String {
    let kind = info::<zx_info_handle_basic_t>(handle, ZX_INFO_HANDLE_BASIC).r#type;
    let contents = contents(handle, kind);
    let handles = info::<zx_info_handle_count_t>(handle, ZX_INFO_HANDLE_COUNT).handle_count;
    let mut name = [0u8; ZX_MAX_NAME_LEN];
    status!(zx_object_get_property(handle, ZX_PROP_NAME, name.as_mut_ptr().cast(), name.len()));
    let name = String::from_utf8_lossy(&name).replace('\0', "");
    let signals = wait_one(handle, 0, 0).1;
    close(handle);
    format!("<type {kind} '{name}', {handles} handles, signals {signals:#x}: {contents}>")
}

fn contents(handle: zx_handle_t, kind: zx_obj_type_t) -> String {
    const ROOM: usize = 1 << 18;
    let drain = |unit: usize, read: &dyn Fn(*mut std::ffi::c_void, &mut usize) -> zx_status_t| {
        let (mut bytes, mut count) = (vec![0u8; ROOM], 0);
        let next = || {
            let status = read(bytes.as_mut_ptr().cast(), &mut count);
            (status == ZX_OK).then(|| digest(&bytes[..count * unit]))
        };
        format!("{:?}", from_fn(next).collect::<Vec<_>>())
    };
    let words = |topic: u32| format!("{:?}", info::<[u64; 16]>(handle, topic));
    match kind {
        ZX_OBJ_TYPE_CHANNEL => from_fn(|| read(handle).ok())
            .map(|(bytes, handles)| {
                format!(
                    "{:?}{}",
                    digest(&bytes),
                    handles.into_iter().map(consume).collect::<String>()
                )
            })
            .collect(),
        ZX_OBJ_TYPE_SOCKET => {
            words(ZX_INFO_SOCKET)
                + &drain(1, &|to, count| status!(zx_socket_read(handle, 0, to, ROOM, count)))
        }
        ZX_OBJ_TYPE_FIFO => drain(8, &|to, count| status!(zx_fifo_read(handle, 8, to, 64, count))),
        ZX_OBJ_TYPE_PORT => {
            format!("{:?}", from_fn(|| next_key(handle, 0).ok()).collect::<Vec<_>>())
        }
        ZX_OBJ_TYPE_COUNTER => {
            let value: i64 = out!(zx_counter_read(handle));
            value.to_string()
        }
        ZX_OBJ_TYPE_DEBUGLOG => {
            let mut record = [0u64; 32];
            let next = || {
                Some(status!(zx_debuglog_read(handle, 0, record.as_mut_ptr().cast(), 256)))
                    .filter(|&size| size > 0)
            };
            format!("{:?}", from_fn(next).collect::<Vec<_>>())
        }
        ZX_OBJ_TYPE_CLOCK => {
            let (mut details, version) = (zx_clock_details_v1_t::default(), 1 << 58);
            ok!(zx_clock_get_details(handle, version, (&raw mut details).cast()));
            format!("{} {}", details.generation_counter, details.error_bound)
        }
        ZX_OBJ_TYPE_TIMER => {
            sleep_for(SOON);
            schedule::patrol();
            (info::<zx_info_timer_t>(handle, ZX_INFO_TIMER).deadline != 0).to_string()
        }
        ZX_OBJ_TYPE_VMO => vmo_contents(handle),
        ZX_OBJ_TYPE_STREAM => words(ZX_INFO_STREAM),
        ZX_OBJ_TYPE_BTI => words(ZX_INFO_BTI),
        ZX_OBJ_TYPE_JOB => words(ZX_INFO_JOB),
        ZX_OBJ_TYPE_MSI => info::<zx_info_msi_t>(handle, ZX_INFO_MSI).interrupt_count.to_string(),
        ZX_OBJ_TYPE_PROCESS => info::<zx_info_process_t>(handle, ZX_INFO_PROCESS).flags.to_string(),
        _ => String::new(),
    }
}

fn vmo_contents(vmo: zx_handle_t) -> String {
    let about: zx_info_vmo_t = info(vmo, ZX_INFO_VMO);
    let stream_size: u64 = out!(zx_vmo_get_stream_size(vmo));
    let sizes = format!("{stream_size} of {}, {} children", about.size_bytes, about.num_children);
    let mut bytes = vec![0u8; about.size_bytes as usize];
    let status = status!(zx_vmo_read(vmo, bytes.as_mut_ptr().cast(), 0, bytes.len()));
    format!("{sizes}, {status} `{:?}`", bytes.chunks(PAGE as usize).map(digest).collect::<Vec<_>>())
}
