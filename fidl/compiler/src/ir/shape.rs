//! How much room a type takes in wire format 2.

use super::{Id, Kind, Program, Record, Type};

pub const MESSAGE_HEADER_BYTES: u32 = 16;
pub const MAX_MESSAGE_BYTES: u32 = 65536;
pub const MAX_MESSAGE_HANDLES: u32 = 64;

/// The part of a value that lies in line. The size saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    pub size: u32,
    pub alignment: u32,
}

/// The most that a value holds besides its [`Shape`], counting members that only a newer peer
/// knows. Both figures saturate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub bytes: u32,
    pub handles: u32,
}

impl Extent {
    pub(crate) const UNLIMITED: Extent = Extent { bytes: u32::MAX, handles: u32::MAX };

    pub(crate) fn plus(self, other: Extent) -> Extent {
        let handles = self.handles.saturating_add(other.handles);
        Extent { bytes: self.bytes.saturating_add(other.bytes), handles }
    }

    pub(crate) fn max(self, other: Extent) -> Extent {
        Extent { bytes: self.bytes.max(other.bytes), handles: self.handles.max(other.handles) }
    }

    fn times(self, count: u32) -> Extent {
        let handles = self.handles.saturating_mul(count);
        Extent { bytes: self.bytes.saturating_mul(count), handles }
    }

    /// An out-of-line object of `size` bytes, with its padding.
    fn object(size: u32) -> Extent {
        Extent { bytes: size.checked_next_multiple_of(8).unwrap_or(u32::MAX), handles: 0 }
    }
}

impl Program {
    pub fn shape(&self, ty: &Type) -> Shape {
        let scalar = |size| Shape { size, alignment: size };
        match ty {
            Type::Primitive(primitive) => scalar(primitive.size()),
            Type::Status | Type::FrameworkError => scalar(4),
            Type::Handle { .. } | Type::Endpoint { .. } => scalar(4),
            Type::String { .. } | Type::Vector { .. } => Shape { size: 16, alignment: 8 },
            Type::Array { element, count } => {
                let element = self.shape(element);
                Shape { size: element.size.saturating_mul(*count), ..element }
            }
            Type::Named { .. } if self.is_box(ty) => scalar(8),
            Type::Named { id, .. } => self[*id].shape,
        }
    }

    pub fn is_box(&self, ty: &Type) -> bool {
        matches!(ty, Type::Named { id, optional: true } if matches!(self[*id].kind, Kind::Struct(_)))
    }

    pub(crate) fn extent(&self, ty: &Type) -> Extent {
        match ty {
            Type::Primitive(_) | Type::Status | Type::FrameworkError => Extent::default(),
            Type::Handle { .. } | Type::Endpoint { .. } => Extent { bytes: 0, handles: 1 },
            Type::String { bound, .. } => Extent::object(*bound),
            Type::Vector { element, bound, .. } => {
                let body = Extent::object(self.shape(element).size.saturating_mul(*bound));
                body.plus(self.extent(element).times(*bound))
            }
            Type::Array { element, count } => self.extent(element).times(*count),
            Type::Named { id, .. } if self.is_box(ty) => self.out_of_line(&Type::named(*id)),
            Type::Named { id, .. } => self[*id].extent,
        }
    }

    fn out_of_line(&self, ty: &Type) -> Extent {
        Extent::object(self.shape(ty).size).plus(self.extent(ty))
    }

    /// What a member of a table or union takes. Up to four bytes fit in the envelope itself.
    pub(crate) fn enveloped(&self, ty: &Type) -> Extent {
        if self.shape(ty).size <= 4 { self.extent(ty) } else { self.out_of_line(ty) }
    }

    /// The room needed to receive any message with this body.
    pub fn message_extent(&self, body: Option<Id>) -> Extent {
        let body = body.map_or(Extent::default(), |id| self.out_of_line(&Type::named(id)));
        Extent {
            bytes: body.bytes.saturating_add(MESSAGE_HEADER_BYTES).min(MAX_MESSAGE_BYTES),
            handles: body.handles.min(MAX_MESSAGE_HANDLES),
        }
    }

    /// The offset and length of each gap in a struct of `size` bytes. An empty one is all gap.
    pub fn padding(&self, record: &Record, size: u32) -> Vec<(u32, u32)> {
        let ends = record.members.iter().map(|member| member.offset + self.shape(&member.ty).size);
        let starts = record.members.iter().map(|member| member.offset).chain([size]);
        let gaps = [0].into_iter().chain(ends).zip(starts);
        gaps.filter(|(end, next)| end < next).map(|(end, next)| (end, next - end)).collect()
    }
}
