//! Gives the library its soname, and has it find `libzircon` beside itself.

fn main() {
    // Its fork handler points into it, so it must never be unloaded.
    println!("cargo::rustc-link-arg=-Wl,-soname,libheapdump.so.1,-rpath,$ORIGIN,-z,nodelete");
    println!("cargo::rerun-if-changed=build.rs");
}
