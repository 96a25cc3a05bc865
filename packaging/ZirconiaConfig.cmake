# Defines Zirconia_PREFIX, the targets Zirconia::zircon, Zirconia::fdio, Zirconia::heapdump and
# Zirconia::cpp, and the function zirconia_fidl_cpp.

# Links first, since /lib may be one to /usr/lib.
get_filename_component(Zirconia_PREFIX "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(Zirconia_PREFIX "${Zirconia_PREFIX}/../../.." ABSOLUTE)

function(_zirconia_import name)
  if(NOT TARGET Zirconia::${name})
    add_library(Zirconia::${name} SHARED IMPORTED)
    set_target_properties(Zirconia::${name} PROPERTIES
      IMPORTED_LOCATION "${Zirconia_PREFIX}/lib/lib${name}.so.1"
      IMPORTED_SONAME lib${name}.so.1
      INTERFACE_INCLUDE_DIRECTORIES
        "${Zirconia_PREFIX}/include;${Zirconia_PREFIX}/include/zirconia/libc"
      INTERFACE_LINK_LIBRARIES "${ARGN}")
  endif()
endfunction()

_zirconia_import(zircon)
_zirconia_import(fdio Zirconia::zircon)
_zirconia_import(heapdump Zirconia::zircon)

if(NOT TARGET Zirconia::cpp)
  add_library(Zirconia::cpp STATIC IMPORTED)
  set_target_properties(Zirconia::cpp PROPERTIES
    IMPORTED_LOCATION "${Zirconia_PREFIX}/lib/libzirconia-cpp.a"
    INTERFACE_COMPILE_FEATURES cxx_std_20
    INTERFACE_INCLUDE_DIRECTORIES "${Zirconia_PREFIX}/include/zirconia/cpp"
    INTERFACE_LINK_LIBRARIES "Zirconia::fdio;stdc++;pthread")
endif()

# zirconia_fidl_cpp(TARGET FILE... [AVAILABLE PLATFORM:LEVELS...])
#
# Makes TARGET a library of the C++ bindings for the FIDL files. Linking it brings in Zirconia::cpp.
function(zirconia_fidl_cpp target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" AVAILABLE)
  list(TRANSFORM given_AVAILABLE PREPEND --available=)
  get_target_property(library Zirconia::cpp IMPORTED_LOCATION)
  get_filename_component(command "${library}/../../bin/zirconia" ABSOLUTE)
  set(out "${CMAKE_CURRENT_BINARY_DIR}/${target}.fidl")

  set(files)
  set(headers)
  foreach(file IN LISTS given_UNPARSED_ARGUMENTS)
    get_filename_component(file "${file}" ABSOLUTE)
    list(APPEND files "${file}")
    # Ninja has to know which headers the command may change.
    if(EXISTS "${file}")
      file(STRINGS "${file}" line LIMIT_COUNT 1 REGEX "^ *library +[a-z0-9.]+")
      if(line MATCHES "library +([a-z0-9.]+)")
        foreach(header markers common_types wire_types wire_messaging wire_test_base)
          list(APPEND headers "${out}/fidl/${CMAKE_MATCH_1}/cpp/${header}.h")
        endforeach()
      endif()
    endif()
  endforeach()
  list(REMOVE_DUPLICATES headers)

  add_custom_command(OUTPUT "${out}.stamp" BYPRODUCTS ${headers}
    COMMAND "${command}" fidl --cpp "${out}" ${given_AVAILABLE} -- ${files}
    COMMAND "${CMAKE_COMMAND}" -E touch "${out}.stamp"
    DEPENDS "${command}" ${files}
    COMMENT "Generating the FIDL bindings ${target}" VERBATIM)
  add_custom_target(${target}-generate DEPENDS "${out}.stamp")
  add_library(${target} INTERFACE)
  add_dependencies(${target} ${target}-generate)
  target_include_directories(${target} INTERFACE "${out}")
  target_link_libraries(${target} INTERFACE Zirconia::cpp)
endfunction()
