// Virtual and message-signalled interrupts.

#include "support.h"

static zx_handle_t new_interrupt(void) {
  zx_handle_t interrupt;
  ASSERT_OK(zx_interrupt_create(ZX_HANDLE_INVALID, 0, ZX_INTERRUPT_VIRTUAL, &interrupt));
  return interrupt;
}

static zx_handle_t bind_to_port(zx_handle_t interrupt) {
  zx_handle_t port;
  ASSERT_OK(zx_port_create(ZX_PORT_BIND_TO_INTERRUPT, &port));
  ASSERT_OK(zx_interrupt_bind(interrupt, port, 9, ZX_INTERRUPT_BIND));
  return port;
}

// The timestamp of the next packet, or -1 if there is none.
static zx_time_t take_packet(zx_handle_t port) {
  zx_port_packet_t packet;
  if (zx_port_wait(port, 0, &packet) == ZX_ERR_TIMED_OUT) {
    return -1;
  }
  EXPECT_EQ(packet.type, ZX_PKT_TYPE_INTERRUPT);
  EXPECT_EQ(packet.key, 9);
  return packet.interrupt.timestamp;
}

static void serve_twice(void* argument) {
  zx_handle_t interrupt = *(zx_handle_t*)argument;
  zx_time_t timestamp;
  EXPECT_OK(zx_interrupt_wait(interrupt, &timestamp));
  EXPECT_EQ(timestamp, 5);
  EXPECT_STATUS(zx_interrupt_wait(interrupt, NULL), ZX_ERR_CANCELED);
}

TEST(one_thread_waits_and_its_next_wait_acknowledges) {
  zx_handle_t interrupt = new_interrupt();
  test_thread_t* driver = test_thread_start(serve_twice, &interrupt);
  test_wait_for_state(driver->handle, ZX_THREAD_STATE_BLOCKED_INTERRUPT);
  EXPECT_STATUS(zx_interrupt_wait(interrupt, NULL), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_interrupt_ack(interrupt), ZX_ERR_BAD_STATE);
  zx_handle_t token = suspend(driver->handle);
  ASSERT_OK(zx_interrupt_trigger(interrupt, 0, 5));
  EXPECT_EQ(signals_of(interrupt), 0);
  zx_handle_close(token);
  await_signals(interrupt, ZX_VIRTUAL_INTERRUPT_UNTRIGGERED);
  EXPECT_OK(zx_interrupt_destroy(interrupt));
  test_thread_join(driver);
  EXPECT_STATUS(zx_interrupt_trigger(interrupt, 0, 1), ZX_ERR_CANCELED);
}

TEST(a_port_gets_one_packet_for_each_acknowledgement) {
  zx_handle_t interrupt = new_interrupt(), port = bind_to_port(interrupt);
  for (zx_time_t time = 0; time < 3; time++) {
    ASSERT_OK(zx_interrupt_trigger(interrupt, 0, time));
  }
  EXPECT_STATUS(zx_interrupt_ack(interrupt), ZX_ERR_BAD_STATE);
  EXPECT_EQ(take_packet(port), 0);
  EXPECT_EQ(take_packet(port), -1);
  EXPECT_OK(zx_interrupt_ack(interrupt));
  EXPECT_EQ(signals_of(interrupt), 0);
  EXPECT_EQ(take_packet(port), 1);
  EXPECT_OK(zx_interrupt_ack(interrupt));
  EXPECT_EQ(signals_of(interrupt), ZX_VIRTUAL_INTERRUPT_UNTRIGGERED);
  EXPECT_EQ(take_packet(port), -1);
}

TEST(an_interrupt_goes_ahead_of_other_packets) {
  zx_handle_t interrupt = new_interrupt(), port = bind_to_port(interrupt);
  ASSERT_OK(zx_port_queue(port, &(zx_port_packet_t){0}));
  ASSERT_OK(zx_interrupt_trigger(interrupt, 0, 4));
  EXPECT_EQ(take_packet(port), 4);
  EXPECT_STATUS(zx_interrupt_destroy(interrupt), ZX_ERR_NOT_FOUND);
}

