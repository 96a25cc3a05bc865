//! What each parameter of a system call is for, and so what the library is to copy.
//!
//! This follows from the prototypes: `const` makes a pointer an input, and the length of `x` is in
//! `x_size`, `num_x` or `x_count`. The few calls that depart from that are listed here.

use std::sync::LazyLock;

use trace_link::{Excerpt, Layout, Moment, Plan, Step, Value};
use zircon_abi::*;

use super::Limits;
use crate::abi::{Parameter, SYSCALLS, Syscall, Type};

/// The labels of a message that `zx_channel_call` sends or receives. Others are argument indices.
pub const CALL_BYTES: u8 = 8;
pub const CALL_HANDLES: u8 = 9;

/// Pointers that are only addresses, or whose length is not a number of bytes.
const NOT_FOLLOWED: [&str; 6] = ["value_ptr", "requeue_ptr", "addr", "policy", "regions", "info"];

/// The calls whose counts may be null. The trace needs them all the same.
const OPTIONAL_COUNTS: [&str; 6] =
    ["zx_channel_read", "zx_fifo_", "zx_socket_", "zx_stream_", "zx_object_get", "zx_object_wait"];

/// The most elements of an array that are copied, and the most bytes of `zx_object_get_info`'s.
const MAX_ELEMENTS: u32 = ZX_CHANNEL_MAX_MSG_HANDLES;
const MAX_INFO_BYTES: u32 = 2048;

pub struct Signature {
    pub syscall: &'static Syscall,
    pub roles: Vec<Role>,
    pub manner: Manner,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// An integer, or an address that is not followed.
    Value,
    Input(Shape),
    Output(Shape),
    /// An array that is read, and in which results are left.
    Both(Shape),
    /// The arguments of `zx_channel_call`, with the types of the handles sent and received.
    Call {
        sent: Type,
        received: Type,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    One(Type),
    Many(Type),
    Bytes,
    /// The bytes of a channel message.
    Message,
}

/// When a call has its effect, which decides where its line goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    Acts,
    Reads,
    Waits,
    /// It acts, and then waits.
    Calls,
    /// It returns only if it fails.
    Leaves,
    Exits,
}

static ALL: LazyLock<Vec<Signature>> =
    LazyLock::new(|| SYSCALLS.iter().map(Signature::new).collect());

pub fn plans(limits: Limits) -> Vec<Plan> {
    let plan = |it: &Signature| {
        let steps = (0..it.roles.len() as u8).flat_map(|index| it.steps(index, limits));
        Plan::new(it.syscall.name, &steps.collect::<Vec<_>>())
    };
    ALL.iter().map(plan).collect()
}

