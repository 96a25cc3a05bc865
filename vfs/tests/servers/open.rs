use fio::Representation;

use crate::support::*;

on_both!(
    the_protocol_is_negotiated,
    creation_follows_its_flags,
    a_new_node_gets_its_attributes,
    bad_paths_are_refused,
    contradictory_flags_are_refused,
    rights_never_grow,
    inheritance_takes_what_the_parent_has,
    symbolic_links_are_not_followed,
    an_unnamed_file_can_be_given_a_name,
    names_need_not_be_text,
    requests_may_follow_an_open_at_once,
);

fn the_protocol_is_negotiated(root: &End) {
    root.put("file", b"abc");
    root.mkdir("folder");
    root.make_symlink("link", "file");
    let kind = |path, flags| {
        Ok(match root.open_with(path, R | flags, &fio::Options::default())?.1 {
            Representation::Node(_) => "node",
            Representation::Directory(_) => "directory",
            Representation::File(_) => "file",
            Representation::Symlink(_) => "symlink",
            other => panic!("{other:?}"),
        })
    };
    let (file, directory) = (Flags::PROTOCOL_FILE, Flags::PROTOCOL_DIRECTORY);
    let (node, symlink) = (Flags::PROTOCOL_NODE, Flags::PROTOCOL_SYMLINK);
    for (path, flags, expected) in [
        ("file", Flags::empty(), Ok("file")),
        ("folder", Flags::empty(), Ok("directory")),
        ("link", Flags::empty(), Ok("symlink")),
        (".", directory, Ok("directory")),
        ("file", file | directory, Ok("file")),
        ("file", node, Ok("node")),
        ("link", node, Ok("node")),
        ("folder", node | directory, Ok("node")),
        ("file", node | directory, Err(Status::NOT_DIR)),
        ("file", directory | symlink, Err(Status::NOT_DIR)),
        ("link", directory | file, Err(Status::NOT_DIR)),
        ("folder", file, Err(Status::NOT_FILE)),
        ("link", file, Err(Status::NOT_FILE)),
        ("file", symlink, Err(Status::WRONG_TYPE)),
        ("file/", Flags::empty(), Err(Status::NOT_DIR)),
        ("file/below", Flags::empty(), Err(Status::NOT_DIR)),
        ("absent/below", Flags::empty(), Err(Status::NOT_FOUND)),
    ] {
        assert_eq!(kind(path, flags), expected, "{path} {flags:?}");
    }
    let not_a_service = root.send_open("file", Flags::PROTOCOL_SERVICE, &fio::Options::default());
    assert_eq!(not_a_service.epitaph(), Status::WRONG_TYPE);
}

fn creation_follows_its_flags(root: &End) {
    let maybe = RW | Flags::PROTOCOL_FILE | Flags::FLAG_MAYBE_CREATE;
    root.open("file", maybe).unwrap().file().write(b"kept").unwrap().unwrap();
    assert_eq!(root.open("file", maybe).unwrap().contents(), b"kept");
    assert_eq!(root.try_open("file", NEW_FILE), Status::ALREADY_EXISTS);
    assert_eq!(root.try_open("file", NEW_DIRECTORY), Status::ALREADY_EXISTS);
    assert_eq!(root.try_open(".", NEW_DIRECTORY), Status::ALREADY_EXISTS);
    assert_eq!(root.try_open("absent/file", NEW_FILE), Status::NOT_FOUND);
    assert_eq!(root.try_open("slashed/", NEW_FILE), Status::NOT_FILE);
    assert_eq!(root.get("file"), b"kept");
    assert_eq!(root.open("file", maybe | Flags::FILE_TRUNCATE).unwrap().contents(), b"");
    root.mkdir("a");
    root.mkdir("a/b/");
    root.put("a/b/c", b"deep");
    assert_eq!(root.try_open("a", maybe), Status::NOT_FILE);
    assert_eq!(root.open("a", R).unwrap().get("b/c"), b"deep");
    assert_eq!(root.names(), ["a", "file"]);
}

