//! `Realm`.

use crate::prelude::*;

const PARENT: &str = "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }],
    children: [{ name: 'fixed', url: '#meta/server.cm' }], collections: [{ name: 'c', durability: 'transient' }] }";

#[test]
fn members_are_created_listed_bound_and_destroyed() {
    act("root", || {
        let children = Children::connect();
        let names = Vec::from_iter((0..300).map(|number| format!("{number:0100}")));
        names
            .iter()
            .for_each(|name| children.create(&format!("c:{name}"), "#meta/server.cm").unwrap());
        assert_eq!(children.list("c"), Ok(names.clone()));

        let member = format!("c:{}", names[0]);
        let exposed = children.bind(&member).unwrap();
        let pid = hear(open_at(&exposed, "test.Name")).unwrap();
        assert_eq!(hear(open_at(&exposed, "svc/test.Name")).as_ref(), Ok(&pid));
        children.destroy(&member).unwrap();
        assert_eq!(children.list("c").unwrap(), names[1..]);
        await_closed(&exposed);
        children.create(&member, "#meta/server.cm").unwrap();
        assert_ne!(hear(open_at(&children.bind(&member).unwrap(), "test.Name")).unwrap(), pid);
    });
    assert!(!realm! { "root" => PARENT, "server" => SERVER }.run().contains("zirconia:"));
}

/// The error for an iterator that lacks `right`. Bindings refuse to send one, so this edits a
/// request that they have made.
fn list_without(right: zx::Rights) -> u32 {
    let ((sender, tap), mut bytes, mut handles) = (Channel::create(), Vec::new(), Vec::new());
    let proxy = fsys::RealmProxy::new(sender).with_deadline(zx::Time::INFINITE_PAST);
    let _ =
        proxy.list_children(&fsys::CollectionRef { name: "c".into() }, Channel::create().0.into());
    tap.read_split(&mut bytes, &mut handles).unwrap();
    let rights = handles[0].basic_info().unwrap().rights - right;
    let (realm, mut reply) = (
        open("/svc/fuchsia.sys2.Realm"),
        zx::MessageBuf::new_with(Vec::with_capacity(64), Vec::new()),
    );
    let iterator = handles.remove(0).replace(rights).unwrap();
    realm.call(zx::Time::INFINITE, &bytes, &mut [iterator], &mut reply).unwrap();
    reply.bytes()[24].into()
}

#[test]
fn each_error_is_as_documented() {
    act("root", || {
        let children = Children::connect();
        let create = |decl| {
            children.0.create_child(&fsys::CollectionRef { name: "c".into() }, &decl).unwrap()
        };
        let good = child_decl("a", "#meta/server.cm");
        for bad in [
            child_decl("A/..", "#meta/server.cm"),
            child_decl("a", "no url"),
            fsys::ChildDecl { startup: None, ..good.clone() },
            fsys::ChildDecl { startup: Some(fsys::StartupMode::Eager), ..good.clone() },
            fsys::ChildDecl { environment: Some("e".into()), ..good.clone() },
        ] {
            assert_eq!(create(bad), Err(Error::InvalidArguments));
        }
        assert_eq!(
            (create(good.clone()), create(good)),
            (Ok(()), Err(Error::InstanceAlreadyExists))
        );
        assert_eq!(children.create("d:a", "#a"), Err(Error::CollectionNotFound));
        assert_eq!(children.create(":a", "#a"), Err(Error::InvalidArguments));

        children.create("c:lost", "#meta/lost.cm").unwrap();
        children.create("c:broken", "#meta/broken.cm").unwrap();
        assert_eq!(children.bind("c:"), Err(Error::InvalidArguments));
        assert_eq!(children.bind("a"), Err(Error::InstanceNotFound));
        assert_eq!(children.bind("c:lost"), Err(Error::InstanceCannotResolve));
        assert_eq!(children.bind("c:broken"), Err(Error::InstanceCannotStart));

        assert_eq!(children.destroy("fixed"), Err(Error::InvalidArguments));
        assert_eq!(children.destroy("d:a"), Err(Error::CollectionNotFound));
        assert_eq!(children.destroy("c:b"), Err(Error::InstanceNotFound));
        assert_eq!(children.list("d"), Err(Error::CollectionNotFound));

        assert_eq!(list_without(zx::Rights::WAIT), Error::InvalidArguments.into_primitive());
        assert_eq!(list_without(zx::Rights::WRITE), Error::AccessDenied.into_primitive());

        // A realm's protocol can outlive it.
        children.create("c:lender", "#meta/lender.cm").unwrap();
        let lent =
            Children(open_at(&children.bind("c:lender").unwrap(), "fuchsia.sys2.Realm").into());
        lent.create("inner:a", "#meta/server.cm").unwrap();
        children.destroy("c:lender").unwrap();
        assert_eq!(lent.create("inner:b", "#meta/server.cm"), Err(Error::InstanceDied));
        assert_eq!(lent.bind("inner:a"), Err(Error::InstanceDied));
        assert_eq!(lent.destroy("inner:a"), Err(Error::InstanceDied));
        assert_eq!(lent.list("inner"), Err(Error::InstanceDied));
    });
    let realm = realm! {
        "root" => PARENT,
        "server" => SERVER,
        "broken" => "{ program: { binary: 'bin/absent' } }",
        "lender" => "{ collections: [{ name: 'inner', durability: 'transient' }],
            expose: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }] }",
    };
    assert_has(
        &realm.run(),
        &["/c:lost: cannot resolve", "meta/lost.cml", "/c:broken: cannot start", "bin/absent"],
    );
}

