// Handles, rights and signals, and the objects that are little more.

#ifndef C_TESTS_MODEL_STEPS_HANDLES_H_
#define C_TESTS_MODEL_STEPS_HANDLES_H_

#include "../step.h"

inline bool exceeds(zx_rights_t wanted, const Handle& handle) {
  return wanted != ZX_RIGHT_SAME_RIGHTS && (wanted & ~handle.rights);
}

inline zx_rights_t granted(zx_rights_t wanted, const Handle& handle) {
  return wanted == ZX_RIGHT_SAME_RIGHTS ? handle.rights : wanted;
}

inline void handle_close() {
  const zx_handle_t value = pick_handle();
  CALL(zx_handle_close, value);
  RETURNS(value == ZX_HANDLE_INVALID || model.close(value) ? ZX_OK : ZX_ERR_BAD_HANDLE);
}

inline void handle_close_many() {
  zx_handle_t values[4];
  std::generate_n(values, 4, [] { return pick_handle(); });
  const size_t count = below(5);
  const auto list = pick_input(values);
  CALL(zx_handle_close_many, list, count);
  REFUSED_IF(list.faults(count), ZX_ERR_INVALID_ARGS);
  bool all_closed = true;
  for (size_t i = 0; i < count; i++) {
    all_closed &= values[i] == ZX_HANDLE_INVALID || model.close(values[i]);
  }
  RETURNS(all_closed ? ZX_OK : ZX_ERR_BAD_HANDLE);
}

inline void handle_duplicate() {
  zx_handle_t value = pick_handle(), copy;
  const zx_rights_t rights = pick_rights(value);
  const auto out = pick_output(&copy);
  CALL(zx_handle_duplicate, value, rights, out);
  LOOK_UP(object, value, ZX_OBJ_TYPE_NONE, ZX_RIGHT_DUPLICATE);
  REFUSED_IF(exceeds(rights, *model.find(value)) || out.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  model.install(copy, model.mint(object, granted(rights, *model.find(value))));
}

inline void handle_replace() {
  zx_handle_t value = pick_handle(), replacement;
  const zx_rights_t rights = pick_rights(value);
  const auto out = pick_output(&replacement);
  CALL(zx_handle_replace, value, rights, out);
  REFUSED_IF(!model.find(value), ZX_ERR_BAD_HANDLE);
  const Handle old = model.take(value);
  if (exceeds(rights, old) || out.faults()) {
    model.drop(old);
    return RETURNS(ZX_ERR_INVALID_ARGS);
  }
  RETURNS(ZX_OK);
  model.install(replacement, model.renew(old, granted(rights, old)));
}

inline zx_signals_t settable_signals(const Object& object) {
  const bool has_signaled = object.type == ZX_OBJ_TYPE_EVENT ||
                            object.type == ZX_OBJ_TYPE_EVENTPAIR ||
                            object.type == ZX_OBJ_TYPE_COUNTER;
  return ZX_USER_SIGNAL_ALL | (has_signaled ? ZX_EVENT_SIGNALED : 0);
}

inline zx_signals_t pick_change() {
  return pick_bits(ZX_USER_SIGNAL_0 | ZX_USER_SIGNAL_7 | (one_in(4) ? ZX_EVENT_SIGNALED : 0), ~0u);
}

inline void object_signal() {
  const zx_handle_t value = pick_handle();
  const zx_signals_t clear = pick_change(), set = pick_change();
  CALL(zx_object_signal, value, clear, set);
  LOOK_UP(object, value, ZX_OBJ_TYPE_NONE, ZX_RIGHT_SIGNAL);
  REFUSED_IF((clear | set) & ~settable_signals(*object), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  model.signal(*object, clear, set);
}

inline void object_signal_peer() {
  const zx_handle_t value = pick_handle();
  const zx_signals_t clear = pick_change(), set = pick_change();
  CALL(zx_object_signal_peer, value, clear, set);
  LOOK_UP(object, value, ZX_OBJ_TYPE_NONE, ZX_RIGHT_SIGNAL_PEER);
  REFUSED_IF((clear | set) & ~settable_signals(*object), ZX_ERR_INVALID_ARGS);
  REFUSED_IF(!object->peer, ZX_ERR_PEER_CLOSED);
  RETURNS(ZX_OK);
  model.signal(*object->peer, clear, set);
}

inline void event_create() {
  zx_handle_t value;
  const uint32_t options = pick_options(0);
  const auto out = pick_output(&value);
  CALL(zx_event_create, options, out);
  REFUSED_IF(options || out.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  model.add(value, ZX_OBJ_TYPE_EVENT, ZX_DEFAULT_EVENT_RIGHTS, 0);
}

inline void eventpair_create() {
  zx_handle_t ends[2];
  const uint32_t options = pick_options(0);
  const auto first = pick_output(&ends[0]), second = pick_output(&ends[1]);
  CALL(zx_eventpair_create, options, first, second);
  REFUSED_IF(options, ZX_ERR_NOT_SUPPORTED);
  REFUSED_IF(first.faults() || second.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  model.add_pair(ends, ZX_OBJ_TYPE_EVENTPAIR, ZX_DEFAULT_EVENTPAIR_RIGHTS, 0);
}

inline void counter_create() {
  zx_handle_t value;
  const uint32_t options = pick_options(0);
  const auto out = pick_output(&value);
  CALL(zx_counter_create, options, out);
  REFUSED_IF(options || out.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  model.add(value, ZX_OBJ_TYPE_COUNTER, ZX_DEFAULT_COUNTER_RIGHTS, ZX_COUNTER_NON_POSITIVE);
}

inline int64_t pick_amount() { return one_of<int64_t>({-2, -1, 0, 1, 2, INT64_MIN, INT64_MAX}); }

inline void set_counter(Object& counter, int64_t value) {
  counter.value = value;
  model.signal(counter, ZX_COUNTER_POSITIVE | ZX_COUNTER_NON_POSITIVE,
               value > 0 ? ZX_COUNTER_POSITIVE : ZX_COUNTER_NON_POSITIVE);
}

inline void counter_add() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_COUNTER);
  int64_t amount = pick_amount(), sum;
  CALL(zx_counter_add, value, amount);
  LOOK_UP(counter, value, ZX_OBJ_TYPE_COUNTER, ZX_RIGHT_READ | ZX_RIGHT_WRITE);
  REFUSED_IF(__builtin_add_overflow(counter->value, amount, &sum), ZX_ERR_OUT_OF_RANGE);
  RETURNS(ZX_OK);
  set_counter(*counter, sum);
}

inline void counter_write() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_COUNTER);
  const int64_t amount = pick_amount();
  CALL(zx_counter_write, value, amount);
  LOOK_UP(counter, value, ZX_OBJ_TYPE_COUNTER, ZX_RIGHT_WRITE);
  RETURNS(ZX_OK);
  set_counter(*counter, amount);
}

inline void counter_read() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_COUNTER);
  int64_t amount;
  const auto out = pick_output(&amount);
  CALL(zx_counter_read, value, out);
  REFUSED_IF(!out.address, ZX_ERR_INVALID_ARGS);
  LOOK_UP(counter, value, ZX_OBJ_TYPE_COUNTER, ZX_RIGHT_READ);
  REFUSED_IF(out.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  ASSERT_EQ(amount, counter->value);
}

#endif  // C_TESTS_MODEL_STEPS_HANDLES_H_
