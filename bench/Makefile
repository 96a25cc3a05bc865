# The benchmarks, built against the tree that the top Makefile has staged in OUT.

STAGE := $(OUT)/stage
FLAGS := -O2 -Wall -Wextra -Werror -D_GNU_SOURCE -I$(STAGE)/include
LINK := -L$(STAGE)/lib -Wl,-rpath,'$$ORIGIN/../stage/lib',--as-needed -lfdio -lzircon -lm
INPUTS := $(wildcard *.h $(STAGE)/lib/libzirconia-cpp.a)

IPC := channel call crowd signals socket timer first_call footprint
B ?= $(IPC) $(filter-out $(IPC),$(sort $(basename $(wildcard *.c *.cc))))

PEER_BUILT := ../target/iceoryx2

.PHONY: run programs peer

run: programs $(if $(filter call,$(B)),peer)
	printf '| %-46s | %13s | %-26s | %14s | %-19s |\n' Operation Zirconia Baseline Figure Ratio
	for name in $(B); do \
	  ICEORYX2_PEER=$(PEER_BUILT)/release/libiceoryx2_peer.so $(OUT)/bench/$$name || exit; \
	done

programs: $(B:%=$(OUT)/bench/%)

peer:
	cargo build --locked --release --manifest-path iceoryx2/Cargo.toml --target-dir $(PEER_BUILT) || \
	  echo "skipped: iceoryx2, whose build needs libclang" >&2

$(OUT)/bench/%: %.c $(INPUTS)
	mkdir -p $(@D)
	$(CC) $(FLAGS) $< -o $@ $(LINK)

$(OUT)/bench/%: %.cc $(INPUTS)
	mkdir -p $(@D)
	$(CXX) -std=gnu++20 $(FLAGS) -I$(STAGE)/include/zirconia/cpp $< -o $@ -lzirconia-cpp $(LINK)
