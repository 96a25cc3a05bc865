#include <lib/zxio/types.h>
#include <lib/zxio/zxio.h>
#include <stdarg.h>
#include <sys/socket.h>
#include <zircon/types.h>

typedef struct sockaddr zxio_sockaddr_t;
typedef struct msghdr zxio_msghdr_t;

// cbindgen:declarations
