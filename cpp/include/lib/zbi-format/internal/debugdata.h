// <lib/zbi-format/internal/debugdata.h>: the payload of a ZBI_TYPE_DEBUGDATA item.

#pragma once

#include <lib/zbi-format/zbi.h>
#include <stdint.h>

// The payload is these four parts, without terminators; padding up to ZBI_ALIGNMENT; and this.
typedef struct {
  uint32_t content_size;
  uint32_t sink_name_size;
  uint32_t vmo_name_size;
  uint32_t log_size;
} zbi_debugdata_t;
