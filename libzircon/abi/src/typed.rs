//! Statuses, rights and signals as types of their own, laid out as the C integers are.

use core::ffi::CStr;
use core::fmt;

use crate::*;

/// The outcome of a call.
#[repr(transparent)]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Status(zx_status_t);

macro_rules! statuses {
    ($($name:ident = $raw:ident,)*) => {
        impl Status {
            $(pub const $name: Self = Self($raw);)*

            /// The name that the C headers give this status.
            pub const fn name(self) -> Option<&'static CStr> {
                let name: &str = match self.0 {
                    $($raw => concat!(stringify!($raw), "\0"),)*
                    _ => return None,
                };
                match CStr::from_bytes_with_nul(name.as_bytes()) {
                    Ok(name) => Some(name),
                    Err(_) => None,
                }
            }
        }
    };
}

statuses! {
    OK = ZX_OK,
    INTERNAL = ZX_ERR_INTERNAL,
    NOT_SUPPORTED = ZX_ERR_NOT_SUPPORTED,
    NO_RESOURCES = ZX_ERR_NO_RESOURCES,
    NO_MEMORY = ZX_ERR_NO_MEMORY,
    INTERNAL_INTR_RETRY = ZX_ERR_INTERNAL_INTR_RETRY,
    INVALID_ARGS = ZX_ERR_INVALID_ARGS,
    BAD_HANDLE = ZX_ERR_BAD_HANDLE,
    WRONG_TYPE = ZX_ERR_WRONG_TYPE,
    BAD_SYSCALL = ZX_ERR_BAD_SYSCALL,
    OUT_OF_RANGE = ZX_ERR_OUT_OF_RANGE,
    BUFFER_TOO_SMALL = ZX_ERR_BUFFER_TOO_SMALL,
    BAD_STATE = ZX_ERR_BAD_STATE,
    TIMED_OUT = ZX_ERR_TIMED_OUT,
    SHOULD_WAIT = ZX_ERR_SHOULD_WAIT,
    CANCELED = ZX_ERR_CANCELED,
    PEER_CLOSED = ZX_ERR_PEER_CLOSED,
    NOT_FOUND = ZX_ERR_NOT_FOUND,
    ALREADY_EXISTS = ZX_ERR_ALREADY_EXISTS,
    ALREADY_BOUND = ZX_ERR_ALREADY_BOUND,
    UNAVAILABLE = ZX_ERR_UNAVAILABLE,
    ACCESS_DENIED = ZX_ERR_ACCESS_DENIED,
    IO = ZX_ERR_IO,
    IO_REFUSED = ZX_ERR_IO_REFUSED,
    IO_DATA_INTEGRITY = ZX_ERR_IO_DATA_INTEGRITY,
    IO_DATA_LOSS = ZX_ERR_IO_DATA_LOSS,
    IO_NOT_PRESENT = ZX_ERR_IO_NOT_PRESENT,
    IO_OVERRUN = ZX_ERR_IO_OVERRUN,
    IO_MISSED_DEADLINE = ZX_ERR_IO_MISSED_DEADLINE,
    IO_INVALID = ZX_ERR_IO_INVALID,
    BAD_PATH = ZX_ERR_BAD_PATH,
    NOT_DIR = ZX_ERR_NOT_DIR,
    NOT_FILE = ZX_ERR_NOT_FILE,
    FILE_BIG = ZX_ERR_FILE_BIG,
    NO_SPACE = ZX_ERR_NO_SPACE,
    NOT_EMPTY = ZX_ERR_NOT_EMPTY,
    STOP = ZX_ERR_STOP,
    NEXT = ZX_ERR_NEXT,
    ASYNC = ZX_ERR_ASYNC,
    PROTOCOL_NOT_SUPPORTED = ZX_ERR_PROTOCOL_NOT_SUPPORTED,
    ADDRESS_UNREACHABLE = ZX_ERR_ADDRESS_UNREACHABLE,
    ADDRESS_IN_USE = ZX_ERR_ADDRESS_IN_USE,
    NOT_CONNECTED = ZX_ERR_NOT_CONNECTED,
    CONNECTION_REFUSED = ZX_ERR_CONNECTION_REFUSED,
    CONNECTION_RESET = ZX_ERR_CONNECTION_RESET,
    CONNECTION_ABORTED = ZX_ERR_CONNECTION_ABORTED,
    INTERNAL_INTR_KILLED = ZX_ERR_INTERNAL_INTR_KILLED,
}

