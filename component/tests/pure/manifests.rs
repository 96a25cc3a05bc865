use component::decl::DictionaryValue::{Str, StrVec};
use component::decl::{Component, Kind, Ref, rights};
use fidl_bindings::fuchsia_sys2 as fsys;

use crate::{assert_refused, compile};

pub const EVERYTHING: &str = r##"{
  program: { runner: "elf", binary: "bin/é", args: ["1"], env: { A: "b" } },
  capabilities: [
    { protocol: ["p.One", "p.Two"] }, { service: "s.S" },
    { directory: "d", path: "/out/d", rights: ["rw*", "admin"] },
    { storage: "st", from: "self", backing_dir: "d", subdir: "x" },
    { runner: "run", path: "/svc/run" }, { resolver: "res", path: "/svc/res" },
  ],
  use: [
    { protocol: "u.P", from: "debug" }, { service: "u.S" }, { storage: "data", path: "/data" },
    { protocol: "fuchsia.sys2.StorageAdmin", from: "#st" },
    { directory: "cfg", path: "/config/a", rights: ["r*"], subdir: "a" },
    { event: "started", from: "framework", as: "began", modes: ["sync"], filter: { name: "n" } },
    { event_stream: "Stream", subscriptions: [{ event: "began", mode: "sync" }] },
  ],
  expose: [
    { protocol: "p.One", from: "self", as: "p.Uno" }, { service: "s.S", from: ["self", "#a"] },
    { directory: "d", from: "self", to: "framework", rights: ["r*"] },
    { runner: "run", from: "self" }, { resolver: "res", from: "#a" },
  ],
  offer: [
    { protocol: ["p.One", "p.Two"], from: "#a", to: ["#b", "#c"], dependency: "weak_for_migration" },
    { service: "s.S", from: "parent", to: "#a" }, { storage: "st", from: "self", to: "#a" },
    { directory: "d", from: "self", to: "#a", subdir: "y/z" },
    { runner: "run", from: "self", to: "#a" }, { resolver: "res", from: "self", to: "#a" },
    { event: "stopped", from: "parent", to: "#a", modes: ["async"] },
  ],
  children: [
    { name: "a", url: "#meta/a.cm", startup: "eager" },
    { name: "b", url: "fuchsia-pkg://h/b#meta/b.cm", environment: "#e" },
  ],
  collections: [{ name: "c", durability: "persistent", environment: "#e" }],
  environments: [{
    name: "e", extends: "none", __stop_timeout_ms: 7,
    runners: [{ runner: "run", from: "#a", as: "r" }],
    resolvers: [{ resolver: "res", from: "self", scheme: "x+y" }],
    debug: [{ protocol: "p.Two", from: "self" }],
  }],
  facets: { z: [1, null, { y: 2.5 }], a: true },
}"##;

#[test]
fn each_section_is_compiled() {
    let it = compile(EVERYTHING);
    let program = it.program.as_ref().unwrap();
    assert_eq!(Vec::from_iter(program.keys()), ["args", "binary", "env.A"]);
    assert_eq!(program["args"], Some(StrVec(vec!["1".into()])));
    assert_eq!(program["env.A"], Some(Str("b".into())));
    assert_eq!(it.uses_of(Kind::Runner).next().unwrap().name, "elf");
    let paths = Vec::from_iter(it.uses.iter().filter_map(|used| used.path()));
    assert_eq!(
        paths,
        ["/svc/u.P", "/svc/u.S", "/data", "/svc/fuchsia.sys2.StorageAdmin", "/config/a"]
    );
    assert_eq!(it.capability(Kind::Protocol, "p.Two").unwrap().location, "/svc/p.Two");
    assert_eq!(it.uses[5].terms.rights, Some(rights::READ));
    assert_eq!(it.streams[0].path, "/svc/Stream");
    let offer = it.links(&Ref::Collection("c".into()), Kind::Protocol, "p.Two").next().unwrap();
    assert_eq!((&offer.source, offer.is_weak), (&Ref::Child("a".into()), true));
    assert_eq!((it.offers.len(), it.exposes.len()), (10, 6));
    assert_eq!(it.environments[0].stop_timeout_ms, Some(7));
    assert_eq!(it.facets.as_ref().unwrap().entries[0].key, "a");
}