fn a_new_node_gets_its_attributes(root: &End) {
    for (name, flags, mode) in [("file", NEW_FILE, 0o100_467), ("folder", NEW_DIRECTORY, 0o041_777)]
    {
        let given = fio::MutableNodeAttributes {
            mode: Some(mode),
            modification_time: Some(5_000_000_007),
            ..Default::default()
        };
        let attributes = Some(Query::MODE | Query::MODIFICATION_TIME);
        let options = fio::Options { attributes, create_attributes: Some(given.clone()) };
        let got = match root.open_with(name, flags, &options).unwrap() {
            (file, Representation::File(info)) => {
                assert_eq!(file.file().write(b"though its owner may not"), Ok(Ok(24)));
                info.attributes
            }
            (_, Representation::Directory(info)) => info.attributes,
            other => panic!("{other:?}"),
        };
        assert_eq!(got.unwrap().mutable_attributes, given);
    }
    let folded = fio::MutableNodeAttributes { casefold: Some(true), ..Default::default() };
    let options = fio::Options { create_attributes: Some(folded), ..Default::default() };
    assert_eq!(
        root.open_with("folded", NEW_DIRECTORY, &options).err(),
        Some(Status::NOT_SUPPORTED)
    );
    assert_eq!(root.open_with("file", R, &options).err(), Some(Status::INVALID_ARGS));
    assert_eq!(root.names(), ["file", "folder"]);
}

fn bad_paths_are_refused(root: &End) {
    root.mkdir("a");
    for path in
        ["", "..", "a/..", "../a", "a/../a", "a//a", "./a", "a/.", "a\0", "//", &"n".repeat(256)]
    {
        assert_eq!(root.try_open(path, R), Status::BAD_PATH, "{path:?}");
    }
    root.put(&"n".repeat(255), b"longest");
    assert_eq!(root.try_open("/a/", R), Status::OK);
}

fn contradictory_flags_are_refused(root: &End) {
    root.put("file", b"kept");
    for flags in [
        RW | Flags::FLAG_MAYBE_CREATE,
        NEW_FILE | Flags::PROTOCOL_DIRECTORY,
        R | Flags::FILE_TRUNCATE,
        RW | Flags::PROTOCOL_NODE | Flags::FILE_TRUNCATE,
        RW | Flags::PROTOCOL_DIRECTORY | Flags::FILE_APPEND,
        Flags::PROTOCOL_SERVICE,
    ] {
        assert_eq!(root.try_open("file", flags), Status::INVALID_ARGS, "{flags:?}");
    }
    assert_eq!(root.get("file"), b"kept");
}

fn rights_never_grow(root: &End) {
    root.mkdir("a").put("file", b"kept");
    let each = || ALL.iter();
    for lacking in each().filter(|right| *right != Flags::PERM_TRAVERSE) {
        let parent = root.open(".", ALL - lacking).unwrap();
        for wanted in each() {
            let expected = if wanted == lacking { Status::ACCESS_DENIED } else { Status::OK };
            assert_eq!(parent.try_open("a", wanted), expected);
            assert_eq!(parent.duplicate().try_open("a/file", wanted), expected);
        }
    }
    let blind = root.open(".", ALL - Flags::PERM_TRAVERSE).unwrap();
    assert_eq!(blind.try_open("a", Flags::empty()), Status::ACCESS_DENIED);
    let reader = root.open(".", R).unwrap();
    assert_eq!(reader.try_open("new", NEW_FILE - RW), Status::ACCESS_DENIED);
    assert_eq!(reader.try_open("a/file", RW | Flags::FILE_TRUNCATE), Status::ACCESS_DENIED);
    let reference = root.open(".", ALL | Flags::PROTOCOL_NODE).unwrap();
    assert_eq!(reference.try_open("a", R), Status::BAD_HANDLE);
    assert_eq!((root.names(), root.get("a/file")), (vec!["a".into()], b"kept".into()));
}

