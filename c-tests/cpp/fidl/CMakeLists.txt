# The C++ bindings, on the libraries and the vectors that the Rust tests use too.

set(shared "${PROJECT_SOURCE_DIR}/../fidl/tests")
file(GLOB libraries CONFIGURE_DEPENDS "${shared}/libraries/*.fidl")
zirconia_fidl_cpp(test-bindings ${libraries})

link_libraries(test-bindings)
include_directories(.. "${PROJECT_SOURCE_DIR}/../cpp/src")
add_compile_definitions("VECTORS=\"${shared}/vectors.txt\"")
add_cpp_test(fidl-types types.cc vectors.cc names.cc)
add_cpp_test(fidl-messaging server.cc client.cc)
