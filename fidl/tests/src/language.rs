//! What the compiler makes of valid libraries.

use fidl_compiler::ir::{Kind, Program, Protocol, Type, Value};
use fidl_compiler::{ApiLevels, Source, bundled_libraries, compile};

fn compiled_at(levels: &str, text: &str) -> Program {
    let mut chosen = ApiLevels::default();
    chosen.select(levels).unwrap();
    compile(vec![Source::new("test.fidl", text)], &chosen).unwrap()
}

fn compiled(text: &str) -> Program {
    compiled_at("x:HEAD", text)
}

fn bundled() -> Program {
    let sources = bundled_libraries().into_iter().flat_map(Source::bundled).collect();
    compile(sources, &ApiLevels::default()).unwrap()
}

fn kind<'a>(program: &'a Program, name: &str) -> &'a Kind {
    &program[program.find(name).unwrap_or_else(|| panic!("no {name}"))].kind
}

fn protocol<'a>(program: &'a Program, name: &str) -> &'a Protocol {
    let Kind::Protocol(protocol) = kind(program, name) else { panic!("{name} is no protocol") };
    protocol
}

#[test]
fn constants_are_evaluated_in_any_order() {
    let program = compiled(
        "library x; const A uint8 = B | 0b100 | 010; const B uint64 = x.E.ONE; type E = enum { ONE = 0x1; };",
    );
    assert!(matches!(kind(&program, "x/A"), Kind::Const(_, Value::Integer(13))));
}

#[test]
fn aliases_take_further_constraints() {
    let program = compiled(
        "library x; using zx as z; alias V = z.Handle:VMO; alias O = V:optional; alias S = string; alias T = S:<4, optional>;",
    );
    let alias =
        |name| if let Kind::Alias(ty) = kind(&program, name) { ty.clone() } else { panic!() };
    assert_eq!(alias("x/O"), Type::Handle { subtype: 3, rights: 1 << 31, optional: true });
    assert_eq!(alias("x/T"), Type::String { bound: 4, optional: true });
}

#[test]
fn anonymous_layouts_are_named_after_their_place() {
    let program = compiled(
        r#"library x; protocol P {
            strict A(struct { inner_part vector<table {}>; }) -> (table {});
            B() -> (@generated_name("Chosen") table {}) error enum { E = 1; };
            -> OnC(union {});
        };"#,
    );
    let names =
        program.library("x").unwrap().declarations.iter().map(|id| program[*id].name.as_str());
    assert_eq!(
        Vec::from_iter(names),
        [
            "P",
            "PARequest",
            "InnerPart",
            "PAResponse",
            "Chosen",
            "P_B_Error",
            "P_B_Result",
            "POnCRequest"
        ]
    );
}

#[test]
fn structs_are_laid_out_as_in_c() {
    let program = compiled(
        "library x; type S = struct { a uint8; b array<I, 3>; c box<S>; d bool; }; type I = struct { a uint16; b int8; };",
    );
    let id = program.find("x/S").unwrap();
    let offsets = program.struct_members(id).unwrap().iter().map(|member| member.offset);
    assert_eq!((Vec::from_iter(offsets), program[id].shape.size), (vec![0, 2, 16, 24], 32));
}

#[test]
fn a_diamond_composes_each_method_once() {
    let program = compiled(
        "library x; protocol A { M(); }; protocol B { compose A; }; protocol C { compose A; compose B; };",
    );
    assert_eq!(protocol(&program, "x/C").methods.len(), 1);
}

#[test]
fn levels_choose_members_modifiers_and_names() {
    let text = r#"@available(added=1, platform="p") library x;
        protocol P {
            @available(added=2) strict(removed=3) flexible(added=3) Later();
            @available(replaced=3) Changed(); @available(added=3) Changed() -> ();
            @available(deprecated=2, removed=3, renamed="Old") Gone();
            @available(added=NEXT) Soon();
        };"#;
    let methods = |levels| {
        let program = compiled_at(levels, text);
        let methods = protocol(&program, "x/P").methods.iter();
        Vec::from_iter(
            methods.map(|m| format!("{}{}:{:?}", m.name, "!".repeat(m.is_strict.into()), m.kind)),
        )
        .join(" ")
    };
    assert_eq!(methods("p:1"), "Changed:OneWay Gone:OneWay");
    assert_eq!(methods("p:2"), "Later!:OneWay Changed:OneWay Gone:OneWay");
    assert_eq!(methods("p:3"), "Later:OneWay Changed:TwoWay");
    assert_eq!(methods("p:2,3"), "Later:OneWay Changed:TwoWay Old:OneWay");
    assert_eq!(methods("x:1"), "Later:OneWay Changed:TwoWay Soon:OneWay");
}

#[test]
fn a_byte_order_mark_and_crlf_change_nothing() {
    let text = include_str!("../libraries/names.fidl");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_eq!(format!("{:?}", compiled(&windows)), format!("{:?}", compiled(text)));
}

#[test]
fn ordinals_hash_the_selector() {
    let program = bundled();
    let ordinal = |name: &str| {
        let methods = &protocol(&program, "fuchsia.io/Directory").methods;
        methods.iter().find(|method| method.name == name).unwrap().ordinal
    };
    assert_eq!(ordinal("Open"), 0x568d_dcb9_a9cb_b6d9); // fuchsia.io/Directory.Open3
    assert_eq!(ordinal("Close"), 0x5ac5_d459_ad7f_657e); // fuchsia.io/Node.Close
    assert_eq!(ordinal("Clone"), 0x20d8_a7ab_a216_8a79); // fuchsia.unknown/Cloneable.Clone
}

#[test]
fn one_connection_can_answer_both_versions_of_io() {
    let program = bundled();
    let layout = |payload: Option<_>| {
        let members = payload.and_then(|id| program.struct_members(id)).unwrap_or_default();
        Vec::from_iter(members.iter().map(|member| (member.offset, program.shape(&member.ty))))
    };
    let methods = |names: [&str; 2]| {
        names.map(|name| &protocol(&program, name).methods).into_iter().flatten()
    };
    let mut shared = std::collections::BTreeSet::new();
    for old in methods(["fuchsia.io1/File", "fuchsia.io1/DirectoryAdmin"]) {
        for new in methods(["fuchsia.io/File", "fuchsia.io/Directory"])
            .filter(|new| new.ordinal == old.ordinal)
        {
            assert_eq!(layout(old.request), layout(new.request), "{}", old.name);
            assert_eq!(layout(old.response_body()), layout(new.response_body()), "{}", old.name);
            shared.insert(old.name.as_str());
        }
    }
    assert_eq!(
        Vec::from_iter(shared).join(" "),
        "GetAttr GetToken Link NodeGetFlags NodeSetFlags ReadDirents Rewind SetAttr Watch"
    );
}