#[test]
fn transient_members_end_with_their_parents_program() {
    act("root", || {
        let children = Children::connect();
        (0..2).for_each(|_| children.run("fixed"));
    });
    act("parent", || {
        let children = Children::connect();
        println!("{:?} {:?}", children.list("kept"), children.list("lost"));
        ["kept:a", "lost:a"].iter().for_each(|it| _ = children.create(it, "#meta/root.cm"));
    });
    let realm = realm! {
        "root" => PARENT,
        "server" => "{ program: { @parent }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }],
            collections: [{ name: 'kept', durability: 'persistent' }, { name: 'lost', durability: 'transient' }] }",
    };
    assert_has(&realm.run(), &["Ok([]) Ok([])", r#"Ok(["a"]) Ok([])"#]);
}

#[test]
fn an_iterator_keeps_to_the_members_that_there_were() {
    act("root", || {
        let (children, (iterator, server)) = (Children::connect(), Channel::create());
        children.create("c:old", "#meta/server.cm").unwrap();
        let collection = fsys::CollectionRef { name: "c".into() };
        children.0.list_children(&collection, server.into()).unwrap().unwrap();
        children.create("c:new", "#meta/server.cm").unwrap();
        children.destroy("c:old").unwrap();
        let iterator = fsys::ChildIteratorProxy::new(iterator);
        assert_eq!((iterator.next(), iterator.next()), (Ok(vec![child_ref("c:old")]), Ok(vec![])));
        assert_eq!(children.list("C!"), Err(Error::InvalidArguments));
        assert_eq!(children.destroy("c:"), Err(Error::InvalidArguments));
    });
    // Creating a member does not start it.
    assert!(!realm! { "root" => PARENT, "server" => SERVER }.run().contains("serving"));
}

#[test]
fn a_member_has_its_collections_environment() {
    act("root", || {
        let children = Children::connect();
        for member in ["debugged:a", "plain:a"] {
            children.create(member, "#meta/user.cm").unwrap();
            children.run(member);
        }
    });
    act("user", || println!("{:?}", hear(open("/svc/test.Name")).map(drop)));
    let realm = realm! {
        "root" => "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }],
            children: [{ name: 'server', url: '#meta/server.cm' }],
            environments: [{ name: 'e', extends: 'realm', debug: [{ protocol: 'test.Name', from: '#server' }] }],
            collections: [{ name: 'debugged', durability: 'transient', environment: '#e' }, { name: 'plain', durability: 'transient' }] }",
        "user" => "{ program: { @user }, use: [{ protocol: 'test.Name', from: 'debug' }] }",
        "server" => SERVER,
    };
    assert_has(&realm.run(), &["[/debugged:a] Ok(())", "[/plain:a] Err("]);
}

#[test]
fn a_persistent_member_that_cannot_be_recorded_is_not_created() {
    act("root", || {
        let children = Children::connect();
        children.create("c:first", "#a").unwrap();
        fs::write("state/instances/c:blocked:0", "").unwrap();
        assert_eq!(children.create("c:blocked", "#a"), Err(Error::ResourceUnavailable));
        assert_eq!(children.list("c").unwrap(), ["first"]);
    });
    let realm = realm! {
        "root" => "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }],
            collections: [{ name: 'c', durability: 'persistent' }] }",
    };
    assert_has(&realm.expect("run meta/root.cml --state state", 0), &["cannot create `blocked`"]);
}
