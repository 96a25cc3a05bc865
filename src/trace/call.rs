//! One system call, from the records of its two ends.

use std::cell::{Cell, OnceCell, Ref, RefCell};

use trace_link::{Contents, HandleInfo, Record};
use zircon_abi::*;

use super::signature::{Manner, Signature};
use crate::abi::Type;

pub struct Call {
    pub entry: Record,
    /// Absent if the library is newer than this command, and has a call that it lacks.
    pub signature: Option<&'static Signature>,
    pub late_inputs: OnceCell<Vec<Contents>>,
    pub ending: RefCell<Ending>,
    pub progress: Cell<Progress>,
    /// Whether it has passed the filter.
    pub is_selected: Cell<bool>,
}

pub enum Ending {
    Pending,
    Returned(Box<Record>),
    /// It is not meant to return.
    Left,
    /// By this time it was clear that no return would be seen, for this reason.
    Lost(i64, &'static str),
}

/// How much has been said of a call.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Nothing,
    /// It has been pending long enough to be mentioned.
    Overdue,
    Everything,
}

/// An object among those of every system: the system, and the koid.
pub type ObjectId = (u64, zx_koid_t);

impl Call {
    pub fn new(entry: Record) -> Self {
        Self {
            signature: Signature::find(&entry.syscall),
            entry,
            late_inputs: OnceCell::new(),
            ending: RefCell::new(Ending::Pending),
            progress: Cell::new(Progress::Nothing),
            is_selected: Cell::new(false),
        }
    }

    /// Empty for an unknown call.
    pub fn name(&self) -> &'static str {
        self.signature.map_or("", |it| it.syscall.name)
    }

    pub fn manner(&self) -> Manner {
        self.signature.map_or(Manner::Acts, |it| it.manner)
    }

    pub fn is_pending(&self) -> bool {
        matches!(*self.ending.borrow(), Ending::Pending)
    }

    pub fn returned(&self) -> Option<Ref<'_, Record>> {
        Ref::filter_map(self.ending.borrow(), |ending| match ending {
            Ending::Returned(record) => Some(&**record),
            _ => None,
        })
        .ok()
    }

    pub fn end_time(&self) -> Option<i64> {
        match &*self.ending.borrow() {
            Ending::Pending => None,
            Ending::Returned(record) => Some(record.time),
            Ending::Left => Some(self.entry.time),
            Ending::Lost(time, _) => Some(*time),
        }
    }

    /// Once it has returned. A call that has no status always succeeds.
    pub fn status(&self) -> Option<zx_status_t> {
        let result = *self.returned()?.words.first()?;
        let has_status = self.signature.is_none_or(|it| it.syscall.result.name() == "zx_status_t");
        Some(if has_status { result as zx_status_t } else { ZX_OK })
    }

    pub fn argument(&self, name: &str) -> Option<u64> {
        self.entry.words.get(usize::from(self.signature?.index_of(name)?)).copied()
    }

    pub fn labelled<'a>(&'a self, record: &'a Record, label: u8) -> Option<&'a Contents> {
        let late = self.late_inputs.get().filter(|_| !record.is_return).into_iter().flatten();
        record.contents.iter().chain(late).find(|contents| contents.label == label)
    }

    /// What `record` has of the memory that the parameter points to.
    pub fn memory<'a>(&'a self, record: &'a Record, parameter: &str) -> Option<&'a Contents> {
        self.labelled(record, self.signature?.index_of(parameter)?)
    }

    /// The integer that the call stored through a parameter.
    pub fn output(&self, parameter: &str) -> Option<u64> {
        Some(integer(&self.memory(&*self.returned()?, parameter)?.bytes))
    }

    /// The handle that is its first argument.
    pub fn subject(&self) -> Option<HandleInfo> {
        self.handle(*self.entry.words.first()? as zx_handle_t)
    }

    pub fn handle(&self, value: zx_handle_t) -> Option<HandleInfo> {
        let find = |record: &Record| record.handles.iter().find(|it| it.value == value).copied();
        find(&self.entry).or_else(|| find(&*self.returned()?))
    }

    pub fn object(&self, koid: zx_koid_t) -> ObjectId {
        (self.entry.identity.system, koid)
    }
}

/// Little-endian, and without a sign.
pub fn integer(bytes: &[u8]) -> u64 {
    bytes.iter().take(8).rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// An integer field of the structure in `bytes`.
pub fn field(ty: Type, name: &str, bytes: &[u8]) -> Option<u64> {
    let field = ty.field(name)?;
    Some(integer(bytes.get(field.offset..)?.get(..field.ty.size())?))
}
