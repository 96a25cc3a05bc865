// Generated from libzircon/abi/src/fidl.rs; do not edit.
//
// <zircon/fidl.h>: the FIDL wire format.

#ifndef ZIRCON_FIDL_H_
#define ZIRCON_FIDL_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <assert.h>
#include <stdalign.h>
#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct fidl_string fidl_string_t;
typedef struct fidl_vector fidl_vector_t;
typedef struct fidl_envelope fidl_envelope_t;
typedef struct fidl_unknown_extent fidl_unknown_extent_t;
typedef struct fidl_envelope_v2_unknown_data fidl_envelope_v2_unknown_data_t;
typedef struct fidl_table fidl_table_t;
typedef struct fidl_union fidl_union_t;
typedef struct fidl_opaque_wire_format_metadata fidl_opaque_wire_format_metadata_t;
typedef struct fidl_message_header fidl_message_header_t;
typedef struct fidl_channel_handle_metadata fidl_channel_handle_metadata_t;
typedef struct fidl_incoming_msg fidl_incoming_msg_t;
typedef struct fidl_epitaph fidl_epitaph_t;

#define FIDL_MAX_SIZE 0xffffffffu
#define FIDL_ALLOC_PRESENT 0xffffffffffffffffuL
#define FIDL_ALLOC_ABSENT 0uL
#define FIDL_ALIGNMENT 8uL
#define FIDL_MAX_DEPTH 32
#define FIDL_ENVELOPE_FLAGS_INLINING_MASK 1
#define FIDL_ENVELOPE_INLINING_SIZE_THRESHOLD 4
#define FIDL_HANDLE_ABSENT 0u
#define FIDL_HANDLE_PRESENT 0xffffffffu
#define kFidlXUnionEmptyTag 0uL
#define FIDL_WIRE_FORMAT_VERSION_V1 1u
#define FIDL_WIRE_FORMAT_VERSION_V2 2u
#define kFidlWireFormatMagicNumberInitial 1
#define FIDL_MESSAGE_HEADER_AT_REST_FLAGS_0_USE_VERSION_V2 2
#define FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_STRICT_METHOD (uint8_t)0
#define FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_FLEXIBLE_METHOD (uint8_t)128
#define FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_BYTE_OVERFLOW (uint8_t)64
#define FIDL_TXID_NO_RESPONSE 0u
#define FIDL_HANDLE_INVALID 0u
#define kFidlOrdinalEpitaph 0xffffffffffffffffuL
#define FIDL_FRAMEWORK_ERR_UNKNOWN_METHOD (-2)
typedef uint32_t fidl_union_tag_t;
typedef uint64_t fidl_xunion_tag_t;
typedef uint32_t fidl_handle_t;
typedef int32_t fidl_framework_err_t;
typedef uint32_t FidlWireFormatVersion;

struct fidl_string {
  uint64_t size;
  char *data;
};

struct fidl_vector {
  uint64_t count;
  void *data;
};

struct fidl_envelope {
  union {
    uint32_t num_bytes;
    uint8_t inline_value[4];
  };
  uint16_t num_handles;
  uint16_t flags;
};

struct fidl_unknown_extent {
  uint16_t num_bytes;
  uint16_t offset;
};

struct fidl_envelope_v2_unknown_data {
  union {
    uint8_t inline_value[4];
    fidl_unknown_extent_t out_of_line;
  };
  uint16_t num_handles;
  uint16_t flags;
};

struct fidl_table {
  fidl_vector_t envelopes;
};

struct fidl_union {
  fidl_xunion_tag_t tag;
  fidl_envelope_t envelope;
};

struct fidl_opaque_wire_format_metadata {
  uint64_t metadata;
};

struct fidl_message_header {
  zx_txid_t txid;
  uint8_t at_rest_flags[2];
  uint8_t dynamic_flags;
  uint8_t magic_number;
  uint64_t ordinal;
};

struct fidl_channel_handle_metadata {
  zx_obj_type_t obj_type;
  zx_rights_t rights;
};

struct fidl_incoming_msg {
  size_t opaque[5];
};

struct fidl_epitaph {
  fidl_message_header_t hdr;
  zx_status_t error;
};

__END_CDECLS

typedef struct fidl_type fidl_type_t;
typedef struct fidl_handle_metadata fidl_handle_metadata_t;

// Rounds a size up to the alignment of out-of-line objects.
#define FIDL_ALIGN(size) (((size) + FIDL_ALIGNMENT - 1) / FIDL_ALIGNMENT * FIDL_ALIGNMENT)
#define FIDL_ALIGNDECL alignas(FIDL_ALIGNMENT)

// The three bytes of flags were one array then.
#if __ZIRCONIA_API_2021
#define fidl_message_header fidl_message_header_2021
#define fidl_message_header_t fidl_message_header_2021_t
#define fidl_epitaph fidl_epitaph_2021
#define fidl_epitaph_t fidl_epitaph_2021_t

typedef struct fidl_message_header {
  zx_txid_t txid;
  uint8_t flags[3];
  uint8_t magic_number;
  uint64_t ordinal;
} fidl_message_header_t;

typedef struct fidl_epitaph {
  fidl_message_header_t hdr;
  zx_status_t error;
} fidl_epitaph_t;
#endif

#endif  // ZIRCON_FIDL_H_
