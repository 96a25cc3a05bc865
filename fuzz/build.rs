//! Builds both codecs for the test library of layouts, and some small ELF files to start from.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use fidl_compiler::{ApiLevels, Source, compile, cpp, rust};

const LAYOUTS: &str = "../fidl/tests/libraries/wire.fidl";

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for input in [LAYOUTS, "cpp", "../cpp/src/fidl", "../cpp/include/lib/fidl"] {
        println!("cargo::rerun-if-changed={input}");
    }
    // libfdio must come before glibc, whose functions it stands in for.
    println!("cargo::rustc-link-lib=dylib=fdio");
    build_codecs(&out)?;
    build_specimens(&out)
}

fn build_codecs(out: &Path) -> Result<(), Box<dyn Error>> {
    let program = compile(vec![Source::read(LAYOUTS.as_ref())?], &ApiLevels::default())?;
    let library = &program.libraries[0];
    for (path, text) in cpp::generate(&program, library) {
        fs::create_dir_all(out.join(&path).parent().ok_or("a header is in a folder")?)?;
        fs::write(out.join(path), text)?;
    }
    let layouts = library.declarations.iter().map(|id| &program[*id]);
    let names: Vec<_> = layouts.filter(|it| it.record().is_some()).map(|it| &*it.name).collect();
    let list = format!("layouts!({});\n", names.join(", "));
    fs::write(out.join("layouts.rs"), rust::generate(&program) + &list)?;
    let entries = names.iter().map(|name| format!("&test_wire::wire::{name}::Layout_::kType,\n"));
    fs::write(out.join("layouts.inc"), String::from_iter(entries))?;

    let mut build = cc::Build::new();
    build.cpp(true).std("gnu++20").warnings_into_errors(true).debug(false).file("cpp/relay.cc");
    build.includes(["../cpp/src", "../cpp/include", "../include"]).include(out);
    if env::var_os("CARGO_FEATURE_LIBFUZZER").is_some() && build.get_compiler().is_like_clang() {
        build.flag("-fsanitize-coverage=inline-8bit-counters,pc-table,trace-cmp");
        build.flag("-fsanitize=undefined").flag("-fsanitize-trap=undefined");
    }
    Ok(build.try_compile("relay")?)
}

fn build_specimens(out: &Path) -> Result<(), Box<dyn Error>> {
    let compiler = cc::Build::new().cpp(true).get_compiler();
    let here = format!("-fdebug-prefix-map={}=.", env::current_dir()?.display());
    let kinds = [("dwarf4", "-gdwarf-4"), ("dwarf5", "-gdwarf-5"), ("zlib", "-gz"), ("bare", "-s")];
    for (name, flag) in kinds {
        let mut command = std::process::Command::new(compiler.path());
        command.args(["-O1", "-g", flag, &here, "-fPIC", "-shared", "-nostdlib"]);
        command.arg("-Wl,--build-id,-z,noseparate-code,-z,max-page-size=16,-z,norelro");
        // Where src/targets/elf_symbols.rs looks for code.
        command.arg("-Wl,--section-start=.text=0x10000");
        if !command.args(["cpp/specimen.cc", "-o"]).arg(out.join(name)).status()?.success() {
            return Err(format!("cannot build the specimen {name}").into());
        }
    }
    Ok(())
}
