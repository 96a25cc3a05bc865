//! `syscall`, by which programs make the calls that their glibc had no function for.

use super::prelude::*;
use super::{
    children, control, copy, directory, entries, exec, mapping, metadata, open, poll, socket, stat,
    transfer, working_directory, xattr,
};
use crate::host::front;
use crate::host::next::Arguments;
use crate::namespace::cwd;
use crate::process::startup;

/// Matches system calls with the functions that take the same arguments, in as many `_`.
macro_rules! dispatch {
    ($number:ident, $arguments:ident; $($call:ident => $module:ident::$function:ident($($blank:tt)*),)*) => {{
        let mut given = $arguments.into_iter();
        match $number {
            $(libc::$call => Some($module::$function($(dispatch!(@next given $blank)),*) as c_long),)*
            _ => None,
        }
    }};
    (@next $given:ident _) => { $given.next().unwrap_or(0) as _ };
    (@next $given:ident $fixed:literal) => { $fixed };
}

/// # Safety
/// The arguments are what the call takes.
unsafe fn through_library(number: c_long, arguments: Arguments) -> Option<c_long> {
    let [a, b, c, d, _, f] = arguments;
    // SAFETY: the caller's promise.
    unsafe {
        match number {
            libc::SYS_getcwd if cwd::is_zircon() => {
                let path = working_directory::getcwd(a as _, b);
                return Some(if path.is_null() { -1 } else { libc::strlen(path) as c_long + 1 });
            }
            libc::SYS_utimensat if b == 0 => {
                return Some(metadata::futimens(a as _, c as _).into());
            }
            libc::SYS_preadv2 => {
                return Some(transfer::preadv2(a as _, b as _, c as _, d as _, f as _) as _);
            }
            libc::SYS_pwritev2 => {
                return Some(transfer::pwritev2(a as _, b as _, c as _, d as _, f as _) as _);
            }
            // Its ways of resolving are Linux's own. Callers fall back on `openat`.
            libc::SYS_openat2 if is_ours(at(a as _, b as _, 0)) => {
                return Some(refuse(Errno::NOSYS.into()));
            }
            _ => {}
        }
        dispatch! { number, arguments;
            SYS_access => stat::access(_ _),
            SYS_chdir => working_directory::chdir(_),
            SYS_chmod => metadata::chmod(_ _),
            SYS_chown => metadata::chown(_ _ _),
            SYS_close => front::close(_),
            SYS_close_range => front::close_range(_ _ _),
            SYS_copy_file_range => copy::copy_file_range(_ _ _ _ _ _),
            SYS_creat => open::creat(_ _),
            SYS_dup => open::dup(_),
            SYS_dup2 => front::dup2(_ _),
            SYS_dup3 => front::dup3(_ _ _),
            SYS_epoll_ctl => poll::epoll_ctl(_ _ _ _),
            SYS_epoll_pwait => poll::epoll_pwait(_ _ _ _ _),
            SYS_epoll_wait => poll::epoll_wait(_ _ _ _),
            SYS_execve => exec::execve(_ _ _),
            SYS_execveat => exec::execveat(_ _ _ _ _),
            SYS_faccessat => stat::faccessat(_ _ _ 0),
            SYS_faccessat2 => stat::faccessat(_ _ _ _),
            SYS_fallocate => transfer::fallocate(_ _ _ _),
            SYS_fchdir => working_directory::fchdir(_),
            SYS_fchmod => metadata::fchmod(_ _),
            SYS_fchmodat => metadata::fchmodat(_ _ _ 0),
            SYS_fchmodat2 => metadata::fchmodat(_ _ _ _),
            SYS_fchown => metadata::fchown(_ _ _),
            SYS_fchownat => metadata::fchownat(_ _ _ _ _),
            SYS_fcntl => control::fcntl(_ _ _),
            SYS_fdatasync => transfer::fdatasync(_),
            SYS_fgetxattr => xattr::fgetxattr(_ _ _ _),
            SYS_flistxattr => xattr::flistxattr(_ _ _),
            SYS_flock => control::flock(_ _),
            SYS_fork => children::fork(),
            SYS_fremovexattr => xattr::fremovexattr(_ _),
            SYS_fsetxattr => xattr::fsetxattr(_ _ _ _ _),
            SYS_fstat => stat::fstat(_ _),
            SYS_fstatfs => stat::fstatfs(_ _),
            SYS_fsync => transfer::fsync(_),
            SYS_ftruncate => transfer::ftruncate(_ _),
            SYS_futimesat => metadata::futimesat(_ _ _),
            SYS_getdents64 => directory::getdents64(_ _ _),
            SYS_getxattr => xattr::getxattr(_ _ _ _),
            SYS_ioctl => control::ioctl(_ _ _),
            SYS_lchown => metadata::lchown(_ _ _),
            SYS_lgetxattr => xattr::lgetxattr(_ _ _ _),
            SYS_link => entries::link(_ _),
            SYS_linkat => entries::linkat(_ _ _ _ _),
            SYS_listxattr => xattr::listxattr(_ _ _),
            SYS_llistxattr => xattr::llistxattr(_ _ _),
            SYS_lremovexattr => xattr::lremovexattr(_ _),
            SYS_lseek => transfer::lseek(_ _ _),
            SYS_lsetxattr => xattr::lsetxattr(_ _ _ _ _),
            SYS_lstat => stat::lstat(_ _),
            SYS_mkdir => entries::mkdir(_ _),
            SYS_mkdirat => entries::mkdirat(_ _ _),
            SYS_mknod => entries::mknod(_ _ _),
            SYS_mknodat => entries::mknodat(_ _ _ _),
            SYS_mmap => mapping::mmap(_ _ _ _ _ _),
            SYS_mremap => mapping::mremap(_ _ _ _ _),
            SYS_munmap => mapping::munmap(_ _),
            SYS_newfstatat => stat::fstatat(_ _ _ _),
            SYS_open => open::open(_ _ _),
            SYS_openat => open::openat(_ _ _ _),
            SYS_poll => poll::poll(_ _ _),
            SYS_ppoll => poll::ppoll(_ _ _ _),
            SYS_pread64 => transfer::pread(_ _ _ _),
            SYS_preadv => transfer::preadv(_ _ _ _),
            SYS_pwrite64 => transfer::pwrite(_ _ _ _),
            SYS_pwritev => transfer::pwritev(_ _ _ _),
            SYS_read => transfer::read(_ _ _),
            SYS_readlink => entries::readlink(_ _ _),
            SYS_readlinkat => entries::readlinkat(_ _ _ _),
            SYS_readv => transfer::readv(_ _ _),
            SYS_recvfrom => socket::recvfrom(_ _ _ _ _ _),
            SYS_recvmsg => socket::recvmsg(_ _ _),
            SYS_removexattr => xattr::removexattr(_ _),
            SYS_rename => entries::rename(_ _),
            SYS_renameat => entries::renameat(_ _ _ _),
            SYS_renameat2 => entries::renameat2(_ _ _ _ _),
            SYS_rmdir => entries::rmdir(_),
            SYS_select => poll::select(_ _ _ _ _),
            SYS_sendfile => copy::sendfile(_ _ _ _),
            SYS_sendmsg => socket::sendmsg(_ _ _),
            SYS_sendto => socket::sendto(_ _ _ _ _ _),
            SYS_setxattr => xattr::setxattr(_ _ _ _ _),
            SYS_shutdown => socket::shutdown(_ _),
            SYS_splice => copy::splice(_ _ _ _ _ _),
            SYS_stat => stat::stat(_ _),
            SYS_statfs => stat::statfs(_ _),
            SYS_statx => stat::statx(_ _ _ _ _),
            SYS_symlink => entries::symlink(_ _),
            SYS_symlinkat => entries::symlinkat(_ _ _),
            SYS_truncate => transfer::truncate(_ _),
            SYS_umask => metadata::umask(_),
            SYS_unlink => entries::unlink(_),
            SYS_unlinkat => entries::unlinkat(_ _ _),
            SYS_utime => metadata::utime(_ _),
            SYS_utimensat => metadata::utimensat(_ _ _ _),
            SYS_utimes => metadata::utimes(_ _),
            SYS_write => transfer::write(_ _ _),
            SYS_writev => transfer::writev(_ _ _),
        }
    }
}

interpose! {
    fn syscall(number: c_long, a: usize, b: usize, c: usize, d: usize, e: usize, f: usize) -> c_long {
        let arguments = [a, b, c, d, e, f];
        let result = startup::is_active().then(|| through_library(number, arguments)).flatten();
        result.unwrap_or_else(|| host::next::syscall(number, arguments))
    }
}
