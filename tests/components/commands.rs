//! `check`, `graph` and `compile`, and the files that they read.

use crate::prelude::*;

const CLIENT: &str = "{\n  use: [\n    { protocol: 'test.Name' },\n  ],\n}";

#[test]
fn check_names_the_moniker_the_capability_and_the_missing_link() {
    let realm = realm! {
        "root" => "{ children: [{ name: 'good', url: 'client.cm' }, { name: 'bad', url: 'client.cm' },
            { name: 'server', url: 'fuchsia-pkg://example.com/box/0?hash=1#meta/server.cm' }],
            offer: [{ protocol: 'test.Name', from: '#server', to: '#good' }] }",
        "client" => CLIENT,
        "server" => SERVER,
    };
    realm.write("packages/box/meta/server.cml", realm.read("meta/server.cml"));
    assert_eq!(
        realm.expect("check meta/root.cml --packages packages", 1),
        "meta/client.cml:3:5: error: /bad: protocol `test.Name`: \
         / does not offer protocol `test.Name` to `#bad`\nzirconia: 1 error in 4 components, 3 routes\n"
    );
    assert_has(
        &realm.expect("check meta/root.cml", 1),
        &["meta/root.cml:2:13: error: /server", "`--packages`"],
    );
    assert_eq!(realm.expect("check meta/server.cml", 0), "ok: 1 component, 1 route\n");
    let expected = [
        "digraph components {",
        r#""/" -> "/good" [color=gray"#,
        r#""missing" -> "/bad""#,
        r#""/server" -> "/good" [label="protocol test.Name""#,
    ];
    assert_has(&realm.expect("graph meta/root.cml --packages packages", 0), &expected);
}

#[test]
fn check_follows_the_routes_that_no_manifest_uses() {
    let realm = realm! {
        "root" => "{ children: [{ name: 'a', url: 'empty.cm' }], collections: [{ name: 'c', durability: 'transient' }],
            expose: [{ protocol: 'up', from: '#a' }],
            offer: [{ protocol: 'across', from: '#a', to: '#c' }, { protocol: 'idle', from: 'parent', to: '#a' }],
            use: [{ event: 'started', from: 'framework' }, { event_stream: 's', subscriptions: [{ event: 'started', mode: 'sync' }] }] }",
        "empty" => "{}",
    };
    let expected = [
        "error: /: protocol `across`",
        "error: /: event `started`",
        "error: /: protocol `up`",
        "warning: /: protocol `idle`",
        "3 errors",
    ];
    assert_has(&realm.expect("check meta/root.cml", 1), &expected);
}

#[test]
fn graph_keeps_a_url_as_text() {
    let realm = realm! { "root" => r#"{ children: [{ name: 'a', url: 'x://"]\\N&lt;' }] }"# };
    assert_has(
        &realm.expect("graph meta/root.cml", 0),
        &[r#"[label="/a\nx://\"]\\N&amp;lt;", color=red];"#],
    );
}

#[test]
fn every_encoding_gives_the_same_declaration_and_the_same_error() {
    let realm = realm! {};
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| {
            format!("\u{feff}{text}").chars().flat_map(|it| u32::from(it).to_le_bytes()).collect()
        },
    ];
    let compiled = encodings.map(|encode| {
        realm.write("bad.cml", encode("// é\n{\n  use: 😀,\n}"));
        assert_has(
            &realm.expect("compile bad.cml", 1),
            &["bad.cml:3:8: expected a value, but found '😀'"],
        );
        realm.write("good.cml", encode("// é\n{ program: { binary: '😀\\\n' } }\n"));
        realm.expect("compile good.cml -o stored.cm", 0);
        fs::read(realm.path("stored.cm")).unwrap()
    });
    assert!(compiled.iter().all(|it| *it == compiled[0]));
    assert_eq!(realm.expect("check stored.cm", 0), "ok: 1 component, 1 route\n");
    realm.write("latin.cml", b"{\n// caf\xe9\n}");
    assert_has(
        &realm.expect("compile latin.cml", 1),
        &["latin.cml:2:7: the text is not valid UTF-8"],
    );
}

#[test]
fn includes_are_found_and_merged_once() {
    let realm = realm! {
        "root" => "{ include: ['beside.cml', '//lib/above.cml', 'searched.cml'], program: { binary: 'b' },
            use: [{ storage: 'data' }] }",
        "beside" => "{ include: ['lib/above.cml'], program: { runner: 'elf' } }",
    };
    realm.write("lib/above.cml", "{ use: [{ storage: 'data' }, { storage: 'cache' }] }");
    realm.write("sdk/searched.cml", "{ use: [{ protocol: 'fuchsia.logger.LogSink' }] }");
    let output = realm.expect("check meta/root.cml -I sdk", 0);
    assert_has(&output, &["sdk/searched.cml:1:9: warning: /: ", "ok: 1 component, 4 routes"]);
    assert_has(
        &realm.expect("check meta/root.cml", 1),
        &["meta/root.cml:1:46: cannot find `searched.cml`"],
    );
}

#[test]
fn what_is_endless_or_oversized_is_refused() {
    let realm = realm! {
        "a" => "{ include: ['b.cml'] }",
        "b" => "{ include: ['../meta/a.cml'] }",
        "root" => "{ program: { binary: '/bin/true' }, children: [{ name: 'x', url: '#meta/again.cm' }] }",
        "again" => "{ children: [{ name: 'y', url: '../meta/again.cml' }, { name: 'z', url: 'again.cm' }] }",
    };
    let cycle = "meta/b.cml:1:13: include cycle: meta/a.cml -> meta/b.cml -> meta/a.cml";
    assert_has(&realm.expect("run meta/a.cml", 1), &[cycle]);
    assert_has(
        &realm.expect("check meta/root.cml", 1),
        &["meta/again.cml:1:14: /x/y: endless recursion"],
    );
    assert_has(&realm.expect("run meta/again.cml", 1), &["endless recursion"]);
    fs::File::create(realm.path("huge.cml")).unwrap().set_len(1 << 32).unwrap();
    assert_has(&realm.expect("check huge.cml", 1), &["huge.cml: the manifest is too large"]);
    assert_has(&realm.expect("check /dev/zero", 1), &["must be a regular file"]);
    assert_has(
        &realm.expect("run meta/root.cml --dir a=nowhere", 1),
        &["--dir: nowhere: No such file"],
    );
}
