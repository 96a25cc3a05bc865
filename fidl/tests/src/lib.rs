//! One test program for the compiler, the runtime and the code between them.

#![cfg(test)]

mod bindings {
    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}

mod allocation;
mod diagnostics;
mod event_loop;
mod language;
mod messaging;
mod relay;
mod values;
mod vectors;
