//! Telling `zirconia trace` about calls. What to note of each is in the tracer's plans.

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
    let missed = observed.report(Moment::Entry, arguments, 0);
    gate::then_as_host(
        || call(&words),
        |result| {
            let has_failed = (result as zx_status_t) < 0;
            let moment = if has_failed { Moment::Return } else { Moment::Success };
            observed.report(moment, &[result], missed);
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
    /// Returns a bit for each step whose memory could not be read. An input's page may come only
    /// when the call itself asks for it, so the `missed` ones are tried again at the end.
    fn report(&self, moment: Moment, words: &[u64], missed: u32) -> u32 {
        // A call such as `zx_ticks_get` must not make its process join a system. For the others,
        // this comes first because it readies the thread for bad pointers.
        let needs_kernel = self.steps.iter().any(Step::involves_handles) || gate::is_raw();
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
        let mut unreadable = 0;
        for (step, bit) in self.steps.iter().zip((0..).map(|index| 1 << index)) {
            match *step {
                Step::Describe(index) if moment == Moment::Entry => {
                    record.handles.extend(describe(self.words[usize::from(index)] as zx_handle_t));
                }
                Step::Copy(excerpt) if is_due(excerpt.moment) => {
                    match self.copy(excerpt, &mut record.handles) {
                        Ok(contents) => record.contents.push(contents),
                        Err(_) => unreadable |= bit,
                    }
                }
                Step::Copy(excerpt) if missed & bit != 0 && moment == Moment::Success => {
                    record.late_inputs.extend(self.copy(excerpt, &mut record.handles));
                }
                _ => {}
            }
        }
        self.tracer.send(record);
        unreadable
    }

    fn copy(&self, excerpt: Excerpt, handles: &mut Vec<HandleInfo>) -> Result<Contents> {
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
            require(count <= ZX_CHANNEL_MAX_MSG_IOVECS.into(), Status::OUT_OF_RANGE)?;
            for index in 0..count {
                // A stream's iovec begins as a channel's does.
                let iovec = address.wrapping_add(index * size_of::<zx_channel_iovec_t>() as u64);
                append(read_integer(iovec, 8)?, read_integer(iovec.wrapping_add(8), 4)?)?;
            }
        } else {
            append(address, count.saturating_mul(element_size))?;
        }
        if let Layout::Handles(offset) = excerpt.layout {
            let elements = contents.bytes.chunks_exact(element_size as usize);
            let values = elements.filter_map(|element| element[offset.into()..].first_chunk());
            handles.extend(values.filter_map(|value| describe(u32::from_ne_bytes(*value))));
        }
        Ok(contents)
    }

    fn value(&self, value: Value) -> Result<u64> {
        match value {
            Value::Constant(value) => Ok(value),
            Value::Argument(index) => Ok(self.words[usize::from(index)]),
            Value::Pointee { argument, offset, size } => {
                let base = self.words[usize::from(argument)];
                require(base != 0, Status::INVALID_ARGS)?;
                read_integer(base.wrapping_add(offset.into()), size.into())
            }
        }
    }
}

fn read(address: u64, bytes: &mut [u8]) -> Result<()> {
    UserOut::at(address as usize).input().peek_into(bytes)
}

fn read_integer(address: u64, size: usize) -> Result<u64> {
    let mut bytes = [0; 8];
    read(address, &mut bytes[..size]).map(|()| u64::from_le_bytes(bytes))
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
