# A project to copy from.
#
#   cmake -S . -B build -DCMAKE_PREFIX_PATH="$(zirconia prefix)" && cmake --build build && build/demo

cmake_minimum_required(VERSION 3.16)
project(examples C)
find_package(Zirconia REQUIRED)

# Debug information puts file names and lines into reports.
add_compile_options(-g)

foreach(program demo leak deadlock supervisor)
  add_executable(${program} ${program}.c)
  target_link_libraries(${program} Zirconia::fdio)
endforeach()
