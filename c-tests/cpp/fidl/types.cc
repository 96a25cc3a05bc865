// Domain objects: bits, enums, views, arenas, tables and unions.

#include <fidl/test.wire/cpp/wire_types.h>

#include "support.h"

using namespace test_wire;
using namespace test_wire::wire;

static_assert(kDefaultAccess == (Access::kRead | Access::kWrite) &&
              Access::kMask == kDefaultAccess);
static_assert(~Access::kRead == Access::kWrite && kDefaultAccess - Access::kWrite == Access::kRead);
static_assert(!Access::TryFrom(2) && Access::TruncatingUnknown(3) == Access::kRead);
static_assert(Extras(7).has_unknown_bits() && uint32_t{Extras(7).unknown_bits()} == 5);
static_assert(kDefaultColor == Color::kGreen && fidl::ToUnderlying(Level::kLow) == -2 &&
              kShort == 8);
static_assert(Mood(9).IsUnknown() && !Mood::kCalm.IsUnknown() && Mood(1) == Mood::kCalm);
static_assert(fidl::ToUnderlying(Mood::Unknown()) == 0xffff && Mood().IsUnknown());
static_assert(fidl::IsTable<Settings>::value && fidl::IsUnion<Shape>::value &&
              fidl::IsStruct<Point>::value);
static_assert(fidl::IsResource<fidl::VectorView<Luggage>>::value &&
              !fidl::IsResource<Settings>::value);
static_assert(std::is_copy_constructible_v<Shape> && !std::is_copy_constructible_v<Carrier>);

static zx::event NewEvent() { return zx::event(new_event()); }

TEST(a_flexible_enum_can_be_switched_on) {
  const auto name = [](Mood mood) {
    switch (mood) {
      case Mood::kCalm:
        return "calm";
      default:
        return "other";
    }
  };
  EXPECT_STREQ(name(Mood::kCalm), "calm");
  EXPECT_STREQ(name(Mood(5)), "other");
}

TEST(an_arena_grows_and_destroys_what_it_holds) {
  Tokens tokens;
  fidl::Arena<16> arena;
  for (int round = 0; round < 2; ++round) {
    const fidl::VectorView<uint64_t> large(arena, 10000);
    for (int i = 0; i < 2000; ++i) {
      arena.Allocate<std::shared_ptr<int>>(tokens.take());
    }
    EXPECT_EQ(tokens.alive(), 2000);
    EXPECT_EQ(large[9999], 0u);
    arena.Reset();
    EXPECT_EQ(tokens.alive(), 0);
  }
}

TEST(views_copy_into_an_arena_or_borrow) {
  fidl::Arena arena;
  std::vector<int32_t> numbers = {1, 2, 3};
  std::string text = "word";
  const fidl::VectorView copied(arena, numbers);
  const fidl::VectorView<const int32_t> borrowed = fidl::VectorView<int32_t>::FromExternal(numbers);
  const fidl::StringView own(arena, text), lent = fidl::StringView::FromExternal(text);
  numbers[2] = 9;
  text[0] = 'c';
  EXPECT_TRUE(copied.size() == 3 && copied[2] == 3 && borrowed[2] == 9);
  EXPECT_TRUE(own.get() == "word" && lent.get() == "cord");
  EXPECT_TRUE(fidl::StringView().is_null() && !fidl::StringView(arena, "").is_null());
  EXPECT_EQ(fidl::ObjectView<Point>(arena, 3, 4)->y, 4);
}

TEST(a_builder_sets_replaces_and_clears_members) {
  fidl::Arena arena;
  std::string name = "name";
  auto builder = Settings::Builder(arena).volume(1).volume(0).name(name).origin({3, 4});
  builder.fallback(fidl::ObjectView<Settings>(arena)).nothing({});
  builder.clear_fallback();
  EXPECT_TRUE(builder.has_origin() && builder.origin().x == 3);
  const Settings settings = builder.Build();
  name[0] = 'g';
  EXPECT_TRUE(settings.has_volume() && settings.volume() == 0 && settings.name().get() == "name");
  EXPECT_TRUE(settings.has_nothing() && !settings.has_fallback() && !settings.HasUnknownData());
  EXPECT_TRUE(Settings().IsEmpty() && Settings::Builder(arena).Build().IsEmpty() &&
              !settings.IsEmpty());
  EXPECT_TRUE(aborts([&] { settings.fallback(); }));
}

