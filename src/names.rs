//! The names that the C headers give to numbers. What has no name is shown as a number.

use std::sync::LazyLock;

use zircon_abi::typed::Status;
use zircon_abi::*;

use crate::abi::{CONSTANTS, Constant};

/// Constants that are the values, or the bits, of one argument. Of two with one value, the first
/// is used.
#[derive(Clone, Default)]
pub struct Family(Vec<&'static Constant>);

impl Family {
    /// `patterns` are names, or prefixes that end in `*`, with spaces between them.
    pub fn of(patterns: &str) -> Self {
        let matching = |pattern: &str| -> Vec<&'static Constant> {
            let prefix = pattern.strip_suffix('*');
            let is_match = |name: &str| prefix.map_or(name == pattern, |it| name.starts_with(it));
            CONSTANTS.iter().filter(|constant| is_match(constant.name)).collect()
        };
        Self(patterns.split_whitespace().flat_map(matching).collect())
    }

    /// Only those that come before `name`.
    pub fn before(self, name: &str) -> Self {
        Self(self.0.into_iter().take_while(|constant| constant.name != name).collect())
    }

    pub fn name(&self, value: u64) -> Option<&'static str> {
        self.0.iter().find(|constant| constant.value == value).map(|constant| constant.name)
    }

    /// The name of each bit of `value`, and then the nameless ones as one number.
    pub fn bits(&self, value: u64) -> Vec<String> {
        let (mut names, mut nameless) = (Vec::new(), 0);
        for bit in (0..u64::BITS).map(|shift| 1 << shift).filter(|bit| value & bit != 0) {
            match self.name(bit) {
                Some(name) => names.push(name.to_owned()),
                None => nameless |= bit,
            }
        }
        names.extend((nameless != 0).then(|| format!("{nameless:#x}")));
        names
    }

    /// `value` as C would spell it, such as `ZX_VM_PERM_READ|ZX_VM_PERM_WRITE`.
    pub fn flags(&self, value: u64) -> String {
        if value == 0 { self.name(0).unwrap_or("0").into() } else { self.bits(value).join("|") }
    }
}

pub fn status(status: zx_status_t) -> String {
    let name = Status::from_raw(status).name().and_then(|name| name.to_str().ok());
    name.map_or_else(|| status.to_string(), str::to_owned)
}

/// Such as `channel`.
pub fn object_type(object_type: zx_obj_type_t) -> String {
    match type_name(object_type) {
        Some(name) => name.to_ascii_lowercase(),
        None => format!("type-{object_type}"),
    }
}

/// Such as `ZX_RIGHT_READ|ZX_RIGHT_WRITE`.
pub fn rights(rights: zx_rights_t) -> String {
    RIGHTS.flags(rights.into())
}

/// Such as `ZX_DEFAULT_CHANNEL_RIGHTS`, if `rights` are those that an object of the type starts with.
pub fn default_rights(object_type: zx_obj_type_t, rights: zx_rights_t) -> Option<&'static str> {
    static DEFAULTS: LazyLock<Family> = LazyLock::new(|| Family::of("ZX_DEFAULT_*"));
    let wanted = format!("ZX_DEFAULT_{}_RIGHTS", type_name(object_type)?);
    DEFAULTS.0.iter().find(|it| it.value == rights.into() && it.name == wanted).map(|it| it.name)
}

/// Such as `ZX_CHANNEL_READABLE|ZX_USER_SIGNAL_0`. Most bits mean one thing for each type.
pub fn signals(object_type: zx_obj_type_t, signals: zx_signals_t) -> String {
    signals_of(object_type).flags(signals.into())
}

pub static RIGHTS: LazyLock<Family> = LazyLock::new(|| Family::of("ZX_RIGHT_*"));

pub fn signals_of(object_type: zx_obj_type_t) -> &'static Family {
    static BY_TYPE: LazyLock<Vec<Family>> = LazyLock::new(|| {
        let family = |object_type: zx_obj_type_t| {
            let own = match object_type {
                ZX_OBJ_TYPE_DEBUGLOG => "LOG",
                ZX_OBJ_TYPE_INTERRUPT => "VIRTUAL_INTERRUPT",
                _ => type_name(object_type).unwrap_or("NONE"),
            };
            let mut family = Family::of(&format!("ZX_{own}_* ZX_USER_SIGNAL_* ZX_SIGNAL_*"));
            family.0.retain(|constant| constant.alias == "zx_signals_t");
            family
        };
        (0..ZX_OBJ_TYPE_UPPER_BOUND).map(family).collect()
    });
    BY_TYPE.get(object_type as usize).unwrap_or(&BY_TYPE[0])
}

fn type_name(object_type: zx_obj_type_t) -> Option<&'static str> {
    static TYPES: LazyLock<Family> = LazyLock::new(|| Family::of("ZX_OBJ_TYPE_*"));
    let name = TYPES.name(object_type.into()).filter(|_| object_type < ZX_OBJ_TYPE_UPPER_BOUND);
    name?.strip_prefix("ZX_OBJ_TYPE_")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signal_is_named_for_its_type() {
        assert_eq!(signals(ZX_OBJ_TYPE_CHANNEL, 5), "ZX_CHANNEL_READABLE|ZX_CHANNEL_PEER_CLOSED");
        assert_eq!(signals(ZX_OBJ_TYPE_EVENT, 8), "ZX_EVENT_SIGNALED");
        assert_eq!(signals(ZX_OBJ_TYPE_PROCESS, 8), "ZX_PROCESS_TERMINATED");
        assert_eq!(signals(ZX_OBJ_TYPE_EVENT, 1 << 24 | 3), "ZX_USER_SIGNAL_0|0x3");
        assert_eq!(signals(999, 0), "ZX_SIGNAL_NONE");
    }

    #[test]
    fn what_has_no_name_is_a_number() {
        assert_eq!([status(-24), status(7)], ["ZX_ERR_PEER_CLOSED", "7"]);
        assert_eq!([12, 16, 64].map(object_type), ["debuglog", "eventpair", "type-64"]);
        assert_eq!(rights(0x4000_000c), "ZX_RIGHT_READ|ZX_RIGHT_WRITE|0x40000000");
    }
}
