use fio1::*;
use zx::AsHandleRef;

use crate::support::{End, OLD_R, OLD_RW, Status, fio, fio1, memory, on_both};
use crate::watch::Events;

on_both!(
    open_creates_and_describes,
    open_refuses_bad_requests,
    posix_opens_widen_only_directories,
    clones_have_no_more_rights,
    files_are_read_and_written,
    buffers_follow_their_flags,
    attributes_are_got_and_set,
    a_reference_allows_little,
    unlink_takes_a_path,
    rename_and_link_take_names,
    looking_takes_no_right,
    moving_bytes_and_names_takes_a_right,
    open_flags_last_as_long_as_the_connection,
);

const OK: Status = Status::OK;
const FILE: NodeInfo = NodeInfo::File(FileObject { event: None, stream: None });
const DIRECTORY: NodeInfo = NodeInfo::Directory(DirectoryObject {});

fn clone(end: &End, flags: u32) -> Result<End, Status> {
    let (clone, server) = End::pair();
    end.old_file().clone(flags | OPEN_FLAG_DESCRIBE, server.into())?;
    clone.on_open().map(|(clone, _)| clone)
}

fn open_creates_and_describes(root: &End) {
    let create = OLD_RW | OPEN_FLAG_CREATE;
    for (path, flags, mode, expected) in [
        ("file", 0, MODE_TYPE_FILE | 0o640, FILE),
        ("by-mode", 0, MODE_TYPE_DIRECTORY, DIRECTORY),
        ("by-flag", OPEN_FLAG_DIRECTORY, 0, DIRECTORY),
        ("by-mode/by-slash/", 0, 0, DIRECTORY),
    ] {
        let (end, info) = root.old_open_with(path, create | flags, mode).unwrap();
        assert_eq!(info, expected);
        assert_eq!(end.old_file().describe(), Ok(expected));
        assert_eq!((end.old_file().sync(), end.old_file().close()), (Ok(OK), Ok(OK)));
        end.await_closing();
        assert_eq!(
            root.try_old_open(path, create | flags | OPEN_FLAG_CREATE_IF_ABSENT),
            Status::ALREADY_EXISTS
        );
    }
    let file = root.old_open("/file", create).unwrap();
    assert_eq!(file.old_file().get_attr().unwrap().1.mode, MODE_TYPE_FILE | 0o640);
    assert_eq!(file.file().write(b"today's"), Ok(Ok(7)));
    assert_eq!(root.old_open("file", OLD_RW | OPEN_FLAG_TRUNCATE).unwrap().contents(), b"");
    let (silent, server) = End::pair();
    root.old_directory().open(OLD_R, 0, "absent", server.into()).unwrap();
    assert_eq!(silent.epitaph(), Status::NOT_FOUND);
}

fn open_refuses_bad_requests(root: &End) {
    root.mkdir("folder").put("file", b"");
    for (path, flags, expected) in [
        ("folder", 0, Status::INVALID_ARGS),
        ("folder", OLD_R | 0x40, Status::INVALID_ARGS),
        ("folder", OLD_R | OPEN_FLAG_NODE_REFERENCE, Status::INVALID_ARGS),
        ("folder", OLD_R | OPEN_FLAG_DIRECTORY | OPEN_FLAG_NOT_DIRECTORY, Status::INVALID_ARGS),
        ("folder", OLD_R | OPEN_FLAG_NOT_DIRECTORY, Status::NOT_FILE),
        ("folder/file", OLD_R | OPEN_FLAG_DIRECTORY, Status::NOT_DIR),
        ("folder/file/", OLD_R, Status::NOT_DIR),
        ("folder/file", OLD_R | OPEN_FLAG_TRUNCATE, Status::INVALID_ARGS),
        ("folder/../folder", OLD_R, Status::INVALID_ARGS),
        ("", OLD_R, Status::INVALID_ARGS),
        (&"n".repeat(256), OLD_R, Status::BAD_PATH),
    ] {
        assert_eq!(root.try_old_open(path, flags), expected, "{path} {flags:#x}");
    }
    assert_eq!(root.old_open_with("folder", OLD_R, 0x3000).err(), Some(Status::INVALID_ARGS));
    let reader = root.old_open(".", OLD_R).unwrap();
    for flags in [OPEN_RIGHT_WRITABLE, OPEN_RIGHT_EXECUTABLE, OPEN_RIGHT_ADMIN] {
        assert_eq!(reader.try_old_open("folder", flags), Status::ACCESS_DENIED);
    }
    assert_eq!(reader.try_old_open("new", OLD_R | OPEN_FLAG_CREATE), Status::ACCESS_DENIED);
}

