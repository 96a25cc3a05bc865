//! A memory copy that reports a fault instead of dying of it.

use std::arch::global_asm;

// The routine is a leaf that never touches the stack, so a fault anywhere in it can simply resume
// at its failure exit. Short copies use two moves that overlap; `rep movsb` is slow to start.
global_asm!(
    ".pushsection .text.zirconia_copy, \"ax\", @progbits",
    ".globl zirconia_copy, zirconia_copy_past_caches, zirconia_copy_failed",
    ".hidden zirconia_copy, zirconia_copy_past_caches, zirconia_copy_failed",
    ".type zirconia_copy, @function",
    ".p2align 5",
    "zirconia_copy:",
    ".cfi_startproc",
    "    cmp rdx, 16",
    "    jb 4f",
    "    cmp rdx, 1024",
    "    ja 3f",
    "    sub rdx, 16",
    "    xor ecx, ecx",
    "2:  movups xmm0, [rsi + rcx]",
    "    movups [rdi + rcx], xmm0",
    "    add rcx, 16",
    "    cmp rcx, rdx",
    "    jb 2b",
    "    movups xmm0, [rsi + rdx]",
    "    movups [rdi + rdx], xmm0",
    "    mov eax, 1",
    "    ret",
    "3:  mov rcx, rdx",
    "    rep movsb",
    "    mov eax, 1",
    "    ret",
    "4:  cmp edx, 8",
    "    jb 5f",
    "    mov rax, [rsi]",
    "    mov rcx, [rsi + rdx - 8]",
    "    mov [rdi], rax",
    "    mov [rdi + rdx - 8], rcx",
    "    mov eax, 1",
    "    ret",
    "5:  cmp edx, 4",
    "    jb 6f",
    "    mov eax, [rsi]",
    "    mov ecx, [rsi + rdx - 4]",
    "    mov [rdi], eax",
    "    mov [rdi + rdx - 4], ecx",
    "    mov eax, 1",
    "    ret",
    "6:  sub rdx, 1",
    "    jb 7f",
    "    mov al, [rsi + rdx]",
    "    mov [rdi + rdx], al",
    "    jmp 6b",
    "7:  mov eax, 1",
    "    ret",
    // Whole lines go straight to memory. The ragged ends are copied as usual.
    "zirconia_copy_past_caches:",
    "    lea r8, [rdi + rdx - 64]",
    "    mov rcx, rdi",
    "    neg rcx",
    "    and ecx, 63",
    "    rep movsb",
    "8:",
    ".irp at, 0, 16, 32, 48",
    "    movups xmm0, [rsi + \\at]",
    "    movntps [rdi + \\at], xmm0",
    ".endr",
    "    add rsi, 64",
    "    add rdi, 64",
    "    cmp rdi, r8",
    "    jbe 8b",
    "    sfence",
    "    lea rdx, [r8 + 64]",
    "    sub rdx, rdi",
    "    jmp zirconia_copy",
    "zirconia_copy_failed:",
    "    sfence",
    "    xor eax, eax",
    "    ret",
    ".cfi_endproc",
    ".size zirconia_copy, . - zirconia_copy",
    ".popsection",
);

unsafe extern "C" {
    /// Copies `len` bytes. Returns false if either side faulted, once the fault handler is in place.
    #[link_name = "zirconia_copy"]
    pub fn copy(to: *mut u8, from: *const u8, len: usize) -> bool;

    /// The same for at least 128 bytes, which it leaves in no cache.
    #[link_name = "zirconia_copy_past_caches"]
    pub fn copy_past_caches(to: *mut u8, from: *const u8, len: usize) -> bool;

    fn zirconia_copy_failed();
}

/// Whether `context` was interrupted inside [`copy`].
pub fn is_running(context: &libc::ucontext_t) -> bool {
    let code = copy as *const () as i64..zirconia_copy_failed as *const () as i64;
    code.contains(&context.uc_mcontext.gregs[libc::REG_RIP as usize])
}

/// If `context` was interrupted inside [`copy`], makes that call return false.
pub fn abandon(context: &mut libc::ucontext_t) -> bool {
    let inside = is_running(context);
    if inside {
        context.uc_mcontext.gregs[libc::REG_RIP as usize] =
            zirconia_copy_failed as *const () as i64;
    }
    inside
}
