//! Threads of a library's own, which no leak checker holds against the program.
//!
//! They are bare pthreads. One of Rust's has records from `malloc`, which look abandoned when the
//! thread outlives the program, or is missing from the child of a `fork`.

use std::ffi::{CStr, c_int, c_void};
use std::mem::{self, MaybeUninit};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{hint, ptr};

use super::{arch, has_address_sanitizer, has_valgrind};

pub type Body = Box<dyn FnOnce() + Send>;

type Create = unsafe extern "C" fn(
    *mut libc::pthread_t,
    *const libc::pthread_attr_t,
    extern "C" fn(*mut c_void) -> *mut c_void,
    *mut c_void,
) -> c_int;

/// Whether a sanitizer hears of a thread.
#[derive(Clone, Copy, PartialEq)]
pub enum Sight {
    InView,
    Hidden,
}

/// Starts an ordinary thread, and says whether it could. AddressSanitizer would only complain of
/// its absence after a `fork`, but ThreadSanitizer must know every thread that makes calls.
pub fn spawn(name: &'static CStr, body: impl FnOnce() + Send + 'static) -> bool {
    let named = move || {
        let _ = rustix::thread::set_name(name);
        let _ = panic::catch_unwind(AssertUnwindSafe(body));
    };
    let sight = if has_address_sanitizer() { Sight::Hidden } else { Sight::InView };
    start(Box::new(named), &[2 << 20, 32 << 20], sight)
}

/// Starts a detached thread with the first of `stack_sizes` that works, and says whether any did.
/// The program's thread-local data comes out of the stack too, and may not fit in a small one.
pub fn start(body: Body, stack_sizes: &[usize], sight: Sight) -> bool {
    if !has_valgrind() {
        return create(body, stack_sizes, sight);
    }
    // Memcheck takes glibc's list of the thread's local data for lost, unless something points at
    // its start. The program must not end before something does.
    let is_anchored = Arc::new(AtomicBool::new(false));
    let theirs = Arc::clone(&is_anchored);
    let anchored = move || {
        let list = arch::local_data_list();
        hint::black_box(&list);
        theirs.store(true, Ordering::Release);
        body();
    };
    let is_started = create(Box::new(anchored), stack_sizes, sight);
    // It may be waiting for a debugger that is this very thread.
    for _ in (0..1000).take_while(|_| is_started && !is_anchored.load(Ordering::Acquire)) {
        std::thread::sleep(Duration::from_millis(1));
    }
    is_started
}

fn create(body: Body, stack_sizes: &[usize], sight: Sight) -> bool {
    extern "C" fn run(body: *mut c_void) -> *mut c_void {
        // SAFETY: this is the box made below, which now belongs to this thread.
        let body = unsafe { Box::from_raw(body.cast::<Body>()) };
        body();
        ptr::null_mut()
    }

    let create =
        (sight == Sight::Hidden).then(next_create).flatten().unwrap_or(libc::pthread_create);
    let body = Box::into_raw(Box::new(body));
    let (mut thread, mut attributes) = (0, MaybeUninit::uninit());
    let attributes = attributes.as_mut_ptr();
    // SAFETY: the attributes are initialized first, and the box has one owner at the end.
    unsafe {
        libc::pthread_attr_init(attributes);
        libc::pthread_attr_setdetachstate(attributes, libc::PTHREAD_CREATE_DETACHED);
        let is_started = stack_sizes.iter().any(|&size| {
            libc::pthread_attr_setstacksize(attributes, size);
            create(&mut thread, attributes, run, body.cast()) == 0
        });
        libc::pthread_attr_destroy(attributes);
        if !is_started {
            drop(Box::from_raw(body));
        }
        is_started
    }
}

/// A sanitizer's runtime comes before every other library, so this passes over it.
fn next_create() -> Option<Create> {
    // SAFETY: the name ends in a NUL, and that is the function's type.
    unsafe {
        let address = libc::dlsym(libc::RTLD_NEXT, c"pthread_create".as_ptr());
        mem::transmute::<*mut c_void, Option<Create>>(address)
    }
}
