//! What the library says about one end of a call.

#[derive(Default)]
pub struct Record {
    pub is_return: bool,
    pub syscall: Vec<u8>,
    /// Nanoseconds on the monotonic clock.
    pub time: i64,
    pub pid: i32,
    pub tid: i32,
    /// Differs between the programs that one process runs.
    pub image: u64,
    /// An address on the caller's stack, which tells apart the calls that a thread is in at once.
    pub frame: u64,
    pub identity: Identity,
    /// The arguments, or the result.
    pub words: Vec<u64>,
    /// Those of the planned handles that are valid.
    pub handles: Vec<HandleInfo>,
    /// Those of the planned excerpts that could be read.
    pub contents: Vec<Contents>,
    /// At a return, those of the entry that could not be read then.
    pub late_inputs: Vec<Contents>,
}

#[derive(Clone, Default)]
pub struct Identity {
    /// Koids are unique only within a system. Zero if the call had no need of the kernel, which
    /// leaves the program's file name to stand for the process's name.
    pub system: u64,
    pub process: Vec<u8>,
    pub thread: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
pub struct HandleInfo {
    pub value: u32,
    pub object_type: u32,
    pub koid: u64,
    pub related_koid: u64,
}

#[derive(Default)]
pub struct Contents {
    pub label: u8,
    /// The size of the whole, of which `bytes` are the start.
    pub size: u64,
    pub bytes: Vec<u8>,
}

impl Record {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(256);
        self.put(&mut bytes);
        bytes
    }

    pub fn decode(mut bytes: &[u8]) -> Option<Self> {
        Self::take(&mut bytes).filter(|_| bytes.is_empty())
    }
}

trait Wire: Sized {
    fn put(&self, bytes: &mut Vec<u8>);
    fn take(bytes: &mut &[u8]) -> Option<Self>;

    fn put_all(items: &[Self], bytes: &mut Vec<u8>) {
        items.iter().for_each(|item| item.put(bytes));
    }

    fn take_many(count: usize, bytes: &mut &[u8]) -> Option<Vec<Self>> {
        (0..count).map(|_| Self::take(bytes)).collect()
    }
}

impl Wire for u8 {
    fn put(&self, bytes: &mut Vec<u8>) {
        bytes.push(*self);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        bytes.split_off_first().copied()
    }

    fn put_all(items: &[Self], bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(items);
    }

    fn take_many(count: usize, bytes: &mut &[u8]) -> Option<Vec<Self>> {
        bytes.split_off(..count).map(<[u8]>::to_vec)
    }
}

impl Wire for bool {
    fn put(&self, bytes: &mut Vec<u8>) {
        bytes.push((*self).into());
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        u8::take(bytes).map(|byte| byte != 0)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, bytes: &mut Vec<u8>) {
        (self.len() as u32).put(bytes);
        T::put_all(self, bytes);
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        T::take_many(u32::take(bytes)? as usize, bytes)
    }
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn put(&self, bytes: &mut Vec<u8>) {
                bytes.extend_from_slice(&self.to_ne_bytes());
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                let (first, rest) = bytes.split_first_chunk()?;
                *bytes = rest;
                Some(Self::from_ne_bytes(*first))
            }
        }
    )*};
}

integers!(i32, u32, i64, u64);

macro_rules! structs {
    ($($type:ident { $($field:ident),* })*) => {$(
        impl Wire for $type {
            fn put(&self, bytes: &mut Vec<u8>) {
                $(self.$field.put(bytes);)*
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Wire::take(bytes)?),* })
            }
        }
    )*};
}

structs! {
    Record {
        is_return, syscall, time, pid, tid, image, frame, identity, words, handles, contents,
        late_inputs
    }
    Identity { system, process, thread }
    HandleInfo { value, object_type, koid, related_koid }
    Contents { label, size, bytes }
}
