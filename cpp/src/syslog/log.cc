#include <fbl/no_destructor.h>
#include <fbl/unique_fd.h>
#include <fcntl.h>
#include <lib/fit/defer.h>
#include <lib/syslog/cpp/log_settings.h>
#include <lib/syslog/cpp/macros.h>
#include <zircon/status.h>

#include <algorithm>
#include <mutex>

namespace fuchsia_logging {
namespace {

std::atomic<RawLogSeverity> min_severity = kDefaultLogLevel;

struct Sink {
  std::mutex lock;
  std::vector<std::string> tags;
  fbl::unique_fd file;
};

// Static constructors and destructors may log.
Sink& TheSink() {
  static fbl::NoDestructor<Sink> sink;
  return *sink;
}

const char* NameOf(RawLogSeverity severity) {
  constexpr const char* kNames[] = {"TRACE", "DEBUG", "INFO", "WARNING", "ERROR", "FATAL"};
  return kNames[std::clamp(severity / FUCHSIA_LOG_SEVERITY_STEP_SIZE, 1, 6) - 1];
}

std::string_view BaseName(std::string_view path) { return path.substr(path.rfind('/') + 1); }

}  // namespace

RawLogSeverity GetMinLogSeverity() { return min_severity.load(std::memory_order_relaxed); }

void LogSettingsBuilder::BuildAndInitialize() {
  min_severity = std::min<RawLogSeverity>(settings_.min_log_level, Fatal);
  const std::string& path = settings_.log_file;
  fbl::unique_fd file;
  if (!path.empty()) {
    file.reset(open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
    if (!file) {
      FX_LOG_STREAM(ERROR, nullptr) << "Cannot log to " << path << ": " << strerror(errno);
    }
  }
  Sink& sink = TheSink();
  const std::lock_guard guard(sink.lock);
  sink.tags = settings_.tags;
  if (file) {
    sink.file = std::move(file);
  }
}

LogMessage::LogMessage(RawLogSeverity severity, const char* file, int line, const char* condition,
                       const char* tag, std::optional<zx_status_t> status)
    : severity_(severity), status_(status) {
  Sink& sink = TheSink();
  const std::lock_guard guard(sink.lock);
  for (const std::string& common : sink.tags) {
    text_ << '[' << common << "] ";
  }
  if (tag) {
    text_ << '[' << tag << "] ";
  }
  text_ << '[' << NameOf(severity) << ':' << BaseName(file ? file : "") << '(' << line << ")] ";
  if (condition) {
    text_ << "Check failed: " << condition << ". ";
  }
}

LogMessage::~LogMessage() {
  const auto restore_errno = fit::defer([saved = errno] { errno = saved; });
  std::string line = std::move(text_).str();
  if (status_) {
    line += ": " + std::to_string(*status_) + " (" + zx_status_get_string(*status_) + ")";
  }
  line += '\n';

  Sink& sink = TheSink();
  const std::lock_guard guard(sink.lock);
  for (std::string_view rest = line; !rest.empty();) {
    const ssize_t written =
        write(sink.file ? sink.file.get() : STDERR_FILENO, rest.data(), rest.size());
    if (written > 0) {
      rest.remove_prefix(written);
    } else if (written == 0 || errno != EINTR) {
      break;
    }
  }
  if (severity_ >= Fatal) {
    abort();
  }
}

}  // namespace fuchsia_logging
