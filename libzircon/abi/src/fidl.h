#include <assert.h>
#include <stdalign.h>
#include <zircon/types.h>

// cbindgen:declarations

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
