// The codec against fidl/tests/vectors.txt.

#include <fidl/test.wire/cpp/wire_types.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "fidl/codec.h"
#include "support.h"

namespace {

using Bytes = std::vector<uint8_t>;
using fidl::internal::Type;

const Type& TypeNamed(const std::string& name) {
#define OFFER(T)                               \
  if (name == #T) {                            \
    return test_wire::wire::T::Layout_::kType; \
  }
  OFFER(Empty);
  OFFER(Point);
  OFFER(Scalars);
  OFFER(Sequences);
  OFFER(Chain);
  OFFER(Settings);
  OFFER(Shape);
  OFFER(Choices);
  OFFER(Handles);
  OFFER(Carrier);
  OFFER(Luggage);
#undef OFFER
  ZX_PANIC("no type %s", name.c_str());
}

struct Vector {
  std::string line, verdict, type;
  size_t handles;
  Bytes bytes;
};

std::vector<Vector> ReadVectors(uint64_t* digest) {
  std::vector<Vector> vectors;
  std::ifstream file(VECTORS);
  for (Vector vector; std::getline(file, vector.line); vector = {}) {
    std::istringstream words(vector.line.substr(0, vector.line.find('#')));
    if (!(words >> vector.verdict >> vector.type >> vector.handles)) {
      *digest = vector.verdict == "mutants" ? std::stoull(vector.type, nullptr, 16) : *digest;
      continue;
    }
    for (std::string word; words >> word;) {
      long long value;
      int size, count = 1;
      ASSERT_GE(sscanf(word.c_str(), "%lli:%d*%d", &value, &size, &count), 2);
      for (int i = 0; i < size * count; ++i) {
        vector.bytes.push_back(static_cast<uint8_t>(value >> (i % size * 8)));
      }
    }
    vectors.push_back(vector);
  }
  ASSERT_GT(vectors.size(), 50u);
  return vectors;
}

struct Outcome {
  bool decodes = false;
  // Empty if what was decoded cannot be encoded.
  Bytes again;
};

// Decodes and encodes again, and checks that no handle is left open.
Outcome Relay(const Vector& vector, Bytes bytes) {
  const Type& type = TypeNamed(vector.type);
  const zx_handle_t event = new_event();
  std::vector<zx_handle_info_t> handles(vector.handles);
  for (zx_handle_info_t& info : handles) {
    info = {duplicate(event, ZX_RIGHT_SAME_RIGHTS), ZX_OBJ_TYPE_EVENT, basic_info(event).rights, 0};
  }

  Outcome outcome;
  outcome.decodes = fidl::internal::Decode(type, bytes, handles).ok();
  if (outcome.decodes) {
    outcome.again.assign(1024, 0xee);
    zx_handle_disposition_t moved[8];
    fidl::internal::Encoded used;
    static_cast<void>(fidl::internal::Encode(type, bytes.data(), outcome.again, moved, &used));
    outcome.again.resize(used.bytes);
    fidl::internal::CloseHandles(type, bytes.data());
    for (const auto& each : std::span(moved, used.handles)) {
      EXPECT_OK(zx_handle_close(each.handle));
    }
  } else {
    for (const zx_handle_info_t& info : handles) {
      EXPECT_OK(zx_handle_close(info.handle));
    }
  }

  zx_info_handle_count_t count;
  ASSERT_OK(
      zx_object_get_info(event, ZX_INFO_HANDLE_COUNT, &count, sizeof(count), nullptr, nullptr));
  EXPECT_EQ(count.handle_count, 1u);
  zx_handle_close(event);
  return outcome;
}

}  // namespace

TEST(each_vector_gets_its_verdict) {
  uint64_t digest = 0;
  for (const Vector& vector : ReadVectors(&digest)) {
    const Outcome outcome = Relay(vector, vector.bytes);
    const char* const verdict = !outcome.decodes                ? "bad"
                                : outcome.again == vector.bytes ? "same"
                                                                : "lossy";
    const std::string line = verdict + vector.line.substr(vector.verdict.size());
    EXPECT_STREQ(line.c_str(), vector.line.c_str());
  }
}

TEST(mutants_fare_as_they_do_in_rust) {
  uint64_t expected = 0, digest = 0;
  const auto mix = [&](uint8_t byte) { digest = (digest ^ byte) * 0x100000001b3 + 1; };
  for (const Vector& vector : ReadVectors(&expected)) {
    for (size_t index = 0; index < vector.bytes.size(); ++index) {
      for (const uint8_t mask : {0x01, 0x08, 0x80, 0xff}) {
        Bytes mutant = vector.bytes;
        mutant[index] ^= mask;
        const Outcome outcome = Relay(vector, mutant);
        mix(outcome.decodes);
        std::for_each(outcome.again.begin(), outcome.again.end(), mix);
      }
    }
  }
  EXPECT_EQ(digest, expected);
}
