//! The host's error numbers as statuses.

use rustix::io::Errno;

use crate::prelude::*;

pub trait IntoStatus<T> {
    fn into_status(self) -> Result<T>;
}

impl<T> IntoStatus<T> for Result<T, Errno> {
    fn into_status(self) -> Result<T> {
        self.map_err(|errno| match errno {
            Errno::NOENT | Errno::NODATA | Errno::STALE => Status::NOT_FOUND,
            Errno::EXIST => Status::ALREADY_EXISTS,
            Errno::ACCESS | Errno::PERM | Errno::ROFS => Status::ACCESS_DENIED,
            Errno::NOTDIR => Status::NOT_DIR,
            Errno::ISDIR => Status::NOT_FILE,
            Errno::NOTEMPTY => Status::NOT_EMPTY,
            Errno::NAMETOOLONG => Status::BAD_PATH,
            Errno::INVAL => Status::INVALID_ARGS,
            Errno::RANGE | Errno::TOOBIG | Errno::OVERFLOW => Status::OUT_OF_RANGE,
            Errno::BADF => Status::BAD_HANDLE,
            Errno::AGAIN => Status::SHOULD_WAIT,
            Errno::BUSY | Errno::TXTBSY => Status::UNAVAILABLE,
            Errno::FBIG => Status::FILE_BIG,
            Errno::NOSPC | Errno::DQUOT | Errno::MLINK => Status::NO_SPACE,
            Errno::NOMEM => Status::NO_MEMORY,
            Errno::MFILE | Errno::NFILE | Errno::NOLCK => Status::NO_RESOURCES,
            Errno::XDEV | Errno::NOTSUP | Errno::NOSYS | Errno::SPIPE => Status::NOT_SUPPORTED,
            _ => Status::IO,
        })
    }
}
