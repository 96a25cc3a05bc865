//! What the compiler says about invalid libraries.

use fidl_compiler::{ApiLevels, Source, compile, cpp, rust};

fn error(text: &str) -> String {
    match compile(vec![Source::new("test.fidl", text)], &ApiLevels::default()) {
        Ok(_) => panic!("this compiles: {text}"),
        Err(error) => error.to_string(),
    }
}

#[test]
fn an_error_shows_file_line_and_caret() {
    assert_eq!(
        error("\u{feff}library x;\r\n\r\ntype S = struct {\r\n    a Missing;\r\n};\r\n"),
        "error: unknown type `Missing`\n --> test.fidl:4:7\n  |\n4 |     a Missing;\n  |       ^^^^^^^\n  |"
    );
}

#[test]
fn each_fault_is_named_and_pointed_at() {
    let cases = include_str!("../errors.txt").lines().filter(|line| line.contains(" => "));
    for (text, message) in cases.filter_map(|case| case.split_once(" => ")) {
        let text = if text.contains("library") {
            text.to_owned()
        } else {
            format!("library x; using zx; {text}")
        };
        let column = text.find('^').unwrap() + 1;
        let error = error(&text.replace('^', ""));
        assert!(error.lines().next().unwrap().contains(message), "{text}\n{error}");
        assert!(error.contains(&format!("test.fidl:1:{column}\n")), "{text}\n{error}");
    }
}

#[test]
fn nesting_is_bounded() {
    let vectors =
        format!("library x; alias A = {}bool{};", "vector<".repeat(9999), ">".repeat(9999));
    assert!(error(&vectors).contains("nested too deeply"));
    let aliases: String = (0..9999).map(|n| format!("alias A{n} = A{};\n", n + 1)).collect();
    assert!(error(&format!("library x; {aliases}")).contains("nest too deeply"));
    let layers: String = (0..9999).map(|n| format!("alias A{} = vector<A{n}>;\n", n + 1)).collect();
    assert!(error(&format!("library x; alias A0 = bool; {layers}")).contains("nested too deeply"));
    let handle =
        "library x; resource_definition H { properties { subtype H:A; }; }; alias B = H:A;";
    assert!(error(handle).contains("nested too deeply"));
}

#[test]
fn an_error_cannot_command_the_terminal() {
    let message = error("library x; @a(\"\x07\") \"\x1b[2J\"; // \u{9b}");
    let expected = "1 | library x; @a(\"\u{fffd}\") \"\u{fffd}[2J\"; // \u{fffd}\n  |                    ^^^^^^\n";
    assert!(message.contains(expected) && !message.contains('\x1b'), "{message}");
}

#[test]
fn mangled_files_never_crash_the_compiler() {
    let mut rng = fastrand::Rng::with_seed(3);
    let pieces: Vec<&str> = include_str!("../libraries/names.fidl")
        .split_inclusive([' ', ';', '<', ':', '(', '\\'])
        .collect();
    let mut refused = 0;
    for _ in 0..300 {
        let mut mangled = pieces.clone();
        mangled[rng.usize(..pieces.len())] = pieces[rng.usize(..pieces.len())];
        mangled.truncate(rng.usize(..pieces.len() * 8));
        match compile(vec![Source::new("test.fidl", &mangled.concat())], &ApiLevels::default()) {
            Ok(program) => {
                drop((rust::generate(&program), cpp::generate(&program, &program.libraries[0])))
            }
            Err(error) => refused += usize::from(error.to_string().contains("--> test.fidl:")),
        }
    }
    assert!(refused > 100);
}

#[test]
fn an_error_may_be_in_a_long_line_of_tabs() {
    let message = error(&format!("{}_a{}b", "\t".repeat(17), "\t".repeat(104)));
    assert!(message.contains("test.fidl:1:18\n"), "{message}");
}