impl Status {
    pub const fn from_raw(raw: zx_status_t) -> Self {
        Self(raw)
    }

    pub const fn into_raw(self) -> zx_status_t {
        self.0
    }

    /// `Ok` for `ZX_OK`, and the status as an error otherwise.
    pub const fn ok(raw: zx_status_t) -> Result<(), Self> {
        if raw == ZX_OK { Ok(()) } else { Err(Self(raw)) }
    }
}

impl From<Result<(), Status>> for Status {
    fn from(result: Result<(), Status>) -> Self {
        result.err().unwrap_or(Self::OK)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name().and_then(|name| name.to_str().ok()) {
            Some(name) => f.write_str(name),
            None => write!(f, "unknown status {}", self.0),
        }
    }
}

impl fmt::Debug for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Status {}

bitflags::bitflags! {
    /// What a handle lets its holder do.
    #[repr(transparent)]
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Rights: zx_rights_t {
        const NONE = ZX_RIGHT_NONE;
        const DUPLICATE = ZX_RIGHT_DUPLICATE;
        const TRANSFER = ZX_RIGHT_TRANSFER;
        const READ = ZX_RIGHT_READ;
        const WRITE = ZX_RIGHT_WRITE;
        const EXECUTE = ZX_RIGHT_EXECUTE;
        const MAP = ZX_RIGHT_MAP;
        const GET_PROPERTY = ZX_RIGHT_GET_PROPERTY;
        const SET_PROPERTY = ZX_RIGHT_SET_PROPERTY;
        const ENUMERATE = ZX_RIGHT_ENUMERATE;
        const DESTROY = ZX_RIGHT_DESTROY;
        const SET_POLICY = ZX_RIGHT_SET_POLICY;
        const GET_POLICY = ZX_RIGHT_GET_POLICY;
        const SIGNAL = ZX_RIGHT_SIGNAL;
        const SIGNAL_PEER = ZX_RIGHT_SIGNAL_PEER;
        const WAIT = ZX_RIGHT_WAIT;
        const INSPECT = ZX_RIGHT_INSPECT;
        const MANAGE_JOB = ZX_RIGHT_MANAGE_JOB;
        const MANAGE_PROCESS = ZX_RIGHT_MANAGE_PROCESS;
        const MANAGE_THREAD = ZX_RIGHT_MANAGE_THREAD;
        const APPLY_PROFILE = ZX_RIGHT_APPLY_PROFILE;
        const MANAGE_SOCKET = ZX_RIGHT_MANAGE_SOCKET;
        const OP_CHILDREN = ZX_RIGHT_OP_CHILDREN;
        const RESIZE = ZX_RIGHT_RESIZE;
        const ATTACH_VMO = ZX_RIGHT_ATTACH_VMO;
        const MANAGE_VMO = ZX_RIGHT_MANAGE_VMO;
        const SAME_RIGHTS = ZX_RIGHT_SAME_RIGHTS;
        const BASIC = ZX_RIGHTS_BASIC;
        const IO = ZX_RIGHTS_IO;
        const PROPERTY = ZX_RIGHTS_PROPERTY;
        const POLICY = ZX_RIGHTS_POLICY;
    }

    /// The states of an object that can be waited for. Most bits mean one thing per object type.
    #[repr(transparent)]
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Signals: zx_signals_t {
        const OBJECT_READABLE = ZX_CHANNEL_READABLE;
        const OBJECT_WRITABLE = ZX_CHANNEL_WRITABLE;
        const OBJECT_PEER_CLOSED = ZX_CHANNEL_PEER_CLOSED;
        const NONE = ZX_SIGNAL_NONE;
        const USER_ALL = ZX_USER_SIGNAL_ALL;
        const USER_0 = ZX_USER_SIGNAL_0;
        const USER_1 = ZX_USER_SIGNAL_1;
        const USER_2 = ZX_USER_SIGNAL_2;
        const USER_3 = ZX_USER_SIGNAL_3;
        const USER_4 = ZX_USER_SIGNAL_4;
        const USER_5 = ZX_USER_SIGNAL_5;
        const USER_6 = ZX_USER_SIGNAL_6;
        const USER_7 = ZX_USER_SIGNAL_7;
        const HANDLE_CLOSED = ZX_SIGNAL_HANDLE_CLOSED;
        const EVENT_SIGNALED = ZX_EVENT_SIGNALED;
        const EVENTPAIR_SIGNALED = ZX_EVENTPAIR_SIGNALED;
        const EVENTPAIR_PEER_CLOSED = ZX_EVENTPAIR_PEER_CLOSED;
        const CHANNEL_READABLE = ZX_CHANNEL_READABLE;
        const CHANNEL_WRITABLE = ZX_CHANNEL_WRITABLE;
        const CHANNEL_PEER_CLOSED = ZX_CHANNEL_PEER_CLOSED;
        const CLOCK_STARTED = ZX_CLOCK_STARTED;
        const CLOCK_UPDATED = ZX_CLOCK_UPDATED;
        const SOCKET_READABLE = ZX_SOCKET_READABLE;
        const SOCKET_WRITABLE = ZX_SOCKET_WRITABLE;
        const SOCKET_PEER_CLOSED = ZX_SOCKET_PEER_CLOSED;
        const SOCKET_PEER_WRITE_DISABLED = ZX_SOCKET_PEER_WRITE_DISABLED;
        const SOCKET_WRITE_DISABLED = ZX_SOCKET_WRITE_DISABLED;
        const SOCKET_READ_THRESHOLD = ZX_SOCKET_READ_THRESHOLD;
        const SOCKET_WRITE_THRESHOLD = ZX_SOCKET_WRITE_THRESHOLD;
        const FIFO_READABLE = ZX_FIFO_READABLE;
        const FIFO_WRITABLE = ZX_FIFO_WRITABLE;
        const FIFO_PEER_CLOSED = ZX_FIFO_PEER_CLOSED;
        const TASK_TERMINATED = ZX_TASK_TERMINATED;
        const JOB_TERMINATED = ZX_JOB_TERMINATED;
        const JOB_NO_JOBS = ZX_JOB_NO_JOBS;
        const JOB_NO_PROCESSES = ZX_JOB_NO_PROCESSES;
        const PROCESS_TERMINATED = ZX_PROCESS_TERMINATED;
        const THREAD_TERMINATED = ZX_THREAD_TERMINATED;
        const THREAD_RUNNING = ZX_THREAD_RUNNING;
        const THREAD_SUSPENDED = ZX_THREAD_SUSPENDED;
        const LOG_READABLE = ZX_LOG_READABLE;
        const LOG_WRITABLE = ZX_LOG_WRITABLE;
        const TIMER_SIGNALED = ZX_TIMER_SIGNALED;
        const VMO_ZERO_CHILDREN = ZX_VMO_ZERO_CHILDREN;
        const IOB_PEER_CLOSED = ZX_IOB_PEER_CLOSED;
        const COUNTER_SIGNALED = ZX_COUNTER_SIGNALED;
        const COUNTER_POSITIVE = ZX_COUNTER_POSITIVE;
        const COUNTER_NON_POSITIVE = ZX_COUNTER_NON_POSITIVE;
        const VIRTUAL_INTERRUPT_UNTRIGGERED = ZX_VIRTUAL_INTERRUPT_UNTRIGGERED;
        const _ = !0;
    }
}
