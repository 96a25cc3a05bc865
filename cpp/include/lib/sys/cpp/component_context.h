// <lib/sys/cpp/component_context.h>: a component's incoming and outgoing directories, together.

#pragma once

#include <lib/sys/cpp/outgoing_directory.h>
#include <lib/sys/cpp/service_directory.h>

namespace sys {

class ComponentContext final {
 public:
  explicit ComponentContext(std::shared_ptr<ServiceDirectory> svc) : svc_(std::move(svc)) {}

  static std::unique_ptr<ComponentContext> Create() {
    return std::make_unique<ComponentContext>(ServiceDirectory::CreateFromNamespace());
  }
  // On the thread's default dispatcher.
  static std::unique_ptr<ComponentContext> CreateAndServeOutgoingDirectory() {
    std::unique_ptr context = Create();
    context->outgoing()->ServeFromStartupInfo();
    return context;
  }

  const std::shared_ptr<ServiceDirectory>& svc() const { return svc_; }
  const std::shared_ptr<OutgoingDirectory>& outgoing() const { return outgoing_; }

 private:
  const std::shared_ptr<ServiceDirectory> svc_;
  const std::shared_ptr<OutgoingDirectory> outgoing_ = std::make_shared<OutgoingDirectory>();
};

}  // namespace sys
