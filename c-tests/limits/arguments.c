// Every call, with bad handles, numbers and pointers: it returns a status and leaks nothing.

#include <zircon/exception.h>

#include "attempt.h"

static uint64_t (*const strangers[])(void) = {
    event,    eventpair, counter, timer, channel, socket_end, fifo, port,          clock_object,
    debuglog, vmo,       stream,  vmar,  pager,   paged_vmo,  iob,  shared_region, job,
    process,  thread,    profile, iommu, bti,     pmt,        msi,  interrupt,
};

static const uint64_t bad_handles[] = {0x7fffffff, UINT32_MAX, 0x1234, ZX_HANDLE_INVALID};

static const uint64_t odd_numbers[] = {
    3,          PAGE - 1,      PAGE + 1,
    65537,      1ull << 40,    (1ull << 40) + 8,
    1ull << 47, 1ull << 62,    INT64_MAX,
    1ull << 63, -(1ull << 31), -(uint64_t)PAGE,
    -2ull,      UINT64_MAX,    INT64_MAX - PAGE + 1,
};

// Small numbers name topics and operations, and single bits are options. A bit from 27 on would
// be a size that takes a lot of memory, so those come with high bits that a 32-bit argument drops.
enum { kSmallNumbers = 42, kBits = 32, kHighBit = 27 };

static const uint64_t bad_pointers[] = {64, 1ull << 47, 1ull << 63, -(uint64_t)PAGE};

// The argument at `index` takes its bad value numbered `choice`.
typedef struct flaw {
  int index;
  size_t choice;
} flaw_t;

static size_t choices_of(kind_t kind) {
  switch (kind) {
    case kHandle:
      return COUNT(bad_handles) + 2 + COUNT(strangers);
    case kNumber:
      return COUNT(odd_numbers) + kSmallNumbers + kBits;
    case kPointer:
    case kNewHandle:
      return COUNT(bad_pointers) + 3;
    default:
      return 0;
  }
}

// Each of these changes `value`, and returns the status that the call must give, or else ZX_OK.

static zx_status_t spoil_handle(uint64_t* value, size_t choice) {
  if (choice < COUNT(bad_handles)) {
    *value = bad_handles[choice];
    return *value == ZX_HANDLE_INVALID ? ZX_OK : ZX_ERR_BAD_HANDLE;
  }
  choice -= COUNT(bad_handles);
  zx_handle_t made = ZX_HANDLE_INVALID;
  if (choice == 0) {
    ASSERT_OK(zx_handle_close(*value = new_event()));
    return ZX_ERR_BAD_HANDLE;
  } else if (choice == 1) {
    zx_handle_duplicate(*value, ZX_RIGHT_NONE, &made);
    *value = keep(made);
  } else {
    *value = strangers[choice - 2]();
  }
  return ZX_OK;
}

static zx_status_t spoil_number(uint64_t* value, size_t choice) {
  if (choice < kBits) {
    *value ^= 1ull << choice | (choice >= kHighBit ? 1ull << 44 : 0);
  } else if (choice < kBits + kSmallNumbers) {
    *value = choice - kBits;
  } else {
    *value = odd_numbers[choice - kBits - kSmallNumbers];
  }
  return ZX_OK;
}

static zx_status_t spoil_pointer(uint64_t* value, size_t choice) {
  if (choice < COUNT(bad_pointers)) {
    *value = bad_pointers[choice];
    return ZX_ERR_INVALID_ARGS;
  }
  const uint64_t doubtful[] = {0, (uintptr_t)zone(kReadOnlyZone),
                               (uintptr_t)zone(0) + kZoneSize - 1};
  *value = doubtful[choice - COUNT(bad_pointers)];
  return ZX_OK;
}

static uint64_t attempts;

static void attempt(const call_t* call, const flaw_t* flaws, size_t count) {
  prepare(call);
  zx_status_t required = count == 0 ? call->status : ZX_OK;
  for (const flaw_t* flaw = flaws; flaw < flaws + count; flaw++) {
    const parameter_t* parameter = &call->parameters[flaw->index];
    const zx_status_t due = (parameter->kind == kHandle ? spoil_handle
                             : parameter->kind == kNumber
                                 ? spoil_number
                                 : spoil_pointer)(&current.arguments[flaw->index], flaw->choice);
    required = count == 1 && !parameter->is_idle ? due : required;
  }
  const zx_status_t status = perform();
  attempts++;
  if (count == 0 || required != ZX_OK) {
    EXPECT_STATUS(status, required);
  } else if (call->status == ZX_ERR_NOT_SUPPORTED) {
    EXPECT_STATUS(status, ZX_ERR_NOT_SUPPORTED);
  } else {
    EXPECT_NE(status, ZX_ERR_INTERNAL);
    EXPECT_NE(status, ZX_ERR_INTERNAL_INTR_RETRY);
    EXPECT_TRUE(status <= ZX_OK || call->status > ZX_OK);
  }
  discard_fixtures();
}

