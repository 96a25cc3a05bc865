#include <zircon/string_view.h>
#include <zircon/syscalls/object.h>
#include <zircon/syscalls/profile.h>
#include <zircon/syscalls/retired.h>
#include <zircon/syscalls/types.h>
#include <zircon/types.h>

// cbindgen:declarations