TEST(an_unread_packet_follows_the_interrupt) {
  zx_handle_t interrupt = new_interrupt(), port = bind_to_port(interrupt), plain;
  ASSERT_OK(zx_port_create(0, &plain));
  EXPECT_STATUS(zx_interrupt_bind(interrupt, plain, 0, 0), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(zx_interrupt_bind(interrupt, port, 0, 0), ZX_ERR_ALREADY_BOUND);
  ASSERT_OK(zx_interrupt_trigger(interrupt, 0, 6));
  ASSERT_OK(zx_interrupt_bind(interrupt, port, 0, ZX_INTERRUPT_UNBIND));
  EXPECT_EQ(take_packet(port), -1);
  port = bind_to_port(interrupt);
  EXPECT_EQ(take_packet(port), 6);
  ASSERT_OK(zx_interrupt_ack(interrupt));
  ASSERT_OK(zx_interrupt_trigger(interrupt, 0, 7));
  zx_handle_close(interrupt);
  EXPECT_EQ(take_packet(port), -1);
}

TEST(a_wired_interrupt_needs_hardware) {
  zx_handle_t irq = zx_take_startup_handle(PA_IRQ_RESOURCE), interrupt;
  EXPECT_STATUS(zx_interrupt_create(irq, 4, 0, &interrupt), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(zx_interrupt_create(system_resource(), 4, 0, &interrupt), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(zx_interrupt_create(irq, 0, ZX_INTERRUPT_VIRTUAL | 2, &interrupt),
                ZX_ERR_INVALID_ARGS);
}

static zx_handle_t new_registers(void) {
  zx_handle_t vmo;
  ASSERT_OK(zx_vmo_create_contiguous(new_bti(), PAGE, 0, &vmo));
  ASSERT_OK(zx_vmo_set_cache_policy(vmo, ZX_CACHE_POLICY_UNCACHED_DEVICE));
  return vmo;
}

TEST(vectors_run_out_and_come_back) {
  zx_handle_t msi, last;
  EXPECT_STATUS(zx_msi_allocate(system_resource(), 3, &msi), ZX_ERR_INVALID_ARGS);
  for (uint32_t block = 1; block < 8; block++) {
    ASSERT_OK(zx_msi_allocate(system_resource(), 32, &last));
    EXPECT_EQ(GET_INFO(zx_info_msi_t, last, ZX_INFO_MSI).base_irq_id, 32 * block);
  }
  EXPECT_STATUS(zx_msi_allocate(system_resource(), 1, &msi), ZX_ERR_NO_RESOURCES);
  zx_handle_close(last);
  EXPECT_OK(zx_msi_allocate(system_resource(), 1, &msi));
}

TEST(an_msi_is_unmasked_while_it_exists) {
  zx_handle_t vmo = new_registers(), msi, interrupt, twin;
  volatile uint32_t* capability = map_words(vmo) + 1;
  ASSERT_OK(zx_msi_allocate(system_resource(), 4, &msi));
  EXPECT_STATUS(zx_msi_create(msi, 0, 2, vmo, 4, &interrupt), ZX_ERR_INVALID_ARGS);
  capability[0] = 0x01800005;  // With long addresses and mask bits.
  capability[4] = 0xf;
  ASSERT_OK(zx_msi_create(msi, 0, 2, vmo, 4, &interrupt));
  EXPECT_EQ(capability[4], 0xb);
  EXPECT_STATUS(zx_msi_create(msi, 0, 2, vmo, 4, &twin), ZX_ERR_ALREADY_BOUND);
  EXPECT_STATUS(zx_msi_create(msi, 0, 4, vmo, 4, &twin), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_interrupt_trigger(interrupt, 0, 0), ZX_ERR_BAD_STATE);
  zx_handle_close(interrupt);
  EXPECT_EQ(capability[4], 0xf);
  EXPECT_EQ(GET_INFO(zx_info_msi_t, msi, ZX_INFO_MSI).interrupt_count, 0);
}

TEST(an_msi_x_has_its_entry_filled_in) {
  zx_handle_t vmo = new_registers(), msi, interrupt;
  volatile uint32_t* entry = map_words(vmo) + 4;
  ASSERT_OK(zx_msi_allocate(system_resource(), 2, &msi));
  zx_info_msi_t info = GET_INFO(zx_info_msi_t, msi, ZX_INFO_MSI);
  EXPECT_STATUS(zx_msi_create(msi, ZX_MSI_MODE_MSI_X, 1, vmo, PAGE - 16, &interrupt),
                ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_msi_create(msi, ZX_MSI_MODE_MSI_X, 1, vmo, 0, &interrupt));
  EXPECT_EQ(entry[0], info.target_addr);
  EXPECT_EQ(entry[2], info.target_data + 1);
  zx_handle_close(msi);
  zx_handle_close(interrupt);
  EXPECT_EQ(entry[2], 0);
  EXPECT_EQ(entry[3], 1);
}
