//! Gives each layout its shape and extent, and each member of a struct its offset.

use crate::ir::{Extent, Id, Kind, MAX_MESSAGE_BYTES, Program, Shape, Type};
use crate::source::{Result, Span};

/// Measures `program`, whose declarations stand at `spans`, and lists them in their libraries.
pub fn measure(mut program: Program, spans: &[Span]) -> Result<Program> {
    for declaration in &mut program.declarations {
        declaration.shape = match &declaration.kind {
            Kind::Bits(values) | Kind::Enum(values) => {
                Shape { size: values.underlying.size(), alignment: values.underlying.size() }
            }
            Kind::Table(_) | Kind::Union(_) => Shape { size: 16, alignment: 8 },
            _ => continue,
        };
    }

    let (order, cyclic) = dependency_order(&program, |ty| {
        ty.held_by_value().filter(|id| matches!(program[*id].kind, Kind::Struct(_)))
    });
    if let Some(id) = cyclic {
        let name = &program[id].name;
        return spans[id.0]
            .error(format!("`{name}` contains itself; break the cycle with a `box`"));
    }
    for id in order {
        lay_out_struct(&mut program, id);
        let library = &program.declarations[id.0].library;
        if let Some(library) = program.libraries.iter_mut().find(|known| known.name == *library) {
            library.declarations.push(id);
        }
    }
    for (declaration, span) in program.declarations.iter().zip(spans) {
        let members = declaration.record().into_iter().flat_map(|record| &record.members);
        let sizes = members.map(|member| largest_part(&program, &member.ty));
        let fits = sizes.chain([declaration.shape.size]).all(|size| size < MAX_MESSAGE_BYTES);
        span.require(fits, "a type must take less than 64 KiB in line")?;
    }

    // A layout met before it is measured is part of a cycle, and so has no limit.
    for declaration in &mut program.declarations {
        if declaration.record().is_some() {
            declaration.extent = Extent::UNLIMITED;
        }
    }
    for id in dependency_order(&program, |ty| match ty.innermost() {
        Type::Named { id, .. } => Some(*id),
        _ => None,
    })
    .0
    {
        program.declarations[id.0].extent = extent(&program, id);
    }
    Ok(program)
}

/// All declarations, each after those that `edge` finds in its members, and one that lies on a
/// cycle if there is any.
fn dependency_order(
    program: &Program,
    edge: impl Fn(&Type) -> Option<Id>,
) -> (Vec<Id>, Option<Id>) {
    let count = program.declarations.len();
    let (mut entered, mut finished) = (vec![false; count], vec![false; count]);
    let (mut order, mut cyclic) = (Vec::new(), None);
    let mut stack: Vec<(Id, bool)> = (0..count).rev().map(|index| (Id(index), false)).collect();
    while let Some((id, is_leaving)) = stack.pop() {
        if is_leaving {
            finished[id.0] = true;
            order.push(id);
        } else if !std::mem::replace(&mut entered[id.0], true) {
            stack.push((id, true));
            let members = program[id].record().into_iter().flat_map(|record| &record.members);
            stack.extend(members.filter_map(|member| edge(&member.ty)).map(|next| (next, false)));
        } else if !finished[id.0] {
            cyclic = cyclic.or(Some(id));
        }
    }
    (order, cyclic)
}

fn lay_out_struct(program: &mut Program, id: Id) {
    let Some(members) = program.struct_members(id) else { return };
    let shapes: Vec<Shape> = members.iter().map(|member| program.shape(&member.ty)).collect();
    let declaration = &mut program.declarations[id.0];
    let Kind::Struct(record) = &mut declaration.kind else { return };
    let align = |size: u32, to| size.checked_next_multiple_of(to).unwrap_or(u32::MAX);
    let (mut size, mut alignment) = (0, 1);
    for (member, shape) in record.members.iter_mut().zip(shapes) {
        member.offset = align(size, shape.alignment);
        size = member.offset.saturating_add(shape.size);
        alignment = alignment.max(shape.alignment);
    }
    declaration.shape = Shape { size: align(size, alignment).max(1), alignment };
}

/// The greatest in-line size of `ty` and the element types within it.
fn largest_part(program: &Program, ty: &Type) -> u32 {
    let inner = match ty {
        Type::Vector { element, .. } | Type::Array { element, .. } => {
            largest_part(program, element)
        }
        _ => 0,
    };
    inner.max(program.shape(ty).size)
}

fn extent(program: &Program, id: Id) -> Extent {
    let Some(record) = program[id].record() else { return Extent::default() };
    let types = record.members.iter().map(|member| &member.ty);
    match program[id].kind {
        _ if !record.is_strict => Extent::UNLIMITED,
        Kind::Struct(_) => types.map(|ty| program.extent(ty)).fold(Extent::default(), Extent::plus),
        _ => types.map(|ty| program.enveloped(ty)).fold(Extent::default(), Extent::max),
    }
}
