//! Entering and leaving restricted mode.
//!
//! Entering loads the registers and jumps, with Linux told to trap every system call. Whatever ends
//! the stay is a signal, whose handler returns to the supervisor's vector instead.

use std::arch::{global_asm, naked_asm};
use std::cell::Cell;
use std::sync::atomic::AtomicU32;

use super::frame::Frame;
use super::gate::{self, Guest};
use super::registers::{self, FIXED_FLAGS, General, Segment, USER_FLAGS};
use crate::host::thread::SignalsBlocked;
use crate::host::{dispatch, fault};
use crate::prelude::*;

/// The floating-point and vector registers as the supervisor had them. They carry over unchanged.
#[repr(C)]
pub struct SavedVectors([u8; 0]);

/// Where the supervisor resumes.
#[derive(Clone, Copy, Default)]
pub struct Vector {
    state: zx_restricted_state_t,
    signal_mask: u64,
}

thread_local! {
    static VECTOR: Cell<Vector> = Cell::default();
}

/// A `$to` with the given fields, and the registers that `$from` has under the same names.
macro_rules! shared_registers {
    ($to:ident { $($field:ident: $value:expr),* }, $from:expr) => {
        shared_registers!($to { $($field: $value),* }, $from, rdi rsi rbp rbx rdx rcx rax rsp r8 r9 r10
            r11 r12 r13 r14 r15 fs_base gs_base)
    };
    ($to:ident { $($field:ident: $value:expr),* }, $from:expr, $($name:ident)*) => {
        $to { $($field: $value,)* $($name: $from.$name),* }
    };
}

// From `window` on, a signal handler sends the thread to `turn_back`, so none can slip in between
// the look at the kick and the jump.
global_asm!(
    ".pushsection .text.zirconia_jump, \"ax\", @progbits",
    ".globl zirconia_jump, zirconia_jump_window, zirconia_jump_turn_back, zirconia_jump_left",
    ".hidden zirconia_jump, zirconia_jump_window, zirconia_jump_turn_back, zirconia_jump_left",
    "zirconia_jump:",
    "    push rbp; push rbx; push r12; push r13; push r14; push r15; push rdx",
    "    rdfsbase rax; push rax; rdgsbase rax; push rax",
    "    push {fixed_flags}; popfq",
    "    mov eax, ss; push rax; push qword ptr [rdi + 56]",
    "    mov rax, [rdi + 136]; or rax, {fixed_flags}; push rax",
    "    mov eax, cs; push rax; push qword ptr [rdi + 128]",
    "    mov r8, rdx; mov eax, {vectors}; xor edx, edx; xrstor64 [rsi]",
    "zirconia_jump_window:",
    "    mov byte ptr [r8], 1",
    "    cmp dword ptr [rcx], 0",
    "    jne zirconia_jump_turn_back",
    "    mov rax, [rdi + 144]; wrfsbase rax; mov rax, [rdi + 152]; wrgsbase rax",
    "    mov rsi, [rdi + 8]; mov rbp, [rdi + 16]; mov rbx, [rdi + 24]; mov rdx, [rdi + 32]",
    "    mov rcx, [rdi + 40]; mov rax, [rdi + 48]; mov r8, [rdi + 64]; mov r9, [rdi + 72]",
    "    mov r10, [rdi + 80]; mov r11, [rdi + 88]; mov r12, [rdi + 96]; mov r13, [rdi + 104]",
    "    mov r14, [rdi + 112]; mov r15, [rdi + 120]; mov rdi, [rdi]",
    "    iretq",
    "zirconia_jump_turn_back:",
    "    mov rax, [rsp + 56]; mov byte ptr [rax], 0",
    "zirconia_jump_left:",
    "    add rsp, 40",
    "    pop rax; wrgsbase rax; pop rax; wrfsbase rax",
    "    pop rdx; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp",
    "    ret",
    ".popsection",
    fixed_flags = const FIXED_FLAGS,
    vectors = const VECTOR_COMPONENTS,
);

/// The x87, SSE, AVX and AVX-512 parts of what `xsave` can save.
const VECTOR_COMPONENTS: u32 = 0xe7;

unsafe extern "C" {
    /// Sets `flag` and loads `state`. It returns only if `kick` is set or a signal has come.
    fn zirconia_jump(
        state: &zx_restricted_state_t,
        vectors: &SavedVectors,
        flag: *mut u8,
        kick: &AtomicU32,
    );
    fn zirconia_jump_window();
    fn zirconia_jump_turn_back();
    fn zirconia_jump_left();
}

