//! Stack traces that can be read after their libraries have been unloaded.

use std::cell::Cell;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use loaded_modules::Loaded;
use zircon_checks::{self as report, Report};

use super::{History, name_of};
use crate::arena::Slice;
use crate::host::backtrace;
use crate::object::prelude::*;

/// The libraries whose handles are their own business, until they give one to the program.
const OUR_LIBRARIES: [&[u8]; 2] = [b"libfdio.so", b"libheapdump.so"];

/// A program or a shared library, as it was loaded.
#[repr(C)]
pub(super) struct Module {
    links: Links<Module>,
    /// A hash of its name and where it was loaded.
    key: u64,
    path: Slice<Cell<u8>>,
    build_id: Slice<Cell<u8>>,
}

/// The frames follow it, and so it is aligned as they are.
#[repr(C, align(8))]
pub(super) struct Stack {
    frames: Slice<Cell<Frame>>,
    /// Whether one of our libraries made the call.
    pub is_a_librarys: bool,
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Frame {
    address: u64,
    module: Option<Ref<Module>>,
}

/// Copies stacks out of the arena, for a report.
#[derive(Default)]
pub(super) struct Translator {
    modules: Vec<Ref<Module>>,
}

impl Linked for Module {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl History {
    /// The calling thread's stack, for the caller to free. `None` if the arena is full.
    pub(super) fn capture(&self, tx: &Txn) -> Result<Option<Ref<Stack>>> {
        let is_a_librarys = Cell::new(false);
        let is_inner = |call: u64| {
            let is_ours = Loaded::around(call as usize).is_some_and(|it| is_ours(&it));
            is_a_librarys.update(|was| was || is_ours);
            is_ours
        };
        let frames: Result<Vec<Frame>> = backtrace::of_current_call(is_inner)
            .into_iter()
            .map(|call| self.frame(tx, call))
            .collect();
        let stack = frames.and_then(|frames| {
            let stack = tx.alloc_with_room(size_of_val(&frames[..]), |room| Stack {
                frames: room.take(frames.len()),
                is_a_librarys: is_a_librarys.get(),
            })?;
            fill(&stack.frames, &frames);
            Ok(Ref::to(stack))
        });
        unless_full(stack)
    }

    fn frame(&self, tx: &Txn, call: u64) -> Result<Frame> {
        let Some(loaded) = Loaded::around(call as usize) else {
            return Ok(Frame { address: call, module: None });
        };
        let key =
            BuildHasherDefault::<DefaultHasher>::new().hash_one((loaded.bias(), loaded.name()));
        let known = self.modules.iter().find(|module| module.key == key);
        let module = known.map_or_else(|| self.add_module(tx, key, &loaded), Ok)?;
        Ok(Frame { address: call.wrapping_sub(loaded.bias()), module: Some(Ref::to(module)) })
    }

    fn add_module(&self, tx: &Txn, key: u64, loaded: &Loaded) -> Result<&'static Module> {
        let (path, build_id) = (loaded.path(), loaded.build_id());
        let module = tx.alloc_with_room(path.len() + build_id.len(), |room| Module {
            links: Links::default(),
            key,
            path: room.take(path.len()),
            build_id: room.take(build_id.len()),
        })?;
        fill(&module.path, &path);
        fill(&module.build_id, build_id);
        self.modules.push_back(tx, module);
        Ok(module)
    }
}

impl Translator {
    pub fn frames(&mut self, stack: Option<Ref<Stack>>) -> Vec<report::Frame> {
        let frames = stack.into_iter().flat_map(|stack| stack.get().frames.iter().map(Cell::get));
        let translate = |Frame { address, module }| report::Frame {
            module: module.map(|module| self.index_of(module) as u64),
            address,
        };
        frames.map(translate).collect()
    }

    /// A report that has yet to be given its findings.
    pub fn into_report(self, process: &Process) -> Report {
        let copy = |bytes: &[Cell<u8>]| bytes.iter().map(Cell::get).collect();
        let translate =
            |it: Ref<Module>| report::Module { path: copy(&it.path), build_id: copy(&it.build_id) };
        let modules = self.modules.into_iter().map(translate).collect();
        Report { process_name: name_of(process), modules, ..Report::default() }
    }

    fn index_of(&mut self, module: Ref<Module>) -> usize {
        self.modules.iter().position(|&known| known == module).unwrap_or_else(|| {
            self.modules.push(module);
            self.modules.len() - 1
        })
    }
}

fn is_ours(loaded: &Loaded) -> bool {
    let file_name = loaded.name().rsplit(|&byte| byte == b'/').next().unwrap_or_default();
    OUR_LIBRARIES.iter().any(|name| file_name.starts_with(name))
}

/// No call may fail for want of room for its history: closing a handle is how room is made.
pub(super) fn unless_full<T>(allocated: Result<T>) -> Result<Option<T>> {
    match allocated {
        Err(Status::NO_MEMORY) => Ok(None),
        other => other.map(Some),
    }
}

fn fill<T: Copy>(room: &[Cell<T>], values: &[T]) {
    room.iter().zip(values).for_each(|(place, &value)| place.set(value));
}
