//! The socket calls that make sense for a Zircon socket. It has no address and no options.

use libc::{MSG_DONTWAIT, MSG_NOSIGNAL, MSG_PEEK, MSG_WAITALL, msghdr, sockaddr, socklen_t};

use super::prelude::*;
use super::transfer::check_room;
use crate::host::{slice, slice_mut};
use crate::object::socket::Socket;
use crate::object::{Source, vector};

fn check(io: &Io, flags: c_int, known: c_int) -> Result<()> {
    require(io.object().downcast::<Socket>().is_some() || io.zxio().is_foreign(), Errno::NOTSOCK)?;
    require(flags & !(known | MSG_DONTWAIT | MSG_NOSIGNAL) == 0, Errno::OPNOTSUPP)
}

fn receive(io: &Io, buffer: &mut [u8], flags: c_int) -> Result<usize> {
    check(io, flags, MSG_PEEK | MSG_WAITALL | libc::MSG_CMSG_CLOEXEC)?;
    let source = if flags & MSG_PEEK != 0 { Source::Peek } else { Source::Next };
    let blocks = io.blocks() && flags & MSG_DONTWAIT == 0;
    let mut done = io.read_as(buffer, source, blocks)?;
    if flags & (MSG_WAITALL | MSG_PEEK) == MSG_WAITALL
        && !io.object().downcast().is_some_and(Socket::keeps_boundaries)
    {
        while let Ok(count @ 1..) = io.read_as(&mut buffer[done..], source, blocks) {
            done += count;
        }
    }
    Ok(done)
}

fn transmit(io: &Io, bytes: &[u8], flags: c_int) -> Result<usize> {
    check(io, flags, libc::MSG_MORE | libc::MSG_EOR)?;
    io.write_as(bytes, None, io.blocks() && flags & MSG_DONTWAIT == 0)
}

interpose! {
    fn recv(fd: c_int, buffer: *mut u8, size: usize, flags: c_int) -> isize {
        on_fd(fd, || next(fd, buffer, size, flags), |io| receive(io, slice_mut(buffer, size)?, flags))
    }

    fn __recv_chk(fd: c_int, buffer: *mut u8, size: usize, room: usize, flags: c_int) -> isize {
        check_room(size, room);
        recv(fd, buffer, size, flags)
    }

    fn recvfrom(
        fd: c_int, buffer: *mut u8, size: usize, flags: c_int, from: *mut sockaddr, length: *mut socklen_t,
    ) -> isize {
        on_fd(fd, || next(fd, buffer, size, flags, from, length), |io| {
            let _ = store(length, || Ok(0));
            receive(io, slice_mut(buffer, size)?, flags)
        })
    }

    fn __recvfrom_chk(
        fd: c_int, buffer: *mut u8, size: usize, room: usize, flags: c_int, from: *mut sockaddr,
        length: *mut socklen_t,
    ) -> isize {
        check_room(size, room);
        recvfrom(fd, buffer, size, flags, from, length)
    }

    fn recvmsg(fd: c_int, message: *mut msghdr, flags: c_int) -> isize {
        on_fd(fd, || next(fd, message, flags), |io| {
            let message = message.as_mut().ok_or(Errno::FAULT)?;
            (message.msg_namelen, message.msg_controllen, message.msg_flags) = (0, 0, 0);
            vector::scatter(message.msg_iov.cast(), message.msg_iovlen, |buffer| receive(io, buffer, flags))
        })
    }

    fn send(fd: c_int, bytes: *const u8, size: usize, flags: c_int) -> isize {
        on_fd(fd, || next(fd, bytes, size, flags), |io| transmit(io, slice(bytes, size)?, flags))
    }

    fn sendto(
        fd: c_int, bytes: *const u8, size: usize, flags: c_int, to: *const sockaddr, length: socklen_t,
    ) -> isize {
        on_fd(fd, || next(fd, bytes, size, flags, to, length), |io| {
            require(to.is_null(), Errno::ISCONN)?;
            transmit(io, slice(bytes, size)?, flags)
        })
    }

    fn sendmsg(fd: c_int, message: *const msghdr, flags: c_int) -> isize {
        on_fd(fd, || next(fd, message, flags), |io| {
            let message = message.as_ref().ok_or(Errno::FAULT)?;
            require(message.msg_controllen == 0, Errno::OPNOTSUPP)?;
            vector::gather(message.msg_iov.cast(), message.msg_iovlen, |bytes| transmit(io, bytes, flags))
        })
    }

    fn shutdown(fd: c_int, how: c_int) -> c_int {
        on_fd(fd, || next(fd, how), |io| io.object().shut_down(match how {
            libc::SHUT_RD => ZXIO_SHUTDOWN_OPTIONS_READ,
            libc::SHUT_WR => ZXIO_SHUTDOWN_OPTIONS_WRITE,
            libc::SHUT_RDWR => ZXIO_SHUTDOWN_OPTIONS_MASK,
            _ => return fail(Errno::INVAL),
        }))
    }

    /// Shells ask these of their input, and the placeholder must not be the one to answer.
    fn getsockname | getpeername (fd: c_int, address: *mut sockaddr, length: *mut socklen_t) -> c_int {
        on_fd(fd, || next(fd, address, length), |_| fail::<()>(Errno::NOTSOCK))
    }

    fn getsockopt(fd: c_int, level: c_int, name: c_int, value: *mut c_void, length: *mut socklen_t) -> c_int {
        on_fd(fd, || next(fd, level, name, value, length), |_| fail::<()>(Errno::NOTSOCK))
    }

    fn setsockopt(fd: c_int, level: c_int, name: c_int, value: *const c_void, length: socklen_t) -> c_int {
        on_fd(fd, || next(fd, level, name, value, length), |_| fail::<()>(Errno::NOTSOCK))
    }
}
