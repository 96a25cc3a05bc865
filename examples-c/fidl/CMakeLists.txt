# cmake -S . -B build -DCMAKE_PREFIX_PATH="$(zirconia prefix)" && cmake --build build && build/echo

cmake_minimum_required(VERSION 3.16)
project(echo CXX)
find_package(Zirconia REQUIRED)

zirconia_fidl_cpp(echo-bindings echo.fidl)
add_executable(echo echo.cc)
target_link_libraries(echo echo-bindings)
