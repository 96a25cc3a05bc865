use std::collections::BTreeSet;

use crate::support::*;

on_both!(
    entries_come_whole_with_their_types,
    deleting_during_a_listing_skips_nothing,
    unlinking_follows_posix,
    what_is_open_outlives_its_name,
    renaming_follows_posix,
    links_share_a_file,
    tokens_carry_rights_while_their_connection_lasts,
);

fn entries_come_whole_with_their_types(root: &End) {
    let id = |end: &End| end.attributes().1.id.unwrap();
    let (file, folder) = (root.put("f", b""), root.mkdir("d"));
    root.make_symlink("l", "f");
    assert_eq!(root.dirents(10), Err(Status::BUFFER_TOO_SMALL));
    assert_eq!(root.dirents(21), Ok(vec![(".".into(), 4, id(root))]));
    assert_eq!(root.dirents(0), Err(Status::BUFFER_TOO_SMALL));
    let mut rest = [root.dirents(22).unwrap(), root.dirents(u64::MAX).unwrap()].concat();
    rest.sort();
    let link = root.open("l", R).unwrap();
    assert_eq!(
        rest,
        [("d".into(), 4, id(&folder)), ("f".into(), 8, id(&file)), ("l".into(), 10, id(&link))]
    );
    assert_eq!(root.dirents(8192), Ok(vec![]));
    assert_eq!(root.duplicate().dirents(8192).unwrap().len(), 4);
    root.put("late", b"");
    assert_eq!(root.names(), ["d", "f", "l", "late"]);
    let blind = root.open(".", RW - Flags::PERM_ENUMERATE).unwrap();
    assert_eq!(
        (blind.dirents(8192), blind.directory().rewind()),
        (Err(Status::BAD_HANDLE), Ok(Status::BAD_HANDLE))
    );
}

fn deleting_during_a_listing_skips_nothing(root: &End) {
    let (file, mut unseen) =
        (root.put("0", b""), (0..3000).map(|it| it.to_string()).collect::<BTreeSet<_>>());
    for name in unseen.iter().skip(1) {
        file.file().link_into(root.token().into(), name).unwrap().unwrap();
    }
    while let batch @ [_, ..] = &root.dirents(500).unwrap()[..] {
        for (name, ..) in batch.iter().filter(|entry| entry.0 != ".") {
            assert!(unseen.remove(name), "{name} came twice");
            assert_eq!(root.unlink(name), Status::OK);
        }
    }
    assert_eq!((unseen.len(), root.names().len()), (0, 0));
}

fn unlinking_follows_posix(root: &End) {
    let folder = root.mkdir("folder");
    folder.put("file", b"");
    let only_directory = fio::UnlinkOptions { flags: Some(fio::UnlinkFlags::MUST_BE_DIRECTORY) };
    assert_eq!(root.unlink("folder"), Status::NOT_EMPTY);
    assert_eq!(root.unlink("absent"), Status::NOT_FOUND);
    for name in ["", ".", "..", "folder/file"] {
        assert_eq!(root.unlink(name), Status::BAD_PATH);
    }
    assert_eq!(folder.directory().unlink("file", &only_directory), Ok(Err(Status::NOT_DIR)));
    assert_eq!(root.open("folder", R).unwrap().unlink("file"), Status::ACCESS_DENIED);
    assert_eq!(folder.unlink("file"), Status::OK);
    assert_eq!(root.directory().unlink("folder", &only_directory), Ok(Ok(())));
    assert_eq!(root.try_open("folder", R), Status::NOT_FOUND);
}

fn what_is_open_outlives_its_name(root: &End) {
    let (file, folder) = (root.put("file", b"still"), root.mkdir("folder"));
    root.put("other", b"");
    assert_eq!((root.unlink("file"), root.unlink("folder")), (Status::OK, Status::OK));
    assert_eq!(file.file().write_at(b" here", 5), Ok(Ok(5)));
    assert_eq!(file.duplicate().contents(), b"still here");
    assert_eq!([&file, &folder].map(|end| end.attributes().1.link_count), [Some(0); 2]);
    assert_eq!(folder.try_open("new", NEW_FILE), Status::NOT_FOUND);
    assert_eq!(root.rename("other", &folder, "new"), Status::NOT_FOUND);
    assert_eq!(root.link("other", &folder, "new"), Status::NOT_FOUND);
    assert_eq!(folder.names().len(), 0);
}

