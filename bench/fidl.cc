// What FIDL's C++ bindings add to a channel call, and to the time that a file takes to compile.

#include "bench.h"

#include <fidl/fuchsia.io/cpp/wire_test_base.h>
#include <lib/async-loop/cpp/loop.h>
#include <sys/resource.h>

#include <cmath>
#include <filesystem>

namespace {

using fuchsia_io::File;

// `File.Seek`: 16 bytes of arguments, and a number in a result.
void fidl_call(void* argument) {
  const auto& ends = *static_cast<fidl::Endpoints<File>*>(argument);
  const auto result = fidl::WireCall(ends.client)->Seek(fuchsia_io::SeekOrigin::kStart, 7);
  CHECK(result.ok() && result->value()->offset_from_start == 7);
}

void fidl_serve(void* argument) {
  struct : fidl::testing::WireTestBase<File> {
    void Seek(SeekRequestView request, SeekCompleter::Sync& completer) override {
      completer.ReplySuccess(request->offset);
    }
    void NotImplemented_(const std::string&, fidl::CompleterBase&) override { abort(); }
  } server;
  async::Loop loop(&kAsyncLoopConfigNeverAttachToThread);
  auto& ends = *static_cast<fidl::Endpoints<File>*>(argument);
  fidl::BindServer(loop.dispatcher(), std::move(ends.server), &server);
  loop.Run();
}

// The same bytes, put together by hand.
constexpr uint64_t kHeader = uint64_t{1} << 56 | uint64_t{2} << 32;

void raw_call(void* argument) {
  const uint64_t request[] = {kHeader, File::Seek::kOrdinal, 0, 7};
  uint64_t response[5];
  const zx_channel_call_args_t args = {request,         nullptr, response,         nullptr,
                                       sizeof(request), 0,       sizeof(response), 0};
  uint32_t bytes, handles;
  const auto& channel = static_cast<fidl::Endpoints<File>*>(argument)->client.channel();
  CHECK_OK(zx_channel_call(channel.get(), 0, ZX_TIME_INFINITE, &args, &bytes, &handles));
  CHECK(response[4] == 7);
}

void raw_serve(void* argument) {
  const zx_handle_t channel = static_cast<fidl::Endpoints<File>*>(argument)->server.channel().get();
  for (uint64_t request[4];;) {
    CHECK_OK(zx_object_wait_one(channel, ZX_CHANNEL_READABLE, ZX_TIME_INFINITE, nullptr));
    CHECK_OK(zx_channel_read(channel, 0, request, nullptr, sizeof(request), 0, nullptr, nullptr));
    const uint64_t response[] = {request[0], request[1], 1, 8, request[3]};
    CHECK_OK(zx_channel_write(channel, 0, response, sizeof(response), nullptr, 0));
  }
}

// A client on the first processor, and a server on the `nth`.
class Pair {
 public:
  Pair(void (*serve)(void*), void (*call)(void*), int nth)
      : call_(call), server_(start_server(serve, &ends_, nth)) {}
  ~Pair() { stop_server(server_); }

  void TakeTurn(int turn) { times_[turn] = measure_briefly(call_, &ends_); }
  double Median() { return median(times_, kTurns); }

 private:
  fidl::Endpoints<File> ends_ = fidl::Endpoints<File>::Create();
  void (*call_)(void*);
  pid_t server_;
  double times_[kTurns];
};

double children_ms() {
  rusage usage;
  CHECK_OK(getrusage(RUSAGE_CHILDREN, &usage));
  const auto ms = [](timeval time) { return time.tv_sec * 1e3 + time.tv_usec / 1e3; };
  return ms(usage.ru_utime) + ms(usage.ru_stime);
}

// The least processor time that compiling `source` takes, in three tries.
double compile_ms(const char* source) {
  const auto stage = std::filesystem::canonical("/proc/self/exe").parent_path() / "../stage";
  CHECK_OK(setenv("INCLUDE", (stage / "include").c_str(), 1));
  double times[3];
  for (double& time : times) {
    const double before = children_ms();
    FILE* const compiler = popen(
        R"(${CXX:-c++} -std=gnu++20 -I"$INCLUDE" -I"$INCLUDE/zirconia/cpp" -c -xc++ - -o /dev/null)",
        "w");
    CHECK(compiler && fputs(source, compiler) >= 0 && pclose(compiler) == 0);
    time = children_ms() - before;
  }
  return percentile(times, 3, 0);
}

}  // namespace

int main() {
  for (const int nth : {1, 0}) {
    run_on(0);
    Pair raw(raw_serve, raw_call, nth), client(raw_serve, fidl_call, nth),
        both(fidl_serve, fidl_call, nth);
    for (int turn = 0; turn < kTurns; ++turn) {
      for (Pair* pair : {&raw, &client, &both}) {
        pair->TakeTurn(turn);
      }
    }
    run_on(kAnyProcessor);
    report_within(nth ? "fidl::WireCall, two CPUs" : "fidl::WireCall, one CPU", client.Median(),
                  "ns", "zx_channel_call", raw.Median());
    report_within("  to a WireServer on an async::Loop", both.Median(), "ns", "zx_channel_call",
                  raw.Median());
  }
  report_within(
      "compiling the fuchsia.io bindings", compile_ms("#include <fidl/fuchsia.io/cpp/wire.h>\n"),
      "ms", "four standard headers",
      compile_ms("#include <functional>\n#include <iostream>\n#include <map>\n#include <regex>\n"));
}
