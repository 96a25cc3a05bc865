# Builds OUT/libzirconia-cpp.a. Each folder of src/ is one translation unit, which spares parsing
# the standard headers again for every file. The bindings of the bundled FIDL libraries, which are
# all headers, go to OUT/include.
#
# usage: make -C cpp OUT=DIR [ZIRCONIA=the command] [FLAVOR=compiler flags]

OUT ?= ../target/release/cpp
FLAVOR ?= -O2
ZIRCONIA ?= $(dir $(OUT))zirconia
FLAGS := -std=gnu++20 -fPIC -Wall -Wextra -Werror -Iinclude -I$(OUT)/include -I../include \
  -include src/sanitizer.h $(FLAVOR) $(CXXFLAGS)
OBJECTS := $(patsubst src/%/,$(OUT)/%.o,$(wildcard src/*/))

# In two steps, so that make sees the times that the bindings end up with.
.PHONY: all
all: $(OUT)/bindings
	@$(MAKE) $(OUT)/libzirconia-cpp.a

$(OUT)/libzirconia-cpp.a: $(OBJECTS)
	@rm -f $@
	@$(AR) rcsD $@ $^

# Headers that come out the same keep their time, so a new command by itself rebuilds nothing.
$(OUT)/bindings: $(ZIRCONIA) $(wildcard ../fidl/libraries/*/*.fidl)
	@$(ZIRCONIA) fidl --cpp $(OUT)/include $(filter %.fidl,$^)
	@touch $@

.SECONDEXPANSION:
$(OBJECTS): $(OUT)/%.o: $$(wildcard src/$$*/*.cc) Makefile
	@mkdir -p $(@D)
	@echo "   Compiling cpp/src/$*"
	@printf '#include "%s"\n' $(sort $(wildcard src/$*/*.cc)) | \
	  $(CXX) $(FLAGS) -MMD -MP -xc++ -c - -o $@

-include $(OBJECTS:.o=.d)