fn posix_opens_widen_only_directories(root: &End) {
    root.mkdir("folder").put("file", b"");
    let widened = |parent, path| {
        let end =
            root.old_open(".", parent).unwrap().old_open(path, OLD_R | OPEN_FLAG_POSIX).unwrap();
        end.old_file().node_get_flags().unwrap().1
    };
    for rights in [OLD_R, OLD_RW, OLD_R | OPEN_RIGHT_EXECUTABLE, OLD_RW | OPEN_RIGHT_EXECUTABLE] {
        assert_eq!((widened(rights, "folder"), widened(rights, "folder/file")), (rights, OLD_R));
    }
}

fn clones_have_no_more_rights(root: &End) {
    let file = root.put("file", b"a");
    let flags =
        |end: Result<End, Status>| end.map(|end| end.old_file().node_get_flags().unwrap().1);
    for original in [&file, &root.old_open(".", OLD_RW).unwrap()] {
        assert_eq!(flags(clone(original, CLONE_FLAG_SAME_RIGHTS)), Ok(OLD_RW));
        assert_eq!(
            flags(clone(original, OLD_R | OPEN_FLAG_TRUNCATE | OPEN_FLAG_NO_REMOTE)),
            Ok(OLD_R)
        );
        assert_eq!(
            flags(clone(original, CLONE_FLAG_SAME_RIGHTS | OLD_R)),
            Err(Status::INVALID_ARGS)
        );
        assert_eq!(flags(clone(original, OPEN_RIGHT_ADMIN)), Err(Status::ACCESS_DENIED));
        assert_eq!(
            flags(clone(&clone(original, OLD_R).unwrap(), OLD_RW)),
            Err(Status::ACCESS_DENIED)
        );
    }
    assert_eq!(clone(&file, OLD_R).unwrap().old_file().write(b"x"), Ok((Status::BAD_HANDLE, 0)));
    assert_eq!(
        clone(&file, OLD_RW | OPEN_FLAG_APPEND).unwrap().old_file().write(b"b"),
        Ok((OK, 1))
    );
    assert_eq!(file.contents(), b"ab");
}

fn files_are_read_and_written(root: &End) {
    let end = root.old_open("file", OLD_RW | OPEN_FLAG_CREATE).unwrap();
    let file = end.old_file();
    assert_eq!((file.write(b"abcdef"), file.write_at(b"B", 1)), (Ok((OK, 6)), Ok((OK, 1))));
    assert_eq!(file.seek(-4, SeekOrigin::End), Ok((OK, 2)));
    assert_eq!(file.read(2), Ok((OK, b"cd".into())));
    assert_eq!(file.read_at(2, 0), Ok((OK, b"aB".into())));
    assert_eq!(file.seek(-5, SeekOrigin::Current), Ok((Status::INVALID_ARGS, 0)));
    assert_eq!(file.read(MAX_BUF + 1), Ok((Status::OUT_OF_RANGE, vec![])));
    assert_eq!((file.truncate(3), file.seek(0, SeekOrigin::Start)), (Ok(OK), Ok((OK, 0))));
    assert_eq!(file.set_flags(OPEN_FLAG_APPEND | OPEN_RIGHT_EXECUTABLE), Ok(OK));
    assert_eq!(file.get_flags(), Ok((OK, OLD_RW | OPEN_FLAG_APPEND)));
    assert_eq!(file.write(b"!"), Ok((OK, 1)));
    assert_eq!((file.node_set_flags(0), file.get_flags()), (Ok(OK), Ok((OK, OLD_RW))));
    assert_eq!(end.contents(), b"aBc!");
    assert_eq!(
        root.old_open("file", OLD_R).unwrap().old_file().truncate(0),
        Ok(Status::BAD_HANDLE)
    );
}

fn buffers_follow_their_flags(root: &End) {
    let file = root.put("file", b"abc");
    for (flag, expected) in [(VMO_FLAG_PRIVATE, b"abc"), (VMO_FLAG_EXACT, b"Abc")] {
        let (status, buffer) =
            file.old_file().get_buffer(VMO_FLAG_READ | VMO_FLAG_WRITE | flag).unwrap();
        let buffer = buffer.unwrap();
        assert_eq!((status, buffer.size, buffer.vmo.write(b"A", 0)), (OK, 3, Ok(())));
        assert_eq!(file.contents(), expected);
    }
    for (flags, expected) in [
        (VMO_FLAG_PRIVATE | VMO_FLAG_EXACT, Status::INVALID_ARGS),
        (0x100, Status::INVALID_ARGS),
        (VMO_FLAG_WRITE, Status::ACCESS_DENIED),
        (VMO_FLAG_EXEC, Status::ACCESS_DENIED),
    ] {
        assert_eq!(
            root.old_open("file", OLD_R).unwrap().old_file().get_buffer(flags),
            Ok((expected, None))
        );
    }
}

