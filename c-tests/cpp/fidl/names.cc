// Keywords as names, and awkward text, in fidl/tests/libraries/names.fidl.

#include <fidl/test.names/cpp/wire_test_base.h>

#include "support.h"

using namespace test_names;

static_assert(std::string_view(kText, sizeof(kText) - 1) == std::string_view("\"\\ \n?\?/ {é😀\0"
                                                                             "1 {",
                                                                             19));
static_assert(kLeast == INT64_MIN && kGreatest == UINT64_MAX && kTiny == -1.5e-3f && kWhole == 3.0);
static_assert(kFailure == ZX_ERR_NOT_SUPPORTED && kReading == ZX_RIGHT_READ && kTrueEnough);
static_assert(uint64_t{String::kMask_} == 1 && uint64_t{String::kMask} == 0x8000000000000007);
static_assert(Vec::Unknown() == Vec::kUnknown && !Vec::kValue.IsUnknown());
static_assert(fidl::IsProtocolV<Echo> && Echo::Echo_::kOrdinal != Echo::Protocol_::kOrdinal);

TEST(keywords_get_an_underscore) {
  auto bytes =
      fidl::Persist(wire::Class{.int_ = 1, .namespace_ = "std", .errno_ = 2, .linux_ = true});
  ASSERT_TRUE(bytes.is_ok());
  const wire::Class& decoded = **fidl::InplaceUnpersist<wire::Class>(*bytes);
  EXPECT_TRUE(decoded.int_ == 1 && decoded.namespace_.get() == "std" && decoded.errno_ == 2);

  fidl::Arena arena;
  EXPECT_EQ(
      wire::Option::Builder(arena).default_(wire::Result::WithSelf(3)).Build().default_().self(),
      3);
}
