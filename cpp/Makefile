# Builds OUT/libzirconia-cpp.a. Each folder of src/ is one translation unit, which spares parsing
# the standard headers again for every file.
#
# usage: make -C cpp OUT=DIR [FLAVOR=compiler flags]

OUT ?= ../build/cpp
FLAVOR ?= -O2
FLAGS := -std=gnu++20 -fPIC -Wall -Wextra -Werror -Iinclude -I../include $(FLAVOR) $(CXXFLAGS)
OBJECTS := $(patsubst src/%/,$(OUT)/%.o,$(wildcard src/*/))

$(OUT)/libzirconia-cpp.a: $(OBJECTS)
	@rm -f $@
	@$(AR) rcsD $@ $^

.SECONDEXPANSION:
$(OBJECTS): $(OUT)/%.o: $$(wildcard src/$$*/*.cc) Makefile
	@mkdir -p $(@D)
	@echo "   Compiling cpp/src/$*"
	@printf '#include "%s"\n' $(sort $(wildcard src/$*/*.cc)) | \
	  $(CXX) $(FLAGS) -MMD -MP -xc++ -c - -o $@

-include $(OBJECTS:.o=.d)
