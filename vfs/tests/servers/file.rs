use std::io::SeekFrom;

use fio::AdvisoryLockType::{Read, Unlock, Write};
use fio::SeekOrigin::{Current, End as FromEnd, Start};
use fio::{AllocateMode, VmoFlags};

use crate::support::*;

on_both!(
    reads_and_writes_move_the_position,
    limits_are_errors,
    resizing_cuts_and_zeroes,
    appending_writes_at_the_end,
    rights_guard_the_bytes,
    allocation_grows_and_clears,
    a_stream_shares_the_position,
    shared_memory_is_the_file,
    private_memory_is_a_copy,
    whole_file_locks_exclude,
    range_locks_exclude_only_where_they_overlap,
    a_waiter_gets_the_lock_when_its_holder_leaves,
);

fn reads_and_writes_move_the_position(root: &End) {
    let end = root.put("file", b"");
    let file = end.file();
    assert_eq!((file.write(b"hello "), file.write(b"world")), (Ok(Ok(6)), Ok(Ok(5))));
    assert_eq!(file.write_at(b"J", 0), Ok(Ok(1)));
    assert_eq!(file.read_at(4, 1), Ok(Ok(b"ello".into())));
    assert_eq!(file.seek(Current, -5), Ok(Ok(6)));
    assert_eq!(end.duplicate().file().read(2), Ok(Ok(b"Je".into())));
    assert_eq!((file.read(99), file.read(99)), (Ok(Ok(b"world".into())), Ok(Ok(vec![]))));
    assert_eq!(file.seek(FromEnd, 2), Ok(Ok(13)));
    assert_eq!(file.write(b"!"), Ok(Ok(1)));
    assert_eq!(root.get("file"), b"Jello world\0\0!");
}

fn limits_are_errors(root: &End) {
    let end = root.put("file", b"abc");
    let file = end.file();
    assert_eq!(file.read(8193), Ok(Err(Status::OUT_OF_RANGE)));
    assert_eq!(file.read_at(u64::MAX, 0), Ok(Err(Status::OUT_OF_RANGE)));
    assert_eq!(file.read_at(10, u64::MAX), Ok(Ok(vec![])));
    assert_eq!(file.write_at(b"x", u64::MAX), Ok(Err(Status::FILE_BIG)));
    assert_eq!(file.resize(u64::MAX), Ok(Err(Status::INVALID_ARGS)));
    assert_eq!(file.seek(Start, -1), Ok(Err(Status::INVALID_ARGS)));
    assert_eq!(file.seek(FromEnd, i64::MAX), Ok(Err(Status::INVALID_ARGS)));
    assert_eq!(file.allocate(u64::MAX, 2, AllocateMode::empty()), Ok(Err(Status::FILE_BIG)));
    assert_eq!(file.enable_verity(&Default::default()), Ok(Err(Status::NOT_SUPPORTED)));
    assert_eq!(file.read(9), Ok(Ok(b"abc".into())));
}

fn resizing_cuts_and_zeroes(root: &End) {
    for size in [100, 100_000] {
        let (file, mut expected) = (root.put(&size.to_string(), &pattern(size)), pattern(size));
        for length in [size / 2 + 1, 2 * size, 3, size] {
            assert_eq!(file.file().resize(length as u64), Ok(Ok(())));
            expected.resize(length, 0);
            assert!(file.contents() == expected, "{size} to {length}");
        }
    }
    let sparse = root.put("sparse", b"");
    assert_eq!(sparse.file().write_at(b"far", 5 << 30), Ok(Ok(3)));
    assert_eq!(sparse.file().read_at(9, (5 << 30) - 1), Ok(Ok(b"\0far".into())));
    assert!(sparse.attributes().1.storage_size.unwrap() < 1 << 20);
}

