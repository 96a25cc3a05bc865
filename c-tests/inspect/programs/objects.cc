// Uses the C++ libraries and leaks nothing, unless it is given an argument.

#include <lib/async-loop/cpp/loop.h>
#include <lib/async-loop/default.h>
#include <lib/zx/event.h>

namespace {

zx::event global;

struct Holder {
  Holder() { zx::event::create(0, &event); }  // line: constructor
  zx::event event;
};

}  // namespace

int main(int count, char**) {
  zx::event::create(0, &global);
  static Holder local;
  async::Loop loop(&kAsyncLoopConfigAttachToCurrentThread);
  loop.StartThread();
  if (count > 1) {
    new Holder;
  }
}
