// <fbl/macros.h>: limits on copying, and tests for members.

#pragma once

#include <type_traits>

#define DISALLOW_COPY_AND_ASSIGN_ALLOW_MOVE(Type) \
  Type(const Type&) = delete;                     \
  Type& operator=(const Type&) = delete

#define DISALLOW_COPY_ASSIGN_AND_MOVE(Type) \
  Type(Type&&) = delete;                    \
  Type& operator=(Type&&) = delete;         \
  DISALLOW_COPY_AND_ASSIGN_ALLOW_MOVE(Type)

// Declares `trait<C>::value` and `trait_v<C>`: whether the requirement holds for C.
#define FBL_INTERNAL_TRAIT(trait, ...)               \
  template <typename C>                              \
      struct trait : std::bool_constant < requires { \
    __VA_ARGS__;                                     \
  } > {};                                            \
  template <typename C>                              \
  static constexpr bool trait##_v = trait<C>::value

#define DECLARE_HAS_MEMBER_FN(trait, name) FBL_INTERNAL_TRAIT(trait, &C::name)
#define DECLARE_HAS_MEMBER_TYPE(trait, name) FBL_INTERNAL_TRAIT(trait, typename C::name)
// The signature calls the class C, as in `int (C::*)() const`.
#define DECLARE_HAS_MEMBER_FN_WITH_SIGNATURE(trait, name, ...) \
  FBL_INTERNAL_TRAIT(trait, static_cast<__VA_ARGS__>(&C::name))