fn attributes_are_got_and_set(root: &End) {
    let id = root.put("file", b"12345").attributes().1.id.unwrap();
    let end = root.old_open("file", OPEN_RIGHT_WRITABLE).unwrap();
    let (status, before) = end.old_file().get_attr().unwrap();
    assert_eq!((status, before.id, before.content_size, before.link_count), (OK, id, 5, 1));
    let wanted = NodeAttributes {
        modification_time: 42,
        content_size: 0,
        creation_time: 0,
        ..before.clone()
    };
    assert_eq!(end.old_file().set_attr(NODE_ATTRIBUTE_FLAG_MODIFICATION_TIME, &wanted), Ok(OK));
    assert_eq!(
        end.old_file().get_attr(),
        Ok((OK, NodeAttributes { modification_time: 42, ..before }))
    );
    assert_eq!(end.node().deprecated_get_attr().unwrap().1.modification_time, 42);
    assert_eq!(end.node().deprecated_get_flags(), Ok((OK, fio::OpenFlags::RIGHT_WRITABLE)));
    assert_eq!(end.old_file().set_attr(4, &wanted), Ok(Status::INVALID_ARGS));
    let reader = root.old_open("file", OLD_R).unwrap();
    assert_eq!(
        reader.old_file().set_attr(NODE_ATTRIBUTE_FLAG_MODIFICATION_TIME, &wanted),
        Ok(Status::BAD_HANDLE)
    );
}

fn a_reference_allows_little(root: &End) {
    root.put("file", b"12345");
    let (end, info) = root.old_open_with("file", OPEN_FLAG_NODE_REFERENCE, 0).unwrap();
    let file = end.old_file();
    assert_eq!((info, file.get_attr().unwrap().1.content_size), (NodeInfo::Service(Service {}), 5));
    assert_eq!((file.set_flags(0), file.get_flags()), (Ok(OK), Ok((OK, OPEN_FLAG_NODE_REFERENCE))));
    assert_eq!(file.read(1), Ok((Status::BAD_HANDLE, vec![])));
    assert_eq!(file.seek(0, SeekOrigin::End), Ok((Status::BAD_HANDLE, 0)));
    assert_eq!(clone(&end, OLD_R).err(), Some(Status::ACCESS_DENIED));
    assert_eq!(clone(&end, CLONE_FLAG_SAME_RIGHTS).unwrap().old_file().get_attr().unwrap().0, OK);
    let folder = root.old_open(".", OPEN_FLAG_NODE_REFERENCE | OPEN_FLAG_DIRECTORY).unwrap();
    assert_eq!(folder.dirents(99), Err(Status::BAD_HANDLE));
    assert_eq!(folder.old_directory().unlink("file"), Ok(Status::BAD_HANDLE));
}

fn unlink_takes_a_path(root: &End) {
    root.mkdir("a").mkdir("b").put("file", b"");
    root.make_symlink("link", "a");
    assert_eq!(
        root.old_open(".", OLD_R).unwrap().old_directory().unlink("a/b/file"),
        Ok(Status::ACCESS_DENIED)
    );
    for (path, expected) in [
        (".", Status::UNAVAILABLE),
        ("a/b/../b/file", Status::INVALID_ARGS),
        ("a/b", Status::NOT_EMPTY),
        ("a/b/file/", Status::NOT_DIR),
        ("link/b/file", Status::NOT_DIR),
        ("a/b/file", OK),
        ("a/b/file", Status::NOT_FOUND),
        ("a/b/", OK),
    ] {
        assert_eq!(root.old_directory().unlink(path), Ok(expected), "{path}");
    }
}

fn rename_and_link_take_names(root: &End) {
    let folder = root.mkdir("folder");
    root.put("file", b"x");
    let rename =
        |name, to: &End, new_name| root.old_directory().rename(name, to.token(), new_name).unwrap();
    assert_eq!([rename("file/", root, "x"), rename("file", root, "x/")], [Status::NOT_DIR; 2]);
    assert_eq!(rename("file", root, "folder/x"), Status::INVALID_ARGS);
    assert_eq!([rename("folder/", root, "renamed/"), rename("file", &folder, "moved")], [OK; 2]);
    assert_eq!(folder.old_directory().link("moved", root.token(), "twin"), Ok(OK));
    assert_eq!(
        folder.old_directory().link("moved", root.token(), &"n".repeat(256)),
        Ok(Status::BAD_PATH)
    );
    assert_eq!((root.get("renamed/moved"), root.get("twin")), (b"x".into(), b"x".into()));
}

