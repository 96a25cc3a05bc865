//! What the tracer wants to know of a call, besides its arguments and its result.

const MAX_NAME: usize = 48;
const MAX_STEPS: usize = 10;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Plan {
    name: [u8; MAX_NAME],
    steps: [Step; MAX_STEPS],
    count: usize,
}

/// Arguments are given by their indices.
#[repr(u8)]
#[derive(Clone, Copy)]
pub enum Step {
    /// Say what this argument is a handle to.
    Describe(u8),
    /// If this optional output is null, point it at a word of the library's.
    Supply(u8),
    Copy(Excerpt),
}

/// An array in the program's memory.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Excerpt {
    /// What the copy is called in the record.
    pub label: u8,
    pub moment: Moment,
    pub layout: Layout,
    pub address: Value,
    /// How many elements there is room for, or else how many iovecs there are.
    pub count: Value,
    /// How many of the elements are in use, if that is fewer.
    pub used: Value,
    pub element_size: Value,
    /// The most bytes to copy.
    pub limit: u32,
}

#[repr(u8)]
#[derive(Clone, Copy, PartialEq)]
pub enum Moment {
    Entry,
    Return,
    /// A return with a status that is no error.
    Success,
}

#[repr(u8)]
#[derive(Clone, Copy)]
pub enum Layout {
    Plain,
    /// Each element has a handle to describe, at this offset.
    Handles(u8),
    /// The bytes are in pieces, each given by a pointer and a length.
    Iovecs,
    /// `Iovecs` if the argument has this flag, and otherwise `Plain`.
    IovecsIf {
        argument: u8,
        flag: u32,
    },
}

#[repr(u8)]
#[derive(Clone, Copy)]
pub enum Value {
    Constant(u64),
    Argument(u8),
    /// An integer of `size` bytes, `offset` bytes beyond where the argument points.
    Pointee {
        argument: u8,
        offset: u8,
        size: u8,
    },
}

impl Step {
    pub fn involves_handles(&self) -> bool {
        matches!(self, Self::Describe(_) | Self::Copy(Excerpt { layout: Layout::Handles(_), .. }))
    }
}

impl Plan {
    pub fn new(name: &str, steps: &[Step]) -> Self {
        let mut plan =
            Self { name: [0; MAX_NAME], steps: [Step::Describe(0); MAX_STEPS], count: steps.len() };
        plan.name[..name.len()].copy_from_slice(name.as_bytes());
        plan.steps[..steps.len()].copy_from_slice(steps);
        plan
    }

    pub fn name(&self) -> &[u8] {
        self.name.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps[..self.count]
    }
}
