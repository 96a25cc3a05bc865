//! Encoded values, on which the Rust and the C++ codec must agree.
//!
//! An input is the number of a layout, a count of handles and the bytes.

#![allow(unsafe_code)]

use std::mem::ManuallyDrop;

use zx::HandleInfo;

use super::relay::{Loan, Vector, relay, vectors};
use super::{Scratch, Target};

pub const TARGET: Target =
    Target { name: "fidl_codecs", seeds, run, most_mebibytes: 4, brief_runs: 10_000 };

const MOST_BYTES: usize = zx::sys::ZX_CHANNEL_MAX_MSG_BYTES as usize;

type Relay = fn(&[u8], usize) -> Option<Vec<u8>>;

macro_rules! layouts {
    ($($name:ident),*) => {
        const LAYOUTS: &[(&str, Relay)] = &[$((stringify!($name), relay::<test_wire::$name>)),*];
    };
}

include!(concat!(env!("OUT_DIR"), "/layouts.rs"));

unsafe extern "C" {
    fn relay_in_cpp(
        layout: usize,
        message: *const u8,
        size: usize,
        handles: *mut HandleInfo,
        count: usize,
        again: *mut u8,
    ) -> isize;
}

fn seeds() -> Vec<Vec<u8>> {
    let seed = |vector: Vector| {
        let layout = LAYOUTS.iter().position(|(name, _)| *name == vector.ty).unwrap();
        [&[layout as u8, vector.handles as u8], &vector.bytes[..]].concat()
    };
    vectors().into_iter().map(seed).collect()
}

fn run(input: &[u8], _: &Scratch) -> bool {
    let [layout, handles, bytes @ ..] = input else { return false };
    let (layout, handles) = (usize::from(*layout) % LAYOUTS.len(), usize::from(handles % 8));
    let (bytes, (name, in_rust)) = (&bytes[..bytes.len().min(MOST_BYTES)], LAYOUTS[layout]);
    let again = in_rust(bytes, handles);
    assert_eq!(again, in_cpp(layout, bytes, handles), "the codecs differ on a {name}");
    // Only what is unknown is lost, and that the first time.
    if let Some(again) = again.as_ref().filter(|again| !again.is_empty() && *again != bytes) {
        assert!(again.len() <= bytes.len());
        assert!((0..=handles).any(|kept| in_rust(again, kept).as_ref() == Some(again)));
    }
    again.is_some()
}

fn in_cpp(layout: usize, bytes: &[u8], count: usize) -> Option<Vec<u8>> {
    let (loan, mut again) = (Loan::new(), vec![0; MOST_BYTES]);
    let mut handles = Vec::from_iter(loan.lend_many(count).into_iter().map(ManuallyDrop::new));
    let (first, out) = (handles.as_mut_ptr().cast(), again.as_mut_ptr());
    // SAFETY: the sizes are true, `again` holds any message, and the handles are given up.
    let size = unsafe { relay_in_cpp(layout, bytes.as_ptr(), bytes.len(), first, count, out) };
    assert!(loan.is_repaid());
    Some(again[..usize::try_from(size).ok()?].to_vec())
}
