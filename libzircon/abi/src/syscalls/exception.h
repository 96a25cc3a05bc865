// Whether the processor raised an exception of this type, as opposed to the kernel.
#define ZX_EXCP_IS_ARCH(type) (!(ZX_EXCP_SYNTH & (type)))
