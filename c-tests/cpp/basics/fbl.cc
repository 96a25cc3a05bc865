// fbl, logging, and boot image items.

#include <fbl/algorithm.h>
#include <fbl/array.h>
#include <fbl/auto_lock.h>
#include <fbl/condition_variable.h>
#include <fbl/intrusive_double_list.h>
#include <fbl/intrusive_single_list.h>
#include <fbl/ref_counted_upgradeable.h>
#include <fbl/string_buffer.h>
#include <fbl/string_printf.h>
#include <fbl/unique_fd.h>
#include <fbl/vector.h>
#include <lib/syslog/cpp/log_settings.h>
#include <lib/syslog/cpp/macros.h>
#include <lib/zbitl/item.h>
#include <lib/zbitl/items/debugdata.h>

#include <thread>

#include "../support.h"

static_assert(fbl::round_up(13u, 8ul) == 16 && fbl::round_up(16u, 8u) == 16 &&
              fbl::round_down(13u, 5u) == 10);
static_assert(zbitl::AlignedItemLength(9) == 48 && zbitl::TypeIsKernel(ZBI_TYPE_KERNEL_ARM64));
static_assert(zbitl::TypeName(zbitl::ContainerHeader(0)) == "CONTAINER" &&
              zbitl::TypeName(1).empty());
static_assert(ZBI_TYPE_DEBUGDATA == ('D' | 'B' << 8 | 'G' << 16 | 'D' << 24));
DECLARE_HAS_MEMBER_FN_WITH_SIGNATURE(has_size, size, size_t (C::*)() const);
static_assert(has_size_v<fbl::String> && !has_size_v<fbl::Mutex>);

namespace {

template <typename List>
std::string Spell(const List& list) {
  std::string text;
  for (const auto& item : list) {
    text += item.letter;
  }
  return text;
}

}  // namespace

TEST(a_descriptor_has_one_owner) {
  fbl::unique_fd first(open("/dev/null", O_RDONLY));
  fbl::unique_fd second = first.duplicate();
  const int replaced = second.get();
  EXPECT_TRUE(second && second != first);
  second = std::move(first);
  EXPECT_FALSE(first);
  EXPECT_EQ(fcntl(replaced, F_GETFD), -1);
  EXPECT_EQ(second.reset(), 0);
}

TEST(the_last_reference_destroys_or_recycles) {
  struct Base : fbl::RefCounted<Base> {
    virtual ~Base() = default;
  };
  struct Derived : Base {
    std::shared_ptr<int> token;
  };
  Tokens tokens;
  auto derived = fbl::MakeRefCounted<Derived>();
  derived->token = tokens.take();
  fbl::RefPtr<Base> base = derived;
  EXPECT_TRUE(base == derived && base->ref_count_debug() == 2);
  derived = fbl::RefPtr<Derived>::Downcast(std::move(base));
  EXPECT_TRUE(base == nullptr && derived->IsLastReference());
  derived = nullptr;
  EXPECT_EQ(tokens.alive(), 0);

  struct Pooled : fbl::RefCountedUpgradeable<Pooled>, fbl::Recyclable<Pooled> {
    void fbl_recycle() { recycled++; }
    int recycled = 0;
  } pooled;
  EXPECT_TRUE(aborts([&] { pooled.AddRef(); }));
  fbl::RefPtr<const Pooled> held = fbl::AdoptRef(&pooled);
  EXPECT_TRUE(fbl::MakeRefPtrUpgradeFromRaw(&pooled, fbl::NullLock()));
  held.reset();
  EXPECT_EQ(pooled.recycled, 1);
  EXPECT_FALSE(fbl::MakeRefPtrUpgradeFromRaw(&pooled, fbl::NullLock()));
}

TEST(locks_and_conditions) {
  fbl::Mutex mutex;
  fbl::ConditionVariable changed;
  bool done = false;
  fbl::AutoLock lock(&mutex);
  EXPECT_STATUS(changed.Timedwait(&mutex, ZX_USEC(10)), ZX_ERR_TIMED_OUT);
  std::jthread other([&] {
    fbl::AutoLock inner(mutex.GetInternal());
    done = true;
    changed.Signal();
  });
  EXPECT_FALSE(done);
  while (!done) {
    changed.Wait(&mutex);
  }
  lock.release();
}

