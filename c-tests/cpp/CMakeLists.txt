# Each NAME.cc is a test twice: cpp/NAME uses the installed library, and cpp/NAME-sanitized one that
# is built here under AddressSanitizer and UndefinedBehaviorSanitizer.

include(CheckCXXSourceRuns)
set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all)
string(REPLACE ";" " " CMAKE_REQUIRED_FLAGS "${sanitize}")
check_cxx_source_runs("int main() {}" sanitizers_work)

if(sanitizers_work)
  set(archive "${CMAKE_CURRENT_BINARY_DIR}/sanitized/libzirconia-cpp.a")
  add_custom_target(sanitized-library
    COMMAND env -u MAKEFLAGS make -s -C "${PROJECT_SOURCE_DIR}/../cpp" "CXX=${CMAKE_CXX_COMPILER}"
      "ZIRCONIA=${Zirconia_PREFIX}/bin/zirconia"
      "OUT=${CMAKE_CURRENT_BINARY_DIR}/sanitized" "FLAVOR=-g1 ${CMAKE_REQUIRED_FLAGS}"
    BYPRODUCTS "${archive}" VERBATIM)
else()
  message(STATUS "skipped: the sanitizers do not work here")
endif()

# add_cpp_test(NAME SOURCE...)
function(add_cpp_test name)
  set(tests ${name})
  if(sanitizers_work)
    list(APPEND tests ${name}-sanitized)
  endif()
  foreach(test IN LISTS tests)
    add_executable(cpp-${test} ${ARGN})
    target_compile_options(cpp-${test} PRIVATE -g1)
    if(NOT test STREQUAL name)
      add_dependencies(cpp-${test} sanitized-library)
      target_compile_options(cpp-${test} PRIVATE ${sanitize})
      target_link_libraries(cpp-${test} "${archive}" ${sanitize})
    endif()
    target_link_libraries(cpp-${test} harness Zirconia::cpp)
    add_test(NAME cpp/${test} COMMAND cpp-${test})
    set_tests_properties(cpp/${test} PROPERTIES TIMEOUT 120 SKIP_RETURN_CODE 77)
  endforeach()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *.cc)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  add_cpp_test(${name} "${source}")
endforeach()

add_subdirectory(fidl)

add_subdirectory("${PROJECT_SOURCE_DIR}/../examples-c/fidl" fidl-example)
add_test(NAME cpp/fidl-example COMMAND echo)
set_tests_properties(cpp/fidl-example PROPERTIES TIMEOUT 120
  PASS_REGULAR_EXPRESSION "^hello hello \ncount: 1\nrefused: ZX_ERR_OUT_OF_RANGE\n$")
