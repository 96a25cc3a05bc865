//! Encoded values, on which the Rust codec, the C++ one and the tracer's decoder must agree.
//!
//! An input is the number of a layout, a count of handles and the bytes.

#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::sync::LazyLock;

use ::fidl_compiler::ir::Program;
use ::fidl_compiler::{ApiLevels, Source, compile};
use zx::HandleInfo;

use super::relay::{Loan, relay, vectors};
use super::{Scratch, Target, trace};

pub const TARGET: Target =
    Target { name: "fidl_codecs", seeds, run, most_mebibytes: 4, brief_runs: 10_000 };

const MOST_BYTES: usize = zx::sys::ZX_CHANNEL_MAX_MSG_BYTES as usize;

static LIBRARY: LazyLock<Program> = LazyLock::new(|| {
    let source = Source::new("wire.fidl", include_str!("../../../fidl/tests/libraries/wire.fidl"));
    compile(vec![source], &ApiLevels::default()).unwrap()
});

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
    let seed = |ty: &str, handles: usize, bytes: &[u8]| {
        let layout = LAYOUTS.iter().position(|(name, _)| *name == ty).unwrap();
        [&[layout as u8, handles as u8], bytes].concat()
    };
    let words = |words: &[u64]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let mut seeds = Vec::from_iter(vectors().iter().map(|it| seed(it.ty, it.handles, &it.bytes)));
    // A handle in an unknown envelope of no size.
    seeds.push(seed("Carrier", 1, &words(&[9, 1 << 32])));
    // Around the limit of depth: a number in unions, and a string or nothing in tables.
    let (number, empty) = (vec![1, 1 << 48], vec![0, u64::MAX]);
    let named = vec![2, u64::MAX, 0, 16, 0, u64::MAX];
    let in_table = [6, u64::MAX, 0, 0, 0, 0, 0];
    for (ty, innermost, start, depths) in [
        ("Loose", number, &[2][..], 30..34),
        ("Settings", empty, &in_table, 14..18),
        ("Settings", named, &in_table, 14..18),
    ] {
        let wrap = |inner: Vec<u64>, _| [start, &[8 * inner.len() as u64], &inner].concat();
        seeds.extend(
            depths.map(|depth| seed(ty, 0, &words(&(0..depth).fold(innermost.clone(), wrap)))),
        );
    }
    seeds
}

fn run(input: &[u8], _: &Scratch) -> bool {
    let [layout, handles, bytes @ ..] = input else { return false };
    let (layout, handles) = (usize::from(*layout) % LAYOUTS.len(), usize::from(handles % 8));
    let (bytes, (name, in_rust)) = (&bytes[..bytes.len().min(MOST_BYTES)], LAYOUTS[layout]);
    let again = in_rust(bytes, handles);
    assert_eq!(again, in_cpp(layout, bytes, handles), "the codecs differ on a {name}");
    let fault =
        trace::fault(&LIBRARY, LIBRARY.find(&format!("test.wire/{name}")).unwrap(), bytes, handles);
    // The tracer does not look at handles, and a `Luggage` may want others than it is given.
    let may_differ = name == "Luggage" && fault.is_none();
    assert!(
        may_differ || fault.is_none() == again.is_some(),
        "the tracer says {fault:?} of a {name}"
    );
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
