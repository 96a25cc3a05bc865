//! The two kinds of error, Zircon's statuses and POSIX's numbers, and the way between them.

use crate::prelude::*;

pub type Result<T, E = Status> = std::result::Result<T, E>;

pub fn require<E>(condition: bool, error: E) -> Result<(), E> {
    if condition { Ok(()) } else { Err(error) }
}

/// Where a status or a number is listed twice, the first row is its translation.
const PAIRS: &[(Status, Errno)] = &[
    (Status::NOT_FOUND, Errno::NOENT),
    (Status::NO_MEMORY, Errno::NOMEM),
    (Status::INVALID_ARGS, Errno::INVAL),
    (Status::TIMED_OUT, Errno::TIMEDOUT),
    (Status::UNAVAILABLE, Errno::BUSY),
    (Status::ALREADY_EXISTS, Errno::EXIST),
    (Status::PEER_CLOSED, Errno::PIPE),
    (Status::BAD_PATH, Errno::NAMETOOLONG),
    (Status::IO, Errno::IO),
    (Status::NOT_FILE, Errno::ISDIR),
    (Status::NOT_DIR, Errno::NOTDIR),
    (Status::NOT_SUPPORTED, Errno::NOTSUP),
    (Status::BAD_HANDLE, Errno::BADF),
    (Status::ACCESS_DENIED, Errno::ACCESS),
    (Status::SHOULD_WAIT, Errno::AGAIN),
    (Status::FILE_BIG, Errno::FBIG),
    (Status::NO_SPACE, Errno::NOSPC),
    (Status::NOT_EMPTY, Errno::NOTEMPTY),
    (Status::CONNECTION_REFUSED, Errno::CONNREFUSED),
    (Status::CONNECTION_RESET, Errno::CONNRESET),
    (Status::CONNECTION_ABORTED, Errno::CONNABORTED),
    (Status::NOT_CONNECTED, Errno::NOTCONN),
    (Status::ADDRESS_IN_USE, Errno::ADDRINUSE),
    (Status::ADDRESS_UNREACHABLE, Errno::NETUNREACH),
    (Status::PROTOCOL_NOT_SUPPORTED, Errno::PROTONOSUPPORT),
    // Statuses that have no number of their own.
    (Status::ALREADY_BOUND, Errno::BUSY),
    (Status::BAD_STATE, Errno::PIPE),
    (Status::BUFFER_TOO_SMALL, Errno::INVAL),
    (Status::CANCELED, Errno::BADF),
    (Status::IO_INVALID, Errno::IO),
    (Status::IO_REFUSED, Errno::CONNREFUSED),
    (Status::NO_RESOURCES, Errno::NOMEM),
    (Status::OUT_OF_RANGE, Errno::INVAL),
    (Status::WRONG_TYPE, Errno::NOTSUP),
    // Numbers that have no status of their own.
    (Status::ACCESS_DENIED, Errno::PERM),
    (Status::ACCESS_DENIED, Errno::ROFS),
    (Status::INVALID_ARGS, Errno::FAULT),
    (Status::INVALID_ARGS, Errno::ILSEQ),
    (Status::IO_INVALID, Errno::LOOP),
    (Status::NO_RESOURCES, Errno::MFILE),
    (Status::NO_RESOURCES, Errno::NFILE),
    (Status::NOT_SUPPORTED, Errno::NOEXEC),
    (Status::NOT_SUPPORTED, Errno::NOSYS),
    (Status::NOT_SUPPORTED, Errno::SPIPE),
    (Status::NOT_SUPPORTED, Errno::XDEV),
    (Status::OUT_OF_RANGE, Errno::TOOBIG),
];

/// Gives the error as the other kind.
pub trait Convert {
    type Other;
    fn convert(self) -> Self::Other;
}

impl Convert for Status {
    type Other = Errno;

    fn convert(self) -> Errno {
        PAIRS.iter().find(|pair| pair.0 == self).map_or(Errno::IO, |pair| pair.1)
    }
}

impl Convert for Errno {
    type Other = Status;

    fn convert(self) -> Status {
        PAIRS.iter().find(|pair| pair.1 == self).map_or(Status::IO, |pair| pair.0)
    }
}

impl<T, E: Convert> Convert for Result<T, E> {
    type Other = Result<T, E::Other>;

    fn convert(self) -> Self::Other {
        self.map_err(E::convert)
    }
}