impl Signature {
    pub fn find(name: &[u8]) -> Option<&'static Self> {
        ALL.binary_search_by_key(&name, |it| it.syscall.name.as_bytes()).ok().map(|it| &ALL[it])
    }

    pub fn index_of(&self, parameter: &str) -> Option<u8> {
        self.syscall.parameters.iter().position(|it| it.name == parameter).map(|it| it as u8)
    }

    fn new(syscall: &'static Syscall) -> Self {
        let mut new = Self { syscall, roles: Vec::new(), manner: manner_of(syscall) };
        new.roles = syscall.parameters.iter().map(|parameter| new.role_of(parameter)).collect();
        new
    }

    fn role_of(&self, parameter: &Parameter) -> Role {
        let Type::Pointer { to: &to, is_mutable } = parameter.ty else { return Role::Value };
        if let (Some(sent), Some(received)) = (to.field("wr_handles"), to.field("rd_handles")) {
            return Role::Call { sent: pointee(sent.ty), received: pointee(received.ty) };
        }
        let is_bytes = matches!(to.name(), "c_char" | "zx_iovec_t") || to == Type::Void;
        let shape = match self.count_of(parameter.name) {
            _ if NOT_FOLLOWED.contains(&parameter.name) => return Role::Value,
            None if is_bytes => return Role::Value,
            None => Shape::One(to),
            Some(_) if parameter.name == "bytes" => Shape::Message,
            Some(_) if is_bytes => Shape::Bytes,
            Some(_) => Shape::Many(to),
        };
        match to.name() {
            "zx_wait_item_t" | "zx_handle_disposition_t" => Role::Both(shape),
            _ if is_mutable => Role::Output(shape),
            _ => Role::Input(shape),
        }
    }

    fn count_of(&self, array: &str) -> Option<u8> {
        let usual = [format!("{array}_size"), format!("num_{array}"), format!("{array}_count")];
        let found = usual.iter().find_map(|name| self.index_of(name));
        found.or_else(|| self.index_of("count").filter(|_| array == "data"))
    }

    /// The output that says how much of `array` was filled.
    fn used_of(&self, array: &str) -> Option<Value> {
        // These count records, in a buffer that is measured in bytes.
        let is_for_records = self.index_of("avail").is_some();
        let names = [&format!("actual_{array}"), "actual", "actual_count"];
        let argument = names.iter().find_map(|name| self.index_of(name))?;
        let size = pointee(self.syscall.parameters[usize::from(argument)].ty).size() as u8;
        (!is_for_records).then_some(Value::Pointee { argument, offset: 0, size })
    }

    fn steps(&self, index: u8, limits: Limits) -> Vec<Step> {
        let Parameter { name, ty } = self.syscall.parameters[usize::from(index)];
        let copy = |shape: Shape, moment: Moment| {
            let mut excerpt = Excerpt {
                address: Value::Argument(index),
                count: self.count_of(name).map_or(Value::Constant(1), Value::Argument),
                ..self.excerpt(index, moment, shape, limits)
            };
            if moment == Moment::Success && !matches!(shape, Shape::One(_)) {
                excerpt.used = self.used_of(name).unwrap_or(excerpt.used);
            }
            if pointee(ty).name() == "zx_iovec_t" {
                excerpt.layout = Layout::Iovecs;
            }
            Step::Copy(excerpt)
        };
        match self.roles[usize::from(index)] {
            Role::Value if ty.name() == "zx_handle_t" => vec![Step::Describe(index)],
            Role::Value => vec![],
            Role::Input(shape) => vec![copy(shape, Moment::Entry)],
            Role::Both(shape) => vec![copy(shape, Moment::Entry), copy(shape, Moment::Return)],
            Role::Output(shape) if is_count(name) => {
                let is_optional =
                    OPTIONAL_COUNTS.iter().any(|it| self.syscall.name.starts_with(it));
                let supply = is_optional.then_some(Step::Supply(index));
                supply.into_iter().chain([copy(shape, Moment::Return)]).collect()
            }
            Role::Output(shape) => vec![copy(shape, Moment::Success)],
            Role::Call { sent, received } => [
                ("wr", "bytes", CALL_BYTES, Shape::Message),
                ("wr", "handles", CALL_HANDLES, Shape::Many(sent)),
                ("rd", "bytes", CALL_BYTES, Shape::Message),
                ("rd", "handles", CALL_HANDLES, Shape::Many(received)),
            ]
            .map(|(way, part, label, shape)| {
                let field = |name: String| {
                    let field = pointee(ty).field(&name).expect("both kinds of call have it");
                    let (offset, size) = (field.offset as u8, field.ty.size() as u8);
                    Value::Pointee { argument: index, offset, size }
                };
                let moment = if way == "wr" { Moment::Entry } else { Moment::Success };
                let blank = self.excerpt(label, moment, shape, limits);
                Step::Copy(Excerpt {
                    address: field(format!("{way}_{part}")),
                    count: field(format!("{way}_num_{part}")),
                    used: self.used_of(part).filter(|_| way == "rd").unwrap_or(blank.used),
                    ..blank
                })
            })
            .into(),
        }
    }

    /// All of an excerpt but where it is and how long.
    fn excerpt(&self, label: u8, moment: Moment, shape: Shape, limits: Limits) -> Excerpt {
        let (layout, element_size, limit) = match shape {
            Shape::One(ty) | Shape::Many(ty) => {
                let handle = ty.fields().iter().find(|field| field.ty.name() == "zx_handle_t");
                let offset =
                    handle.map(|it| it.offset).or((ty.name() == "zx_handle_t").then_some(0));
                let layout = offset.map_or(Layout::Plain, |offset| Layout::Handles(offset as u8));
                (layout, Value::Constant(ty.size() as u64), ty.size() as u32 * MAX_ELEMENTS)
            }
            Shape::Bytes => {
                let size = self.index_of("elem_size").map_or(Value::Constant(1), Value::Argument);
                let is_info = self.index_of("avail").is_some();
                (Layout::Plain, size, if is_info { MAX_INFO_BYTES } else { limits.bytes as u32 })
            }
            Shape::Message => {
                let argument = self.index_of("options").filter(|_| moment == Moment::Entry);
                let flag = ZX_CHANNEL_WRITE_USE_IOVEC;
                let layout = argument.map(|argument| Layout::IovecsIf { argument, flag });
                (layout.unwrap_or(Layout::Plain), Value::Constant(1), ZX_CHANNEL_MAX_MSG_BYTES)
            }
        };
        let (address, count, used) = (Value::Constant(0), Value::Constant(0), Value::Constant(!0));
        Excerpt { label, moment, layout, address, count, used, element_size, limit }
    }
}

/// Whether it is an output that some errors leave a value in.
pub fn is_count(parameter: &str) -> bool {
    parameter.starts_with("actual") || matches!(parameter, "avail" | "observed")
}

fn pointee(pointer: Type) -> Type {
    if let Type::Pointer { to, .. } = pointer { *to } else { Type::Void }
}

fn manner_of(syscall: &Syscall) -> Manner {
    let has = |word: &str| syscall.name.split('_').any(|it| it == word);
    match syscall.name {
        _ if syscall.result == Type::Never => Manner::Exits,
        "zx_restricted_enter" | "zx_vmar_unmap_handle_close_thread_exit" => Manner::Leaves,
        "zx_channel_call" | "zx_channel_call_etc" => Manner::Calls,
        "zx_nanosleep" | "zx_debug_read" => Manner::Waits,
        _ if has("wait") && !has("async") => Manner::Waits,
        _ if has("read") || has("readv") => Manner::Reads,
        _ => Manner::Acts,
    }
}
