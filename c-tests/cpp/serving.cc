// The tests that need the bindings of fuchsia.io, as one translation unit to parse those once.

#include "../../examples-c/boot-data/boot_data.cc"
#include "serving/boot_data.cc"
#include "serving/component.cc"
#include "serving/vfs.cc"
