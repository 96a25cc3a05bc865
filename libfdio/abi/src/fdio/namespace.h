#include <lib/zxio/types.h>
#include <zircon/types.h>

typedef struct zxio_ops zxio_ops_t;

// cbindgen:declarations
