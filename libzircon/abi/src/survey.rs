//! What `libzircon` tells the `zirconia` command about a system that it looks at from outside.
//!
//! Both come from one installation, so none of this is kept stable. No header declares it.

use crate::*;

/// Padded with NULs.
pub type Name = [u8; ZX_MAX_NAME_LEN];

/// One finding. Facts name one another by koid, and a task comes after its parent.
#[repr(C, u32)]
#[derive(Clone, Copy)]
pub enum Fact {
    /// Every task has one of these too.
    Object(Object),
    Job(Job),
    Process(Process),
    Thread(Thread),
    Handle(Handle),
    Wait(Wait),
    Watch(Watch),
    /// A handle to `object` is in a message that the channel `carrier` has yet to read.
    Enclosed {
        object: zx_koid_t,
        carrier: zx_koid_t,
    },
    /// `thread` is stopped until `exception` is closed.
    Excepted {
        thread: zx_koid_t,
        exception: zx_koid_t,
    },
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Object {
    pub koid: zx_koid_t,
    pub object_type: zx_obj_type_t,
    pub name: Name,
    pub signals: zx_signals_t,
    pub handle_count: u32,
    /// The other end of a pair, open or not.
    pub peer: zx_koid_t,
    /// The messages, bytes, elements or packets that wait to be read.
    pub queued: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Job {
    pub koid: zx_koid_t,
    pub parent: zx_koid_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Process {
    pub koid: zx_koid_t,
    pub job: zx_koid_t,
    /// Zero unless Linux is running it.
    pub pid: i32,
    pub is_ending: bool,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Thread {
    pub koid: zx_koid_t,
    pub process: zx_koid_t,
    /// Zero until it has come into the library.
    pub tid: i32,
    /// As it last reported.
    pub state: zx_thread_state_t,
    /// That of its wait, if it is blocked.
    pub deadline: zx_instant_mono_t,
    pub is_in_transaction: bool,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Handle {
    pub process: zx_koid_t,
    pub value: zx_handle_t,
    pub rights: zx_rights_t,
    pub object: zx_koid_t,
}

/// One of the things that a thread is blocked on.
#[repr(C)]
#[derive(Clone, Copy, PartialEq)]
pub struct Wait {
    pub thread: zx_koid_t,
    pub on: Awaited,
}

#[repr(C, u32)]
#[derive(Clone, Copy, PartialEq)]
pub enum Awaited {
    Reply { channel: zx_koid_t, txid: zx_txid_t, is_request_read: bool },
    Signals { object: zx_koid_t, handle: zx_handle_t, signals: zx_signals_t },
    Packet { port: zx_koid_t },
    Interrupt { interrupt: zx_koid_t },
    Futex { address: u64, owner: zx_koid_t },
}

/// A `zx_object_wait_async` that has not fired.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Watch {
    pub port: zx_koid_t,
    pub object: zx_koid_t,
    pub handle: zx_handle_t,
    pub signals: zx_signals_t,
    pub key: u64,
}

pub type Listener = extern "C" fn(context: *mut c_void, fact: &Fact);

unsafe extern "C" {
    /// Tells `listener` about the system whose memory is the file `fd`, which is only read.
    ///
    /// `ZX_ERR_WRONG_TYPE` is for any other file, and `ZX_ERR_NOT_SUPPORTED` for the system of
    /// another build. `ZX_ERR_SHOULD_WAIT` means that facts are missing, because a list changed
    /// while it was being followed.
    pub fn zirconia_survey(fd: c_int, listener: Listener, context: *mut c_void) -> zx_status_t;
}
