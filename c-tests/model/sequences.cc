// Random sequences of calls, with bad handles, options, sizes and pointers among the arguments,
// held against a model of Zircon.
//
// The model departs from Zircon's kernel in the three ways that docs/compatibility.md lists under
// "Deliberate differences".

#include <cinttypes>

#include "steps/channels.h"
#include "steps/handles.h"
#include "steps/streams.h"
#include "steps/vmos.h"
#include "steps/waits.h"

namespace {

constexpr uint64_t kSequences = 24, kSteps = 4000;
constexpr size_t kMostHandles = 24;

using Step = void (*)();

// A sequence uses the first group and some of the others, so that it gets far with each object.
const std::vector<Step> kGroups[] = {
    {handle_close, handle_duplicate, handle_replace, object_signal, object_signal_peer,
     object_wait_one, object_wait_many},
    {event_create, eventpair_create, handle_close_many},
    {counter_create, counter_add, counter_add, counter_write, counter_read},
    {channel_create, channel_write, channel_write_etc, channel_call, channel_call_etc, channel_read,
     channel_read, channel_read_etc, channel_read_etc},
    {socket_create, socket_write, socket_write, socket_write, socket_read, socket_read, socket_read,
     socket_set_disposition, socket_set_threshold, socket_get_info},
    {fifo_create, fifo_write, fifo_write, fifo_read, fifo_read},
    {port_create, object_wait_async, object_wait_async, object_wait_async, port_queue, port_wait,
     port_wait, port_wait, port_cancel, port_cancel_key},
    {vmo_create, vmo_write, vmo_write, vmo_read, vmo_read, vmo_zero, vmo_set_size, vmo_get_size},
};

uint64_t sequence_seed;

uint64_t setting(const char* name) { return getenv(name) ? strtoull(getenv(name), nullptr, 0) : 1; }

void compare(zx_handle_t value, const Handle& handle) {
  const Object& object = *handle.object;
  const zx_info_handle_basic_t info = basic_info(value);
  ASSERT_EQ(info.koid, object.koid);
  ASSERT_EQ(info.related_koid, object.related_koid);
  ASSERT_EQ(info.type, object.type);
  ASSERT_EQ(info.rights, handle.rights);
  if (handle.rights & ZX_RIGHT_WAIT) {
    ASSERT_EQ(signals_of(value), object.signals);
  }
  if (handle.rights & ZX_RIGHT_INSPECT) {
    zx_info_handle_count_t count;
    ASSERT_OK(zx_object_get_info(value, ZX_INFO_HANDLE_COUNT, &count, sizeof(count), NULL, NULL));
    ASSERT_EQ(count.handle_count, object.handle_count);
  }
}

size_t open_handles() {
  size_t count;
  ASSERT_OK(zx_object_get_info(zx_process_self(), ZX_INFO_HANDLE_TABLE, NULL, 0, NULL, &count));
  return count;
}

void run_sequence() {
  random_state = sequence_seed;
  std::vector<Step> steps = kGroups[0];
  for (size_t group = 1; group < std::size(kGroups); group++) {
    if (sequence_seed % 4 == 0 || one_in(2)) {
      steps.insert(steps.end(), kGroups[group].begin(), kGroups[group].end());
    }
  }
  arena_used();
  const size_t others = open_handles();
  for (model.step = 0; model.step < kSteps; model.end_step()) {
    model.table.size() > kMostHandles ? handle_close() : steps[below(steps.size())]();
    if (model.step % 16 == 0) {
      for (const auto& [value, handle] : model.table) {
        compare(value, handle);
      }
      ASSERT_EQ(open_handles(), others + model.table.size());
    }
  }
  while (!model.table.empty()) {
    ASSERT_OK(zx_handle_close(model.table.begin()->first));
    model.close(model.table.begin()->first);
  }
  model.end_step();
  model.stale.clear();
}

}  // namespace

TEST(calls_do_what_the_model_says) {
  test_on_failure([] {
    fprintf(stderr, "SEED=%" PRIu64 " fails at step %" PRIu64 ", %s\n", sequence_seed, model.step,
            last_call);
  });
  // The handle table never shrinks, so it is grown first.
  std::vector<zx_handle_t> spare(1000);
  std::ranges::generate(spare, new_event);
  ASSERT_OK(zx_handle_close_many(spare.data(), spare.size()));
  open_handles();
  const uint64_t used = arena_used(), sequences = kSequences * setting("SOAK");
  for (uint64_t i = 0; i < sequences; i++) {
    sequence_seed = setting("SEED") + i;
    run_sequence();
    ASSERT_EQ(arena_used(), used);
  }
  uint64_t refusals = 0;
  for (const auto& [name, tally] : tallies) {
    TEST_CHECK(true, name.c_str(), tally.successes > 0 && tally.refusals > 0);
    refusals += tally.refusals;
  }
  printf("model: %" PRIu64 " steps of %zu calls, %" PRIu64 " of them refused\n", sequences * kSteps,
         tallies.size(), refusals);
}
