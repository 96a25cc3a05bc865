// <lib/stdcompat/version.h>: the standard library's feature macros.

#pragma once

#include <version>
