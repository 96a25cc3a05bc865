// The cases of ../dlfcn.sh, which puts their libraries in the current folder.

#include <zircon/dlfcn.h>
#include <zircon/fidl.h>

#include "kernel.h"

static zx_handle_t vmo_of(const char* path, size_t most) {
  static char image[1 << 16];
  FILE* file = fopen(path, "rb");
  ASSERT_NONNULL(file);
  size_t size = fread(image, 1, most < sizeof(image) ? most : sizeof(image), file);
  fclose(file);
  zx_handle_t vmo;
  ASSERT_OK(zx_vmo_create(size, 0, &vmo));
  ASSERT_OK(zx_vmo_write(vmo, image, 0, size));
  ASSERT_OK(zx_vmo_replace_as_executable(vmo, ZX_HANDLE_INVALID, &vmo));
  return vmo;
}

static void* open_library(const char* path) { return dlopen_vmo(vmo_of(path, SIZE_MAX), RTLD_NOW); }

static int value_of(void* library) {
  ASSERT_NONNULL(library);
  return ((int (*)(void))dlsym(library, "value"))();
}

static void expect_refusal(void* library, const char* reason) {
  EXPECT_NULL(library);
  const char* message = dlerror();
  ASSERT_NONNULL(message);
  EXPECT_NONNULL(strstr(message, reason));
}

TEST(each_vmo_is_its_own_library_unless_the_soname_is_the_same) {
  EXPECT_EQ(value_of(open_library("one.so")), 1);
  EXPECT_EQ(value_of(dlopen_vmo_vmar(vmo_of("two.so", SIZE_MAX), zx_vmar_root_self(), RTLD_NOW)),
            2);
  void* base = open_library("base.so");
  EXPECT_TRUE(base != NULL && base == open_library("base.so"));
  EXPECT_NULL(dlerror());
}

TEST(dlerror_says_what_was_wrong) {
  zx_handle_t plain = duplicate(vmo_of("one.so", SIZE_MAX), ZX_DEFAULT_VMO_RIGHTS);
  expect_refusal(dlopen_vmo(plain, RTLD_NOW), "ACCESS_DENIED");
  expect_refusal(dlopen_vmo(ZX_HANDLE_INVALID, RTLD_NOW), "BAD_HANDLE");
  expect_refusal(dlopen_vmo(vmo_of("one.so", 3), RTLD_NOW), "ELF");
  expect_refusal(open_library("top.so"), "libbase.so");
}

// Answers a Clone, and then a LoadObject on the new connection.
static void serve(void* argument) {
  zx_handle_t channel = *(zx_handle_t*)argument, received, vmo = vmo_of("base.so", SIZE_MAX);
  for (uint32_t loading = 0; loading < 2; loading++) {
    struct {
      fidl_message_header_t header;
      uint32_t words[4];
      char name[16];
    } message;
    await_signals(channel, ZX_CHANNEL_READABLE);
    ASSERT_OK(zx_channel_read(channel, 0, &message, &received, sizeof(message), 1, NULL, NULL));
    EXPECT_EQ(message.header.ordinal, loading ? 0x48c5a151d6df2853 : 0x57e643a9ab6e4c29);
    if (loading) {
      EXPECT_STREQ(message.name, "libbase.so");
    }
    message.words[0] = ZX_OK;
    message.words[1] = -loading;
    ASSERT_OK(zx_channel_write(channel, 0, &message, 24, &vmo, loading));
    channel = received;
  }
}

TEST(the_loader_service_supplies_what_a_library_needs) {
  zx_handle_t client, server, clone;
  EXPECT_STATUS(dl_clone_loader_service(&clone), ZX_ERR_UNAVAILABLE);
  ASSERT_OK(zx_channel_create(0, &client, &server));
  test_thread_t* service = test_thread_start(serve, &server);
  EXPECT_EQ(dl_set_loader_service(client), ZX_HANDLE_INVALID);
  ASSERT_OK(dl_clone_loader_service(&clone));
  EXPECT_EQ(dl_set_loader_service(clone), client);
  void* top = open_library("top.so");
  EXPECT_EQ(value_of(top), 42);
  test_thread_join(service);
  dlclose(top);
  EXPECT_NULL(dlopen("libbase.so", RTLD_NOW | RTLD_NOLOAD));
}

// The loader holds its lock meanwhile, so that thread cannot look anything up.
TEST(a_constructor_may_wait_for_a_thread) {
  void* library = dlopen("./starter.so", RTLD_NOW);
  ASSERT_NONNULL(library);
  EXPECT_EQ(*(int*)dlsym(library, "result"), 1);
}