fn inheritance_takes_what_the_parent_has(root: &End) {
    root.mkdir("a").put("file", b"");
    let inherit = R | Flags::PERM_INHERIT_WRITE | Flags::PERM_INHERIT_EXECUTE;
    let inherited =
        |parent, path| root.open(".", parent).unwrap().open(path, inherit).unwrap().flags();
    for rights in [R, RW, ALL, R | Flags::PERM_EXECUTE] {
        assert_eq!(inherited(rights, "a"), rights | Flags::PROTOCOL_DIRECTORY);
    }
    assert_eq!(inherited(RW - Flags::PERM_UPDATE_ATTRIBUTES, "a"), R | Flags::PROTOCOL_DIRECTORY);
    let readable_file = Flags::PROTOCOL_FILE | Flags::PERM_READ_BYTES | Flags::PERM_GET_ATTRIBUTES;
    assert_eq!(inherited(R, "a/file"), readable_file);
    assert_eq!(inherited(ALL, "a/file"), readable_file | Flags::PERM_UPDATE_ATTRIBUTES);
}

fn symbolic_links_are_not_followed(root: &End) {
    root.mkdir("real").put("file", b"");
    let (link, server) = End::pair();
    assert_eq!(root.directory().create_symlink("link", b"real", Some(server.into())), Ok(Ok(())));
    assert_eq!(link.symlink().describe().unwrap().target.unwrap(), b"real");
    assert_eq!(link.attributes().1.content_size, Some(4));
    assert_eq!(link.try_open("file", R), Status::NOT_DIR);
    assert_eq!(root.try_open("link/file", R), Status::NOT_DIR);
    assert_eq!(link.symlink().link_into(root.token().into(), "twin"), Ok(Ok(())));
    let (_, twin) = root.open_with("twin", R, &fio::Options::default()).unwrap();
    let info = fio::SymlinkInfo { target: Some(b"real".into()), attributes: None };
    assert_eq!(twin, Representation::Symlink(info));
    assert_eq!(root.make_symlink("link", "other"), Status::ALREADY_EXISTS);
    assert_eq!(root.make_symlink("a/b", "other"), Status::INVALID_ARGS);
    assert_eq!(root.open(".", R).unwrap().make_symlink("new", "real"), Status::ACCESS_DENIED);
    assert_eq!(root.unlink("link"), Status::OK);
    assert_eq!(root.names(), ["real", "twin"]);
}

fn an_unnamed_file_can_be_given_a_name(root: &End) {
    let unnamed = RW | Flags::PROTOCOL_FILE | Flags::FLAG_CREATE_AS_UNNAMED_TEMPORARY;
    let file = match root.open(".", unnamed) {
        // Not every file system of a host has them.
        Err(Status::NOT_SUPPORTED) if root.attributes().0.rdev.is_some() => return,
        opened => opened.unwrap(),
    };
    file.file().write(b"draft").unwrap().unwrap();
    assert_eq!((root.names().len(), file.attributes().1.link_count), (0, Some(0)));
    assert_eq!(file.file().link_into(root.token().into(), "final"), Ok(Ok(())));
    assert_eq!(root.get("final"), b"draft");
    assert_eq!(root.unlink("final"), Status::OK);
    assert_eq!(file.file().link_into(root.token().into(), "again"), Ok(Err(Status::NOT_FOUND)));
    let secret = root.open(".", unnamed | fio::FLAG_TEMPORARY_AS_NOT_LINKABLE).unwrap();
    assert_eq!(secret.file().link_into(root.token().into(), "secret"), Ok(Err(Status::NOT_FOUND)));
}

fn names_need_not_be_text(root: &End) {
    let raw: [&[u8]; 3] = [b"caf\xe9", "caf\u{10ffe9}".as_bytes(), "café".as_bytes()];
    let mut names = raw.map(|bytes| vfs::name::escape(bytes).into_owned());
    for (name, bytes) in names.iter().zip(raw) {
        assert_eq!(vfs::name::Name::parse(name).unwrap().as_bytes(), bytes);
        root.put(name, bytes);
    }
    assert_eq!(names[2], "café");
    names.sort();
    assert_eq!(root.names(), names);
}

fn requests_may_follow_an_open_at_once(root: &End) {
    let folder = root.send_open("a", NEW_DIRECTORY, &fio::Options::default());
    let file = folder.send_open("file", NEW_FILE, &fio::Options::default());
    drop(folder);
    assert_eq!(file.file().write(b"piped"), Ok(Ok(5)));
    assert_eq!(root.get("a/file"), b"piped");
}
