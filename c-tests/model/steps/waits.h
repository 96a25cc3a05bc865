// Waiting, with deadlines that have passed, and ports.

#ifndef C_TESTS_MODEL_STEPS_WAITS_H_
#define C_TESTS_MODEL_STEPS_WAITS_H_

#include "../step.h"

inline zx_signals_t pick_trigger() {
  const auto pick = [] { return 1u << one_of({0, 0, 1, 2, 2, 3, 4, 5, 10, 11, 24, 31}); };
  const zx_signals_t first = pick();
  return one_in(32) ? 0 : first | pick();
}

inline zx_time_t pick_deadline() { return one_of<zx_time_t>({ZX_TIME_INFINITE_PAST, -1, 0, 1}); }

inline uint64_t pick_key() { return one_of<uint64_t>({0, 1, 2, UINT64_MAX}); }

inline void object_wait_one() {
  const zx_handle_t value = pick_handle();
  zx_signals_t trigger = pick_trigger(), observed;
  const auto out = pick_output(&observed);
  CALL(zx_object_wait_one, value, trigger, pick_deadline(), out);
  LOOK_UP(object, value, ZX_OBJ_TYPE_NONE, ZX_RIGHT_WAIT);
  REFUSED_IF(out.faults_unless_null(), ZX_ERR_INVALID_ARGS);
  RETURNS(object->signals & trigger ? ZX_OK : ZX_ERR_TIMED_OUT);
  ASSERT_TRUE(!out.is_good || observed == object->signals);
}

inline void object_wait_many() {
  zx_wait_item_t items[ZX_WAIT_MANY_MAX_ITEMS + 1];
  const size_t count = one_in(16) ? ZX_WAIT_MANY_MAX_ITEMS + below(2) : below(4);
  for (size_t i = 0; i < count; i++) {
    items[i] = i < 3 ? zx_wait_item_t{pick_handle(), pick_trigger(), UINT32_MAX} : items[i - 3];
  }
  const auto list = pick_input(items);
  CALL(zx_object_wait_many, list, count, pick_deadline());
  REFUSED_IF(count > ZX_WAIT_MANY_MAX_ITEMS, ZX_ERR_OUT_OF_RANGE);
  REFUSED_IF(list.faults(count), ZX_ERR_INVALID_ARGS);
  for (size_t i = 0; i < count; i++) {
    REFUSED_WITH(model.check(items[i].handle, ZX_OBJ_TYPE_NONE, ZX_RIGHT_WAIT));
  }
  zx_signals_t satisfied = 0;
  for (size_t i = 0; i < count; i++) {
    ASSERT_EQ(items[i].pending, model.find(items[i].handle)->object->signals);
    satisfied |= items[i].pending & items[i].waitfor;
  }
  RETURNS(satisfied ? ZX_OK : ZX_ERR_TIMED_OUT);
}

inline void port_create() {
  zx_handle_t value;
  const uint32_t options = pick_options(ZX_PORT_BIND_TO_INTERRUPT);
  const auto out = pick_output(&value);
  CALL(zx_port_create, options, out);
  REFUSED_IF(options & ~ZX_PORT_BIND_TO_INTERRUPT || out.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  model.add(value, ZX_OBJ_TYPE_PORT, ZX_DEFAULT_PORT_RIGHTS, 0);
}

inline void object_wait_async() {
  constexpr uint32_t kClocks = ZX_WAIT_ASYNC_TIMESTAMP | ZX_WAIT_ASYNC_BOOT_TIMESTAMP;
  const zx_handle_t value = pick_handle(), port_value = pick_handle(ZX_OBJ_TYPE_PORT);
  const uint64_t key = pick_key();
  // Bits that nothing raises tell one wait's packet from another's.
  const zx_signals_t trigger = pick_trigger() | (model.step % 1024) << 12;
  const uint32_t options = pick_options(ZX_WAIT_ASYNC_EDGE | (one_in(4) ? kClocks : 0));
  CALL(zx_object_wait_async, value, port_value, key, trigger, options);
  REFUSED_IF(options & ~(ZX_WAIT_ASYNC_EDGE | kClocks) || (options & kClocks) == kClocks,
             ZX_ERR_INVALID_ARGS);
  LOOK_UP(port, port_value, ZX_OBJ_TYPE_PORT, ZX_RIGHT_WRITE);
  LOOK_UP(object, value, ZX_OBJ_TYPE_NONE, ZX_RIGHT_WAIT);
  RETURNS(ZX_OK);
  Wait wait{port, {.source = model.find(value)->identity, .is_stamped = (options & kClocks) != 0}};
  wait.packet.contents.key = key;
  wait.packet.contents.type = ZX_PKT_TYPE_SIGNAL_ONE;
  wait.packet.contents.signal = {trigger, 0, 1, 0, 0};
  if (options & ZX_WAIT_ASYNC_EDGE || !model.fire(wait, object->signals)) {
    object->waits.push_back(wait);
    model.watched.push_back(object);
  }
}

inline void port_queue() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_PORT);
  Packet packet{.step = model.step};
  memcpy(&packet.contents, pick_bytes(), sizeof(packet.contents));
  packet.contents.key = pick_key();
  const auto in = pick_input(&packet.contents);
  CALL(zx_port_queue, value, in);
  LOOK_UP(port, value, ZX_OBJ_TYPE_PORT, ZX_RIGHT_WRITE);
  REFUSED_IF(in.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  packet.contents.type = ZX_PKT_TYPE_USER;
  port->packets.push_back(packet);
}

