// The private call by which a profiled program reaches its collector.

#include <stdio.h>
#include <stdlib.h>
#include <zircon/process.h>
#include <zircon/syscalls.h>

#include "kernel.h"
#include "test.h"

zx_status_t zirconia_handle_import(zx_koid_t owner, zx_handle_t handle, zx_handle_t* out);

ROLE(writer) {
  zx_handle_t channel;
  ASSERT_EQ(argc, 3);
  ASSERT_OK(zirconia_handle_import(strtoull(argv[1], NULL, 10),
                                   (zx_handle_t)strtoul(argv[2], NULL, 10), &channel));
  ASSERT_OK(zx_channel_write(channel, 0, "hi", 2, NULL, 0));
}

TEST(a_program_with_no_handles_imports_one) {
  zx_handle_t ours, theirs;
  ASSERT_OK(zx_channel_create(0, &ours, &theirs));
  char owner[32], value[32], text[2];
  snprintf(owner, sizeof(owner), "%lu", basic_info(zx_process_self()).koid);
  snprintf(value, sizeof(value), "%u", theirs);
  ASSERT_EQ(test_wait(test_spawn(ROLE_ARGV("writer", owner, value))), 0);
  ASSERT_OK(zx_channel_read(ours, 0, text, NULL, 2, 0, NULL, NULL));
  EXPECT_BYTES_EQ(text, "hi", 2);
  EXPECT_OK(zx_channel_write(theirs, 0, "", 0, NULL, 0));
}

TEST(only_what_could_be_sent_is_imported) {
  zx_koid_t self = basic_info(zx_process_self()).koid;
  zx_handle_t event = new_event(), copy;
  EXPECT_STATUS(zirconia_handle_import(basic_info(event).koid, event, &copy), ZX_ERR_NOT_FOUND);
  EXPECT_STATUS(zirconia_handle_import(self, ZX_HANDLE_INVALID, &copy), ZX_ERR_BAD_HANDLE);
  ASSERT_OK(zx_handle_replace(event, ZX_RIGHT_TRANSFER, &event));
  ASSERT_OK(zirconia_handle_import(self, event, &copy));
  EXPECT_EQ(basic_info(copy).rights, ZX_RIGHT_TRANSFER);
  ASSERT_OK(zx_handle_replace(event, ZX_RIGHT_NONE, &event));
  EXPECT_STATUS(zirconia_handle_import(self, event, &copy), ZX_ERR_ACCESS_DENIED);
}
