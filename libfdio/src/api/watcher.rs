//! `<lib/fdio/watcher.h>`.

use fio::{WatchEvent, WatchMask};

use crate::descriptor::table;
use crate::host;
use crate::prelude::*;

export! {
    fn fdio_watch_directory(
        dirfd: c_int, callback: watchdir_func_t, deadline: zx_time_t, cookie: *mut c_void,
    ) -> Result<()> {
        let (io, callback) = (table::borrow_any(dirfd)?, callback.ok_or(Status::INVALID_ARGS)?);
        let report = |event: c_int, name: &CStr| zx::ok(callback(dirfd, event, name.as_ptr(), cookie));
        watch(&io, Time::from_nanos(deadline), report)
    }
}

fn watch(
    io: &Io,
    deadline: Time,
    report: impl Fn(c_int, &CStr) -> Result<(), Status>,
) -> Result<()> {
    require(
        io.attributes().is_ok_and(|all| crate::object::attributes::is_directory(&all)),
        Status::NOT_SUPPORTED,
    )?;
    let directory = io.object().handle()?.cast::<Channel>();
    let (watcher, request) = Channel::try_create()?;
    let mask = WatchMask::all() - WatchMask::DELETED;
    zx::ok(fio::DirectoryProxy::new(&*directory).watch(mask, 0, request.into())?.into_raw())?;

    let mut message = zx::MessageBuf::new();
    loop {
        match watcher.read(&mut message) {
            Err(Status::SHOULD_WAIT) => {
                watcher.wait_handle(
                    Signals::CHANNEL_READABLE | Signals::CHANNEL_PEER_CLOSED,
                    deadline,
                )?;
            }
            other => other?,
        }
        // Each event is its kind, the length of a name, and the name.
        let mut rest = message.bytes();
        while let [kind, length, after @ ..] = rest {
            let name;
            (name, rest) = after.split_at_checked((*length).into()).ok_or(Status::IO)?;
            let event = match WatchEvent::from_primitive(*kind) {
                Some(WatchEvent::Added | WatchEvent::Existing) => WATCH_EVENT_ADD_FILE,
                Some(WatchEvent::Removed) => WATCH_EVENT_REMOVE_FILE,
                Some(WatchEvent::Idle) => WATCH_EVENT_WAITING,
                _ => continue,
            };
            report(event, &host::c_string(name)?)?;
        }
    }
}
