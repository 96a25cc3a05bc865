// For code that writes or reads a message's header by hand.

#pragma once

#include <zircon/errors.h>
#include <zircon/fidl.h>

static inline void fidl_init_txn_header(fidl_message_header_t* header, zx_txid_t txid,
                                        uint64_t ordinal, uint8_t dynamic_flags) {
  header->txid = txid;
  header->at_rest_flags[0] = FIDL_MESSAGE_HEADER_AT_REST_FLAGS_0_USE_VERSION_V2;
  header->at_rest_flags[1] = 0;
  header->dynamic_flags = dynamic_flags;
  header->magic_number = kFidlWireFormatMagicNumberInitial;
  header->ordinal = ordinal;
}

static inline zx_status_t fidl_validate_txn_header(const fidl_message_header_t* header) {
  return header->magic_number == kFidlWireFormatMagicNumberInitial ? ZX_OK
                                                                   : ZX_ERR_PROTOCOL_NOT_SUPPORTED;
}