TEST(vectors_keep_their_order_and_report_exhaustion) {
  fbl::Vector<std::string> words = {"a string too long to be stored inline", "c"};
  words.insert(1, "b");
  while (words.size() < 40) {
    words.push_back(words[0]);
  }
  EXPECT_TRUE(words[39] == words[0] && words.erase(1) == "b" && words[1] == "c");
  words.resize(2);
  words.resize(3, "d");

  fbl::AllocChecker checker;
  words.reserve(SIZE_MAX / 8, &checker);
  EXPECT_FALSE(checker.check());
  EXPECT_TRUE(words.size() == 3 && words[2] == "d");
  EXPECT_FALSE(fbl::MakeArray<int>(&checker, SIZE_MAX / 2) || checker.check());
  const fbl::Array<const int> zeros = fbl::MakeArray<int>(&checker, 3);
  EXPECT_TRUE(checker.check() && zeros.size() == 3 && zeros[2] == 0);
  EXPECT_TRUE(aborts([] {
    fbl::AllocChecker unchecked;
    fbl::make_unique_checked<int>(&unchecked);
  }));
}

TEST(strings_share_and_buffers_truncate) {
  const fbl::String whole =
      fbl::String::Concat({"ab", std::string("c"), fbl::StringPrintf("%03d", 7), {2, '!'}});
  const fbl::String copy = whole;
  EXPECT_STREQ(whole.c_str(), "abc007!!");
  EXPECT_EQ(copy.data(), whole.data());
  EXPECT_TRUE(whole == copy && "abc007!!" == whole && whole < "b" && fbl::String("x", 0).empty());
  fbl::AllocChecker checker;
  EXPECT_TRUE(fbl::String(SIZE_MAX, 'x', &checker).empty() && !checker.check());

  fbl::StringBuffer<10> buffer;
  buffer.Append(whole).AppendPrintf("%d", 1234).Append('x');
  EXPECT_STREQ(buffer.c_str(), "abc007!!12");
  buffer.RemovePrefix(8);
  buffer.Resize(4, '-');
  EXPECT_TRUE(buffer.ToString() == "12--");
}

TEST(a_list_owns_and_orders_its_objects) {
  struct Item : fbl::DoublyLinkedListable<std::unique_ptr<Item>> {
    char letter;
    std::shared_ptr<int> token;
  };
  Tokens tokens;
  const auto make = [&](char letter) {
    return std::unique_ptr<Item>(new Item{{}, letter, tokens.take()});
  };
  const auto is = [](char letter) {
    return [=](const Item& item) { return item.letter == letter; };
  };
  fbl::SizedDoublyLinkedList<std::unique_ptr<Item>> list;
  EXPECT_FALSE(list.pop_back());
  list.push_back(make('b'));
  list.push_front(make('a'));
  list.insert(*list.insert_after(list.find_if(is('b')), make('d')), make('c'));
  EXPECT_EQ(list.replace_if(is('a'), make('A'))->letter, 'a');
  EXPECT_EQ(list.replace_if(is('x'), make('y'))->letter, 'y');
  EXPECT_TRUE(Spell(list) == "Abcd" && list.size() == 4);

  auto rest = list.split_after(list.front());
  EXPECT_TRUE(Spell(rest) == "bcd" && rest.size() == 3 && list.size() == 1);
  list.swap(rest);
  list.splice(--list.end(), rest);
  EXPECT_TRUE(Spell(list) == "bcAd" && rest.is_empty() && list.size() == 4);
  EXPECT_FALSE(list.erase_if(is('c'))->InContainer());
  EXPECT_EQ(tokens.alive(), 3);
  list = {};
  EXPECT_EQ(tokens.alive(), 0);
}

