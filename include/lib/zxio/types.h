// Generated from libfdio/abi/src/zxio/types.rs; do not edit.
//
// <lib/zxio/types.h>: the types and constants of zxio.

#ifndef LIB_ZXIO_TYPES_H_
#define LIB_ZXIO_TYPES_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zxio_tag zxio_tag;
typedef struct zxio_private zxio_private_t;
typedef struct zxio_storage zxio_storage_t;
typedef struct zxio_fsverity_descriptor zxio_fsverity_descriptor_t;
typedef struct zxio_verification_options zxio_verification_options_t;
typedef struct zxio_node_attr_has zxio_node_attr_has_t;
typedef struct zxio_node_attr zxio_node_attr;
typedef struct zxio_dirent_iterator zxio_dirent_iterator_t;
typedef struct zxio_dirent_has zxio_dirent_has_t;
typedef struct zxio_dirent zxio_dirent_t;
typedef struct advisory_lock_req advisory_lock_req;
typedef struct zxio_xattr_data zxio_xattr_data_t;
typedef struct zxio_open_options zxio_open_options_t;

#define ZXIO_MAX_FILENAME 255
#define ZXIO_MAX_SALT_SIZE 32uL
#define ZXIO_WRAPPING_KEY_ID_LENGTH 16uL
typedef uint32_t zxio_flags_t;
typedef uint32_t zxio_vmo_flags_t;

// The states of an object. They are not Zircon's signals: see `zxio_wait_begin`.
typedef uint32_t zxio_signals_t;

typedef uint32_t zxio_object_type_t;
typedef uint64_t zxio_node_protocols_t;
typedef uint64_t zxio_operations_t;
typedef uint32_t zxio_seek_origin_t;
typedef uint32_t zxio_shutdown_options_t;
typedef uint32_t zxio_watch_directory_event_t;
typedef uint32_t zxio_xattr_set_mode_t;
typedef uint32_t zxio_allocate_mode_t;
typedef uint32_t zxio_advisory_lock_type_t;
typedef uint64_t zxio_id_t;
typedef zxio_operations_t zxio_rights_t;
typedef zxio_operations_t zxio_abilities_t;

// `fuchsia.io/Flags`.
typedef uint64_t zxio_open_flags_t;

// An I/O object. `zxio_init` gives it its operations.
struct zxio_tag {
  uint64_t reserved[4];
};

typedef zxio_tag zxio_t;

struct zxio_private {
  uint64_t reserved[30];
};

// An object, followed by room for the state of whatever implements it.
struct zxio_storage {
  zxio_t io;
  zxio_private_t reserved;
};

struct zxio_fsverity_descriptor {
  uint8_t hash_algorithm;
  uint8_t salt_size;
  uint8_t salt[ZXIO_MAX_SALT_SIZE];
};

struct zxio_verification_options {
  uint8_t salt[ZXIO_MAX_SALT_SIZE];
  size_t salt_size;
  uint8_t hash_alg;
};

struct zxio_node_attr_has {
  bool protocols;
  bool abilities;
  bool id;
  bool content_size;
  bool storage_size;
  bool link_count;
  bool creation_time;
  bool modification_time;
  bool change_time;
  bool access_time;
  bool mode;
  bool uid;
  bool gid;
  bool rdev;
  bool fsverity_options;
  bool fsverity_root_hash;
  bool fsverity_enabled;
  bool object_type;
  bool casefold;
  bool wrapping_key_id;
  bool selinux_context;
  bool pending_access_time_update;
};

// Facts about a node; `has` says which are there. Times are nanoseconds since 1970.
struct zxio_node_attr {
  zxio_node_protocols_t protocols;
  zxio_abilities_t abilities;
  zxio_id_t id;
  uint64_t content_size;
  uint64_t storage_size;
  uint64_t link_count;
  uint64_t creation_time;
  uint64_t modification_time;
  uint64_t change_time;
  uint64_t access_time;
  uint8_t *selinux_context;
  uint16_t selinux_context_length;
  uint8_t selinux_context_state;
  uint32_t mode;
  uint32_t uid;
  uint32_t gid;
  uint64_t rdev;
  zxio_verification_options_t fsverity_options;
  uint8_t *fsverity_root_hash;
  bool fsverity_enabled;
  bool casefold;
  zxio_object_type_t object_type;
  uint8_t wrapping_key_id[ZXIO_WRAPPING_KEY_ID_LENGTH];
  zxio_node_attr_has_t has;
};

typedef zxio_node_attr zxio_node_attributes_t;

struct zxio_dirent_iterator {
  zxio_t *io;
  uint8_t opaque[65584];
};

struct zxio_dirent_has {
  bool protocols;
  bool abilities;
  bool id;
};

// An entry of a directory. `name` points to `ZXIO_MAX_FILENAME` bytes, and gets no NUL.
struct zxio_dirent {
  zxio_node_protocols_t protocols;
  zxio_abilities_t abilities;
  zxio_id_t id;
  zxio_dirent_has_t has;
  uint8_t name_length;
  char *name;
};

struct advisory_lock_req {
  zxio_advisory_lock_type_t type;
  bool wait;
};

typedef advisory_lock_req zxio_advisory_lock_req_t;

// A borrowed value: at `data`, or in `vmo` if that is null.
struct zxio_xattr_data {
  void *data;
  zx_handle_t vmo;
  size_t len;
};

struct zxio_open_options {
  zxio_node_attributes_t *inout_attr;
  const zxio_node_attributes_t *create_attr;
};

