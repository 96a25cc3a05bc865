// <zircon/compiler.h>: one spelling for the extensions of GCC and Clang.

#ifndef ZIRCON_COMPILER_H_
#define ZIRCON_COMPILER_H_

// -DZIRCONIA_API=2021 gives the names that have changed their meaning the one of that year.
#ifndef ZIRCONIA_API
#define __ZIRCONIA_API_2021 0
#elif ZIRCONIA_API == 2021
#define __ZIRCONIA_API_2021 1
#else
#error "ZIRCONIA_API must be 2021, or left undefined for today's interface"
#endif

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#ifndef __has_cpp_attribute
#define __has_cpp_attribute(attribute) 0
#endif

#ifndef __ASSEMBLER__

#ifdef __clang__
#define __ZX_CLANG_ATTRIBUTE(...) __attribute__((__VA_ARGS__))
#define __ZX_GCC_ATTRIBUTE(...)
#else
#define __ZX_CLANG_ATTRIBUTE(...)
#define __ZX_GCC_ATTRIBUTE(...) __attribute__((__VA_ARGS__))
#endif

// What differs between C and C++.
#ifdef __cplusplus
#define __BEGIN_CDECLS extern "C" {
#define __END_CDECLS }
#define __CONSTEXPR constexpr
#define __FALLTHROUGH [[fallthrough]]
#define __NO_UNIQUE_ADDRESS [[no_unique_address]]
#define __WARN_UNUSED_CONSTRUCTOR [[nodiscard]]
#else
#define __BEGIN_CDECLS
#define __END_CDECLS
#define __CONSTEXPR
#define __FALLTHROUGH __attribute__((__fallthrough__))
#define __NO_UNIQUE_ADDRESS
#endif

#ifdef __cpp_constinit
#define __CONSTINIT constinit
#elif defined(__cplusplus)
#define __CONSTINIT __ZX_CLANG_ATTRIBUTE(__require_constant_initialization__)
#else
#define __CONSTINIT
#endif

// Functions.
#define __ALWAYS_INLINE __attribute__((__always_inline__))
#define __NO_INLINE __attribute__((__noinline__))
#define __NO_RETURN __attribute__((__noreturn__))
#define __CONST __attribute__((__const__))
#define __PURE __attribute__((__pure__))
#define __MALLOC __attribute__((__malloc__))
#define __ALLOC_SIZE(...) __attribute__((__alloc_size__(__VA_ARGS__)))
#define __NONNULL(positions) __attribute__((__nonnull__ positions))
#define __PRINTFLIKE(format, first) __attribute__((__format__(__printf__, format, first)))
#define __SCANFLIKE(format, first) __attribute__((__format__(__scanf__, format, first)))
#define __WARN_UNUSED_RESULT __attribute__((__warn_unused_result__))
#define __LEAF_FN __ZX_GCC_ATTRIBUTE(__leaf__)
#define __OPTIMIZE(level) __ZX_GCC_ATTRIBUTE(__optimize__(level))
#define __NO_ASAN __attribute__((__no_sanitize_address__))
#define __NO_SAFESTACK __ZX_CLANG_ATTRIBUTE(__no_sanitize__("safe-stack", "shadow-call-stack"))
#define __ANALYZER_CREATE_SINK __ZX_CLANG_ATTRIBUTE(analyzer_noreturn)
#ifndef __DEPRECATE
#define __DEPRECATE __attribute__((__deprecated__))
#endif

// Data.
#define __ALIGNED(bytes) __attribute__((__aligned__(bytes)))
#define __PACKED __attribute__((__packed__))
#define __UNUSED __attribute__((__unused__))
#define __MAY_ALIAS __attribute__((__may_alias__))
#define __UNINITIALIZED __ZX_CLANG_ATTRIBUTE(__uninitialized__)
#define __THREAD __thread
#if __has_attribute(__nonstring__)
#define __NONSTRING __attribute__((__nonstring__))
#else
#define __NONSTRING
#endif

// Symbols.
#define __EXPORT __attribute__((__visibility__("default")))
#define __LOCAL __attribute__((__visibility__("hidden")))
#define __WEAK __attribute__((__weak__))
#define __ALIAS(target) __attribute__((__alias__(target)))
#define __WEAK_ALIAS(target) __WEAK __ALIAS(target)
#define __SECTION(name) __attribute__((__section__(name)))
#define __ALWAYS_EMIT __attribute__((__used__))
#define __RETAIN __attribute__((__retain__))
#define __EXTERNALLY_VISIBLE __ZX_GCC_ATTRIBUTE(__externally_visible__)

