//! What is tied to the processor.
//!
//! The calling convention passes a variadic function's integers and pointers as it does any
//! other's, so `open`, `fcntl` and their kind simply declare the extra parameter. The few that need
//! a `va_list` are in `posix/variadic.c`.

use crate::prelude::*;

/// The dynamic loader that glibc's programs name.
pub const LOADER: &CStr = c"/lib64/ld-linux-x86-64.so.2";
pub const ELF_MACHINE: u16 = libc::EM_X86_64;

/// The symbol versions to ask for, where glibc before 2.36 would give `dlsym` an older one.
pub const VERSIONS: [(&CStr, &CStr); 7] = [
    (c"glob", c"GLIBC_2.27"),
    (c"glob64", c"GLIBC_2.27"),
    (c"nftw", c"GLIBC_2.3.3"),
    (c"nftw64", c"GLIBC_2.3.3"),
    (c"posix_spawn", c"GLIBC_2.15"),
    (c"posix_spawnp", c"GLIBC_2.15"),
    (c"realpath", c"GLIBC_2.3"),
];

/// Defines the exports that have to be written in assembly. The two arguments are the functions that
/// say where `vfork` and `dlopen` go on to.
macro_rules! entry_stubs {
    ($choose_vfork:path, $prepare_dlopen:path) => {
        $crate::host::arch::entry_stubs! { @from_c
            __dprintf_chk = variadic_dprintf_chk,
            dprintf = variadic_dprintf,
            execl = variadic_execl,
            execle = variadic_execle,
            execlp = variadic_execlp,
        }

        /// The child of `vfork` borrows its caller's frame, so none of ours may lie between the two.
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        extern "C" fn vfork() -> libc::pid_t {
            std::arch::naked_asm!("push rax", "call {}", "pop rcx", "jmp rax", sym $choose_vfork)
        }

        /// The loader searches the run path of whoever it returns to, which must stay the caller.
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        extern "C" fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void {
            std::arch::naked_asm!(
                "push rsi",
                "call {}",
                "pop rsi",
                "mov rdi, rdx",
                "jmp rax",
                sym $prepare_dlopen,
            )
        }
    };
    // Functions of `variadic.c`, which the linker would otherwise keep to the library.
    (@from_c $($name:ident = $definition:ident,)*) => {$(
        unsafe extern "C" {
            fn $definition();
        }

        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        extern "C" fn $name() {
            std::arch::naked_asm!("jmp {}", sym $definition)
        }
    )*};
}
pub(crate) use entry_stubs;
