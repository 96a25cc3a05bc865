// <lib/zbitl/item.h>: the names and sizes of boot image items.

#pragma once

#include <fbl/algorithm.h>
#include <lib/zbi-format/zbi.h>

#include <array>
#include <cstdint>
#include <string_view>

namespace zbitl {
namespace internal {

struct ItemType {
  uint32_t type;
  std::string_view name;
  std::string_view extension = ".bin";
};

inline constexpr ItemType kKnownTypes[] = {
    {ZBI_TYPE_ACPI_RSDP, "ACPI_RSDP"},
    {ZBI_TYPE_BOOTLOADER_FILE, "BOOTLOADER_FILE"},
    {ZBI_TYPE_BOOT_VERSION, "BOOT_VERSION"},
    {ZBI_TYPE_CMDLINE, "CMDLINE", ".txt"},
    {ZBI_TYPE_CONTAINER, "CONTAINER"},
    {ZBI_TYPE_CPU_TOPOLOGY, "CPU_TOPOLOGY"},
    {ZBI_TYPE_CRASHLOG, "CRASHLOG"},
    {ZBI_TYPE_DEBUGDATA, "DEBUGDATA"},
    {ZBI_TYPE_DEVICETREE, "DEVICETREE", ".dtb"},
    {ZBI_TYPE_DISCARD, "DISCARD"},
    {ZBI_TYPE_DRV_BOARD_INFO, "DRV_BOARD_INFO"},
    {ZBI_TYPE_DRV_BOARD_PRIVATE, "DRV_BOARD_PRIVATE"},
    {ZBI_TYPE_DRV_MAC_ADDRESS, "DRV_MAC_ADDRESS"},
    {ZBI_TYPE_DRV_PARTITION_MAP, "DRV_PARTITION_MAP"},
    {ZBI_TYPE_EFI_MEMORY_ATTRIBUTES_TABLE, "EFI_MEMORY_ATTRIBUTES_TABLE"},
    {ZBI_TYPE_EFI_SYSTEM_TABLE, "EFI_SYSTEM_TABLE"},
    {ZBI_TYPE_FRAMEBUFFER, "FRAMEBUFFER"},
    {ZBI_TYPE_HW_REBOOT_REASON, "HW_REBOOT_REASON"},
    {ZBI_TYPE_IMAGE_ARGS, "IMAGE_ARGS", ".txt"},
    {ZBI_TYPE_KERNEL_ARM64, "KERNEL_ARM64"},
    {ZBI_TYPE_KERNEL_DRIVER, "KERNEL_DRIVER"},
    {ZBI_TYPE_KERNEL_RISCV64, "KERNEL_RISCV64"},
    {ZBI_TYPE_KERNEL_X64, "KERNEL_X64"},
    {ZBI_TYPE_LINUX_BOOTCONFIG, "LINUX_BOOTCONFIG"},
    {ZBI_TYPE_MEM_CONFIG, "MEM_CONFIG"},
    {ZBI_TYPE_NVRAM, "NVRAM"},
    {ZBI_TYPE_PLATFORM_ID, "PLATFORM_ID"},
    {ZBI_TYPE_RISCV64_ISA_STRTAB, "RISCV64_ISA_STRTAB"},
    {ZBI_TYPE_SECURE_ENTROPY, "ENTROPY"},
    {ZBI_TYPE_SERIAL_NUMBER, "SERIAL_NUMBER", ".txt"},
    {ZBI_TYPE_SMBIOS, "SMBIOS"},
    {ZBI_TYPE_STORAGE_BOOTFS, "BOOTFS"},
    {ZBI_TYPE_STORAGE_BOOTFS_FACTORY, "BOOTFS_FACTORY"},
    {ZBI_TYPE_STORAGE_KERNEL, "KERNEL"},
    {ZBI_TYPE_STORAGE_RAMDISK, "RAMDISK"},
};

constexpr ItemType Describe(uint32_t type) {
  for (const ItemType& known : kKnownTypes) {
    if (known.type == type) {
      return known;
    }
  }
  return {type, {}, {}};
}

// Lets a function take a header in place of one of its fields.
template <uint32_t zbi_header_t::*Member>
struct Field {
  constexpr Field(uint32_t value) : value(value) {}
  constexpr Field(const zbi_header_t& header) : value(header.*Member) {}

  uint32_t value;
};
using Type = Field<&zbi_header_t::type>;
using Length = Field<&zbi_header_t::length>;

}  // namespace internal

inline constexpr auto kItemTypes = [] {
  std::array<uint32_t, std::size(internal::kKnownTypes)> types = {};
  for (size_t i = 0; i < types.size(); i++) {
    types[i] = internal::kKnownTypes[i].type;
  }
  return types;
}();

// Both are empty for an unknown type.
constexpr std::string_view TypeName(internal::Type type) {
  return internal::Describe(type.value).name;
}
constexpr std::string_view TypeExtension(internal::Type type) {
  return internal::Describe(type.value).extension;
}

constexpr bool TypeIsKernel(internal::Type type) {
  return ZBI_TYPE_KERNEL_PREFIX == (ZBI_TYPE_KERNEL_MASK & type.value);
}
constexpr bool TypeIsStorage(internal::Type type) {
  return type.value == ZBI_TYPE_STORAGE_RAMDISK || type.value == ZBI_TYPE_STORAGE_BOOTFS ||
         type.value == ZBI_TYPE_STORAGE_BOOTFS_FACTORY || type.value == ZBI_TYPE_STORAGE_KERNEL;
}

// A storage item may be compressed, and keeps its full size in `extra`.
constexpr uint32_t UncompressedLength(const zbi_header_t& item) {
  return TypeIsStorage(item) ? item.extra : item.length;
}
constexpr uint32_t AlignedPayloadLength(internal::Length length) {
  return fbl::round_up(length.value, ZBI_ALIGNMENT);
}
constexpr uint32_t AlignedItemLength(internal::Length length) {
  return AlignedPayloadLength(length) + uint32_t{sizeof(zbi_header_t)};
}

constexpr zbi_header_t ContainerHeader(uint32_t length) {
  return {ZBI_TYPE_CONTAINER, length,           ZBI_CONTAINER_MAGIC, ZBI_FLAGS_VERSION, 0, 0,
          ZBI_ITEM_MAGIC,     ZBI_ITEM_NO_CRC32};
}

}  // namespace zbitl
