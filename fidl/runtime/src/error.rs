//! What can go wrong in sending or receiving a message.

use std::fmt;

use zx::Status;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The channel is closed. The status is the epitaph if one was read, or else `PEER_CLOSED`.
    Closed(Status),
    /// A call on the channel failed otherwise.
    Transport(Status),
    /// The server does not know the flexible method that was called.
    UnsupportedMethod,
    UnknownOrdinal(u64),
    UnsupportedHeader,
    WrongTransactionId,
    TooFewBytes,
    ExtraBytes,
    TooFewHandles,
    ExtraHandles,
    TooLarge,
    TooDeep,
    TooLong,
    NonZeroPadding,
    InvalidBool,
    InvalidUtf8,
    InvalidPresence,
    InvalidEnvelope,
    Absent,
    UnknownBits,
    UnknownEnumValue,
    UnknownVariant,
    WrongHandleType,
    MissingHandleRights,
}

impl Error {
    pub(crate) fn of_channel(status: Status) -> Self {
        if status == Status::PEER_CLOSED { Self::Closed(status) } else { Self::Transport(status) }
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Status {
        match error {
            Error::Closed(Status::OK) => Status::PEER_CLOSED,
            Error::Closed(status) | Error::Transport(status) => status,
            Error::UnsupportedMethod | Error::UnknownOrdinal(_) => Status::NOT_SUPPORTED,
            Error::UnsupportedHeader => Status::PROTOCOL_NOT_SUPPORTED,
            _ => Status::INVALID_ARGS,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Closed(status) => return write!(f, "the channel is closed: {status}"),
            Self::Transport(status) => return write!(f, "the channel failed: {status}"),
            Self::UnknownOrdinal(ordinal) => return write!(f, "unexpected ordinal {ordinal:#x}"),
            Self::UnsupportedMethod => "the server does not know the method",
            Self::UnsupportedHeader => "the message is not in wire format 2",
            Self::WrongTransactionId => "the transaction id does not suit the method",
            Self::TooFewBytes => "the message is cut short",
            Self::ExtraBytes => "bytes follow the message",
            Self::TooFewHandles => "the message lacks a handle",
            Self::ExtraHandles => "the message has a handle too many",
            Self::TooLarge => "an envelope cannot hold so much",
            Self::TooDeep => "objects nest more than 32 deep",
            Self::TooLong => "a string or vector exceeds its bound",
            Self::NonZeroPadding => "padding is not zero",
            Self::InvalidBool => "a bool is neither 0 nor 1",
            Self::InvalidUtf8 => "a string is not UTF-8",
            Self::InvalidPresence => "a presence marker is invalid",
            Self::InvalidEnvelope => "an envelope does not describe its contents",
            Self::Absent => "a required value is absent",
            Self::UnknownBits => "strict bits have an unknown one set",
            Self::UnknownEnumValue => "a strict enum has an unknown value",
            Self::UnknownVariant => "a union holds an unknown variant",
            Self::WrongHandleType => "a handle is of the wrong type",
            Self::MissingHandleRights => "a handle lacks rights",
        })
    }
}

impl std::error::Error for Error {}

pub(crate) fn require(holds: bool, error: Error) -> Result<()> {
    if holds { Ok(()) } else { Err(error) }
}
