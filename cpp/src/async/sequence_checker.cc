#include <lib/async/cpp/sequence_checker.h>
#include <zircon/assert.h>

namespace async {
namespace {

std::string Explain(const char* description, const char* problem) {
  return (description ? std::string(description) + " " : "") + problem;
}

}  // namespace

synchronization_checker::synchronization_checker(async_dispatcher_t* dispatcher,
                                                 const char* description)
    : dispatcher_(dispatcher), description_(description) {
  const char* problem = "";
  const zx_status_t status = async_get_sequence_id(dispatcher, &sequence_, &problem);
  if (status == ZX_ERR_NOT_SUPPORTED) {
    thread_ = std::this_thread::get_id();
  } else if (status != ZX_OK) {
    ZX_PANIC("%s\n", Explain(description, problem).c_str());
  }
}

std::variant<std::monostate, std::string> synchronization_checker::is_synchronized() const {
  const char* problem = "The object is used on one thread, but was made on another.";
  const bool holds = thread_ == std::thread::id()
                         ? async_check_sequence_id(dispatcher_, sequence_, &problem) == ZX_OK
                         : thread_ == std::this_thread::get_id();
  if (holds) {
    return {};
  }
  return Explain(description_, problem);
}

void synchronization_checker::lock() const {
  const auto verdict = is_synchronized();
  if (const auto* problem = std::get_if<std::string>(&verdict)) {
    ZX_PANIC("%s\n", problem->c_str());
  }
}

sequence_checker::sequence_checker(async_dispatcher_t* dispatcher, const char* description)
    : checker_(dispatcher, description) {
  if (checker_.thread_ != std::thread::id()) {
    ZX_PANIC("%s\n", Explain(description, "The dispatcher has no sequences.").c_str());
  }
}

}  // namespace async