fn appending_writes_at_the_end(root: &End) {
    let other = root.put("log", b"a");
    let end = root.open("log", RW | Flags::FILE_APPEND).unwrap();
    let log = end.file();
    assert_eq!(log.describe().unwrap().is_append, Some(true));
    assert_eq!((log.write(b""), log.seek(Current, 0)), (Ok(Ok(0)), Ok(Ok(1))));
    other.file().write_at(b"b", 1).unwrap().unwrap();
    assert_eq!((log.write(b"c"), log.seek(Current, 0)), (Ok(Ok(1)), Ok(Ok(3))));
    assert_eq!(log.write_at(b"A", 0), Ok(Ok(1)));
    assert!(end.duplicate().flags().contains(Flags::FILE_APPEND));
    assert_eq!(log.set_flags(Flags::FILE_TRUNCATE), Ok(Err(Status::INVALID_ARGS)));
    assert_eq!(log.set_flags(Flags::empty()), Ok(Ok(())));
    assert_eq!((log.seek(Start, 1), log.write(b"B")), (Ok(Ok(1)), Ok(Ok(1))));
    assert_eq!(root.get("log"), b"ABc");
}

fn rights_guard_the_bytes(root: &End) {
    root.put("file", b"kept");
    let (reader, writer) =
        (root.open("file", R).unwrap(), root.open("file", fio::PERM_WRITABLE).unwrap());
    let (reader, writer) = (reader.file(), writer.file());
    assert_eq!(writer.read(0), Ok(Err(Status::BAD_HANDLE)));
    assert_eq!(writer.read_at(1, 0), Ok(Err(Status::BAD_HANDLE)));
    assert_eq!(reader.write(b""), Ok(Err(Status::BAD_HANDLE)));
    assert_eq!(reader.write_at(b"x", 0), Ok(Err(Status::BAD_HANDLE)));
    assert_eq!(reader.resize(0), Ok(Err(Status::BAD_HANDLE)));
    assert_eq!(reader.allocate(0, 9, AllocateMode::empty()), Ok(Err(Status::BAD_HANDLE)));
    assert_eq!(reader.link_into(root.token().into(), "twin"), Ok(Err(Status::ACCESS_DENIED)));
    for flags in [VmoFlags::WRITE, VmoFlags::WRITE | VmoFlags::PRIVATE_CLONE, VmoFlags::EXECUTE] {
        assert_eq!(reader.get_backing_memory(flags), Ok(Err(Status::ACCESS_DENIED)));
    }
    assert_eq!(writer.get_backing_memory(VmoFlags::READ), Ok(Err(Status::ACCESS_DENIED)));
    assert_eq!(root.get("file"), b"kept");
}

fn allocation_grows_and_clears(root: &End) {
    let end = root.put("file", b"abcdef");
    let file = end.file();
    assert_eq!(file.allocate(0, 0, AllocateMode::empty()), Ok(Err(Status::INVALID_ARGS)));
    assert_eq!(
        file.allocate(0, 1, AllocateMode::from_bits_retain(1 << 20)),
        Ok(Err(Status::NOT_SUPPORTED))
    );
    assert_eq!(file.allocate(4, 4, AllocateMode::empty()), Ok(Ok(())));
    assert_eq!(file.allocate(0, 99, AllocateMode::KEEP_SIZE), Ok(Ok(())));
    assert_eq!(file.allocate(1, 2, AllocateMode::KEEP_SIZE | AllocateMode::PUNCH_HOLE), Ok(Ok(())));
    assert_eq!(end.contents(), b"a\0\0def\0\0");
}

fn a_stream_shares_the_position(root: &End) {
    let (bytes, mut buffer) = (pattern(100_000), vec![0; 200_000]);
    let writer = root.put("file", &bytes);
    let (reader, fio::Representation::File(info)) =
        root.open_with("file", R, &Default::default()).unwrap()
    else {
        panic!()
    };
    let stream = info.stream.unwrap();
    assert_eq!(stream.read(&mut buffer[..10]), Ok(10));
    assert_eq!(reader.file().read(2), Ok(Ok(bytes[10..12].into())));
    assert_eq!(stream.seek(SeekFrom::Current(0)), Ok(12));
    assert_eq!(stream.write(Default::default(), b"x"), Err(Status::ACCESS_DENIED));
    assert_eq!(writer.file().write_at(b"more", 100_000), Ok(Ok(4)));
    assert_eq!(stream.read_at(0, &mut buffer), Ok(100_004));
    assert!(buffer[..100_004] == [&bytes[..], b"more"].concat());
    assert_eq!(writer.file().resize(13), Ok(Ok(())));
    assert_eq!(stream.read(&mut buffer), Ok(1));
}

