//! The tables against their byte layouts, against models, and against corruption.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use heapdump_vmo::Error;
use heapdump_vmo::allocations_table_v1::*;
use heapdump_vmo::resources_table_v1::{ResourcesTableReader, ResourcesTableWriter};
use heapdump_vmo::stack_trace_compression::*;
use zx::{MonotonicInstant, Name, Vmo, VmoChildOptions, VmoOptions};

const THREAD: ResourceKey = ResourceKey::from_raw(0x1111);
const STACK: ResourceKey = ResourceKey::from_raw(0x2222);
const TIME: MonotonicInstant = MonotonicInstant::from_nanos(0x3333);
const NONE: u32 = u32::MAX;
const NODES: u64 = 262_144;
/// Addresses this far apart share a bucket.
const STRIDE: u64 = 16 << 16;

struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        self.0 ^ self.0 >> 32
    }

    fn below(&mut self, limit: u64) -> u64 {
        self.next() % limit
    }
}

fn allocations(nodes: u32) -> (Vmo, AllocationsTableWriter) {
    let vmo = Vmo::create(table_size(nodes)).unwrap();
    let writer = AllocationsTableWriter::new(&vmo).unwrap();
    (vmo, writer)
}

fn resources(size: u64) -> (Vmo, ResourcesTableWriter, ResourcesTableReader) {
    let vmo = Vmo::create(size).unwrap();
    let (writer, reader) = (ResourcesTableWriter::new(&vmo), ResourcesTableReader::new(&vmo));
    (vmo, writer.unwrap(), reader.unwrap())
}

fn insert(writer: &mut AllocationsTableWriter, address: u64, size: u64) -> Result<bool, Error> {
    writer.insert_allocation(address, size, THREAD, STACK, TIME)
}

fn replace(
    writer: &mut AllocationsTableWriter,
    address: u64,
    size: u64,
) -> Result<Option<u64>, Error> {
    writer.replace_allocation(address, size, THREAD, STACK, TIME)
}

/// The sizes in a snapshot, by address.
fn sizes(vmo: &Vmo) -> Result<BTreeMap<u64, u64>, Error> {
    let snapshot = vmo.create_child(VmoChildOptions::SNAPSHOT, 0, vmo.get_size()?)?;
    let mut sizes = BTreeMap::new();
    for node in AllocationsTableReader::new(&snapshot)?.iter() {
        assert_eq!(sizes.insert(node?.address, node?.size), None);
    }
    Ok(sizes)
}

fn word(vmo: &Vmo, offset: u64) -> u32 {
    u32::from_ne_bytes(vmo.read_to_vec(offset, 4).unwrap().try_into().unwrap())
}

#[test]
fn stack_traces_have_their_known_bytes() {
    assert_eq!(compress(&[]), []);
    assert_eq!(compress(&[1, 0, 64, 64]), [2, 1, 0x80, 1, 0]);
    assert_eq!(compress(&[usize::MAX]), [1]);
    assert_eq!(compress(&[1 << 63]), [&[0xff; 9][..], &[1]].concat());
    for bad in [
        &[0x80][..],
        &[2, 0xff],
        &[&[0xff; 9][..], &[2]].concat(),
        &[&[0x80; 10][..], &[0]].concat(),
    ] {
        assert_eq!(uncompress(bad), Err(Error::InvalidInput), "{bad:?}");
    }
}

#[test]
fn any_stack_trace_comes_back() {
    let mut random = Random(1);
    for _ in 0..2000 {
        let frames: Vec<_> = (0..random.below(65))
            .map(|_| (random.next() as isize >> random.below(64)) as usize)
            .collect();
        let mut bytes = compress(&frames);
        assert!(bytes.len() <= max_compressed_size(frames.len()));
        assert_eq!(uncompress(&bytes), Ok(frames));

        bytes.iter_mut().for_each(|byte| *byte ^= random.next() as u8 & random.next() as u8);
        assert!(
            uncompress(&bytes).ok().is_none_or(|frames| compress(&frames).len() <= bytes.len())
        );
    }
}

