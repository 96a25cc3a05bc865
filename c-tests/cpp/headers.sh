# The C headers among the C++ libraries work from C, and Clang accepts all of the headers.
set -euo pipefail
root=$1/include/zirconia/cpp
flags=(-Wall -Wextra -Werror -I"$root" -I"$1/include")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
includes() { sed 's/.*/#include <&>/'; }

(cd "$root" && ls lib/{async,async-loop,zbi-format,zbi-format/internal}/*.h) | includes >"$scratch/loop.c"
cat >>"$scratch/loop.c" <<'C'
static void quit(async_dispatcher_t* dispatcher, async_task_t* task, zx_status_t status) {
  if (status == ZX_OK && task->deadline <= async_now(dispatcher)) {
    async_loop_quit(async_loop_from_dispatcher(dispatcher));
  }
}
int main(void) {
  async_loop_t* loop;
  async_task_t task = {{ASYNC_STATE_INIT}, quit, 0};
  return async_loop_create(&kAsyncLoopConfigAttachToCurrentThread, &loop) != ZX_OK ||
         async_post_task(async_get_default_dispatcher(), &task) != ZX_OK ||
         async_loop_run_until_idle(loop) != ZX_ERR_CANCELED;
}
C
cc -std=c11 "${flags[@]}" "$scratch/loop.c" -o "$scratch/loop" -L"$1/lib" -Wl,-rpath,"$1/lib" \
  -lzirconia-cpp -lstdc++ -lzircon -pthread
"$scratch/loop"

if ! command -v clang++ >/dev/null; then
  echo "skipped: clang++ is not installed"
  exit
fi
# The tests instantiate the templates.
{
  printf '#include "%s"\n' "$(dirname "$0")/basics.cc"
  (cd "$root" && find fbl lib sdk -name '*.h' | sort) | includes
} | clang++ -std=gnu++20 -fsyntax-only "${flags[@]}" -I"$(dirname "$0")/../harness" -xc++ -
