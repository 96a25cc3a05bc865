# make demo                       build the libraries, then compile and run examples-c/demo.c
# make test                       run the Rust tests, then c-tests/ under ctest
# make test-confined [BRIEF=1]    run the built tests without privilege, and as in a container
# make soak [S=NAME]              run the long endurance campaigns in soak/
# make one T=AREA/NAME [CASE=..]  build and run one file of c-tests/, without CMake
# make bench [B=NAME]             build and run the programs in bench/
# make install PREFIX=DIR         install; DESTDIR is put before PREFIX
# make dist, make deb             pack an installed tree into build/dist/
# make stage                      install the libraries and headers in build/PROFILE/stage
# make headers                    refresh the generated headers in include/
#
# PROFILE=dev builds without optimisation.

PROFILE ?= release
PREFIX ?= /usr/local
CARGO ?= cargo
JOBS ?= $(shell nproc)
# The recipes read these from the environment, where any character is safe.
export PREFIX DESTDIR

BUILT := $(or $(CARGO_TARGET_DIR),target)/$(patsubst dev,debug,$(PROFILE))
OUT := build/$(PROFILE)
STAGE := $(OUT)/stage
LIBRARIES := libfdio libzircon
# Flags for a program that stands one folder away from the staged tree.
C_FLAGS := -Wall -Wextra -Werror -I$(STAGE)/include
LINK := -L$(STAGE)/lib -Wl,-rpath,'$$ORIGIN/../stage/lib'
BUILD_CPP := $(MAKE) -s -j$(JOBS) -C cpp OUT=$(abspath $(BUILT))/cpp \
  $(if $(filter dev,$(PROFILE)),FLAVOR=-g)
BENCH := $(MAKE) -s -j$(JOBS) -C bench OUT=../$(OUT)

PYPI_CMAKE := build/pypi/cmake/data/bin/
CMAKE_BIN := $(if $(shell command -v cmake && command -v ctest),,$(PYPI_CMAKE))

.PHONY: all stage demo test test-confined soak one bench bench-programs install dist deb headers clean
.NOTPARALLEL:

all:
	$(CARGO) build --profile $(PROFILE) --workspace
	@$(BUILD_CPP)
	@packaging/install.sh --stage "$(BUILT)" $(STAGE)
	@$(MAKE) -s -j$(JOBS) -C examples-c/realm PREFIX=../../$(STAGE)

install: all
	packaging/install.sh "$(BUILT)" "$$DESTDIR$$PREFIX"

dist deb: all
	@rm -rf $(OUT)/packed
	@packaging/install.sh "$(BUILT)" $(OUT)/packed
	@packaging/package.sh $(@:dist=tar) $(OUT)/packed build/dist

# Only the libraries.
stage:
	$(CARGO) build --profile $(PROFILE) $(LIBRARIES:%=-p %)
	@packaging/install.sh --stage "$(BUILT)" $(STAGE)

demo: stage
	@mkdir -p $(OUT)/examples
	$(CC) $(C_FLAGS) examples-c/demo.c -o $(OUT)/examples/demo $(LINK) -lfdio -lzircon
	$(OUT)/examples/demo

test: all $(CMAKE_BIN:%=%cmake)
	$(CARGO) test --workspace
	$(CMAKE_BIN)cmake -S c-tests -B $(OUT)/c-tests -DCMAKE_PREFIX_PATH="$$PWD/$(STAGE)"
	MAKEFLAGS=-s $(CMAKE_BIN)cmake --build $(OUT)/c-tests --parallel $(JOBS)
	cd $(OUT)/c-tests && $(CMAKE_BIN:%=../../../%)ctest --output-on-failure --parallel $(JOBS)
	@grep -a '^skipped: ' $(OUT)/c-tests/Testing/Temporary/LastTest.log || true

# It builds nothing, so `make test` comes first.
test-confined:
	CARGO="$(CARGO)" python3 -B tests/confined/run.py $(if $(BRIEF),--brief) $(OUT) \
	  $(CMAKE_BIN)ctest --parallel $(JOBS)
	@grep -a '^skipped: ' $(OUT)/confined/Testing/Temporary/LastTest.log | sort -u

S ?= $(basename $(notdir $(wildcard soak/*.sh)))

# A campaign finds the staged tree and the test programs under $OUT. One that fails stops no other.
soak: test
	@failed=; for name in $(S); do \
	  echo "== soak/$$name.sh"; OUT=$(OUT) soak/$$name.sh || failed="$$failed $$name"; \
	done; \
	[ -z "$$failed" ] || { echo "failed:$$failed"; exit 1; }

$(PYPI_CMAKE)cmake:
	python3 -m pip install --quiet --upgrade --target build/pypi cmake

SOURCE = $(or $(wildcard c-tests/$(T).c c-tests/$(T).cc),$(error T names no file of c-tests/))
HARNESS := $(patsubst c-tests/%.c,$(OUT)/%.o,$(wildcard c-tests/harness/*.c))
TEST_FLAGS := $(C_FLAGS) -g -D_GNU_SOURCE -I$(STAGE)/include/zirconia/libc -Ic-tests/harness
USES_FDIO = $(filter fdio/%,$(T))$(shell grep -lE '<lib/(fdio|zxio)/' $(SOURCE))

one: stage $(HARNESS)
	@mkdir -p $(OUT)/one
	@$(if $(filter %.cc,$(SOURCE)),$(CXX) -std=gnu++20,$(CC) -std=gnu11) $(TEST_FLAGS) $(SOURCE) \
	  $(HARNESS) -o $(OUT)/one/$(subst /,-,$(T)) $(LINK) $(if $(USES_FDIO),-lfdio) -lzircon
	timeout 120 $(OUT)/one/$(subst /,-,$(T)) $(CASE)

$(OUT)/harness/%.o: c-tests/harness/%.c $(wildcard c-tests/harness/*.h)
	@mkdir -p $(@D)
	@$(CC) $(TEST_FLAGS) -c $< -o $@

bench: all
	@$(BENCH) run

# Only compiles them.
bench-programs: all
	@$(BENCH) programs

headers:
	UPDATE_HEADERS=1 $(CARGO) test -p zirconia --test headers

clean:
	$(CARGO) clean
	rm -rf build examples-c/realm/bin
