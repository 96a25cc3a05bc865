// <fbl/string_piece.h>: an older name for std::string_view.

#pragma once

#include <string_view>

namespace fbl {

using StringPiece = std::string_view;

}  // namespace fbl
