// Generated from libfdio/abi/src/fdio/namespace.rs; do not edit.
//
// <lib/fdio/namespace.h>: tables from absolute paths to directories.

#ifndef LIB_FDIO_NAMESPACE_H_
#define LIB_FDIO_NAMESPACE_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <lib/zxio/types.h>
#include <zircon/types.h>

typedef struct zxio_ops zxio_ops_t;

__BEGIN_CDECLS

typedef struct fdio_flat_namespace fdio_flat_namespace_t;

typedef struct fdio_namespace fdio_namespace;
typedef fdio_namespace fdio_ns_t;

// Opens a local entry: given storage to set up and its context, it stores the ops to use.
typedef zx_status_t (*fdio_open_local_func_t)(zxio_storage_t *storage,
                                              void *context,
                                              const zxio_ops_t **ops);

// A namespace as two arrays of `count` elements.
struct fdio_flat_namespace {
  size_t count;
  zx_handle_t *handle;
  const char *const *path;
};

extern zx_status_t fdio_ns_create(fdio_ns_t **out);

// Gives up the namespace, which lasts while descriptors are open in it.
extern zx_status_t fdio_ns_destroy(fdio_ns_t *ns);

// The namespace that the process's own paths go through. It is borrowed.
extern zx_status_t fdio_ns_get_installed(fdio_ns_t **ns);

// Binds the directory channel `remote` at the absolute `path`, which must not be at, above or
// below another bind. The handle is consumed unless the path is malformed.
extern zx_status_t fdio_ns_bind(fdio_ns_t *ns, const char *path, zx_handle_t remote);

// Binds a new connection to the directory `fd`, which stays open.
extern zx_status_t fdio_ns_bind_fd(fdio_ns_t *ns, const char *path, int fd);

// Binds an entry that `on_open` makes anew each time that it is opened.
extern zx_status_t fdio_ns_bind_local(fdio_ns_t *ns,
                                      const char *path,
                                      fdio_open_local_func_t on_open,
                                      void *context);

extern zx_status_t fdio_ns_unbind(fdio_ns_t *ns, const char *path);

// Whether a directory is bound at exactly `path`.
extern bool fdio_ns_is_bound(fdio_ns_t *ns, const char *path);

// A descriptor for the namespace's root, or -1 with `errno` set.
extern int fdio_ns_opendir(fdio_ns_t *ns);

// Makes the namespace's root the working directory.
extern zx_status_t fdio_ns_chdir(fdio_ns_t *ns);

// Lists the bound directories, each with a new connection. See `fdio_ns_free_flat_ns`.
extern zx_status_t fdio_ns_export(fdio_ns_t *ns, fdio_flat_namespace_t **out);

// `fdio_ns_export` of the installed namespace.
extern zx_status_t fdio_ns_export_root(fdio_flat_namespace_t **out);

// Frees an exported list, and closes the handles that are still in it.
extern void fdio_ns_free_flat_ns(fdio_flat_namespace_t *ns);

// `fdio_open3` in `ns`.
extern zx_status_t fdio_ns_open3(fdio_ns_t *ns,
                                 const char *path,
                                 uint64_t flags,
                                 zx_handle_t request);

// `fdio_service_connect` in `ns`.
extern zx_status_t fdio_ns_service_connect(fdio_ns_t *ns, const char *path, zx_handle_t request);

// `fdio_open` in `ns`, under both of its older names.
extern zx_status_t fdio_ns_open(fdio_ns_t *ns,
                                const char *path,
                                uint32_t flags,
                                zx_handle_t request);

extern zx_status_t fdio_ns_connect(fdio_ns_t *ns,
                                   const char *path,
                                   uint32_t flags,
                                   zx_handle_t request);

__END_CDECLS

#endif  // LIB_FDIO_NAMESPACE_H_
