// The state of a model of Zircon: objects, handles, signals and asynchronous waits.

#ifndef C_TESTS_MODEL_REFERENCE_H_
#define C_TESTS_MODEL_REFERENCE_H_

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "kernel.h"

using Bytes = std::string;

struct Object;

struct Handle {
  std::shared_ptr<Object> object;
  zx_rights_t rights = 0;
  // What waits know it by. It outlasts a write to a channel, but not the read.
  uint64_t identity = 0;
};

struct Message {
  Bytes bytes;
  std::vector<Handle> handles;
  // The kernel picks the first four bytes of a call.
  bool is_call = false;
};

struct Packet {
  zx_port_packet_t contents = {};
  uint64_t source = 0;
  bool is_stamped = false;
  // The packets of one step come in any order.
  uint64_t step = 0;
  // That step also closed its source, and the kernel may have done so first.
  bool is_doubtful = false;
};

struct Wait {
  std::shared_ptr<Object> port;
  Packet packet;
};

// Each type uses the fields that it needs.
struct Object {
  zx_obj_type_t type = ZX_OBJ_TYPE_NONE;
  zx_koid_t koid = ZX_KOID_INVALID, related_koid = ZX_KOID_INVALID;
  uint32_t options = 0;
  uint32_t handle_count = 0;
  zx_signals_t signals = 0;
  Object* peer = nullptr;
  std::vector<Wait> waits;

  std::deque<Message> messages;
  std::deque<Packet> packets;
  // What a socket or a fifo has received, or a VMO holds.
  Bytes bytes;
  std::deque<size_t> datagram_sizes;
  size_t read_threshold = 0, write_threshold = 0;
  size_t element_size = 0, capacity = 0;
  uint64_t stream_size = 0;
  int64_t value = 0;
};

struct Reference {
  std::map<zx_handle_t, Handle> table;
  std::vector<zx_handle_t> stale;
  // The objects that may have waits.
  std::vector<std::shared_ptr<Object>> watched;
  uint64_t step = 0;

  Handle* find(zx_handle_t value) {
    auto found = table.find(value);
    return found == table.end() ? nullptr : &found->second;
  }

  zx_status_t check(zx_handle_t value, zx_obj_type_t type, zx_rights_t rights) {
    const Handle* handle = find(value);
    if (!handle) {
      return ZX_ERR_BAD_HANDLE;
    }
    if (type != ZX_OBJ_TYPE_NONE && handle->object->type != type) {
      return ZX_ERR_WRONG_TYPE;
    }
    return rights & ~handle->rights ? ZX_ERR_ACCESS_DENIED : ZX_OK;
  }

  Handle mint(std::shared_ptr<Object> object, zx_rights_t rights) {
    object->handle_count++;
    return {std::move(object), rights, ++last_identity_};
  }

  void install(zx_handle_t value, Handle handle) {
    ASSERT_EQ(value & ZX_HANDLE_FIXED_BITS_MASK, ZX_HANDLE_FIXED_BITS_MASK);
    ASSERT_TRUE(table.emplace(value, std::move(handle)).second);
  }

  // Records an object that the kernel has just made.
  Object& add(zx_handle_t value, zx_obj_type_t type, zx_rights_t rights, zx_signals_t signals) {
    auto object = std::make_shared<Object>();
    object->type = type;
    object->signals = signals;
    object->koid = basic_info(value).koid;
    ASSERT_GT(object->koid, last_koid_);
    last_koid_ = object->koid;
    install(value, mint(object, rights));
    return *object;
  }

  Object& add_pair(const zx_handle_t (&values)[2], zx_obj_type_t type, zx_rights_t rights,
                   zx_signals_t signals) {
    Object& first = add(values[0], type, rights, signals);
    Object& second = add(values[1], type, rights, signals);
    first.peer = &second, first.related_koid = second.koid;
    second.peer = &first, second.related_koid = first.koid;
    return first;
  }

  Handle take(zx_handle_t value) {
    stale.push_back(value);
    return std::move(table.extract(value).mapped());
  }

  // Says whether there was such a handle.
  bool close(zx_handle_t value) { return find(value) && (drop(take(value)), true); }

  void drop(Handle handle) {
    Object& object = *handle.object;
    ended_.push_back(handle);
    if (--object.handle_count > 0) {
      return;
    }
    if (Object* peer = std::exchange(object.peer, nullptr)) {
      peer->peer = nullptr;
      // Every kind of pair gives these two the same bits.
      signal(*peer, ZX_CHANNEL_WRITABLE, ZX_CHANNEL_PEER_CLOSED);
    }
    for (Message& message : std::exchange(object.messages, {})) {
      drop(std::move(message));
    }
  }

  void drop(Message message) {
    for (Handle& handle : message.handles) {
      drop(std::move(handle));
    }
  }

  // Turns a handle into another to the same object, which ends its waits.
  Handle renew(Handle handle, zx_rights_t rights) {
    Handle fresh = mint(handle.object, rights);
    drop(std::move(handle));
    return fresh;
  }

  void signal(Object& object, zx_signals_t clear, zx_signals_t set) {
    const zx_signals_t before = std::exchange(object.signals, (object.signals & ~clear) | set);
    std::erase_if(object.waits,
                  [&](const Wait& wait) { return fire(wait, object.signals, before); });
  }

  // Queues a wait's packet, if one of its signals is there now and was not before.
  bool fire(Wait wait, zx_signals_t signals, zx_signals_t before = 0) {
    if (!(wait.packet.contents.signal.trigger & signals & ~before)) {
      return false;
    }
    wait.packet.contents.signal.observed = signals;
    wait.packet.step = step;
    wait.port->packets.push_back(wait.packet);
    fired_.push_back({wait.port, &wait.port->packets.back()});
    return true;
  }

  // Cancels the waits of the handles that this step has closed.
  void end_step() {
    for (const Handle& handle : ended_) {
      std::erase_if(handle.object->waits,
                    [&](const Wait& wait) { return wait.packet.source == handle.identity; });
      for (auto& [port, packet] : fired_) {
        packet->is_doubtful |= packet->source == handle.identity;
      }
    }
    ended_.clear();
    fired_.clear();
    step++;
  }

 private:
  std::vector<Handle> ended_;
  std::vector<std::pair<std::shared_ptr<Object>, Packet*>> fired_;
  uint64_t last_identity_ = 0;
  zx_koid_t last_koid_ = ZX_KOID_INVALID;
};

inline Reference model;

#endif  // C_TESTS_MODEL_REFERENCE_H_