static size_t open_handles(void) { return count_of(own_process(), ZX_INFO_HANDLE_TABLE); }

// Some things are allocated at their first use and then kept, so a leak is what grows every time.
static void expect_no_leak(const call_t* call, const flaw_t* flaws, size_t count) {
  static uint64_t used, handles;
  uint64_t used_before, handles_before;
  for (int tries = 0; tries < 4; tries++) {
    used_before = used, handles_before = handles;
    attempt(call, flaws, count);
    used = arena_used(), handles = open_handles();
    // The log keeps what is written to it.
    const bool may_grow = strcmp(call->name, "zx_debuglog_write") == 0;
    if ((may_grow || used <= used_before) && handles <= handles_before) {
      return;
    }
  }
  EXPECT_LE(used - used_before, 0);
  EXPECT_LE(handles - handles_before, 0);
}

static size_t lines_of(const char* path) {
  FILE* file = fopen(path, "r");
  size_t count = 0;
  for (int character; (character = getc(file)) != EOF;) {
    count += character == '\n';
  }
  fclose(file);
  return count;
}

static int lowest_free_descriptor(void) {
  const int fd = dup(nowhere);
  close(fd);
  return fd;
}

static size_t gather_flaws(const call_t* call, flaw_t* flaws) {
  size_t count = 0;
  for (int index = 0; index < kMostParameters; index++) {
    // An unsupported call has nothing to tell one bad value from the next.
    const size_t stride = call->status == ZX_ERR_NOT_SUPPORTED ? 16 : 1;
    for (size_t choice = 0; choice < choices_of(call->parameters[index].kind); choice += stride) {
      flaws[count++] = (flaw_t){index, choice};
    }
  }
  return count;
}

TEST(every_call_withstands_bad_arguments) {
  begin_attempts();
  settle();
  unsigned seed = (unsigned)setting("SEED");
  const int free_descriptor = lowest_free_descriptor();
  for (const call_t* call = calls; call < calls + COUNT(calls); call++) {
    if (!is_available(call)) {
      printf("skipped: %s, which this Linux cannot do\n", call->name);
      continue;
    }
    expect_no_leak(call, NULL, 0);
    const size_t mappings = lines_of("/proc/self/maps");
    flaw_t flaws[kMostParameters * 128];
    const size_t count = gather_flaws(call, flaws);
    for (size_t i = 0; i < count; i++) {
      expect_no_leak(call, &flaws[i], 1);
    }
    for (size_t i = 0; i < count / 8 * setting("SOAK"); i++) {
      const flaw_t several[] = {flaws[rand_r(&seed) % count], flaws[rand_r(&seed) % count]};
      expect_no_leak(call, several, several[0].index == several[1].index ? 1 : 2);
    }
    // The library keeps up to 64 windows on VMOs.
    EXPECT_LE(lines_of("/proc/self/maps"), mappings + 64);
    EXPECT_EQ(lowest_free_descriptor(), free_descriptor);
  }
  printf("arguments: %" PRIu64 " attempts at %zu uses of calls\n", attempts, COUNT(calls));
}

TEST(the_calls_without_a_status_take_any_number) {
  for (size_t i = 0; i < COUNT(odd_numbers); i++) {
    EXPECT_GT(strlen(zx_status_get_string((zx_status_t)odd_numbers[i])), 0);
    EXPECT_GT(strlen(zx_exception_get_string((zx_excp_type_t)odd_numbers[i])), 0);
    EXPECT_EQ(zx_take_startup_handle((uint32_t)odd_numbers[i] | 0xff), ZX_HANDLE_INVALID);
  }
  EXPECT_EQ(zx_deadline_after(INT64_MAX), ZX_TIME_INFINITE);
  EXPECT_LT(zx_deadline_after(INT64_MIN), 0);
}

static void draw_into(void* buffer) {
  silence();
  zx_cprng_draw(buffer, 8);
}

// It cannot say so, and must not pass off what was there as random.
TEST(drawing_into_a_bad_buffer_ends_the_process) {
  EXPECT_EQ(test_wait(test_fork(draw_into, BAD_POINTER)), -SIGILL);
}
