// The option bits that say which version of an argument struct a call is given.
#define ZX_CLOCK_ARGS_VERSION(version) ((uint64_t)(version) << ZX_CLOCK_ARGS_VERSION_SHIFT)

#if __ZIRCONIA_API_2021
#define ticks_to_synthetic reference_ticks_to_synthetic
#define mono_to_synthetic reference_to_synthetic
#endif