#[test]
fn allocations_have_their_known_bytes() {
    let (vmo, mut writer) = allocations(10);
    assert_eq!(vmo.read_to_vec(0, NODES).unwrap(), [0xff; NODES as usize]);
    insert(&mut writer, 0x50, 7).unwrap();
    insert(&mut writer, 0x50 + STRIDE, 8).unwrap();
    let node = |next: u32, address: u64, size: u64| {
        [next.into(), address, size, 0x3333, 0x2222_0000_1111].map(u64::to_le_bytes).concat()
    };
    assert_eq!(word(&vmo, 5 * 4), 1);
    assert_eq!(
        vmo.read_to_vec(NODES, 80).unwrap(),
        [node(NONE, 0x50, 7), node(0, 0x50 + STRIDE, 8)].concat()
    );

    assert_eq!(replace(&mut writer, 0x50, 9), Ok(Some(7)));
    assert_eq!((word(&vmo, 5 * 4), word(&vmo, NODES + 40)), (2, NONE));
    assert_eq!(vmo.read_to_vec(NODES + 80, 40).unwrap(), node(1, 0x50, 9));

    // As it was half way through, with both nodes in the chain.
    vmo.write(&0u32.to_ne_bytes(), NODES + 40).unwrap();
    assert_eq!(sizes(&vmo), Ok([(0x50, 9), (0x50 + STRIDE, 8)].into()));
}

#[test]
fn a_replacement_changes_every_field_but_the_address() {
    let (vmo, mut writer) = allocations(1);
    insert(&mut writer, 0x50, 7).unwrap();
    let later = MonotonicInstant::from_nanos(9);
    assert_eq!(writer.replace_allocation(0x50, 8, STACK, THREAD, later), Ok(Some(7)));
    let reader = AllocationsTableReader::new(&vmo).unwrap();
    let nodes = reader.iter().map(Result::unwrap);
    let fields =
        nodes.map(|it| (it.address, it.size, it.thread_info_key, it.stack_trace_key, it.timestamp));
    assert_eq!(Vec::from_iter(fields), [(0x50, 8, STACK, THREAD, later)]);
}

#[test]
fn a_new_writer_empties_a_used_vmo() {
    let (vmo, mut writer) = allocations(1);
    insert(&mut writer, 0x50, 7).unwrap();
    drop(writer);
    assert_eq!(AllocationsTableWriter::new(&vmo).unwrap().erase_allocation(0x50), None);
    assert_eq!(sizes(&vmo), Ok(BTreeMap::new()));

    let vmo = Vmo::create(1 << 16).unwrap();
    let intern = || ResourcesTableWriter::new(&vmo).unwrap().intern_compressed_stack_trace(b"a");
    assert_eq!([intern(), intern()], [Ok((ResourceKey::from_raw(32_772), true)); 2]);
}

#[test]
fn allocations_follow_a_model_up_to_the_brim() {
    // One page of nodes.
    const CAPACITY: usize = 102;
    let ((vmo, mut writer), mut model, mut random) = (allocations(1), BTreeMap::new(), Random(2));
    let mut times_full = 0;
    for step in 0..20_000 {
        let (address, size) = (random.below(40) * STRIDE + random.below(4) * 16, random.next());
        let (old, is_full) = (model.get(&address).copied(), model.len() == CAPACITY);
        match (random.below(4), old) {
            (0, _) => assert_eq!(writer.erase_allocation(address), model.remove(&address)),
            (1, None) => assert_eq!(replace(&mut writer, address, size), Ok(None)),
            (1, _) if is_full => {
                assert_eq!(replace(&mut writer, address, size), Err(Error::OutOfSpace))
            }
            (1, _) => {
                assert_eq!(replace(&mut writer, address, size), Ok(model.insert(address, size)))
            }
            (_, Some(_)) => assert_eq!(insert(&mut writer, address, size), Ok(false)),
            _ if is_full => assert_eq!(insert(&mut writer, address, size), Err(Error::OutOfSpace)),
            _ => assert_eq!(
                insert(&mut writer, address, size),
                Ok(model.insert(address, size).is_none())
            ),
        }
        times_full += u32::from(is_full);
        if step % 500 == 0 {
            assert_eq!(sizes(&vmo).as_ref(), Ok(&model));
        }
    }
    assert!(times_full > 100);
}

