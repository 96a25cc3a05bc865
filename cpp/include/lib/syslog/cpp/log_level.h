// <lib/syslog/cpp/log_level.h>: the severities of log messages.

#pragma once

#include <cstdint>

namespace fuchsia_logging {

using RawLogSeverity = uint8_t;
enum LogSeverity : RawLogSeverity {
  Trace = 0x10,
  Debug = 0x20,
  Info = 0x30,
  Warn = 0x40,
  Error = 0x50,
  Fatal = 0x60
};

constexpr LogSeverity kDefaultLogLevel = Info;

}  // namespace fuchsia_logging

#define FUCHSIA_LOG_SEVERITY_STEP_SIZE ((uint8_t)0x10)
