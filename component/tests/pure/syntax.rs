use component::decl::DictionaryValue::Str;
use fidl_bindings::fuchsia_sys2::Value;

use crate::{assert_refused, compile, try_compile};

fn facet(json: &str) -> Option<Value> {
    let facets = compile(&format!("{{ facets: {{ a: {json} }} }}")).facets.clone().unwrap();
    facets.entries[0].value.clone().map(|value| *value)
}

#[test]
fn all_of_json5_is_read() {
    assert_eq!(facet("0x1F"), Some(Value::Inum(31)));
    assert_eq!(facet("-0x10"), Some(Value::Inum(-16)));
    assert_eq!(facet("+7"), Some(Value::Inum(7)));
    assert_eq!(facet(".5"), Some(Value::Fnum(0.5)));
    assert_eq!(facet("5."), Some(Value::Fnum(5.0)));
    assert_eq!(facet("-1e-2"), Some(Value::Fnum(-0.01)));
    assert_eq!(facet("-Infinity"), Some(Value::Fnum(f64::NEG_INFINITY)));
    assert_eq!(facet("/* a * b */ true // c\n"), Some(Value::Bit(true)));
    assert_eq!(facet("null"), None);
    let escapes = "'\"\\'\\x41\\u00e9\\ud83d\\ude00\\q\\0\\t\\\r\nz'";
    assert_eq!(facet(escapes), Some(Value::Str("\"'Aé😀q\0\tz".into())));
    let program = compile("{ 'program': { \\u0062in$_é: \"x\", }, }").program.clone().unwrap();
    assert_eq!(program["bin$_é"], Some(Str("x".into())));
}

#[test]
fn a_syntax_error_has_its_line_and_column() {
    for (text, expected) in [
        ("", "m.cml:1:1: expected a value, but found the end of the file"),
        ("{\n  use: [] offer: [] }", "m.cml:2:11: expected `,` or `}`, but found 'o'"),
        ("{\r\n\r\n  a: 'b }", "m.cml:3:6: this string is never closed"),
        ("{\r  /* a }", "m.cml:2:3: this comment is never closed"),
        ("{ use: [], use: [] }", "m.cml:1:12: duplicate key `use`"),
        ("{ a: eager }", "m.cml:1:6: `eager` is no value"),
        ("{ a: 01 }", "`01` is no value"),
        ("{ a: [,] }", "m.cml:1:7: expected a value"),
        ("{ a: '\\ud800' }", "half of a surrogate pair"),
        ("{} {}", "m.cml:1:4: expected the end of the file"),
        ("[]", "m.cml:1:1: expected an object"),
        (&"[".repeat(100_000), "nested over 32 deep"),
    ] {
        assert_refused(text, expected);
    }
}

#[test]
fn no_cut_or_gap_in_a_manifest_panics() {
    let text = crate::manifests::EVERYTHING;
    let cuts = Vec::from_iter(text.char_indices().map(|(at, _)| at).step_by(5));
    for pair in cuts.windows(2) {
        assert!(try_compile(&text[..pair[0]]).is_err());
        if let Err(fault) = try_compile(&[&text[..pair[0]], &text[pair[1]..]].concat()) {
            assert!(fault.origin.line > 0, "{fault}");
        }
    }
}

#[test]
fn a_fault_shows_no_control_character_of_a_file_name() {
    let fault = component::manifest::load("no\x1b[2J.cml".as_ref(), &[]).unwrap_err().to_string();
    assert!(fault.starts_with("no\u{fffd}[2J.cml: cannot read"), "{fault}");
}
