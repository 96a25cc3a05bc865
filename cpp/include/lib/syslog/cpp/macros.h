// <lib/syslog/cpp/macros.h>: logging, as in `FX_LOGS(INFO) << text`. The operands of a message that
// is not logged are not evaluated.

#pragma once

#include <lib/syslog/cpp/log_message_impl.h>

#define FX_INTERNAL_TRACE ::fuchsia_logging::Trace
#define FX_INTERNAL_DEBUG ::fuchsia_logging::Debug
#define FX_INTERNAL_INFO ::fuchsia_logging::Info
#define FX_INTERNAL_WARNING ::fuchsia_logging::Warn
#define FX_INTERNAL_ERROR ::fuchsia_logging::Error
#define FX_INTERNAL_FATAL ::fuchsia_logging::Fatal

// A severity is pasted on arrival, since a program may have a macro named DEBUG.
#define FX_INTERNAL_MESSAGE(level, ...) \
  ::fuchsia_logging::LogMessage(level, __FILE__, __LINE__, __VA_ARGS__).stream()
#define FX_INTERNAL_IF(wanted, level, ...) \
  FX_LAZY_STREAM(FX_INTERNAL_MESSAGE(level, __VA_ARGS__), wanted)
#define FX_INTERNAL_LOG(also, level, ...) \
  FX_INTERNAL_IF(also&& ::fuchsia_logging::IsSeverityEnabled(level), level, nullptr, __VA_ARGS__)

// Each expansion has a counter of its own.
#define FX_INTERNAL_FIRST(n)             \
  [](uint64_t limit) {                   \
    static std::atomic<uint64_t> passes; \
    return passes++ < limit;             \
  }(n)

#ifdef NDEBUG
#define FX_INTERNAL_IS_DEBUG false
#else
#define FX_INTERNAL_IS_DEBUG true
#endif

#define FX_LAZY_STREAM(stream, wanted) \
  !(wanted) ? void() : ::fuchsia_logging::LogMessageVoidify() & stream
#define FX_LOG_STREAM(severity, tag) FX_INTERNAL_MESSAGE(FX_INTERNAL_##severity, nullptr, tag)
#define FX_LOG_IS_ON(severity) ::fuchsia_logging::IsSeverityEnabled(FX_INTERNAL_##severity)

// T adds a tag, P appends a status, and D is off under NDEBUG.
#define FX_LOGS(severity) FX_INTERNAL_LOG(true, FX_INTERNAL_##severity, nullptr)
#define FX_LOGST(severity, tag) FX_INTERNAL_LOG(true, FX_INTERNAL_##severity, tag)
#define FX_PLOGS(severity, status) FX_INTERNAL_LOG(true, FX_INTERNAL_##severity, nullptr, status)
#define FX_PLOGST(severity, tag, status) FX_INTERNAL_LOG(true, FX_INTERNAL_##severity, tag, status)
#define FX_DLOGS(severity) FX_INTERNAL_LOG(FX_INTERNAL_IS_DEBUG, FX_INTERNAL_##severity, nullptr)
#define FX_LOGS_FIRST_N(severity, n) \
  FX_INTERNAL_LOG(FX_INTERNAL_FIRST(n), FX_INTERNAL_##severity, nullptr)
#define FX_LOGST_FIRST_N(severity, n, tag) \
  FX_INTERNAL_LOG(FX_INTERNAL_FIRST(n), FX_INTERNAL_##severity, tag)
#define FX_FIRST_N(n, statement) \
  if (!FX_INTERNAL_FIRST(n)) {   \
  } else                         \
    statement

#define FX_CHECK(condition) FX_INTERNAL_IF(!(condition), FX_INTERNAL_FATAL, #condition, nullptr)
#define FX_CHECKT(condition, tag) FX_INTERNAL_IF(!(condition), FX_INTERNAL_FATAL, #condition, tag)
#define FX_DCHECK(condition) \
  FX_INTERNAL_IF(FX_INTERNAL_IS_DEBUG && !(condition), FX_INTERNAL_FATAL, #condition, nullptr)
#define FX_NOTREACHED() FX_DCHECK(false)
#define FX_NOTIMPLEMENTED() FX_LOGS(ERROR) << "Not implemented in: " << __PRETTY_FUNCTION__

// FX_LOG_KV(INFO, "opened", FX_KV("path", path), ...)
#define FX_KV(key, value) ::fuchsia_logging::KeyValue(key, value)
#define FX_LOG_KV(severity, ...)                                                           \
  (::fuchsia_logging::IsSeverityEnabled(FX_INTERNAL_##severity)                            \
       ? ::fuchsia_logging::internal::WriteStructuredLog(FX_INTERNAL_##severity, __FILE__, \
                                                         __LINE__, __VA_ARGS__)            \
       : void())
