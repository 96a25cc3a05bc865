//! Telling `zirconia trace` about calls. What to note of each is in the tracer's plans.

use std::cell::Cell;
use std::ptr;

use trace_link::{
    Contents, Excerpt, HandleInfo, Identity, Layout, MAX_ARGUMENTS, Moment, Record, Step, Value,
};

use super::prelude::*;
use crate::host::arch::gate;
use crate::host::process::program_name;
use crate::host::tracer::{self, Tracer};
use crate::object::task::Thread;

/// The arguments of a call, as registers hold them.
pub type Words = [u64; MAX_ARGUMENTS];

/// Makes the call, and tells the tracer if there is one. `call` may not return, so nothing that
/// needs dropping is kept across it.
#[inline(never)]
pub fn observe(syscall: &str, arguments: &[u64], call: &mut dyn FnMut(&Words) -> u64) {
    let mut words = Words::default();
    words[..arguments.len()].copy_from_slice(arguments);
    let Some(tracer) = Tracer::current() else {
        call(&words);
        return;
    };
    let (steps, mut spare) = (tracer.steps_for(syscall), Words::default());
    for step in steps {
        match *step {
            Step::Supply(index) if words[usize::from(index)] == 0 => {
                let index = usize::from(index);
                words[index] = ptr::from_mut(&mut spare[index]).expose_provenance() as u64;
            }
            _ => {}
        }
    }
    let observed = Observed { tracer, syscall, steps, words: &words };
    observed.report(Moment::Entry, arguments);
    gate::then_as_host(
        || call(&words),
        |result| {
            let has_failed = (result as zx_status_t) < 0;
            observed.report(if has_failed { Moment::Return } else { Moment::Success }, &[result]);
        },
    );
}

/// For a library function that does the work of a system call, as it would by one on Fuchsia.
#[inline]
pub fn as_syscall<const N: usize>(
    syscall: &str,
    arguments: [u64; N],
    mut work: impl FnMut() -> Result<()>,
) -> Result<()> {
    if !gate::is_observed() {
        return work();
    }
    let mut result = Ok(());
    observe(syscall, &arguments, &mut |_| {
        result = work();
        Status::from(result).into_raw() as u64
    });
    result
}

struct Observed<'a> {
    tracer: Tracer,
    syscall: &'a str,
    steps: &'a [Step],
    words: &'a Words,
}

impl Observed<'_> {
    fn report(&self, moment: Moment, words: &[u64]) {
        // A call such as `zx_ticks_get` must not make its process join a system. For the others,
        // this comes first because it readies the thread for bad pointers.
        let needs_kernel = !self.steps.is_empty() || gate::is_raw();
        let identity = needs_kernel.then(identify).and_then(Result::ok);
        let mut record = Record {
            is_return: moment != Moment::Entry,
            syscall: self.syscall.into(),
            frame: ptr::from_ref(self.words).addr() as u64,
            identity: identity.unwrap_or_else(|| Identity {
                process: Name::new(program_name()).as_bytes().into(),
                ..Identity::default()
            }),
            words: words.into(),
            ..Record::default()
        };
        let is_due = |at: Moment| at == moment || (at, moment) == (Moment::Return, Moment::Success);
        for step in self.steps {
            match *step {
                Step::Describe(index) if moment == Moment::Entry => {
                    record.handles.extend(describe(self.words[usize::from(index)] as zx_handle_t));
                }
                Step::Copy(excerpt) if is_due(excerpt.moment) => {
                    _ = self.copy(excerpt, &mut record)
                }
                _ => {}
            }
        }
        self.tracer.send(record);
    }

    fn copy(&self, excerpt: Excerpt, record: &mut Record) -> Result<()> {
        let (address, count) = (self.value(excerpt.address)?, self.value(excerpt.count)?);
        let element_size = self.value(excerpt.element_size)?;
        let most = self.value(excerpt.used)?.saturating_mul(element_size);
        let mut contents = Contents { label: excerpt.label, ..Contents::default() };
        let mut append = |address: u64, size: u64| {
            let (size, start) = (size.min(most - contents.size), contents.bytes.len());
            contents.size += size;
            contents.bytes.resize(contents.size.min(excerpt.limit.into()) as usize, 0);
            read(address, &mut contents.bytes[start..])
        };
        let has_iovecs = match excerpt.layout {
            Layout::IovecsIf { argument, flag } => {
                self.words[usize::from(argument)] as u32 & flag != 0
            }
            layout => matches!(layout, Layout::Iovecs),
        };
        if has_iovecs {
            // A stream's iovec begins in the same way.
            let iovecs = user(address).cast::<zx_channel_iovec_t>();
            require(count <= ZX_CHANNEL_MAX_MSG_IOVECS.into(), Status::OUT_OF_RANGE)?;
            for iovec in iovecs.read_vec(count as usize)? {
                append(iovec.buffer.expose_provenance() as u64, iovec.capacity.into())?;
            }
        } else {
            append(address, count.saturating_mul(element_size))?;
        }
        if let Layout::Handles(offset) = excerpt.layout {
            let elements = contents.bytes.chunks_exact(element_size as usize);
            let values = elements.filter_map(|element| element[offset.into()..].first_chunk());
            record.handles.extend(values.filter_map(|value| describe(u32::from_ne_bytes(*value))));
        }
        record.contents.push(contents);
        Ok(())
    }

    fn value(&self, value: Value) -> Result<u64> {
        match value {
            Value::Constant(value) => Ok(value),
            Value::Argument(index) => Ok(self.words[usize::from(index)]),
            Value::Pointee { argument, offset, size } => {
                let (base, mut bytes) = (self.words[usize::from(argument)], [0; 8]);
                require(base != 0, Status::INVALID_ARGS)?;
                read(base.wrapping_add(offset.into()), &mut bytes[..size.into()])?;
                Ok(u64::from_le_bytes(bytes))
            }
        }
    }
}

fn user(address: u64) -> UserIn<u8> {
    UserOut::at(address as usize).input()
}

fn read(address: u64, bytes: &mut [u8]) -> Result<()> {
    user(address).read_into(Cell::from_mut(bytes).as_slice_of_cells())
}

fn identify() -> Result<Identity> {
    let [process, thread] = transact(|tx| {
        let (process, thread) = (Process::current(tx), Thread::current(tx)?);
        process.lock(tx)?;
        thread.lock(tx)?;
        Ok([process.name(), thread.name()].map(|name| name.map(Field::get).unwrap_or_default()))
    })?;
    let [process, thread] = [process.as_bytes().into(), thread.as_bytes().into()];
    Ok(Identity { system: tracer::system_id(), process, thread })
}

fn describe(value: zx_handle_t) -> Option<HandleInfo> {
    let describe = |tx: &Txn| {
        let object = get_any(tx, value, Rights::NONE)?.object;
        let (koid, related_koid) = (object.koid(), object.related_koid());
        Ok(HandleInfo { value, object_type: object.object_type(), koid, related_koid })
    };
    (value != ZX_HANDLE_INVALID).then(|| transact(describe).ok())?
}
