// Enough of these to pass a pointer. Each is defined in the header of its area.
typedef struct zx_exception_context zx_exception_context_t;
typedef struct zx_exception_report zx_exception_report_t;
typedef struct zx_port_packet zx_port_packet_t;
typedef struct zx_profile_info zx_profile_info_t;
typedef struct zx_smc_parameters zx_smc_parameters_t;
typedef struct zx_smc_result zx_smc_result_t;
typedef struct zx_system_powerctl_arg zx_system_powerctl_arg_t;
