#include <assert.h>
#include <stdalign.h>
#include <zircon/types.h>

// cbindgen:declarations

typedef struct fidl_type fidl_type_t;
typedef struct fidl_handle_metadata fidl_handle_metadata_t;

// Rounds a size up to the alignment of out-of-line objects.
#define FIDL_ALIGN(size) (((size) + FIDL_ALIGNMENT - 1) / FIDL_ALIGNMENT * FIDL_ALIGNMENT)
#define FIDL_ALIGNDECL alignas(FIDL_ALIGNMENT)