typedef zx_status_t (*zxio_watch_directory_cb)(zxio_watch_directory_event_t event,
                                               const char *name,
                                               void *context);

typedef void (*zxio_xattr_list_cb)(void *context, const uint8_t *name, size_t name_len);
typedef zx_status_t (*zxio_xattr_get_cb)(void *context, zxio_xattr_data_t data);
#define ZXIO_PEEK 1u
#define ZXIO_VMO_READ 1u
#define ZXIO_VMO_WRITE 2u
#define ZXIO_VMO_EXECUTE 4u
#define ZXIO_VMO_PRIVATE_CLONE 0x10000u
#define ZXIO_VMO_SHARED_BUFFER 0x20000u
#define ZXIO_SIGNAL_NONE 0u
#define ZXIO_SIGNAL_READABLE 1u
#define ZXIO_SIGNAL_WRITABLE 2u
#define ZXIO_SIGNAL_READ_DISABLED 4u
#define ZXIO_SIGNAL_WRITE_DISABLED 8u
#define ZXIO_SIGNAL_READ_THRESHOLD 16u
#define ZXIO_SIGNAL_WRITE_THRESHOLD 32u
#define ZXIO_SIGNAL_OUT_OF_BAND 64u
#define ZXIO_SIGNAL_ERROR 128u
#define ZXIO_SIGNAL_PEER_CLOSED 0x100u
#define ZXIO_SIGNAL_ALL 0x1ffu
#define ZXIO_OBJECT_TYPE_NONE 0u
#define ZXIO_OBJECT_TYPE_NODE 1u
#define ZXIO_OBJECT_TYPE_DIR 2u
#define ZXIO_OBJECT_TYPE_SERVICE 3u
#define ZXIO_OBJECT_TYPE_FILE 4u
#define ZXIO_OBJECT_TYPE_TTY 5u
#define ZXIO_OBJECT_TYPE_VMO 6u
#define ZXIO_OBJECT_TYPE_DEBUGLOG 7u
#define ZXIO_OBJECT_TYPE_PIPE 8u
#define ZXIO_OBJECT_TYPE_SYNCHRONOUS_DATAGRAM_SOCKET 9u
#define ZXIO_OBJECT_TYPE_STREAM_SOCKET 10u
#define ZXIO_OBJECT_TYPE_RAW_SOCKET 11u
#define ZXIO_OBJECT_TYPE_PACKET_SOCKET 12u
#define ZXIO_OBJECT_TYPE_DATAGRAM_SOCKET 13u
#define ZXIO_OBJECT_TYPE_SYMLINK 14u
#define ZXIO_OBJECT_TYPE_TRANSFERABLE 15u
#define ZXIO_NODE_PROTOCOL_NONE 0uL
#define ZXIO_NODE_PROTOCOL_CONNECTOR 1uL
#define ZXIO_NODE_PROTOCOL_DIRECTORY 2uL
#define ZXIO_NODE_PROTOCOL_FILE 4uL
#define ZXIO_NODE_PROTOCOL_SYMLINK 8uL
#define ZXIO_OPERATION_NONE 0uL
#define ZXIO_OPERATION_CONNECT 1uL
#define ZXIO_OPERATION_READ_BYTES 2uL
#define ZXIO_OPERATION_WRITE_BYTES 4uL
#define ZXIO_OPERATION_EXECUTE 8uL
#define ZXIO_OPERATION_GET_ATTRIBUTES 16uL
#define ZXIO_OPERATION_UPDATE_ATTRIBUTES 32uL
#define ZXIO_OPERATION_ENUMERATE 64uL
#define ZXIO_OPERATION_TRAVERSE 128uL
#define ZXIO_OPERATION_MODIFY_DIRECTORY 0x100uL
#define ZXIO_OPERATION_ALL 0x1ffuL
#define ZXIO_SEEK_ORIGIN_START 0u
#define ZXIO_SEEK_ORIGIN_CURRENT 1u
#define ZXIO_SEEK_ORIGIN_END 2u
#define ZXIO_SHUTDOWN_OPTIONS_WRITE 1u
#define ZXIO_SHUTDOWN_OPTIONS_READ 2u
#define ZXIO_SHUTDOWN_OPTIONS_MASK 3u
#define ZXIO_WATCH_EVENT_ADD_FILE 1u
#define ZXIO_WATCH_EVENT_REMOVE_FILE 2u
#define ZXIO_WATCH_EVENT_WAITING 3u
#define ZXIO_XATTR_SET 1u
#define ZXIO_XATTR_CREATE 2u
#define ZXIO_XATTR_REPLACE 3u
#define ZXIO_ALLOCATE_KEEP_SIZE 1u
#define ZXIO_ALLOCATE_UNSHARE_RANGE 2u
#define ZXIO_ALLOCATE_PUNCH_HOLE 4u
#define ZXIO_ALLOCATE_COLLAPSE_RANGE 8u
#define ZXIO_ALLOCATE_ZERO_RANGE 16u
#define ZXIO_ALLOCATE_INSERT_RANGE 32u
#define ADVISORY_LOCK_SHARED 1u
#define ADVISORY_LOCK_EXCLUSIVE 2u
#define ADVISORY_LOCK_UNLOCK 4u

__END_CDECLS

// These store a field and mark it as present.
#define ZXIO_NODE_ATTR_SET(record, field, value) \
  ((void)((record).field = (value), (record).has.field = true))
#define ZXIO_DIRENT_SET(record, field, value) ZXIO_NODE_ATTR_SET(record, field, value)

#endif  // LIB_ZXIO_TYPES_H_