fn renaming_follows_posix(root: &End) {
    let (outer, inner) = (root.mkdir("outer"), root.mkdir("outer/inner"));
    root.mkdir("empty");
    root.put("a", b"a");
    let replaced = inner.put("b", b"b");
    for (from, name, to, new_name, expected) in [
        (root, "absent", root, "x", Status::NOT_FOUND),
        (root, "a", root, "empty", Status::NOT_FILE),
        (root, "empty", root, "a", Status::NOT_DIR),
        (root, "empty", root, "outer", Status::NOT_EMPTY),
        (root, "outer", &outer, "x", Status::INVALID_ARGS),
        (root, "outer", &inner, "x", Status::INVALID_ARGS),
        (&inner, "b", root, "outer", Status::NOT_EMPTY),
        (root, "a", root, "..", Status::INVALID_ARGS),
        (root, "outer/inner", root, "x", Status::INVALID_ARGS),
        (root, "a", root, "a", Status::OK),
        (root, "a", &inner, "b", Status::OK),
        (&outer, "inner", root, "empty", Status::OK),
        (root, "outer", &inner, "outer", Status::OK),
    ] {
        assert_eq!(from.rename(name, to, new_name), expected, "{name} to {new_name}");
    }
    assert_eq!(
        (root.names(), inner.names()),
        (vec!["empty".into()], vec!["b".into(), "outer".into()])
    );
    assert_eq!((root.get("empty/b"), replaced.contents()), (b"a".into(), b"b".into()));
    let other = memory();
    assert_eq!(inner.rename("b", &other, "b"), Status::NOT_FOUND);
}

fn links_share_a_file(root: &End) {
    let (file, folder) = (root.put("file", b"one"), root.mkdir("folder"));
    assert_eq!(root.link("file", &folder, "twin"), Status::OK);
    assert_eq!(file.file().link_into(root.token().into(), "triplet"), Ok(Ok(())));
    file.file().write_at(b"ONE", 0).unwrap().unwrap();
    assert_eq!((root.get("folder/twin"), file.attributes().1.link_count), (b"ONE".into(), Some(3)));
    assert_eq!(root.rename("file", root, "triplet"), Status::OK);
    assert_eq!(root.link("file", &folder, "twin"), Status::ALREADY_EXISTS);
    assert_eq!(root.link("absent", &folder, "x"), Status::NOT_FOUND);
    assert_eq!(root.link("folder", root, "x"), Status::NOT_FILE);
    assert_eq!(root.link("folder/twin", root, "x"), Status::INVALID_ARGS);
    assert_eq!(root.link("file", root, "x/"), Status::INVALID_ARGS);
    assert_eq!(root.names(), ["file", "folder", "triplet"]);
}

fn tokens_carry_rights_while_their_connection_lasts(root: &End) {
    root.put("file", b"");
    let (folder, reader) = (root.mkdir("folder"), root.open(".", R).unwrap());
    assert_eq!(reader.directory().get_token(), Ok((Status::BAD_HANDLE, None)));
    assert_eq!(reader.rename("file", &folder, "x"), Status::ACCESS_DENIED);
    assert_eq!(reader.link("file", &folder, "x"), Status::BAD_HANDLE);
    // It may not read the file, so it may not take it to where it could.
    let writer = root.open(".", fio::PERM_WRITABLE).unwrap();
    assert_eq!(writer.rename("file", &folder, "x"), Status::ACCESS_DENIED);
    assert_eq!(writer.link("file", &folder, "x"), Status::BAD_HANDLE);
    assert_eq!(writer.rename("file", &writer, "renamed"), Status::OK);
    let stale = folder.token();
    assert_eq!(stale.get_koid(), folder.token().get_koid());
    assert_eq!(folder.node().close(), Ok(Ok(())));
    for token in [stale.into(), zx::Event::create()] {
        assert_eq!(root.directory().rename("renamed", token, "x"), Ok(Err(Status::NOT_FOUND)));
    }
}
