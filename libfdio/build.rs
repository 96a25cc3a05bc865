//! Gives the library its soname, and has it find `libzircon` beside itself.

fn main() {
    // Fork handlers and glibc's stream operations point into it, so it must never be unloaded.
    println!("cargo::rustc-link-arg=-Wl,-soname,libfdio.so.1,-rpath,$ORIGIN,-z,nodelete");
    println!("cargo::rerun-if-changed=build.rs");
}
