# Builds the two programs into bin/, where the manifests look for them.
#
# usage: make [PREFIX=where Zirconia is installed]

PREFIX ?= $(shell zirconia prefix)
BINDINGS := bin/include/fidl/example.realm/cpp/wire.h
FLAGS := -std=gnu++20 -Wall -Wextra -Werror -Ibin/include \
  -I"$(PREFIX)/include" -I"$(PREFIX)/include/zirconia/cpp" $(CXXFLAGS)
LIBRARIES := -L"$(PREFIX)/lib" -Xlinker -rpath -Xlinker "$$(realpath "$(PREFIX)/lib")" \
  -lzirconia-cpp -lfdio -lzircon

.PHONY: all FORCE
all: bin/client bin/server

bin/client bin/server: bin/%: %.cc $(BINDINGS) bin/built-with
	$(CXX) $(FLAGS) $< -o $@ $(LIBRARIES)

$(BINDINGS): greeter.fidl bin/built-with
	"$(PREFIX)/bin/zirconia" fidl --cpp bin/include $<
	@touch $@

# It changes when the installation does, or when another one is used.
bin/built-with: FORCE
	@mkdir -p bin
	@cksum "$$(realpath "$(PREFIX)/lib/libzirconia-cpp.a")" >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
