// <lib/syslog/cpp/log_message_impl.h>: what the logging macros expand to.

#pragma once

#include <lib/syslog/cpp/log_level.h>
#include <zircon/types.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <iomanip>
#include <optional>
#include <sstream>
#include <string_view>
#include <type_traits>

namespace fuchsia_logging {

RawLogSeverity GetMinLogSeverity();
inline bool IsSeverityEnabled(RawLogSeverity severity) { return severity >= GetMinLogSeverity(); }

// Writes one line when it is destroyed, and then aborts if it is fatal. It leaves errno alone.
class LogMessage final {
 public:
  // `condition` is the text of a failed check. It and `tag` may be null.
  LogMessage(RawLogSeverity severity, const char* file, int line, const char* condition,
             const char* tag, std::optional<zx_status_t> status = {});
  ~LogMessage();

  std::ostream& stream() { return text_; }

 private:
  const RawLogSeverity severity_;
  const std::optional<zx_status_t> status_;
  std::ostringstream text_;
};

// `&` binds less tightly than `<<`, so this swallows a whole chain.
struct LogMessageVoidify {
  void operator&(std::ostream&) const {}
};

template <typename Key, typename Value>
struct KeyValue {
  KeyValue(Key key, Value value) : key(key), value(std::move(value)) {}

  Key key;
  Value value;
};

namespace internal {

template <typename Value>
void WriteValue(std::ostream& stream, const Value& value) {
  if constexpr (std::is_same_v<Value, bool>) {
    stream << (value ? "true" : "false");
  } else if constexpr (std::is_convertible_v<Value, std::string_view>) {
    stream << std::quoted(std::string_view(value));
  } else if constexpr (std::is_arithmetic_v<Value> || std::is_enum_v<Value>) {
    stream << +value;
  } else {
    stream << value;
  }
}

void WriteStructuredLog(RawLogSeverity severity, const char* file, int line, const char* text,
                        const auto&... pairs) {
  LogMessage message(severity, file, line, nullptr, nullptr);
  message.stream() << (text ? text : "");
  (WriteValue(message.stream() << ' ' << pairs.key << '=', pairs.value), ...);
}

}  // namespace internal
}  // namespace fuchsia_logging
