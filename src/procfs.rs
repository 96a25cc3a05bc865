//! What `/proc` says about processes and threads. Nothing here stops one.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::Path;

/// A `status` file.
pub struct Status(Vec<u8>);

/// The Linux call that a thread is asleep in.
#[derive(Clone, Copy, PartialEq)]
pub enum Call {
    /// It waits for a thread to end.
    Join {
        tid: i32,
    },
    Mutex {
        address: u64,
        owner: i32,
    },
    Sleep,
    /// It waits for nothing but a signal.
    Pause,
    /// The call's name, if it is a common one.
    Other(Option<&'static str>),
}

impl Status {
    pub fn of_process(pid: i32) -> Option<Self> {
        fs::read(format!("/proc/{pid}/status")).ok().map(Self)
    }

    pub fn of_thread(pid: i32, tid: i32) -> Option<Self> {
        fs::read(format!("/proc/{pid}/task/{tid}/status")).ok().map(Self)
    }

    pub fn name(&self) -> &[u8] {
        self.field("Name")
    }

    /// The letter that `ps` shows.
    pub fn state(&self) -> u8 {
        self.field("State").first().copied().unwrap_or(b'X')
    }

    pub fn parent(&self) -> Option<i32> {
        self.numbers("PPid").first().map(|&pid| pid as i32)
    }

    pub fn has_ended(&self) -> bool {
        matches!(self.state(), b'Z' | b'X')
    }

    /// It stays the same for as long as the thread stays asleep.
    pub fn switches(&self) -> i64 {
        let counts = ["voluntary_ctxt_switches", "nonvoluntary_ctxt_switches"];
        counts.into_iter().flat_map(|name| self.numbers(name)).sum()
    }

    pub fn numbers(&self, name: &str) -> Vec<i64> {
        let text = String::from_utf8_lossy(self.field(name));
        text.split_whitespace().filter_map(|word| word.parse().ok()).collect()
    }

    fn field(&self, name: &str) -> &[u8] {
        let mut lines = self.0.split(|&byte| byte == b'\n');
        let value = lines.find_map(|line| line.strip_prefix(name.as_bytes())?.strip_prefix(b":\t"));
        value.unwrap_or_default()
    }
}

pub fn threads_of(pid: i32) -> Vec<i32> {
    let entries = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect()
}

pub fn children_of(pid: i32) -> Vec<i32> {
    let list = |tid| fs::read_to_string(format!("/proc/{pid}/task/{tid}/children"));
    let lists: String = threads_of(pid).into_iter().flat_map(list).collect();
    lists.split_whitespace().filter_map(|child| child.parse().ok()).collect()
}

/// The path of the `libzircon` that a process has loaded.
pub fn libzircon_of(pid: i32) -> Option<Vec<u8>> {
    let read = |tid| fs::read(format!("/proc/{pid}/task/{tid}/maps"));
    let maps = threads_of(pid).into_iter().flat_map(read).find(|maps| !maps.is_empty())?;
    let paths = maps.split(|&byte| byte == b'\n');
    let mut paths = paths.filter_map(|line| line.splitn(6, |&byte| byte == b' ').nth(5));
    let is_ours = |path: &&[u8]| {
        path.rsplit(|&byte| byte == b'/').next().is_some_and(|it| it.starts_with(b"libzircon.so"))
    };
    paths.find(is_ours).map(|path| path.trim_ascii_start().to_vec())
}

impl Call {
    /// Linux only says which call it is to those who would be allowed to attach a debugger.
    pub fn of(pid: i32, tid: i32) -> Self {
        let text = fs::read_to_string(format!("/proc/{pid}/task/{tid}/syscall"));
        let text = text.unwrap_or_default();
        let mut words = text.split_whitespace();
        let number = words.next().and_then(|word| word.parse().ok()).unwrap_or(-1);
        let arguments: Vec<u64> =
            words.map_while(|word| u64::from_str_radix(word.get(2..)?, 16).ok()).collect();
        Self::Other(Some(match number {
            libc::SYS_futex => match Self::of_futex(pid, &arguments) {
                Some(call) => return call,
                None => "futex",
            },
            libc::SYS_clock_nanosleep | libc::SYS_nanosleep => return Self::Sleep,
            libc::SYS_pause | libc::SYS_rt_sigsuspend => return Self::Pause,
            libc::SYS_read | libc::SYS_readv => "read",
            libc::SYS_write | libc::SYS_writev => "write",
            libc::SYS_poll | libc::SYS_ppoll => "poll",
            libc::SYS_select | libc::SYS_pselect6 => "select",
            libc::SYS_epoll_wait | libc::SYS_epoll_pwait => "epoll_wait",
            libc::SYS_wait4 | libc::SYS_waitid => "wait",
            libc::SYS_rt_sigtimedwait => "sigwait",
            _ => return Self::Other(None),
        }))
    }

    /// Recognizes glibc's two waits that are for one thread in particular, if they have no timeout.
    fn of_futex(pid: i32, arguments: &[u64]) -> Option<Self> {
        const JOIN: i32 = libc::FUTEX_WAIT_BITSET | libc::FUTEX_CLOCK_REALTIME;
        const LOCK: i32 = libc::FUTEX_WAIT | libc::FUTEX_PRIVATE_FLAG;
        const CONTENDED: i32 = 2;
        const OWNER_OFFSET: u64 = 8;

        let &[address, operation, value, 0, ..] = arguments else { return None };
        let is_thread = |tid: i32| Path::new(&format!("/proc/{pid}/task/{tid}")).exists();
        match (operation as i32, value as i32) {
            (JOIN, tid) => is_thread(tid).then_some(Self::Join { tid }),
            (LOCK, CONTENDED) => {
                let (memory, mut owner) = (File::open(format!("/proc/{pid}/mem")).ok()?, [0; 4]);
                memory.read_exact_at(&mut owner, address + OWNER_OFFSET).ok()?;
                let owner = i32::from_ne_bytes(owner);
                is_thread(owner).then_some(Self::Mutex { address, owner })
            }
            _ => None,
        }
    }
}
