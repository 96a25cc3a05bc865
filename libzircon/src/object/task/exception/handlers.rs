//! The exception channels of a task.

use super::{Answer, Exception};
use crate::object::channel::{Channel, Message};
use crate::object::prelude::*;
use crate::object::task::{Job, Thread};

/// Guarded by the task's lock.
#[repr(C)]
#[derive(Default)]
pub struct Handlers {
    /// Oldest first.
    list: List<Handler>,
    is_shut: Field<bool>,
}

#[repr(C)]
pub(super) struct Handler {
    links: Links<Handler>,
    /// The kernel's end of the channel.
    end: Handle,
    pub channel_type: u32,
    task_rights: Rights,
}

impl Linked for Handler {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Handlers {
    /// Makes a channel for the exceptions of `task`, and returns the handler's end.
    pub fn bind(tx: &Txn, task: &Object, rights: Rights, is_debugger: bool) -> Result<Handle> {
        let (handlers, usual, debugger) = match task.object_type() {
            ZX_OBJ_TYPE_THREAD => {
                require(!is_debugger, Status::INVALID_ARGS)?;
                (&task.downcast::<Thread>()?.handlers, ZX_EXCEPTION_CHANNEL_TYPE_THREAD, 0)
            }
            ZX_OBJ_TYPE_JOB => (
                &task.downcast::<Job>()?.handlers,
                ZX_EXCEPTION_CHANNEL_TYPE_JOB,
                ZX_EXCEPTION_CHANNEL_TYPE_JOB_DEBUGGER,
            ),
            _ => (
                &task.downcast::<Process>()?.handlers,
                ZX_EXCEPTION_CHANNEL_TYPE_PROCESS,
                ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER,
            ),
        };
        let has_children = usual != ZX_EXCEPTION_CHANNEL_TYPE_THREAD;
        require(!has_children || rights.contains(Rights::ENUMERATE), Status::ACCESS_DENIED)?;
        handlers.add(tx, if is_debugger { debugger } else { usual }, rights)
    }

    pub fn has(&self, tx: &Txn, channel_type: u32) -> Result<bool> {
        Ok(self.next(tx, channel_type, ZX_KOID_INVALID)?.is_some())
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Closes every channel of a task that has ended.
    pub fn shut(&self, tx: &Txn) -> Result<()> {
        self.is_shut.set(tx, true);
        self.list.iter().try_for_each(|handler| self.remove(tx, handler))
    }

    /// Tells the process's debugger of a thread that was killed, and so cannot wait for an answer.
    pub(in crate::object::task) fn mourn(&self, tx: &Txn, thread: &Thread) -> Result<()> {
        let debugger = self.next(tx, ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER, ZX_KOID_INVALID)?;
        match debugger.map(|debugger| debugger.send(tx, thread, ZX_EXCP_THREAD_EXITING, 0)) {
            Some(Err(status)) if status != Status::NO_MEMORY => Err(status),
            _ => Ok(()),
        }
    }

    /// The oldest handler of a type that is still listening, among those newer than `after`.
    pub(super) fn next(
        &self,
        tx: &Txn,
        channel_type: u32,
        after: zx_koid_t,
    ) -> Result<Option<&'static Handler>> {
        for handler in self.list.iter() {
            let is_wanted = handler.channel_type == channel_type && handler.koid() > after;
            if is_wanted && handler.is_listening(tx)? {
                return Ok(Some(handler));
            }
        }
        Ok(None)
    }

    fn add(&self, tx: &Txn, channel_type: u32, task_rights: Rights) -> Result<Handle> {
        require(!self.is_shut.get(), Status::BAD_STATE)?;
        for handler in self.list.iter() {
            if !handler.is_listening(tx)? {
                self.remove(tx, handler)?;
            }
        }
        let limit = match channel_type {
            ZX_EXCEPTION_CHANNEL_TYPE_JOB_DEBUGGER => ZX_EXCEPTION_CHANNEL_JOB_DEBUGGER_MAX_COUNT,
            _ => 1,
        };
        let count = self.list.iter().filter(|handler| handler.channel_type == channel_type).count();
        require(count < limit as usize, Status::ALREADY_BOUND)?;

        let [ours, theirs] = Channel::create(tx)?;
        let end = Handle::with_default_rights(tx, ours)?;
        let handler = Handler { links: Links::default(), end, channel_type, task_rights };
        self.list.push_back(tx, tx.alloc(handler)?);
        Handle::new(tx, theirs, Rights::TRANSFER | Rights::WAIT | Rights::READ | Rights::INSPECT)
    }

    fn remove(&self, tx: &Txn, handler: &Handler) -> Result<()> {
        self.list.remove(tx, handler);
        tx.free(handler);
        handler.end.close(tx)
    }
}

impl Handler {
    pub fn koid(&self) -> zx_koid_t {
        self.end.object.koid()
    }

    /// Sends an exception of `thread`, and returns its koid.
    pub fn send(&self, tx: &Txn, thread: &Thread, kind: u32, strategy: u32) -> Result<zx_koid_t> {
        let info = [thread.process().koid(), thread.koid(), kind.into()];
        let message = Message::create(tx, size_of::<zx_exception_info_t>(), 1)?;
        let bytes = info.into_iter().flat_map(u64::to_le_bytes);
        message.bytes().iter().zip(bytes).for_each(|(to, byte)| to.set(byte));

        let exception = Object::create(tx, Signals::NONE, |object| Exception {
            object,
            thread: Ref::to(thread),
            channel_type: self.channel_type,
            task_rights: self.task_rights,
            answer: Field::new(Answer { state: ZX_EXCEPTION_STATE_TRY_NEXT, strategy }),
        });
        let exception = exception.inspect_err(|_| tx.free(message))?;
        thread.retain(tx)?;
        message.set_handle(0, Handle::with_default_rights(tx, exception)?);
        self.end.object.downcast::<Channel>()?.write(tx, message).map(|()| exception.koid())
    }

    fn is_listening(&self, tx: &Txn) -> Result<bool> {
        self.end.object.lock(tx).map(|()| self.end.object.open_peer().is_some())
    }
}
