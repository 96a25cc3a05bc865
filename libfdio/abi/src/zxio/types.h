// These store a field and mark it as present.
#define ZXIO_NODE_ATTR_SET(record, field, value) \
  ((void)((record).field = (value), (record).has.field = true))
#define ZXIO_DIRENT_SET(record, field, value) ZXIO_NODE_ATTR_SET(record, field, value)