/// Calls the function in `rax` with three arguments as they are, and a [`SavedVectors`].
#[unsafe(naked)]
pub unsafe extern "C" fn call_with_vectors_saved() {
    naked_asm!(
        ".cfi_startproc",
        "push rbp; mov rbp, rsp",
        ".cfi_def_cfa rbp, 16",
        ".cfi_offset rbp, -16",
        "sub rsp, 2688; and rsp, -64",
        "mov r8, rdx; mov r9, rax; xor edx, edx",
        // The processor leaves most of the header alone, and then insists on zeros.
        "mov ecx, 512",
        "2: mov [rsp + rcx], rdx; add ecx, 8; cmp ecx, 576; jne 2b",
        "mov eax, {vectors}; xsave64 [rsp]",
        "mov rdx, r8; mov rcx, rsp",
        "call r9",
        "leave; ret",
        ".cfi_endproc",
        vectors = const VECTOR_COMPONENTS,
    )
}

/// The body of a naked function that calls `$target` by way of [`call_with_vectors_saved`].
macro_rules! saving_vectors {
    ($target:path) => {
        std::arch::naked_asm!(
            "lea rax, [rip + {}]",
            "jmp {}",
            sym $target,
            sym $crate::host::arch::restricted::call_with_vectors_saved,
        )
    };
}
pub(crate) use saving_vectors;

/// Readies the calling thread for restricted mode.
pub fn prepare() -> Result<()> {
    require(registers::can_set_bases(), Status::NOT_SUPPORTED)?;
    Guest::own().list()?;
    dispatch::trap_while(Guest::own().is_restricted.as_ptr())
}

pub fn check(state: &zx_restricted_state_t) -> Result<()> {
    let has_known_flags = state.flags & !(USER_FLAGS | FIXED_FLAGS) == 0;
    require(has_known_flags && registers::is_user_address(state.ip), Status::BAD_STATE)?;
    let bases = registers::check_base(state.fs_base).and(registers::check_base(state.gs_base));
    bases.or(Err(Status::BAD_STATE))
}

impl Vector {
    /// A vector for the code that made this call. Zircon leaves its stack pointer undefined; here it
    /// is below the caller's, so that a signal can be taken before the supervisor has set its own.
    pub fn new(pc: u64, context: u64, vectors: &SavedVectors) -> Self {
        let guest = Guest::own();
        let below = std::ptr::from_ref(vectors).addr() as u64;
        let sp = if guest.is_in_call() { guest.registers.get().rsp } else { below };
        let state = zx_restricted_state_t {
            ip: pc,
            rdi: context,
            rsp: (sp & !15).wrapping_sub(8),
            fs_base: gate::callers_base(Segment::Fs),
            gs_base: gate::callers_base(Segment::Gs),
            ..Default::default()
        };
        Self { state, signal_mask: 0 }
    }

    /// Runs `state`, which has been checked. Returns if the thread was kicked or interrupted first.
    pub fn enter(self, state: &zx_restricted_state_t, vectors: &SavedVectors, kick: &AtomicU32) {
        // The program's handlers could not run on the guest's stack and thread pointer.
        let held = SignalsBlocked::only(fault::restricted_mask());
        VECTOR.set(Self { signal_mask: held.earlier(), ..self });
        jump(state, vectors, Guest::own().is_restricted.as_ptr(), kick);
    }

    /// Goes straight to the vector.
    pub fn resume(self, reason: zx_restricted_reason_t, vectors: &SavedVectors) -> ! {
        loop {
            let state = zx_restricted_state_t { rsi: reason, ..self.state };
            jump(&state, vectors, &mut 0, &AtomicU32::new(0));
        }
    }
}

fn jump(state: &zx_restricted_state_t, vectors: &SavedVectors, flag: *mut u8, kick: &AtomicU32) {
    let place = Guest::own().place.replace(0);
    // SAFETY: the state is valid to load. What runs then is the program's business, and no frame
    // that is left behind has anything to drop but a signal mask, which leaving restores.
    unsafe { zirconia_jump(state, vectors, flag, kick) };
    Guest::own().place.set(place);
}

impl Frame<'_> {
    pub fn is_restricted(&self) -> bool {
        self.is_restricted
    }

    /// If the thread was caught on its way into restricted mode, has it turn back.
    pub fn settle_entry(&mut self) {
        let [start, turn_back, end] =
            [zirconia_jump_window, zirconia_jump_turn_back, zirconia_jump_left]
                .map(|label| label as *const () as i64);
        let pc = &mut self.context.uc_mcontext.gregs[libc::REG_RIP as usize];
        if (start..end).contains(pc) {
            *pc = turn_back;
            self.is_restricted = false;
        }
    }

    pub fn restricted_state(&self) -> zx_restricted_state_t {
        let general = self.general();
        let flags = general.rflags & USER_FLAGS;
        shared_registers!(zx_restricted_state_t { ip: general.rip, flags: flags }, general)
    }

    /// Has the handler return to the supervisor's vector.
    pub fn leave_restricted(&mut self, reason: zx_restricted_reason_t) {
        let Vector { state, signal_mask } = VECTOR.get();
        let general = shared_registers!(General { rip: state.ip, rflags: FIXED_FLAGS }, state);
        self.set_general(&General { rsi: reason, ..general });
        self.set_mask(signal_mask);
        (self.is_restricted, self.is_vectored) = (false, true);
    }
}
