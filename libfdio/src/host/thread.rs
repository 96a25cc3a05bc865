//! The library's own threads.
//!
//! They are bare pthreads. One of Rust's has records from `malloc`, which a leak checker would find
//! abandoned in the child of a `fork`.

use std::mem::MaybeUninit;
use std::ptr;

use super::{SignalsBlocked, c_string, shielded};
use crate::prelude::*;

const STACK_SIZE: usize = 2 << 20;

type Body = Box<dyn FnOnce() + Send>;
type Create = unsafe extern "C" fn(
    *mut libc::pthread_t,
    *const libc::pthread_attr_t,
    extern "C" fn(*mut c_void) -> *mut c_void,
    *mut c_void,
) -> c_int;

/// Starts a thread that the program's signals never go to.
pub fn start_thread(name: &str, body: impl FnOnce() + Send + 'static) -> Result<()> {
    extern "C" fn run(body: *mut c_void) -> *mut c_void {
        sanitizers::with_local_data_in_view(|| {
            // SAFETY: this is the box made below, which now belongs to this thread.
            shielded(unsafe { Box::from_raw(body.cast::<Body>()) })
        });
        ptr::null_mut()
    }

    let name = c_string(name)?;
    let body: *mut Body = Box::into_raw(Box::new(Box::new(move || {
        let _ = rustix::thread::set_name(&name);
        body();
    })));
    let _inherited = SignalsBlocked::new();
    let (mut thread, mut attributes) = (0, MaybeUninit::uninit());
    let attributes = attributes.as_mut_ptr();
    // SAFETY: the attributes are initialized first, and the box has one owner at the end.
    unsafe {
        libc::pthread_attr_init(attributes);
        libc::pthread_attr_setdetachstate(attributes, libc::PTHREAD_CREATE_DETACHED);
        // The program's thread-local data comes out of the stack too, and may not fit.
        let is_started = [STACK_SIZE, 16 * STACK_SIZE].into_iter().any(|size| {
            libc::pthread_attr_setstacksize(attributes, size);
            creator()(&mut thread, attributes, run, body.cast()) == 0
        });
        libc::pthread_attr_destroy(attributes);
        if !is_started {
            drop(Box::from_raw(body));
        }
        require(is_started, Status::NO_RESOURCES)
    }
}

/// Passes over AddressSanitizer, which would complain of the thread's absence after a `fork`.
fn creator() -> Create {
    // SAFETY: the name ends in a NUL, and that is the function's type.
    let find_next = || unsafe {
        let address = libc::dlsym(libc::RTLD_NEXT, c"pthread_create".as_ptr());
        std::mem::transmute::<*mut c_void, Option<Create>>(address)
    };
    sanitizers::has_address_sanitizer().then(find_next).flatten().unwrap_or(libc::pthread_create)
}
