//! Reading a [`Rule`] out of a module's call frame information.

use gimli::{
    BaseAddresses, CfaRule, EhFrame, EhFrameHdr, EndianSlice, NativeEndian, Operation, Register,
    RegisterRule, UnwindContext, UnwindContextStorage, UnwindSection, UnwindTableRow,
};

use super::loader::Loaded;
use super::rule::{Rule, Top};
use crate::x86_64::{FRAME_POINTER, RETURN_ADDRESS, STACK_POINTER};

const ADDRESS_SIZE: u8 = size_of::<usize>() as u8;

/// Rows are copied on the stack, which may be a small one, so they have room for fewer registers
/// than gimli would give them.
struct Compact;

impl UnwindContextStorage<usize> for Compact {
    type Rules = [(Register, RegisterRule<usize>); 32];
    type Stack = Box<[UnwindTableRow<usize, Self>; 4]>;
}

pub struct Interpreter(UnwindContext<usize, Compact>);

impl Default for Interpreter {
    fn default() -> Self {
        Self(UnwindContext::new_in())
    }
}

impl Interpreter {
    /// `None` if there is no information for the instruction, or none that a rule can express.
    pub fn rule_at(&mut self, instruction: usize, module: &Loaded) -> Option<Rule> {
        let bases = BaseAddresses::default().set_eh_frame_hdr(module.eh_frame_hdr() as u64);
        let header = EhFrameHdr::new(module.bytes_from(module.eh_frame_hdr())?, NativeEndian);
        let header = header.parse(&bases, ADDRESS_SIZE).ok()?;
        let start = header.eh_frame_ptr().direct().ok()?;
        let section = EhFrame::new(module.bytes_from(start as usize)?, NativeEndian);
        let (bases, at) = (bases.set_eh_frame(start), instruction as u64);

        let function =
            header.table()?.fde_for_address(&section, &bases, at, EhFrame::cie_from_offset).ok()?;
        if function.is_signal_trampoline() {
            return Some(Rule::SIGNAL_TRAMPOLINE);
        }
        let row = function.unwind_info_for_address(&section, &bases, &mut self.0, at).ok()?;
        if row.register(RETURN_ADDRESS)? != RegisterRule::Offset(-i64::from(ADDRESS_SIZE)) {
            return None;
        }
        let saved_fp = match row.register(FRAME_POINTER) {
            Some(RegisterRule::Offset(offset)) => offset,
            _ => 0,
        };
        match *row.cfa() {
            CfaRule::RegisterAndOffset { register: STACK_POINTER, offset } => {
                Rule::new(Top::AboveStackPointer, offset, saved_fp)
            }
            CfaRule::RegisterAndOffset { register: FRAME_POINTER, offset } => {
                Rule::new(Top::AboveFramePointer, offset, saved_fp)
            }
            CfaRule::RegisterAndOffset { .. } => None,
            CfaRule::Expression(expression) => {
                let steps = expression.get(&section).ok()?.operations(function.cie().encoding());
                Rule::new(Top::Stored, load_near_frame_pointer(steps)?, 0)
            }
        }
    }
}

/// The offset, if all that an expression does is load from one off the frame pointer.
fn load_near_frame_pointer(
    mut steps: gimli::OperationIter<EndianSlice<'_, NativeEndian>>,
) -> Option<i64> {
    match (steps.next().ok()??, steps.next().ok()??, steps.next().ok()?) {
        (
            Operation::RegisterOffset { register: FRAME_POINTER, offset, .. },
            Operation::Deref { .. },
            None,
        ) => Some(offset),
        _ => None,
    }
}
