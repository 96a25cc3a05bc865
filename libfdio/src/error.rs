//! Errors, which leave the library as Zircon's statuses or as POSIX's numbers.

use crate::prelude::*;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure in both spellings, so that the one that it arose in is never blurred by translation.
#[derive(Clone, Copy, Debug)]
pub struct Error {
    pub status: Status,
    pub errno: Errno,
}

pub fn fail<T>(error: impl Into<Error>) -> Result<T> {
    Err(error.into())
}

pub fn require(condition: bool, error: impl Into<Error>) -> Result<()> {
    if condition { Ok(()) } else { fail(error) }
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

impl From<Status> for Error {
    fn from(status: Status) -> Self {
        let errno = PAIRS.iter().find(|pair| pair.0 == status).map_or(Errno::IO, |pair| pair.1);
        Self { status, errno }
    }
}

impl From<Errno> for Error {
    fn from(errno: Errno) -> Self {
        let status = PAIRS.iter().find(|pair| pair.1 == errno).map_or(Status::IO, |pair| pair.0);
        Self { status, errno }
    }
}

impl From<fidl::Error> for Error {
    fn from(error: fidl::Error) -> Self {
        Status::from(error).into()
    }
}

impl Error {
    /// What the last call into glibc failed with.
    pub fn last() -> Self {
        Self::numbered(crate::host::errno())
    }

    /// An `errno` value from code that is not ours, and so may be out of range.
    pub fn numbered(number: c_int) -> Self {
        Errno::from_raw_os_error(if (1..4096).contains(&number) { number } else { libc::EIO })
            .into()
    }

    /// Changes the number that one status is reported with.
    pub fn reporting(self, status: Status, errno: Errno) -> Self {
        if self.status == status { Self { status, errno } } else { self }
    }
}