TEST(an_object_can_be_in_several_lists) {
  struct Ready;
  struct All;
  struct Item
      : fbl::RefCounted<Item>,
        fbl::ContainableBaseClasses<fbl::TaggedDoublyLinkedListable<
                                        Item*, Ready, fbl::NodeOptions::AllowRemoveFromContainer>,
                                    fbl::TaggedSinglyLinkedListable<fbl::RefPtr<Item>, All>> {
    explicit Item(char letter) : letter(letter) {}
    char letter;
  };
  fbl::TaggedSinglyLinkedList<fbl::RefPtr<Item>, All> all;
  fbl::TaggedDoublyLinkedList<Item*, Ready> ready;
  for (const char letter : {'a', 'b', 'c'}) {
    all.push_front(fbl::MakeRefCounted<Item>(letter));
    ready.push_back(&all.front());
  }
  const fbl::RefPtr<Item> middle = (++all.begin()).CopyPointer();
  EXPECT_EQ(fbl::RemoveFromContainer<Ready>(*middle), middle.get());
  EXPECT_TRUE(Spell(all) == "cba" && Spell(ready) == "ac");
  EXPECT_TRUE(fbl::InContainer<All>(*middle) && !fbl::InContainer<Ready>(*middle));
  EXPECT_TRUE(aborts([&] { all.push_front(middle); }));
}

TEST(messages_are_lines_on_stderr) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  const fbl::unique_fd saved(dup(STDERR_FILENO));
  dup2(ends[1], STDERR_FILENO);
  int evaluated = 0;
  errno = EDOM;
  const int line = __LINE__ + 1;
  FX_LOGS(INFO) << "%s " << 1;
  const int error = errno;
  FX_LOGS(DEBUG) << ++evaluated;
  FX_CHECK(line) << ++evaluated;
  fuchsia_logging::LogSettingsBuilder()
      .WithMinLogSeverity(fuchsia_logging::Debug)
      .WithTags({"all"})
      .BuildAndInitialize();
  FX_PLOGST(DEBUG, "one", ZX_ERR_NOT_FOUND) << std::hex << "lost";
  for (int i = 0; i < 3; i++) {
    FX_LOGS_FIRST_N(WARNING, 2) << "round " << i;
  }
  FX_LOG_KV(ERROR, "pairs", FX_KV("text", "a \"b\""), FX_KV("byte", uint8_t{7}),
            FX_KV("flag", true));
  dup2(saved.get(), STDERR_FILENO);

  char text[1024] = {};
  ASSERT_GT(read(ends[0], text, sizeof(text) - 1), 0);
  EXPECT_EQ(
      strstr(text, fbl::StringPrintf("[INFO:fbl.cc(%d)] %%s 1\n[all] [one] [DEBUG:", line).c_str()),
      text);
  EXPECT_NONNULL(strstr(text, "] lost: -25 (ZX_ERR_NOT_FOUND)\n"));
  EXPECT_TRUE(strstr(text, "round 1\n") && !strstr(text, "round 2"));
  EXPECT_NONNULL(strstr(text, "] pairs text=\"a \\\"b\\\"\" byte=7 flag=true\n"));
  EXPECT_EQ(evaluated, 0);
  EXPECT_EQ(error, EDOM);
  EXPECT_TRUE(aborts([&] { FX_CHECK(evaluated); }));
}

TEST(debugdata_is_split_or_refused) {
  struct {
    char parts[16] = "datasinkvmolog";
    zbi_debugdata_t sizes = {4, 4, 3, 3};
  } payload;
  const auto bytes = std::as_bytes(std::span(&payload, 1));
  zbitl::Debugdata item;
  ASSERT_TRUE(item.Init(bytes).is_ok());
  EXPECT_TRUE(item.contents().size() == 4 && item.sink_name() == "sink" &&
              item.vmo_name() == "vmo" && item.log() == "log");
  EXPECT_TRUE(item.Init(bytes.first(15)).is_error());
  payload.sizes.log_size = UINT32_MAX - 2;
  EXPECT_TRUE(item.Init(bytes).is_error());
}
