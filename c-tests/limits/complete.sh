# calls.h has every exported call, but for those that are named here.
set -euo pipefail
export LC_ALL=C
here=$(dirname "$0")

without_arguments='clock_get_boot clock_get_monotonic job_default membarrier_sync_process_data
  membarrier_sync_process_insn process_self system_get_dcache_line_size system_get_num_cpus
  system_get_page_size system_get_physmem system_get_version_string thread_self ticks_get
  ticks_get_boot ticks_per_second utc_reference_get vmar_root_self'
without_status='cprng_draw deadline_after exception_get_string status_get_string
  take_startup_handle'
without_return='futex_wake_handle_close_thread_exit process_exit thread_exit
  vmar_unmap_handle_close_thread_exit'

diff <(sed -n 's/^zx_//p' "$here/../../packaging/libzircon.exports" | sort) <({
  printf '%s\n' $without_arguments $without_status $without_return
  grep -v '^#' "$here/calls.h" | grep -oP '(OK\(|UNSUPPORTED\(|GIVES\(\w+, )\K\w+'
} | sort -u)