inline bool is_certain(const Packet& packet) { return !packet.is_doubtful; }

inline bool matches(const Packet& expected, zx_port_packet_t actual) {
  if (expected.is_stamped && std::exchange(actual.signal.timestamp, 0) <= 0) {
    return false;
  }
  return memcmp(&expected.contents, &actual, sizeof(actual)) == 0;
}

inline void port_wait() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_PORT);
  zx_port_packet_t actual;
  const auto out = pick_output(&actual);
  CALL(zx_port_wait, value, pick_deadline(), out);
  LOOK_UP(port, value, ZX_OBJ_TYPE_PORT, ZX_RIGHT_READ);
  std::deque<Packet>& packets = port->packets;
  const auto due = std::ranges::find_if(packets, is_certain);
  if (due == packets.end() && (packets.empty() || last_status == ZX_ERR_TIMED_OUT)) {
    packets.clear();
    return RETURNS(ZX_ERR_TIMED_OUT);
  }
  REFUSED_IF(out.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  const uint64_t latest = due == packets.end() ? UINT64_MAX : due->step;
  const auto could_be = [&](const Packet& it) { return it.step <= latest && matches(it, actual); };
  const auto found = std::ranges::find_if(packets, could_be);
  ASSERT_TRUE(found != packets.end());
  packets.erase(found);
}

// Removes the waits and packets of `port` that `is_meant` picks, and checks the call's status.
template <typename Picker>
void cancel(const std::shared_ptr<Object>& port, uint64_t key, Picker is_meant) {
  bool found = false, may_be_found = false;
  const auto removes = [&](const Packet& packet) {
    const bool is_hit = packet.contents.key == key && is_meant(packet);
    found |= is_hit && is_certain(packet);
    may_be_found |= is_hit;
    return is_hit;
  };
  std::erase_if(port->packets, removes);
  std::erase_if(model.watched, [](const auto& object) { return object->waits.empty(); });
  for (const auto& object : model.watched) {
    std::erase_if(object->waits,
                  [&](const Wait& it) { return it.port == port && removes(it.packet); });
  }
  RETURNS(found || (may_be_found && last_status == ZX_OK) ? ZX_OK : ZX_ERR_NOT_FOUND);
}

inline void port_cancel() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_PORT), source = pick_handle();
  const uint64_t key = pick_key();
  CALL(zx_port_cancel, value, source, key);
  LOOK_UP(port, value, ZX_OBJ_TYPE_PORT, ZX_RIGHT_WRITE);
  REFUSED_WITH(model.check(source, ZX_OBJ_TYPE_NONE, ZX_RIGHT_WAIT));
  cancel(port, key, [&](const Packet& it) { return it.source == model.find(source)->identity; });
}

inline void port_cancel_key() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_PORT);
  const uint32_t options = pick_options(0);
  const uint64_t key = pick_key();
  CALL(zx_port_cancel_key, value, options, key);
  REFUSED_IF(options, ZX_ERR_INVALID_ARGS);
  LOOK_UP(port, value, ZX_OBJ_TYPE_PORT, ZX_RIGHT_WRITE);
  cancel(port, key, [](const Packet&) { return true; });
}

#endif  // C_TESTS_MODEL_STEPS_WAITS_H_
