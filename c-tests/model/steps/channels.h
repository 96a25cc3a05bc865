// Channels, and the handles that travel through them.

#ifndef C_TESTS_MODEL_STEPS_CHANNELS_H_
#define C_TESTS_MODEL_STEPS_CHANNELS_H_

#include "handles.h"

inline void channel_create() {
  zx_handle_t ends[2];
  const uint32_t options = pick_options(0);
  const auto first = pick_output(&ends[0]), second = pick_output(&ends[1]);
  CALL(zx_channel_create, options, first, second);
  REFUSED_IF(options || first.faults() || second.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  model.add_pair(ends, ZX_OBJ_TYPE_CHANNEL, ZX_DEFAULT_CHANNEL_RIGHTS, ZX_CHANNEL_WRITABLE);
}

// Channels that hold each other are never freed, so one only travels through an older pair.
inline bool could_make_cycle(const Handle* cargo, const Handle* carrier) {
  return cargo && carrier && cargo->object->type == ZX_OBJ_TYPE_CHANNEL &&
         cargo->object != carrier->object &&
         cargo->object->koid <= std::max(carrier->object->koid, carrier->object->related_koid);
}

// The arguments that every way of writing has.
struct Outgoing {
  static constexpr uint32_t kRoom = ZX_CHANNEL_MAX_MSG_HANDLES + 1;

  const zx_handle_t channel = pick_handle(ZX_OBJ_TYPE_CHANNEL);
  const uint32_t options = pick_options(ZX_CHANNEL_WRITE_USE_IOVEC);
  const uint32_t size = pick_size(300, {0, 3, 4, 4096, 65535, 65536, 65537, 300000});
  const Pointer<const char> bytes = pick_input(pick_bytes());
  const uint32_t count = one_in(64) ? kRoom - below(2) : one_in(2) * below(4);
  // One list is passed, and the other describes it.
  zx_handle_t values[kRoom];
  zx_handle_disposition_t cargo[kRoom];
  zx_channel_iovec_t pieces[2];
  bool list_faults = false;

  explicit Outgoing(bool is_etc) {
    const uint32_t cut = below(size + 1);
    pieces[0] = {bytes, cut, 0};
    pieces[1] = {bytes.is_good ? bytes + cut : bytes.address, size - cut, 0};
    for (uint32_t i = 0; i < count; i++) {
      // A long list is of one handle, so that it may succeed and does not empty the table.
      if (count > 3 && i > 0) {
        values[i] = values[0], cargo[i] = cargo[0];
        continue;
      }
      do {
        values[i] = pick_handle();
      } while (could_make_cycle(model.find(values[i]), model.find(channel)));
      cargo[i] = {ZX_HANDLE_OP_MOVE, values[i], ZX_OBJ_TYPE_NONE, ZX_RIGHT_SAME_RIGHTS, ZX_OK};
      if (is_etc) {
        const Handle* handle = model.find(values[i]);
        cargo[i].operation = one_in(32) ? 2 : below(2);
        cargo[i].type = one_in(32)            ? ZX_OBJ_TYPE_FIFO
                        : handle && one_in(2) ? handle->object->type
                                              : 0;
        cargo[i].rights = one_in(2) ? ZX_RIGHT_SAME_RIGHTS : pick_rights(values[i]);
      }
    }
  }

  bool is_gathered() const { return options & ZX_CHANNEL_WRITE_USE_IOVEC; }
  const void* data() const { return is_gathered() ? (const void*)pieces : bytes.address; }
  uint32_t data_count() const { return is_gathered() ? 2 : size; }

  template <typename T>
  T* list(T* good) {
    const Pointer<T> pointer = pick_input(good);
    list_faults = pointer.faults(count);
    return pointer;
  }

  // Does the write to the model. Each handle's own status goes to its disposition.
  zx_status_t deliver(bool is_call) {
    const zx_status_t refusal = early_refusal(is_call);
    if (refusal != ZX_OK) {
      for (uint32_t i = 0; i < count && !list_faults; i++) {
        cargo[i].operation == ZX_HANDLE_OP_DUPLICATE || model.close(cargo[i].handle);
      }
      return refusal;
    }
    const std::shared_ptr<Object> writer = model.find(channel)->object;
    Message message{size ? Bytes(bytes, size) : Bytes(), {}, is_call};
    zx_status_t status = ZX_OK;
    for (uint32_t i = 0; i < count; i++) {
      cargo[i].result = load(cargo[i], *writer, message);
      status = status == ZX_OK ? cargo[i].result : status;
    }
    if (status != ZX_OK || !writer->peer) {
      model.drop(std::move(message));
      return status != ZX_OK ? status : ZX_ERR_PEER_CLOSED;
    }
    writer->peer->messages.push_back(std::move(message));
    model.signal(*writer->peer, 0, ZX_CHANNEL_READABLE);
    return ZX_OK;
  }

 private:
  zx_status_t early_refusal(bool is_call) const {
    if (options & ~ZX_CHANNEL_WRITE_USE_IOVEC) {
      return ZX_ERR_INVALID_ARGS;
    }
    const zx_rights_t needed = ZX_RIGHT_WRITE | (is_call ? ZX_RIGHT_READ : 0);
    if (const zx_status_t status = model.check(channel, ZX_OBJ_TYPE_CHANNEL, needed)) {
      return status;
    }
    if (size > ZX_CHANNEL_MAX_MSG_BYTES || count > ZX_CHANNEL_MAX_MSG_HANDLES) {
      return ZX_ERR_OUT_OF_RANGE;
    }
    const bool lacks_txid = is_call && size < sizeof(zx_txid_t);
    return bytes.faults(size) || lacks_txid || list_faults ? ZX_ERR_INVALID_ARGS : ZX_OK;
  }

  static zx_status_t refusal_of(const zx_handle_disposition_t& asked, const Handle& handle,
                                const Object& writer) {
    const bool is_copy = asked.operation == ZX_HANDLE_OP_DUPLICATE;
    const std::pair<bool, zx_status_t> rules[] = {
        {!is_copy && asked.operation != ZX_HANDLE_OP_MOVE, ZX_ERR_INVALID_ARGS},
        {!(handle.rights & ZX_RIGHT_TRANSFER), ZX_ERR_ACCESS_DENIED},
        {handle.object.get() == &writer, ZX_ERR_NOT_SUPPORTED},
        {asked.type != ZX_OBJ_TYPE_NONE && asked.type != handle.object->type, ZX_ERR_WRONG_TYPE},
        {exceeds(asked.rights, handle), ZX_ERR_INVALID_ARGS},
        {is_copy && !(handle.rights & ZX_RIGHT_DUPLICATE), ZX_ERR_ACCESS_DENIED},
    };
    const auto broken = std::ranges::find(rules, true, &std::pair<bool, zx_status_t>::first);
    return broken == std::end(rules) ? ZX_OK : broken->second;
  }

  static zx_status_t load(const zx_handle_disposition_t& asked, const Object& writer,
                          Message& message) {
    if (!model.find(asked.handle)) {
      return ZX_ERR_BAD_HANDLE;
    }
    const Handle& source = *model.find(asked.handle);
    const zx_status_t status = refusal_of(asked, source, writer);
    const zx_rights_t rights = granted(asked.rights, source);
    const Handle moved = asked.operation == ZX_HANDLE_OP_DUPLICATE
                             ? model.mint(source.object, rights)
                             : model.take(asked.handle);
    message.handles.push_back(rights == moved.rights ? moved : model.renew(moved, rights));
    return status;
  }
};

inline void channel_write() {
  Outgoing out(false);
  CALL(zx_channel_write, out.channel, out.options, out.data(), out.data_count(),
       out.list(out.values), out.count);
  RETURNS(out.deliver(false));
}

inline void channel_write_etc() {
  Outgoing out(true);
  std::vector passed(out.cargo, out.cargo + out.count);
  CALL(zx_channel_write_etc, out.channel, out.options, out.data(), out.data_count(),
       out.list(passed.data()), out.count);
  RETURNS(out.deliver(false));
  ASSERT_BYTES_EQ(passed.data(), out.cargo, out.count * sizeof(passed[0]));
}

// Nobody is there to answer, so a call that is sent times out.
template <typename Arguments, typename Call, typename Item>
void call_unanswered(const char* name, Call call, Outgoing& out, Item* list) {
  uint32_t size, count;
  Arguments arguments = {out.data(),       out.list(list), received, nullptr,
                         out.data_count(), out.count,      64,       0};
  const zx_status_t status = call(out.channel, out.options, 0, &arguments, &size, &count);
  note_call(name, status == ZX_ERR_TIMED_OUT ? ZX_OK : status == ZX_OK ? ZX_ERR_TIMED_OUT : status);
  RETURNS(out.deliver(true));
}

inline void channel_call() {
  Outgoing out(false);
  call_unanswered<zx_channel_call_args_t>("zx_channel_call", zx_channel_call, out, out.values);
}

inline void channel_call_etc() {
  Outgoing out(true);
  std::vector passed(out.cargo, out.cargo + out.count);
  call_unanswered<zx_channel_call_etc_args_t>("zx_channel_call_etc", zx_channel_call_etc, out,
                                              passed.data());
  ASSERT_BYTES_EQ(passed.data(), out.cargo, out.count * sizeof(passed[0]));
}

inline zx_handle_t value_of(zx_handle_t value, const Handle&) { return value; }

inline zx_handle_t value_of(const zx_handle_info_t& info, const Handle& expected) {
  ASSERT_EQ(info.type, expected.object->type);
  ASSERT_EQ(info.rights, expected.rights);
  return info.handle;
}

template <typename Item, typename Read>
void read_message(const char* name, Read read) {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_CHANNEL);
  const uint32_t options = pick_options(ZX_CHANNEL_READ_MAY_DISCARD);
  const uint32_t byte_room = one_in(4) ? below(300) : ZX_CHANNEL_MAX_MSG_BYTES;
  const uint32_t handle_room = one_in(4) ? below(3) : ZX_CHANNEL_MAX_MSG_HANDLES;
  Item items[ZX_CHANNEL_MAX_MSG_HANDLES];
  uint32_t size, count;
  const auto bytes = pick_output(received);
  const auto handles = pick_output(items);
  const auto size_out = pick_output(&size), count_out = pick_output(&count);
  note_call(name,
            read(value, options, bytes, handles, byte_room, handle_room, size_out, count_out));
  LOOK_UP(channel, value, ZX_OBJ_TYPE_CHANNEL, ZX_RIGHT_READ);
  REFUSED_IF(options & ~ZX_CHANNEL_READ_MAY_DISCARD, ZX_ERR_NOT_SUPPORTED);
  REFUSED_IF(channel->messages.empty(), channel->peer ? ZX_ERR_SHOULD_WAIT : ZX_ERR_PEER_CLOSED);
  REFUSED_IF(size_out.faults_unless_null() || count_out.faults_unless_null(), ZX_ERR_INVALID_ARGS);

  Message message = channel->messages.front();
  const bool fits = message.bytes.size() <= byte_room && message.handles.size() <= handle_room;
  REFUSED_IF(fits && (bytes.faults(message.bytes.size()) || handles.faults(message.handles.size())),
             ZX_ERR_INVALID_ARGS);
  RETURNS(fits ? ZX_OK : ZX_ERR_BUFFER_TOO_SMALL);
  ASSERT_TRUE(!size_out.is_good || size == message.bytes.size());
  ASSERT_TRUE(!count_out.is_good || count == message.handles.size());
  if (!fits && !options) {
    return;
  }
  channel->messages.pop_front();
  model.signal(*channel, channel->messages.empty() ? ZX_CHANNEL_READABLE : 0, 0);
  if (!fits) {
    return model.drop(std::move(message));
  }
  if (message.is_call) {
    ASSERT_TRUE(received[3] & 0x80);
    message.bytes.replace(0, sizeof(zx_txid_t), received, sizeof(zx_txid_t));
  }
  ASSERT_BYTES_EQ(received, message.bytes.data(), message.bytes.size());
  for (const Item* item = items; const Handle& handle : message.handles) {
    model.install(value_of(*item++, handle), model.renew(handle, handle.rights));
  }
}

inline void channel_read() { read_message<zx_handle_t>("zx_channel_read", zx_channel_read); }

inline void channel_read_etc() {
  read_message<zx_handle_info_t>("zx_channel_read_etc", zx_channel_read_etc);
}

#endif  // C_TESTS_MODEL_STEPS_CHANNELS_H_
