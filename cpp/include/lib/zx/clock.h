// <lib/zx/clock.h>: the system's timelines, and clocks that follow them.

#pragma once

#include <lib/zx/handle.h>
#include <zircon/syscalls/clock.h>

namespace zx {

class clock final : public object<clock> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_CLOCK;
  using object::object;

  // The changes that one update() makes.
  class update_args {
   public:
    update_args& reset() { return *this = {}; }
    update_args& set_value(time value) {
      return set(ZX_CLOCK_UPDATE_OPTION_SYNTHETIC_VALUE_VALID, fields_.synthetic_value,
                 value.get());
    }
    update_args& set_reference_value(time value) {
      return set(ZX_CLOCK_UPDATE_OPTION_REFERENCE_VALUE_VALID, fields_.reference_value,
                 value.get());
    }
    update_args& set_both_values(time reference, time synthetic) {
      return set_reference_value(reference).set_value(synthetic);
    }
    update_args& set_rate_adjust(int32_t ppm) {
      return set(ZX_CLOCK_UPDATE_OPTION_RATE_ADJUST_VALID, fields_.rate_adjust, ppm);
    }
    update_args& set_error_bound(uint64_t bound) {
      return set(ZX_CLOCK_UPDATE_OPTION_ERROR_BOUND_VALID, fields_.error_bound, bound);
    }

   private:
    friend clock;

    template <typename Field>
    update_args& set(uint64_t option, Field& field, Field value) {
      options_ |= option;
      field = value;
      return *this;
    }

    uint64_t options_ = ZX_CLOCK_ARGS_VERSION(2);
    zx_clock_update_args_v2_t fields_ = {};
  };

  static time get_monotonic() { return time(zx_clock_get_monotonic()); }
  static time_boot get_boot() { return time_boot(zx_clock_get_boot()); }

  static zx_status_t create(uint64_t options, const zx_clock_create_args_v1_t* args,
                            clock* result) {
    options &= ~ZX_CLOCK_ARGS_VERSION_MASK;
    return zx_clock_create(options | ZX_CLOCK_ARGS_VERSION(args ? 1 : 0), args,
                           internal::receive(result));
  }
  zx_handle_t get_handle() const { return get(); }
  zx_status_t read(zx_time_t* now) const { return zx_clock_read(get(), now); }
  zx_status_t get_details(zx_clock_details_v1_t* details) const {
    return zx_clock_get_details(get(), ZX_CLOCK_ARGS_VERSION(1), details);
  }
  zx_status_t update(const update_args& args) const {
    return zx_clock_update(get(), args.options_, &args.fields_);
  }

  static zx_status_t read_mapped(const void* mapping, zx_time_t* now) {
    return zx_clock_read_mapped(mapping, now);
  }
  static zx_status_t get_details_mapped(const void* mapping, zx_clock_details_v1_t* details) {
    return zx_clock_get_details_mapped(mapping, ZX_CLOCK_ARGS_VERSION(1), details);
  }
};

using unowned_clock = unowned<clock>;

}  // namespace zx
