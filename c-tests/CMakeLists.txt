# The C and C++ suite, built against an installed Zirconia as any program would be.
# Each AREA/NAME.c or AREA/NAME.cc is one program, and the test AREA/NAME. Each AREA/NAME.sh is a
# test too, and is given the prefix, and this CMake as $CMAKE.

cmake_minimum_required(VERSION 3.16)
project(zirconia-tests C CXX)
enable_testing()

find_package(Zirconia REQUIRED)

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 20)
# Warnings in the headers count, and a rebuilt library needs no new link.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)
set_property(GLOBAL PROPERTY RULE_MESSAGES OFF)
add_compile_options(-g -Wall -Wextra -Werror)
add_compile_definitions(_GNU_SOURCE)

add_library(harness STATIC harness/checks.c harness/main.c harness/tasks.c)
target_include_directories(harness PUBLIC harness)
target_link_libraries(harness PUBLIC Zirconia::zircon pthread dl)

file(GLOB sources RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS */*.c */*.cc */*.sh)
list(FILTER sources EXCLUDE REGEX "^harness/|^cpp/.*\\.cc?$")
foreach(source IN LISTS sources)
  string(REGEX REPLACE "\\.[a-z]+$" "" test "${source}")
  if(source MATCHES "\\.sh$")
    add_test(NAME ${test} COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/${source}" "${Zirconia_PREFIX}")
    set_tests_properties(${test} PROPERTIES ENVIRONMENT "CMAKE=${CMAKE_COMMAND}")
  else()
    string(REPLACE "/" "-" program "${test}")
    add_executable(${program} ${source})
    target_link_libraries(${program} harness)
    # The other programs show that libzircon works without libfdio.
    file(STRINGS ${source} uses_fdio REGEX "#include <lib/(fdio|zxio)/")
    if(uses_fdio OR source MATCHES "^fdio/")
      target_link_libraries(${program} Zirconia::fdio)
    endif()
    add_test(NAME ${test} COMMAND ${program})
  endif()
  set_tests_properties(${test} PROPERTIES TIMEOUT 120 SKIP_RETURN_CODE 77)
endforeach()

add_subdirectory(cpp)
