# The libraries fit in 2 GB of address space.
source "$(dirname "$0")/support.bash"
with_harness tour cc
ulimit -v 2000000
silent ./tour
silent "$zirconia" run -- ./tour