fn rights_of(vmo: &zx::Vmo) -> zx::Rights {
    vmo.basic_info().unwrap().rights & (zx::Rights::READ | zx::Rights::WRITE | zx::Rights::EXECUTE)
}

fn shared_memory_is_the_file(root: &End) {
    let file = root.put("file", b"shared");
    let memory = |flags| file.file().get_backing_memory(flags | VmoFlags::SHARED_BUFFER).unwrap();
    let (writable, readable) =
        (memory(VmoFlags::READ | VmoFlags::WRITE).unwrap(), memory(VmoFlags::READ).unwrap());
    assert_eq!((rights_of(&readable), readable.get_stream_size()), (zx::Rights::READ, Ok(6)));
    writable.write(b"S", 0).unwrap();
    file.file().write_at(b"D", 5).unwrap().unwrap();
    assert_eq!(root.get("file"), b"ShareD");
    assert_eq!(readable.read_to_vec(0, 6).unwrap(), b"ShareD");
    assert_eq!(memory(VmoFlags::PRIVATE_CLONE), Err(Status::INVALID_ARGS));
}

fn private_memory_is_a_copy(root: &End) {
    root.put("file", b"original");
    let file = root.open("file", ALL).unwrap();
    let memory = |flags| {
        file.file()
            .get_backing_memory(flags | VmoFlags::READ | VmoFlags::PRIVATE_CLONE)
            .unwrap()
            .unwrap()
    };
    let copy = memory(VmoFlags::WRITE);
    copy.write(b"O", 0).unwrap();
    assert_eq!((copy.get_stream_size(), copy.read_to_vec(0, 8)), (Ok(8), Ok(b"Original".into())));
    assert_eq!(root.get("file"), b"original");
    assert_eq!(rights_of(&memory(VmoFlags::EXECUTE)), zx::Rights::READ | zx::Rights::EXECUTE);
    let empty =
        root.put("empty", b"").file().get_backing_memory(VmoFlags::READ | VmoFlags::PRIVATE_CLONE);
    assert_eq!(empty.unwrap().unwrap().get_size(), Ok(0));
}

pub fn lock(end: &End, kind: fio::AdvisoryLockType, range: Option<(i64, i64)>) -> Status {
    let range =
        range.map(|(offset, length)| fio::AdvisoryLockRange { origin: Start, offset, length });
    let request = fio::AdvisoryLockRequest { type_: Some(kind), range, wait: None };
    end.file().advisory_lock(&request).unwrap().into()
}

fn whole_file_locks_exclude(root: &End) {
    root.put("file", b"");
    for path in ["file", "."] {
        let first = root.open(path, R).unwrap();
        let second = first.duplicate();
        assert_eq!([&first, &second].map(|end| lock(end, Read, None)), [Status::OK; 2]);
        assert_eq!(lock(&second, Write, None), Status::BAD_STATE);
        assert_eq!(lock(&first, Unlock, None), Status::OK);
        assert_eq!(lock(&second, Write, None), Status::OK);
        assert_eq!(lock(&first, Read, None), Status::BAD_STATE);
        assert_eq!(second.node().close(), Ok(Ok(())));
        assert_eq!(lock(&first, Write, None), Status::OK);
        assert_eq!(first.file().advisory_lock(&Default::default()), Ok(Err(Status::INVALID_ARGS)));
    }
}

