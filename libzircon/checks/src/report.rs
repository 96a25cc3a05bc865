//! What a process has found, and its form on the wire.

/// A value as integers and counted lists.
trait Wire: Sized {
    fn put(&self, out: &mut Vec<u8>);
    fn take(bytes: &mut &[u8]) -> Option<Self>;
}

macro_rules! records {
    ($($(#[$meta:meta])* pub struct $name:ident {
        $($(#[$field_meta:meta])* pub $field:ident: $type:ty,)*
    })*) => {$(
        $(#[$meta])*
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
        }

        impl Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Wire::take(bytes)?,)* })
            }
        }
    )*};
}

records! {
    #[derive(Default)]
    pub struct Report {
        pub process_name: Vec<u8>,
        pub modules: Vec<Module>,
        pub leaks: Vec<HandleStory>,
        pub misuse: Option<Misuse>,
    }

    pub struct Module {
        pub path: Vec<u8>,
        pub build_id: Vec<u8>,
    }

    /// The first of a stack's frames is the entry point of one of our libraries.
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Frame {
        /// An index of the report's modules.
        pub module: Option<u64>,
        /// That of a call, in the module's file if there is one.
        pub address: u64,
    }

    pub struct HandleStory {
        pub value: u32,
        pub object_type: u32,
        pub koid: u64,
        pub object_name: Vec<u8>,
        /// Empty if the process started with it.
        pub made: Vec<Frame>,
        pub closed: Vec<Frame>,
    }

    /// A call that was given a value which is no handle.
    pub struct Misuse {
        pub value: u32,
        pub thread_name: Vec<u8>,
        pub call: Vec<Frame>,
        /// Absent if it is not known ever to have been one.
        pub story: Option<HandleStory>,
    }
}

impl Report {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.put(&mut bytes);
        bytes
    }

    pub fn decode(mut bytes: &[u8]) -> Option<Self> {
        Self::take(&mut bytes).filter(|_| bytes.is_empty())
    }
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn put(&self, out: &mut Vec<u8>) {
                out.extend(self.to_ne_bytes());
            }

            fn take(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self::from_ne_bytes(bytes.split_off(..size_of::<Self>())?.try_into().ok()?))
            }
        }
    )*};
}

integers!(u8, u32, u64);

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        (self.len() as u32).put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        (0..u32::take(bytes)?).map(|_| T::take(bytes)).collect()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        u8::from(self.is_some()).put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(bytes: &mut &[u8]) -> Option<Self> {
        if u8::take(bytes)? == 0 { Some(None) } else { T::take(bytes).map(Some) }
    }
}
