// <zircon/analyzer.h>: tells Clang's static analyzer who owns a handle.

#ifndef ZIRCON_ANALYZER_H_
#define ZIRCON_ANALYZER_H_

#ifdef __clang_analyzer__
#define __ZX_HANDLE_NOTE(action, family) __attribute__((action##_handle(family)))
#else
#define __ZX_HANDLE_NOTE(action, family)
#endif

#define ZX_HANDLE_ACQUIRE __ZX_HANDLE_NOTE(acquire, "Fuchsia")
#define ZX_HANDLE_ACQUIRE_UNOWNED __ZX_HANDLE_NOTE(acquire, "FuchsiaUnowned")
#define ZX_HANDLE_RELEASE __ZX_HANDLE_NOTE(release, "Fuchsia")
#define ZX_HANDLE_USE __ZX_HANDLE_NOTE(use, "Fuchsia")

#endif  // ZIRCON_ANALYZER_H_
