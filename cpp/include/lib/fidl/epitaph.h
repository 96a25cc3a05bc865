#pragma once

#include <zircon/compiler.h>
#include <zircon/types.h>

__BEGIN_CDECLS

// Writes the message that tells a client why its channel is about to close. It is no error if the
// client has gone.
zx_status_t fidl_epitaph_write(zx_handle_t channel, zx_status_t error);

__END_CDECLS
