// <lib/syslog/cpp/log_settings.h>: which messages are logged, with which tags, and where.

#pragma once

#include <lib/async/dispatcher.h>
#include <lib/syslog/cpp/log_level.h>

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace fuchsia_logging {

enum InterestListenerBehavior : uint8_t { Disabled = 0, EnabledNonBlocking = 1, Enabled = 2 };

struct LogSettings {
  RawLogSeverity min_log_level = kDefaultLogLevel;
  std::vector<std::string> tags;
  // Appended to, in place of stderr.
  std::string log_file;
};

class LogSettingsBuilder {
 public:
  LogSettingsBuilder& WithMinLogSeverity(RawLogSeverity severity) {
    settings_.min_log_level = severity;
    return *this;
  }
  LogSettingsBuilder& WithTags(const std::initializer_list<std::string>& tags) {
    settings_.tags = tags;
    return *this;
  }
  LogSettingsBuilder& WithLogFile(std::string_view path) {
    settings_.log_file = path;
    return *this;
  }

  // These concern a log service that changes the severity, and there is none to listen to.
  LogSettingsBuilder& WithDispatcher(async_dispatcher_t*) { return *this; }
  LogSettingsBuilder& WithInterestListenerConfiguration(InterestListenerBehavior) { return *this; }
  LogSettingsBuilder& WithSeverityChangedListener(void*, void (*)(void*, RawLogSeverity)) {
    return *this;
  }
  LogSettingsBuilder& DisableInterestListener() { return *this; }
  LogSettingsBuilder& DisableWaitForInitialInterest() { return *this; }

  // Makes these the settings of the whole process.
  void BuildAndInitialize();

 private:
  LogSettings settings_;
};

RawLogSeverity GetMinLogSeverity();

}  // namespace fuchsia_logging
