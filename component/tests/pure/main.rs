//! The parts that need no process: manifests, routing, and the models of lifecycle and work.

mod lifecycle;
mod manifests;
mod older;
mod routing;
mod syntax;

use std::path::Path;

use component::decl::{Component, Result};

fn try_compile(text: &str) -> Result<Component> {
    component::manifest::compile(text, Path::new("m.cml"))
}

#[track_caller]
fn compile(text: &str) -> Component {
    try_compile(text).unwrap_or_else(|fault| panic!("{fault}"))
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    let fault = try_compile(text).err().unwrap_or_else(|| panic!("accepted: {text}")).to_string();
    assert!(fault.contains(expected), "{text}\nexpected: {expected}\n   found: {fault}");
}
