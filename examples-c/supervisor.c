// A tiny supervisor: it runs a few Linux instructions in restricted mode, and is their kernel.
//
//   cc supervisor.c $(pkg-config --cflags --libs zircon)

#include <errno.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <zircon/process.h>
#include <zircon/syscalls-next.h>

// The guest: write(1, "hello from the guest\n", 21), then exit(getpid()).
extern const char guest[];
__asm__(
    ".pushsection .text\n"
    "guest:\n"
    "  mov $1, %eax; mov $1, %edi; lea 1f(%rip), %rsi; mov $21, %edx; syscall\n"
    "  mov $39, %eax; syscall\n"
    "  mov %eax, %edi; mov $60, %eax; syscall\n"
    "1: .ascii \"hello from the guest\\n\"\n"
    ".popsection\n");

// Runs the guest until it needs us, and returns the reason or an error. The vector gets no
// registers but the context, so the context is the stack pointer, under which the rest are saved.
int64_t run_guest(void);
__asm__(
    ".pushsection .text\n"
    "run_guest:\n"
    "  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15; push %rax\n"
    "  xor %edi, %edi; lea 1f(%rip), %rsi; mov %rsp, %rdx\n"
    "  call zx_restricted_enter@PLT\n"
    "  movslq %eax, %rsi; mov %rsp, %rdi\n"
    "1: mov %rdi, %rsp; mov %rsi, %rax\n"
    "  pop %rcx; pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret\n"
    ".popsection\n");

int main(void) {
  zx_handle_t vmo;
  zx_vaddr_t address;
  if (zx_restricted_bind_state(0, &vmo) != ZX_OK ||
      zx_vmar_map(zx_vmar_root_self(), ZX_VM_PERM_READ | ZX_VM_PERM_WRITE, 0, vmo, 0,
                  zx_system_get_page_size(), &address) != ZX_OK) {
    fputs("restricted mode is not available\n", stderr);
    return 1;
  }
  zx_restricted_state_t* state = (zx_restricted_state_t*)address;
  state->ip = (uintptr_t)guest;

  while (run_guest() == ZX_RESTRICTED_REASON_SYSCALL) {
    switch (state->rax) {
      case SYS_write:
        printf("write: %.*s", (int)state->rdx, (const char*)state->rsi);
        state->rax = state->rdx;
        break;
      case SYS_getpid:
        state->rax = 42;
        break;
      case SYS_exit:
        printf("exit: %d\n", (int)state->rdi);
        return 0;
      default:
        state->rax = (uint64_t)-ENOSYS;
    }
  }
  fputs("the guest crashed\n", stderr);
  return 1;
}