#[test]
fn a_snapshot_is_whole_while_the_writer_runs() {
    const BLOCKS: u64 = 300;
    let (vmo, mut writer) = allocations(1000);
    let address = |index: u64| index % BLOCKS / 30 * STRIDE + index % 30 * 32_768;
    (0..BLOCKS).for_each(|index| assert_eq!(insert(&mut writer, address(index), index), Ok(true)));
    let (progress, is_done) = (AtomicU64::new(0), AtomicBool::new(false));
    let snapshots: Vec<_> = std::thread::scope(|scope| {
        scope.spawn(|| {
            for index in (BLOCKS..).take_while(|_| !is_done.load(Ordering::Relaxed)) {
                replace(&mut writer, address(index), index).unwrap();
                progress.store(index, Ordering::Relaxed);
            }
        });
        while progress.load(Ordering::Relaxed) == 0 {
            std::thread::yield_now();
        }
        let snapshots = (0..20).map(|_| sizes(&vmo)).collect();
        is_done.store(true, Ordering::Relaxed);
        snapshots
    });
    for snapshot in snapshots {
        let mut sizes = Vec::from_iter(snapshot.unwrap().into_values());
        sizes.sort_unstable();
        assert_eq!(sizes, Vec::from_iter(sizes[0]..sizes[0] + BLOCKS));
    }
}

#[test]
fn bad_links_are_errors() {
    // The chain of bucket 0 is 2, 1, 0.
    let cycles = [(NODES, 0), (NODES, 2), (NODES + 40, 2)];
    for (offset, link) in cycles.into_iter().chain([(NODES, 102), (0, NONE - 1), (4, 1)]) {
        let (vmo, mut writer) = allocations(1);
        (1..4).for_each(|index| assert_eq!(insert(&mut writer, index * STRIDE, 1), Ok(true)));
        vmo.write(&link.to_ne_bytes(), offset).unwrap();
        assert_eq!(sizes(&vmo), Err(Error::InvalidInput), "{link} at {offset}");
    }
    assert_eq!(sizes(&Vmo::create(1 << 20).unwrap()), Err(Error::InvalidInput));
}

#[test]
fn a_corrupt_table_is_read_to_an_end() {
    let (mut random, mut failures) = (Random(3), 0);
    for _ in 0..60 {
        let (vmo, mut writer) = allocations(1);
        (0..100).for_each(|index| {
            assert_eq!(insert(&mut writer, index / 4 * STRIDE + index % 4 * 16, 1), Ok(true))
        });
        drop(writer);
        for _ in 0..8 {
            let offset =
                [random.below(8), NODES / 4 + random.below(1000)][random.below(8).min(1) as usize];
            vmo.write(&(random.below(110) as u32).to_ne_bytes(), offset * 4).unwrap();
        }
        let reader = AllocationsTableReader::new(&vmo).unwrap();
        let read: Vec<bool> = reader.iter().map(|node| node.is_ok()).take(200).collect();
        assert!(read.len() <= 103 && read.iter().rev().skip(1).all(|&is_ok| is_ok));
        failures += u32::from(read.last() == Some(&false));
    }
    assert!(failures > 20);
}