TEST(an_external_builder_borrows) {
  fidl::WireTableFrame<Settings> frame;
  Point point = {1, 2};
  const Settings settings =
      Settings::ExternalBuilder(fidl::ObjectView<decltype(frame)>::FromExternal(&frame))
          .origin(fidl::ObjectView<Point>::FromExternal(&point))
          .volume(3)
          .Build();
  EXPECT_TRUE(&settings.origin() == &point && settings.volume() == 3);
}

TEST(a_union_holds_one_member) {
  fidl::Arena arena;
  const Shape small = Shape::WithRadius(5), large = Shape::WithCorner(arena, 1, 2);
  EXPECT_TRUE(small.Which() == Shape::Tag::kRadius && small.radius() == 5 && !small.is_corner());
  EXPECT_TRUE(large.is_corner() && large.corner().y == 2 && Shape().has_invalid_tag());
  EXPECT_TRUE(Shape::WithTitle(arena, std::string("title")).title().get() == "title");
  EXPECT_TRUE(aborts([&] { small.corner(); }));
}

TEST(unions_frames_and_arenas_close_their_handles) {
  zx::event events[] = {NewEvent(), NewEvent(), NewEvent(), NewEvent()};
  const zx_handle_t raw[] = {events[0].get(), events[1].get(), events[2].get(), events[3].get()};
  {
    fidl::Arena arena;
    Carrier first = Carrier::WithEvent(std::move(events[0]));
    Carrier second = std::move(first);
    first = Carrier::WithNumber(raw[1]);
    EXPECT_EQ(second.event().get(), raw[0]);
    second = std::move(first);
    EXPECT_FALSE(is_open(raw[0]));
    second = Carrier();
    EXPECT_TRUE(is_open(raw[1]));

    auto builder = Luggage::Builder(arena).event(std::move(events[1])).event(std::move(events[2]));
    builder.carrier(Carrier::WithWrapped({std::move(events[3])}));
    EXPECT_TRUE(!is_open(raw[1]) && is_open(raw[2]) && is_open(raw[3]));
  }
  EXPECT_FALSE(is_open(raw[2]) || is_open(raw[3]));
}

TEST(a_persisted_value_has_the_bytes_of_the_wire_format) {
  fidl::Arena arena;
  auto bytes = fidl::Persist(Settings::Builder(arena).name("hi").origin(1, 2).Build());
  ASSERT_TRUE(bytes.is_ok());
  const uint64_t expected[] = {0x020100, 4, UINT64_MAX, 0,      24,         0,
                               8,        2, UINT64_MAX, 0x6968, 0x200000001};
  ASSERT_EQ(bytes->size(), sizeof(expected));
  EXPECT_BYTES_EQ(bytes->data(), expected, sizeof(expected));

  // Move the point from the fourth envelope to the third, which is unknown.
  std::swap((*bytes)[40], (*bytes)[48]);
  const auto settings = fidl::InplaceUnpersist<Settings>(*bytes);
  ASSERT_TRUE(settings.is_ok());
  EXPECT_TRUE(settings->name().get() == "hi" && !settings->has_origin() &&
              settings->HasUnknownData());
  EXPECT_TRUE(fidl::InplaceUnpersist<Settings>(std::span(*bytes).first(7)).is_error());
}

TEST(a_persisted_value_may_be_larger_than_a_message) {
  const std::string text(100000, 'x');
  auto bytes = fidl::Persist(Sequences{.note = fidl::StringView::FromExternal(text)});
  ASSERT_TRUE(bytes.is_ok());
  EXPECT_TRUE(fidl::InplaceUnpersist<Sequences>(*bytes)->note.get() == text);
}

TEST(an_invalid_value_is_not_encoded) {
  const auto fault = [](const auto& value) {
    const auto result = fidl::Persist(value);
    ASSERT_TRUE(result.is_error() && result.error_value().reason() == fidl::Reason::kEncodeError);
    return result.error_value().lossy_description();
  };
  Chain loop;
  loop.next = fidl::ObjectView<Chain>::FromExternal(&loop);
  EXPECT_STREQ(fault(loop), "objects nest more than 32 deep");
  EXPECT_STREQ(fault(Sequences{.label = "nine long"}), "a string or vector exceeds its bound");
  EXPECT_STREQ(fault(Sequences{.label = "\xff"}), "a string is not UTF-8");
  EXPECT_STREQ(fault(Scalars{}), "a strict enum has an unknown value");
  EXPECT_STREQ(fault(Choices{}), "a required value is absent");
}
