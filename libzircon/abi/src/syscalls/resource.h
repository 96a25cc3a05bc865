// The two halves of the options of zx_resource_create().
#define ZX_RSRC_EXTRACT_KIND(options) (0xFFFF & (options))
#define ZX_RSRC_EXTRACT_FLAGS(options) (0xFFFF0000 & (options))