// Expressions. On Linux, a program or another library may have taken the short names first.
#ifndef likely
#define likely(condition) __builtin_expect(!!(condition), 1)
#endif
#ifndef unlikely
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#endif
#ifndef countof
#define countof(array) (sizeof(array) / sizeof(*(array)))
#endif
#ifndef __offsetof
#define __offsetof __builtin_offsetof
#endif
#define add_overflow(a, b, sum) __builtin_add_overflow(a, b, sum)
#define sub_overflow(a, b, difference) __builtin_sub_overflow(a, b, difference)
#define mul_overflow(a, b, product) __builtin_mul_overflow(a, b, product)
#define __ISCONSTANT(value) __builtin_constant_p(value)
#define __UNREACHABLE __builtin_unreachable()
#define __GET_CALLER(...) __builtin_return_address(0)
#define __GET_FRAME(...) __builtin_frame_address(0)

// Clang's lifetime analysis.
#ifndef __OWNER
#if defined(__clang__) && defined(__cplusplus)
#define __OWNER(type) [[gsl::Owner(type)]]
#define __POINTER(type) [[gsl::Pointer(type)]]
#else
#define __OWNER(type)
#define __POINTER(type)
#endif
#endif

// Clang's thread safety analysis. It is of use only where std::mutex is annotated too.
#ifdef _LIBCPP_ENABLE_THREAD_SAFETY_ANNOTATIONS
#define __THREAD_ANNOTATION(attribute) __ZX_CLANG_ATTRIBUTE(attribute)
#else
#define __THREAD_ANNOTATION(attribute)
#endif
#define __TA_CAPABILITY(...) __THREAD_ANNOTATION(capability(__VA_ARGS__))
#define __TA_GUARDED(...) __THREAD_ANNOTATION(guarded_by(__VA_ARGS__))
#define __TA_PT_GUARDED(...) __THREAD_ANNOTATION(pt_guarded_by(__VA_ARGS__))
#define __TA_ACQUIRE(...) __THREAD_ANNOTATION(acquire_capability(__VA_ARGS__))
#define __TA_ACQUIRE_SHARED(...) __THREAD_ANNOTATION(acquire_shared_capability(__VA_ARGS__))
#define __TA_TRY_ACQUIRE(...) __THREAD_ANNOTATION(try_acquire_capability(__VA_ARGS__))
#define __TA_TRY_ACQUIRE_SHARED(...) __THREAD_ANNOTATION(try_acquire_shared_capability(__VA_ARGS__))
#define __TA_ACQUIRED_BEFORE(...) __THREAD_ANNOTATION(acquired_before(__VA_ARGS__))
#define __TA_ACQUIRED_AFTER(...) __THREAD_ANNOTATION(acquired_after(__VA_ARGS__))
#define __TA_RELEASE(...) __THREAD_ANNOTATION(release_capability(__VA_ARGS__))
#define __TA_RELEASE_SHARED(...) __THREAD_ANNOTATION(release_shared_capability(__VA_ARGS__))
#define __TA_REQUIRES(...) __THREAD_ANNOTATION(requires_capability(__VA_ARGS__))
#define __TA_REQUIRES_SHARED(...) __THREAD_ANNOTATION(requires_shared_capability(__VA_ARGS__))
#define __TA_EXCLUDES(...) __THREAD_ANNOTATION(locks_excluded(__VA_ARGS__))
#define __TA_ASSERT(...) __THREAD_ANNOTATION(assert_capability(__VA_ARGS__))
#define __TA_ASSERT_SHARED(...) __THREAD_ANNOTATION(assert_shared_capability(__VA_ARGS__))
#define __TA_RETURN_CAPABILITY(...) __THREAD_ANNOTATION(lock_returned(__VA_ARGS__))
#define __TA_SCOPED_CAPABILITY __THREAD_ANNOTATION(scoped_lockable)
#define __TA_NO_THREAD_SAFETY_ANALYSIS __THREAD_ANNOTATION(no_thread_safety_analysis)

#endif  // __ASSEMBLER__

#endif  // ZIRCON_COMPILER_H_