fn range_locks_exclude_only_where_they_overlap(root: &End) {
    let first = root.put("file", b"");
    let second = first.duplicate();
    assert_eq!(lock(&first, Write, Some((10, 0))), Status::OK);
    assert_eq!(lock(&first, Unlock, Some((30, -10))), Status::OK);
    assert_eq!(lock(&first, Read, Some((40, 10))), Status::OK);
    for (kind, range, expected) in [
        (Write, (0, 10), Status::OK),
        (Read, (0, 11), Status::BAD_STATE),
        (Write, (20, 10), Status::OK),
        (Write, (20, 11), Status::BAD_STATE),
        (Read, (40, 10), Status::OK),
        (Write, (45, 1), Status::BAD_STATE),
        (Read, (i64::MAX, 1), Status::BAD_STATE),
        (Read, (5, -6), Status::INVALID_ARGS),
    ] {
        assert_eq!(lock(&second, kind, Some(range)), expected, "{kind:?} {range:?}");
    }
    assert_eq!(lock(&root.open("file", R).unwrap(), Write, Some((99, 1))), Status::ACCESS_DENIED);
}

fn a_waiter_gets_the_lock_when_its_holder_leaves(root: &End) {
    let holder = root.put("file", b"");
    let (waiter, quitter) = (holder.duplicate(), holder.duplicate());
    assert_eq!(lock(&holder, Write, None), Status::OK);
    let request = fio::AdvisoryLockRequest { type_: Some(Write), range: None, wait: Some(true) };
    for end in [&quitter, &waiter] {
        let timed_out = end.file().with_deadline(zx::Time::INFINITE_PAST).advisory_lock(&request);
        assert_eq!(timed_out, Err(fidl::Error::Transport(Status::TIMED_OUT)));
        assert_eq!(end.file().seek(Start, 0), Ok(Ok(0)));
        assert_eq!(end.0.read(&mut zx::MessageBuf::new()), Err(Status::SHOULD_WAIT));
    }
    assert_eq!(quitter.node().close(), Ok(Ok(())));
    drop(holder);
    waiter.0.wait_handle(zx::Signals::CHANNEL_READABLE, deadline()).unwrap();
    assert_eq!(lock(&waiter.duplicate(), Read, None), Status::BAD_STATE);
}

#[test]
fn memory_runs_out_and_comes_back() {
    let root = serve(|_| vfs::memory::with_capacity(64 * 1024).unwrap());
    let full = root.put("full", &pattern(64 * 1024));
    let late = root.put("late", b"");
    assert_eq!(late.file().write(b"x"), Ok(Err(Status::NO_SPACE)));
    assert_eq!(root.unlink("full"), Status::OK);
    assert_eq!(late.file().write(b"x"), Ok(Err(Status::NO_SPACE)));
    assert_eq!(full.node().close(), Ok(Ok(())));
    assert_eq!(late.file().write(b"x"), Ok(Ok(1)));
}

#[test]
fn memory_counts_the_pages_of_a_file_as_the_kernel_does() {
    let file = memory().put("file", &pattern(5000));
    let pages = || file.attributes().1.storage_size.unwrap() / 4096;
    for offset in [100_000, 100_001, 200_703, 1 << 30] {
        file.file().write_at(b"xy", offset).unwrap().unwrap();
    }
    assert_eq!(pages(), 6);
    file.file().resize(200_704).unwrap().unwrap();
    assert_eq!(pages(), 4);
    let hole = fio::AllocateMode::PUNCH_HOLE | fio::AllocateMode::KEEP_SIZE;
    file.file().allocate(1, 150_000, hole).unwrap().unwrap();
    assert_eq!(pages(), 2);

    let shared = fio::VmoFlags::READ | fio::VmoFlags::WRITE | fio::VmoFlags::SHARED_BUFFER;
    let vmo = file.file().get_backing_memory(shared).unwrap().unwrap();
    assert_eq!(pages(), 2);
    vmo.write(b"z", 50_000).unwrap();
    assert_eq!(pages(), 3);
}