#[test]
fn a_declaration_survives_the_wire() {
    let original = compile(EVERYTHING);
    let stored = component::manifest::store(&original).unwrap();
    let decl = fidl::wire::decode::<fsys::ComponentDecl>(&stored[8..], &mut Vec::new()).unwrap();
    assert_eq!(*Component::from_fidl(decl).unwrap(), *original);
}

#[test]
fn a_declaration_from_a_resolver_obeys_the_same_rules() {
    let cause = |change: fn(&mut fsys::ComponentDecl)| {
        let mut decl = compile(EVERYTHING).to_fidl();
        change(&mut decl);
        Component::from_fidl(decl).unwrap_err().to_string()
    };
    assert_eq!(
        cause(|it| it.children.as_mut().unwrap()[1].url = None),
        "children[1]: `url` is missing"
    );
    assert_eq!(cause(|it| it.environments = None), "`e` is not in `environments`");
}

#[test]
fn each_rule_is_enforced() {
    let long = |length| "a".repeat(length);
    let with_children = |rest: &str| {
        format!("{{ children: [{{ name: 'a', url: '#a' }}, {{ name: 'b', url: '#b' }}], {rest} }}")
    };
    compile(&with_children(&format!("use: [{{ protocol: '{}' }}]", long(100))));
    for (rest, expected) in [
        ("uses: []", "unknown key `uses`"),
        ("use: [{ protocl: 'p' }]", "missing `protocol`, `service`"),
        ("use: [{ protocol: 'p', service: 's' }]", "each need a clause of their own"),
        ("use: [{ protocol: 'p', rights: ['r*'] }]", "unknown key `rights`"),
        ("use: [{ protocol: 'p', as: 'q' }]", "unknown key `as`"),
        ("use: [{ protocol: [] }]", "found an empty array"),
        ("use: [{ protocol: '' }]", "must not be empty"),
        ("use: [{ protocol: 'a b' }]", "has ' '"),
        (&format!("use: [{{ protocol: '{}' }}]", long(101)), "101 bytes, of 100"),
        (&format!("use: [{{ protocol: 'p', path: '{}' }}]", "/abc".repeat(257)), "of 1024"),
        ("use: [{ protocol: ['p', 'p'] }]", "duplicate `p`"),
        ("use: [{ protocol: 'p' }, { service: 'p' }]", "duplicate use"),
        ("use: [{ protocol: ['p', 'q'], path: '/a/b' }]", "single protocol"),
        ("use: [{ protocol: 'p', from: 'self' }]", "can only come from"),
        ("use: [{ protocol: 'p', from: '#a' }]", "can only come from"),
        ("use: [{ protocol: 'p', path: 'svc/p' }]", "must start with `/`"),
        ("use: [{ protocol: 'p', path: '/svc/../p' }]", "a segment `.` or `..`"),
        ("use: [{ protocol: 'p', path: '/svc//p' }]", "an empty segment"),
        ("use: [{ protocol: 'p', path: '/p' }]", "overlaps `/pkg`"),
        ("use: [{ storage: 's', path: '/pkg/s' }]", "overlaps `/pkg`"),
        ("use: [{ protocol: 'p' }, { storage: 's', path: '/svc' }]", "overlaps that of protocol"),
        ("use: [{ protocol: 'p', path: '/svc/a/p' }, { protocol: 'q' }]", "overlaps"),
        ("use: [{ storage: 's' }]", "missing `path`"),
        ("use: [{ directory: 'd', path: '/d' }]", "needs `rights`"),
        ("use: [{ directory: 'd', path: '/d', rights: ['r*', 'connect'] }]", "duplicate rights"),
        ("use: [{ directory: 'd', path: '/d', rights: ['r*'], subdir: '../x' }]", "`..`"),
        ("use: [{ directory: 'd', path: '/d', rights: ['r*'], from: 'debug' }]", "only come from"),
        ("use: [{ event: 'started' }]", "missing `from`"),
        ("use: [{ event_stream: 's', subscriptions: [{ event: 'e' }] }]", "`e` is not in `use`"),
        ("use: [{ event_stream: 's', subscriptions: [] }]", "1 to 100 events"),
        ("use: [{ runner: 'a' }], program: { runner: 'b' }", "only have one runner"),
        ("program: { args: [1] }", "expected a string, but found 1"),
        (&format!("program: {{ a: '{}' }}", long(1025)), "1025, of 1024"),
        ("expose: [{ protocol: 'p', from: 'self' }]", "`capabilities` has no such protocol"),
        ("expose: [{ protocol: 'p', from: 'parent' }]", "can only come from"),
        ("expose: [{ protocol: 'p', from: '#c' }]", "not in `children`"),
        ("expose: [{ protocol: 'p', from: ['#a', '#b'] }]", "only a service"),
        ("expose: [{ protocol: 'p', from: '#a', to: 'framework' }]", "only what comes from `self`"),
        ("expose: [{ protocol: 'p', from: '#a' }, { directory: 'p', from: '#b' }]", "duplicate"),
        ("offer: [{ protocol: 'p', from: '#a', to: '#a' }]", "offered to its source"),
        ("offer: [{ protocol: 'p', from: '#a', to: '#c' }]", "not in `children` or `collections`"),
        ("offer: [{ storage: 's', from: '#a', to: '#b' }]", "can only come from"),
        ("offer: [{ runner: 'r', from: '#a', to: '#b', dependency: 'strong' }]", "unknown key"),
        (
            "offer: [{ protocol: 'p', from: '#a', to: '#b' }, { protocol: 'q', from: '#b', to: '#a' }]",
            "dependency cycle: #b -> #a -> #b",
        ),
        (
            "capabilities: [{ storage: 's', from: '#a', backing_dir: 'd' }], \
             offer: [{ storage: 's', from: 'self', to: '#a' }]",
            "dependency cycle: #a -> #a",
        ),
        ("offer: [{ event: 'started', from: '#a', to: '#b' }]", "can only come from"),
        ("offer: [{ protocol: 'p', from: 'parent', to: 'parent' }]", "`parent`"),
        (
            "offer: [{ protocol: 'p', from: 'parent', to: '#b' }, { protocol: 'p', from: '#a', to: '#b' }]",
            "duplicate capability `p` for `#b`",
        ),
        ("capabilities: [{ runner: 'r', path: 'svc/r' }]", "must start with `/`"),
        (
            "collections: [{ name: 'c', durability: 'transient', environment: '#e' }]",
            "`e` is not in",
        ),
        (
            "environments: [{ name: 'e', extends: 'realm', runners: [{ runner: 'r', from: 'framework' }] }]",
            "can only come from",
        ),
        (
            "environments: [{ name: 'e', extends: 'realm', resolvers: [{ resolver: 'r', from: '#a', scheme: 'a_b' }] }]",
            "has '_'",
        ),
        ("capabilities: [{ protocol: 'p' }, { service: 'p' }]", "duplicate name `p`"),
        ("capabilities: [{ directory: 'd', path: '/d' }]", "missing `rights`"),
        ("capabilities: [{ storage: 's', from: 'self', backing_dir: 'd' }]", "no such directory"),
        ("collections: [{ name: 'a', durability: 'transient' }]", "another child has it"),
        ("collections: [{ name: 'C', durability: 'transient' }]", "has 'C'"),
        ("collections: [{ name: 'c', durability: 'lasting' }]", "`transient` or `persistent`"),
        ("environments: [{ name: 'e', extends: 'none' }]", "needs `__stop_timeout_ms`"),
        ("environments: [{ name: 'e', __stop_timeout_ms: -1 }]", "a whole number"),
        (
            "environments: [{ name: 'e', extends: 'realm', resolvers: [\
             { resolver: 'r', from: '#a', scheme: 's' }, { resolver: 'q', from: '#b', scheme: 's' }] }]",
            "duplicate resolver for `s`",
        ),
    ] {
        assert_refused(&with_children(rest), expected);
    }
    let twins = "{ children: [{ name: 'a', url: '#a' }, { name: 'a', url: '#b' }] }";
    assert_refused(twins, "another child has it");
    assert_refused("{ children: [{ name: 'a', url: 'nonsense' }] }", "is no URL");
    assert_refused("{ children: [{ name: 'a', url: 'Web://a' }] }", "must start with one of a-z");
    assert_refused(
        "{ children: [{ name: 'a', url: '#a', environment: '#e' }], \
           environments: [{ name: 'e', extends: 'realm', runners: [{ runner: 'r', from: '#a' }] }] }",
        "dependency cycle: #e -> #a -> #e",
    );
}

#[test]
fn a_broken_rule_has_the_line_of_its_clause() {
    let text = "{\n  use: [\n    { protocol: 'p' },\n    { protocol: 'p' },\n  ],\n}";
    assert_refused(text, "m.cml:4:5: duplicate use of protocol `/svc/p`");
}
