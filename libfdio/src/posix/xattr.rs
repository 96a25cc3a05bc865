//! Extended attributes.

use fio::{ExtendedAttributeValue as Value, SetExtendedAttributeMode as Mode};

use super::metadata::opened;
use super::prelude::*;
use crate::host::{slice, slice_mut, text};

fn node(io: &Io) -> Result<fio::NodeProxy<&Channel>> {
    io.remote().ok_or(Errno::NOTSUP)?.node()
}

fn absent(status: Status) -> Error {
    Error::from(status).reporting(Status::NOT_FOUND, Errno::NODATA)
}

/// # Safety
/// `name` is null or a C string.
unsafe fn checked<'a>(name: Text) -> Result<&'a [u8]> {
    // SAFETY: the caller's promise.
    let name = unsafe { text(name) }?.to_bytes();
    require((1..=fio::MAX_ATTRIBUTE_NAME).contains(&(name.len() as u64)), Errno::RANGE)
        .map(|()| name)
}

/// With no room, only the size is asked for.
fn deliver(value: &[u8], room: &mut [u8]) -> Result<usize> {
    if !room.is_empty() {
        room.get_mut(..value.len()).ok_or(Errno::RANGE)?.copy_from_slice(value);
    }
    Ok(value.len())
}

/// Linux guards only the user's own attributes by the file's mode. `fuchsia.io` guards them all, so
/// the others of a file that may not be read are reported as absent.
fn get(target: &mut Target, name: &[u8], room: &mut [u8]) -> Result<usize> {
    let ask = |io: &Io| node(io)?.get_extended_attribute(name)?.map_err(absent);
    match target.with_rights(fio::Flags::PERM_READ_BYTES, ask) {
        Ok(Value::Bytes(value)) => deliver(&value, room),
        Ok(Value::Buffer(vmo)) => deliver(&vmo.read_to_vec(0, vmo.get_stream_size()?)?, room),
        Ok(_) => fail(Errno::NOTSUP),
        Err(error) if error.errno == Errno::ACCESS && !name.starts_with(b"user.") => {
            fail(Errno::NODATA)
        }
        Err(error) => Err(error),
    }
}

fn list(target: &mut Target, room: &mut [u8]) -> Result<usize> {
    match target.with_rights(fio::Flags::PERM_READ_BYTES, names) {
        Err(error) if error.errno == Errno::ACCESS => Ok(0),
        names => deliver(&names?, room),
    }
}

/// Each name, with a NUL after it.
fn names(io: &Io) -> Result<Vec<u8>> {
    let (client, request) = Channel::try_create()?;
    node(io)?.list_extended_attributes(request.into())?;
    let (iterator, mut all) = (fio::ExtendedAttributeIteratorProxy::new(client), Vec::new());
    // A server that refuses says why in an epitaph, which a call does not read.
    let refusal = |_| match (fidl::Client { channel: iterator.as_channel(), deadline: Time::ZERO })
        .next_event()
    {
        Err(fidl::Error::Closed(status)) if status != Status::PEER_CLOSED => status,
        _ => Status::NOT_SUPPORTED,
    };
    loop {
        let (names, is_last) = iterator.get_next().map_err(refusal)??;
        all.extend(names.into_iter().flat_map(|name| name.into_iter().chain([0])));
        if is_last {
            return Ok(all);
        }
    }
}

fn set(target: &mut Target, name: &[u8], bytes: &[u8], flags: c_int) -> Result<()> {
    let mode = match flags {
        0 => Mode::Set,
        libc::XATTR_CREATE => Mode::Create,
        libc::XATTR_REPLACE => Mode::Replace,
        _ => return fail(Errno::INVAL),
    };
    target.with_rights(fio::Flags::PERM_WRITE_BYTES, |io| {
        let value = if bytes.len() as u64 <= fio::MAX_INLINE_ATTRIBUTE_VALUE {
            Value::Bytes(bytes.to_vec())
        } else {
            let vmo = zx::Vmo::create(bytes.len() as u64)?;
            vmo.write(bytes, 0).map(|()| Value::Buffer(vmo))?
        };
        node(io)?.set_extended_attribute(name, value, mode)?.map_err(absent)
    })
}

fn remove(target: &mut Target, name: &[u8]) -> Result<()> {
    target.with_rights(fio::Flags::PERM_WRITE_BYTES, |io| {
        node(io)?.remove_extended_attribute(name)?.map_err(absent)
    })
}

/// Each call comes for a path, for a symlink itself, and for a descriptor.
macro_rules! three_ways {
    ($(
        fn $path:ident | $link:ident | $fd:ident ($($argument:ident: $type:ty),*) -> $output:ty
            = |$target:ident| $body:expr;
    )*) => {interpose! {$(
        fn $path(path: Text, $($argument: $type),*) -> $output {
            on_path(path, |path| next(path, $($argument),*), |$target| $body)
        }

        fn $link(path: Text, $($argument: $type),*) -> $output {
            let path = at(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW);
            on_path(path, |path| next(path, $($argument),*), |$target| $body)
        }

        fn $fd(fd: c_int, $($argument: $type),*) -> $output {
            on_fd(fd, || next(fd, $($argument),*), |io| {
                let $target = &mut opened(io)?;
                $body
            })
        }
    )*}};
}

three_ways! {
    fn getxattr | lgetxattr | fgetxattr (name: Text, room: *mut u8, size: usize) -> isize
        = |target| get(target, checked(name)?, slice_mut(room, size)?);
    fn listxattr | llistxattr | flistxattr (room: *mut u8, size: usize) -> isize
        = |target| list(target, slice_mut(room, size)?);
    fn setxattr | lsetxattr | fsetxattr (name: Text, value: *const u8, size: usize, flags: c_int) -> c_int
        = |target| set(target, checked(name)?, slice(value, size)?, flags);
    fn removexattr | lremovexattr | fremovexattr (name: Text) -> c_int
        = |target| remove(target, checked(name)?);
}