#[test]
fn unfit_vmos_are_refused() {
    let vmo = |size: u64| Vmo::create(size).unwrap();
    assert_eq!(AllocationsTableWriter::new(&vmo(NODES - 4096)).err(), Some(Error::BufferTooSmall));
    assert_eq!(AllocationsTableReader::new(&vmo(0)).err(), Some(Error::BufferTooSmall));
    assert_eq!(AllocationsTableWriter::new(&vmo(1 << 38)).err(), Some(Error::BufferTooBig));
    assert_eq!(ResourcesTableWriter::new(&vmo(28_672)).err(), Some(Error::BufferTooSmall));
    assert_eq!(ResourcesTableWriter::new(&vmo((1 << 32) + 1)).err(), Some(Error::BufferTooBig));
    let resizable = Vmo::create_with_opts(VmoOptions::RESIZABLE, 1 << 20).unwrap();
    assert!(matches!(AllocationsTableReader::new(&resizable), Err(Error::SyscallFailed(_))));
}

#[test]
fn resources_have_their_known_bytes() {
    let (vmo, mut writer, reader) = resources(1 << 16);
    assert_eq!(
        writer.intern_compressed_stack_trace(b"123456789"),
        Ok((ResourceKey::from_raw(32_772), true))
    );
    let name = Name::new("worker").unwrap();
    let thread = writer.insert_thread_info(0x0102, &name).unwrap();
    assert_eq!(thread.into_raw(), 32_784);
    // CRC-32's check value.
    assert_eq!(word(&vmo, 0xcbf4_3926 % 8192 * 4), 32_768);
    let records = [&b"\xff\xff\xff\xff\x09\x00123456789\0\x02\x01\0\0\0\0\0\0worker"[..], &[0; 26]];
    assert_eq!(vmo.read_to_vec(32_768, 56).unwrap(), records.concat());
    assert_eq!(
        reader.get_thread_info(thread).map(|info| (info.koid, info.name)),
        Ok((0x0102, name))
    );
    assert_ne!(writer.insert_thread_info(0x0102, &name), Ok(thread));
}

#[test]
fn stack_traces_with_one_checksum_stay_apart() {
    let (vmo, mut writer, _) = resources(1 << 16);
    let twins = [&b"plumless"[..], b"buckeroo"];
    for is_new in [true, false] {
        let keys = twins.map(|bytes| writer.intern_compressed_stack_trace(bytes).unwrap());
        assert_eq!(keys, [32_772, 32_788].map(|key| (ResourceKey::from_raw(key), is_new)));
    }
    assert_eq!(word(&vmo, 32_784), 32_768);
}

#[test]
fn resources_follow_a_model_up_to_the_brim() {
    let ((_vmo, mut writer, reader), mut model, mut random) =
        (resources(1 << 18), HashMap::new(), Random(4));
    assert_eq!(writer.intern_compressed_stack_trace(&[0; 65_536]), Err(Error::BufferTooBig));
    let mut times_full = 0;
    while times_full < 100 {
        let bytes: Vec<u8> = (0..random.below(12)).map(|_| random.below(4) as u8).collect();
        match (writer.intern_compressed_stack_trace(&bytes), model.get(&bytes)) {
            (result, Some(&key)) => assert_eq!(result, Ok((key, false))),
            (Ok((key, true)), None) => _ = model.insert(bytes, key),
            (Err(Error::OutOfSpace), None) => times_full += 1,
            (result, None) => panic!("{result:?}"),
        }
    }
    assert_eq!(writer.insert_thread_info(1, &Name::default()), Err(Error::OutOfSpace));
    for (bytes, key) in model {
        assert_eq!(reader.get_compressed_stack_trace(key), Ok(&bytes[..]));
    }
}

#[test]
fn bad_keys_are_errors() {
    let (vmo, _, reader) = resources(1 << 16);
    vmo.write(&[3, 0], 65_532).unwrap();
    for key in [1, 65_532, 65_535, 65_536, NONE - 7, NONE].map(ResourceKey::from_raw) {
        assert_eq!(reader.get_compressed_stack_trace(key), Err(Error::InvalidInput));
        assert_eq!(reader.get_thread_info(key), Err(Error::InvalidInput));
    }
}
