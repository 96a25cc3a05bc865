// What a step is written with. It picks arguments, most of them good, and makes its CALL. Then it
// lists Zircon's refusals in the order that Zircon tests them, and last does the same to the model.

#ifndef C_TESTS_MODEL_STEP_H_
#define C_TESTS_MODEL_STEP_H_

#include <algorithm>

#include "reference.h"

inline uint64_t random_state;

inline uint64_t below(uint64_t bound) {
  random_state = random_state * 6364136223846793005u + 1442695040888963407u;
  return (random_state >> 24) % bound;
}

inline bool one_in(uint64_t count) { return below(count) == 0; }

template <typename T>
T one_of(std::initializer_list<T> values) {
  return values.begin()[below(values.size())];
}

// Any of `good`, and now and then any of `bad`.
inline uint32_t pick_bits(uint32_t good, uint32_t bad) {
  const uint32_t stray = one_in(24) ? (1u << below(32)) & bad : 0;
  return (static_cast<uint32_t>(below(1ull << 32)) & good) | stray;
}

inline uint32_t pick_options(uint32_t known) { return pick_bits(known, ~known); }

inline size_t pick_size(size_t usual, std::initializer_list<size_t> edges) {
  return one_in(8) ? one_of(edges) : below(usual + 1);
}

inline zx_handle_t pick_bad_handle() {
  const size_t recent = std::min<size_t>(model.stale.size(), 64);
  if (recent > 0 && !one_in(3)) {
    return model.stale[model.stale.size() - 1 - below(recent)];
  }
  // No table grows far enough for the last two to be valid.
  return one_of<zx_handle_t>({ZX_HANDLE_INVALID, 1, 0x1234, 0x7fffffff, UINT32_MAX});
}

// Mostly a handle to an object of `type`, and otherwise one of any type, or a bad one.
inline zx_handle_t pick_handle(zx_obj_type_t type = ZX_OBJ_TYPE_NONE) {
  const bool any_type = type == ZX_OBJ_TYPE_NONE || one_in(24);
  // Values differ from run to run, so the choice goes by age.
  std::vector<std::pair<uint64_t, zx_handle_t>> fitting;
  for (const auto& [value, handle] : model.table) {
    if (any_type || handle.object->type == type) {
      fitting.push_back({handle.identity, value});
    }
  }
  if (fitting.empty() || one_in(24)) {
    return pick_bad_handle();
  }
  const auto chosen = fitting.begin() + below(fitting.size());
  std::nth_element(fitting.begin(), chosen, fitting.end());
  return chosen->second;
}

// Rights to ask of a handle: its own, a few less, or one too many.
inline zx_rights_t pick_rights(zx_handle_t value) {
  const zx_rights_t held = model.find(value) ? model.find(value)->rights : 0;
  return one_in(2) ? ZX_RIGHT_SAME_RIGHTS : held ^ (1u << below(one_in(8) ? 31 : 4));
}

// A pointer argument.
template <typename T>
struct Pointer {
  T* address;
  bool is_good;

  operator T*() const { return address; }
  // Whether a call that needs `count` elements of it must fail.
  bool faults(size_t count = 1) const { return !is_good && count > 0; }
  bool faults_unless_null() const { return !is_good && address; }
};

template <typename T>
Pointer<T> pick_input(T* good) {
  const uintptr_t bad = one_of<uintptr_t>({0, 64, 1ull << 63, UINTPTR_MAX - 4095});
  return one_in(32) ? Pointer<T>{reinterpret_cast<T*>(bad), false} : Pointer<T>{good, true};
}

template <typename T>
Pointer<T> pick_output(T* good) {
  static const char read_only[4096] = "constant";
  return one_in(96) ? Pointer<T>{(T*)read_only, false} : pick_input(good);
}

inline constexpr size_t kMostBytes = 1 << 19;
inline char received[kMostBytes];

// The start of `kMostBytes` that are unlike those of most other calls.
inline const char* pick_bytes() {
  static char pool[kMostBytes + 4096];
  for (static size_t filled = 0; filled < sizeof(pool); filled++) {
    pool[filled] = static_cast<char>(filled * filled / 7 + (filled >> 9));
  }
  return pool + below(4096);
}

struct Tally {
  uint64_t successes, refusals;
};

inline std::map<std::string, Tally> tallies;
inline const char* last_call;
inline zx_status_t last_status;

inline void note_call(const char* name, zx_status_t status) {
  last_call = name;
  last_status = status;
  (status == ZX_OK ? tallies[name].successes : tallies[name].refusals)++;
}

#define CALL(name, ...) note_call(#name, name(__VA_ARGS__))

#define RETURNS(expected) TEST_REQUIRE(TEST_CHECK(status, last_call, last_status, expected))

#define REFUSED_IF(condition, expected) \
  if (condition) {                      \
    return RETURNS(expected);           \
  }

#define REFUSED_WITH(verdict)                                    \
  if (const zx_status_t refusal = (verdict); refusal != ZX_OK) { \
    return RETURNS(refusal);                                     \
  }

// Declares the object behind a handle that must have this type and these rights.
#define LOOK_UP(name, value, type, rights)        \
  REFUSED_WITH(model.check(value, type, rights)); \
  const std::shared_ptr<Object> name = model.find(value)->object

#endif  // C_TESTS_MODEL_STEP_H_
