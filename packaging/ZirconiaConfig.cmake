# Defines Zirconia_PREFIX, and the targets Zirconia::zircon, Zirconia::fdio and Zirconia::cpp.

get_filename_component(Zirconia_PREFIX "${CMAKE_CURRENT_LIST_DIR}/../../.." REALPATH)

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

if(NOT TARGET Zirconia::cpp)
  add_library(Zirconia::cpp STATIC IMPORTED)
  set_target_properties(Zirconia::cpp PROPERTIES
    IMPORTED_LOCATION "${Zirconia_PREFIX}/lib/libzirconia-cpp.a"
    INTERFACE_COMPILE_FEATURES cxx_std_20
    INTERFACE_INCLUDE_DIRECTORIES "${Zirconia_PREFIX}/include/zirconia/cpp"
    INTERFACE_LINK_LIBRARIES "Zirconia::fdio;stdc++;pthread")
endif()
