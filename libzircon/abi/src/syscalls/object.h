#include <zircon/syscalls/iob.h>
#include <zircon/types.h>

// cbindgen:declarations

#define __ZX_INFO_TOPIC(number, version) ((zx_object_info_topic_t)(version) << 28 | (number))
#define ZX_INFO_VMO_TYPE(flags) (ZX_INFO_VMO_TYPE_PAGED & (flags))
// A thread's state, without the reason for which it is blocked.
#define ZX_THREAD_STATE_BASIC(state) (0xFF & (state))

// These records have since lost fields, so their names go back to the versions of that year.
#if __ZIRCONIA_API_2021
#undef ZX_INFO_PROCESS
#define ZX_INFO_PROCESS ZX_INFO_PROCESS_V1
#define zx_info_process zx_info_process_v1
#define zx_info_process_t zx_info_process_v1_t

#undef ZX_INFO_PROCESS_MAPS
#define ZX_INFO_PROCESS_MAPS ZX_INFO_PROCESS_MAPS_V1
#define zx_info_maps zx_info_maps_v1
#define zx_info_maps_t zx_info_maps_v1_t
#define zx_info_maps_mapping zx_info_maps_mapping_v1
#define zx_info_maps_mapping_t zx_info_maps_mapping_v1_t

// That year, a page that snapshots shared was committed to only one of them.
#undef ZX_INFO_VMO
#define ZX_INFO_VMO ZX_INFO_VMO_V2
#undef ZX_INFO_PROCESS_VMOS
#define ZX_INFO_PROCESS_VMOS ZX_INFO_PROCESS_VMOS_V2
#define zx_info_vmo zx_info_vmo_v2
#define zx_info_vmo_t zx_info_vmo_v2_t
#endif
