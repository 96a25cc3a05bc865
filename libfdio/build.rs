//! Compiles the variadic functions, and says how the library is linked.

const VARIADIC: &str = "src/posix/variadic.c";

fn main() {
    cc::Build::new()
        .file(VARIADIC)
        .flag("-fvisibility=hidden")
        .warnings_into_errors(true)
        .compile("variadic");
    println!("cargo::rerun-if-changed={VARIADIC}");

    // Fork handlers and glibc's streams point into the library, so it must never be unloaded.
    println!("cargo::rustc-link-arg=-Wl,-soname,libfdio.so.1,-rpath,$ORIGIN,-z,nodelete");
    // libzircon stands in front of glibc too, but as a mere dependency the loader would put it
    // behind. As an auxiliary library it goes just ahead of this one, however either is loaded.
    println!("cargo::rustc-link-arg=-Wl,--auxiliary,libzircon.so.1");
}
