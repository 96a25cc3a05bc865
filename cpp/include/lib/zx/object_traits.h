// <lib/zx/object_traits.h>: which of the common operations each kind of object allows.

#pragma once

#include <type_traits>

namespace zx {

class bti;
class channel;
class clock;
class counter;
class debuglog;
class event;
class eventpair;
class exception;
class fifo;
class guest;
class interrupt;
class iob;
class iommu;
class job;
class msi;
class pager;
class pmt;
class port;
class process;
class profile;
class resource;
class socket;
class stream;
class suspend_token;
class thread;
class timer;
class vcpu;
class vmar;
class vmo;

// `T` is void for a handle of unknown kind, which may try anything.
template <typename T>
struct object_traits {
  template <typename... Kinds>
  static constexpr bool is = (std::is_same_v<T, Kinds> || ...);

  static constexpr bool supports_duplication = !is<channel, exception, pmt>;
  static constexpr bool supports_get_child = is<void, job, process, resource>;
  static constexpr bool supports_set_profile = is<void, thread, vmar>;
  static constexpr bool supports_user_signal = !is<exception, pmt, port>;
  static constexpr bool supports_wait = !is<exception, pmt, port>;
  static constexpr bool supports_kill = is<void, job, process>;
  static constexpr bool has_peer_handle = is<void, channel, eventpair, fifo, iob, socket>;
};

}  // namespace zx
