use component::decl::{Component, Kind, Ref, rights};

use crate::routing::{route, tree};
use crate::{assert_refused, compile};

#[test]
fn paths_and_realm_meet_names_and_parent() {
    let root = tree(&[
        (
            "root",
            "{ children: [{ name: 'old', url: '#old' }, { name: 'new', url: '#new' }],
            offer: [{ protocol: '/svc/a.B', from: '#old', to: ['#new'] },
                    { directory: '/config/data', from: '#old', to: ['#new'] }] }",
        ),
        (
            "old",
            "{ expose: [{ protocol: '/svc/impl', from: 'self', as: '/svc/a.B', to: 'realm' },
                { directory: '/etc', from: 'self', as: '/config/data', rights: ['r*'] }] }",
        ),
        (
            "new",
            "{ use: [{ protocol: 'a.B' }, { directory: 'config-data', path: '/c', rights: ['r*'] }] }",
        ),
    ]);
    assert_eq!(route(&root, "/new", "a.B"), "/old:/svc/impl");
    assert_eq!(route(&root, "/new", "config-data"), "/old:/etc [r*]");
}

#[test]
fn a_use_by_path_appears_at_that_path_or_at_as() {
    let it = compile(
        "{ use: [{ protocol: '/svc/a.B', from: 'realm' }, { protocol: '/svc/c', as: '/other/d' },
            { directory: '/assets', rights: ['r*'] }, { storage: 'data' }, { storage: 'meta' },
            { storage: 'cache', as: '/c' }, { runner: 'elf' }, { directory: '/é ü', rights: ['r*'] }] }",
    );
    let paths = Vec::from_iter(it.uses.iter().map(|used| used.path().unwrap_or("-")));
    assert_eq!(paths, ["/svc/a.B", "/other/d", "/assets", "/data", "-", "/c", "-", "/é ü"]);
    assert_eq!(it.uses[0].source, Ref::Parent);
}

#[test]
fn each_type_of_storage_becomes_a_capability() {
    let it = compile(
        "{ storage: [{ name: 'disk', from: 'self', path: '/disk' }],
           children: [{ name: 'a', url: '#a' }],
           offer: [{ storage: 'data', from: '#disk', to: ['#a'] }, { storage: 'cache', from: '#disk', to: ['#a'] },
                   { directory: '/data', from: 'realm', to: ['#a'] }] }",
    );
    let offers = Vec::from_iter(it.offers.iter().map(|it| (&*it.source_name, &*it.target_name)));
    assert_eq!(offers, [("disk-data", "data"), ("disk-cache", "cache"), ("data", "data")]);
    let backing = &it.capability(Kind::Storage, "disk-cache").unwrap().location;
    let directory = it.capability(Kind::Directory, backing).unwrap();
    assert_eq!((&*directory.location, directory.terms.rights), ("/disk", Some(rights::READ_WRITE)));
    // Once it is compiled, the storage and the directory have one name.
    assert_eq!(Component::from_fidl(it.to_fidl()).unwrap().offers.len(), 3);
}

#[test]
fn a_runner_may_be_offered_rather_than_registered() {
    let root = tree(&[
        (
            "root",
            "{ runners: [{ name: 'web', path: '/svc/runner', from: 'self' }],
            children: [{ name: 'page', url: '#page' }],
            offer: [{ runner: 'web', from: 'self', to: ['#page'] }] }",
        ),
        ("page", "{ program: {}, use: [{ runner: 'web' }] }"),
    ]);
    assert_eq!(route(&root, "/page", "web"), "/:/svc/runner");
}

#[test]
fn a_stream_may_be_a_list_of_events() {
    let it = compile(
        "{ use: [{ event: 'capability_ready', from: 'realm', filter: { path: '/diagnostics' } },
                 { event_stream: ['capability_ready'] }] }",
    );
    assert_eq!(it.streams[0].path, "/svc/fuchsia.sys2.EventStream");
    assert!(it.uses[0].terms.filter.as_ref().unwrap()["name"].contains("diagnostics"));
}

#[test]
fn a_directory_of_ones_own_needs_rights() {
    assert_refused("{ expose: [{ directory: '/d', from: 'self' }] }", "`rights`");
    let offer = "{ children: [{ name: 'a', url: '#a' }], offer: [{ directory: '/d', from: 'self', to: ['#a'] }] }";
    assert_refused(offer, "`rights`");
}