fn looking_takes_no_right(root: &End) {
    let end = clone(&root.put("file", b"12345"), 0).unwrap();
    let file = end.old_file();
    assert_eq!((file.describe(), file.sync()), (Ok(FILE), Ok(OK)));
    assert_eq!(file.get_attr().unwrap().1.content_size, 5);
    assert_eq!(file.seek(-1, SeekOrigin::End), Ok((OK, 4)));
    assert_eq!(file.set_flags(OPEN_FLAG_APPEND), Ok(OK));
    assert_eq!((file.get_flags(), file.close()), (Ok((OK, OPEN_FLAG_APPEND)), Ok(OK)));

    let opened = [OPEN_RIGHT_WRITABLE, OPEN_RIGHT_ADMIN].map(|right| root.old_open(".", right));
    for folder in opened.into_iter().chain([clone(root, 0)]).map(Result::unwrap) {
        let list = || folder.old_directory().read_dirents(MAX_BUF).map(|(s, it)| (s, it.len()));
        assert_eq!((list(), list()), (Ok((OK, 25)), Ok((OK, 0))));
        assert_eq!((folder.old_directory().rewind(), list()), (Ok(OK), Ok((OK, 25))));
        Events::of(&folder, WATCH_MASK_EXISTING).expect("=. =file");
    }
}

fn moving_bytes_and_names_takes_a_right(root: &End) {
    const DENIED: Status = Status::BAD_HANDLE;
    root.put("file", b"12345");
    let [reader, writer] =
        [OLD_R, OPEN_RIGHT_WRITABLE].map(|it| root.old_open("file", it).unwrap());
    assert_eq!(writer.old_file().read(1), Ok((DENIED, vec![])));
    assert_eq!(writer.old_file().read_at(1, 0), Ok((DENIED, vec![])));
    assert_eq!(writer.old_file().get_buffer(VMO_FLAG_READ), Ok((Status::ACCESS_DENIED, None)));
    assert_eq!(reader.old_file().write_at(b"x", 0), Ok((DENIED, 0)));

    let end = root.old_open(".", OLD_R).unwrap();
    let folder = end.old_directory();
    assert_eq!(folder.get_token(), Ok((DENIED, None)));
    assert_eq!(folder.link("file", root.token(), "twin"), Ok(DENIED));
    assert_eq!(folder.rename("file", root.token(), "moved"), Ok(Status::ACCESS_DENIED));
    assert_eq!((root.names(), root.get("file")), (vec!["file".into()], b"12345".into()));
}

fn open_flags_last_as_long_as_the_connection(root: &End) {
    let create = OLD_RW | OPEN_FLAG_CREATE;
    root.old_open_with("file", create, 0o700).unwrap().0.old_file().write(b"ab").unwrap();
    let end = root.old_open("file", OLD_RW | OPEN_FLAG_APPEND | OPEN_FLAG_NOT_DIRECTORY).unwrap();
    let file = end.old_file();
    assert_eq!((file.read(1), file.write(b"c")), (Ok((OK, b"a".into())), Ok((OK, 1))));
    assert_eq!(
        (file.read_at(9, 0), file.write_at(b"A", 0).unwrap().0),
        (Ok((OK, b"abc".into())), OK)
    );
    assert_eq!(file.seek(0, SeekOrigin::Current), Ok((OK, 3)));

    let program = root.old_open("file", OLD_R | OPEN_RIGHT_EXECUTABLE).unwrap();
    let (status, buffer) = program.old_file().get_buffer(VMO_FLAG_READ | VMO_FLAG_EXEC).unwrap();
    assert_eq!(status, OK);
    let rights = buffer.unwrap().vmo.basic_info().unwrap().rights;
    assert!(rights.contains(zx::Rights::EXECUTE) && !rights.contains(zx::Rights::WRITE));
}

#[test]
fn a_file_in_memory_can_be_given_a_creation_time() {
    let end = memory().put("file", b"");
    let before = end.old_file().get_attr().unwrap().1;
    let wanted = NodeAttributes { creation_time: 42, modification_time: 7, ..before.clone() };
    assert_eq!(end.old_file().set_attr(NODE_ATTRIBUTE_FLAG_CREATION_TIME, &wanted), Ok(OK));
    assert_eq!(end.old_file().get_attr(), Ok((OK, NodeAttributes { creation_time: 42, ..before })));
}
