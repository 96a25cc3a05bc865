// <lib/sys/cpp/service_directory.h>: the older class for a directory of protocols to connect to.

#pragma once

#include <lib/component/incoming/cpp/protocol.h>

#include <memory>
#include <string>

namespace sys {

class ServiceDirectory final {
 public:
  explicit ServiceDirectory(fidl::ClientEnd<fuchsia_io::Directory> directory)
      : directory_(std::move(directory)) {}

  // Of "/svc". If there is none, each Connect() fails.
  static std::shared_ptr<ServiceDirectory> CreateFromNamespace() {
    return std::make_shared<ServiceDirectory>(component::OpenServiceRoot().value_or({}));
  }

  zx_status_t Connect(const std::string& name, zx::channel request) const {
    return component::internal::ConnectAtRaw(directory_, std::move(request), name).status_value();
  }

 private:
  const fidl::ClientEnd<fuchsia_io::Directory> directory_;
};

}  // namespace sys
