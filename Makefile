# `make setup demo` and `make setup test` are the way in. docs/architecture.md lists every target.

BUILD ?= build
CFLAGS ?= -O3 -g
export CC FONT_DIR STB_DIR

MAKEFLAGS += --no-builtin-rules
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif

# Each is found once, and only when a recipe runs, since `make setup` may be about to install it.
FIND = CC='$(CC)' FONT_DIR='$(FONT_DIR)' STB_DIR='$(STB_DIR)' sh scripts/build/find.sh
found = $(if $(found_$1),,$(eval found_$1 := $$(shell $$(FIND) $1)))$(found_$1)
INCLUDES = -Isrc -I$(BUILD)/include -isystem $(BUILD)/glad/include $(patsubst -I%,-isystem %,$(call found,compiler_flags))
LIBS = $(call found,linker_flags) -lm -ldl -pthread

# The two -f options let loops be vectorised, and change no result.
LANGUAGE = -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -fno-math-errno -fno-trapping-math -pthread
WARNINGS = -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Wformat=2 -Wvla -Wundef \
	-Wstrict-prototypes -Wmissing-prototypes $(if $(WERROR),-Werror)
COMPILE = $(CC) $(LANGUAGE) $(INCLUDES) $(CPPFLAGS) $(CFLAGS)

SOURCES := $(sort $(shell find src -name '*.c'))
EMBEDDED := $(sort $(shell find scripts/matlab -name '*.lua') $(wildcard shaders/*.* \
	shaders/*/*.glsl assets/report/* assets/presets/* assets/starter.lua))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/embedded.o $(BUILD)/glad/gl.o
GLAD := $(BUILD)/glad/src/gl.c
LIBRARY_NAMES := $(BUILD)/include/library_names.h
PROGRAM := $(BUILD)/matlab
PACKAGES := sh scripts/build/packages.sh

.PHONY: all setup demo assets clean have-build
.DELETE_ON_ERROR:

all: $(PROGRAM)

# Installs what the other goals on the command line need; alone, enough to build and test.
GOALS := $(or $(filter-out setup,$(MAKECMDGOALS)),test)
setup:
	@$(PACKAGES) install build run $(if $(filter test sanitize lint fuzz,$(GOALS)),test) \
		$(if $(filter lint format fuzz sanitize test-systems,$(GOALS)),lint) \
		$(if $(filter test-report test-install,$(GOALS)),ci deb) $(filter deb bench,$(GOALS))
	@$(PACKAGES) install optional || echo "The program can be built without that, but then reads no meshopt glTF."

have-build: $(filter setup,$(MAKECMDGOALS))
	@$(PACKAGES) check build

$(PROGRAM): $(OBJECTS)
	@echo "link $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

$(BUILD)/src/%.o: src/%.c $(GLAD) | $(LIBRARY_NAMES)
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(COMPILE) $(WARNINGS) -MMD -MP -c -o $@ $<

# assimp is not linked. A child process opens the version that matches these headers.
$(BUILD)/src/import/assimp/library.o: CPPFLAGS += \
	-DASSIMP_MAJOR='"$(firstword $(subst ., ,$(shell pkg-config --modversion assimp)))"'

# Nor are meshoptimizer and the image libraries. This header names the versions that match their headers.
$(LIBRARY_NAMES): scripts/build/find.sh | have-build
	@mkdir -p $(@D)
	@$(FIND) library_names >$@

$(GLAD): | have-build
	sh scripts/build/glad.sh $(BUILD)/glad

$(BUILD)/glad/%.o: $(GLAD)
	@$(COMPILE) -O1 -c -o $@ $(BUILD)/glad/src/$*.c

# A font's path may hold spaces.
embed = $(FIND) fonts | tr '\n' '\0' | xargs -0 sh $< $1 $(EMBEDDED) >$(BUILD)/embedded.c && \
	$(COMPILE) -c -o $@ $(BUILD)/embedded.c

# The folders are listed so that removing a file counts as a change.
$(BUILD)/embedded.o: scripts/build/embed.sh $(EMBEDDED) $(sort $(dir $(EMBEDDED))) | $(GLAD)
	@echo "embed the Lua library, shaders and assets"
	@{ $(call embed,assembler); } 2>/dev/null || { $(call embed,strings); }

demo: $(PROGRAM)
	$(PROGRAM) scripts/examples/materials.lua -o $(BUILD)/demo/materials.png
	$(PROGRAM) scripts/examples/knot.lua --size 640x480 --compare shading=flat,gouraud,phong \
		--rows material.shininess=5,10,500 -o $(BUILD)/demo/report
	@echo "Open $(BUILD)/demo/materials.png and $(BUILD)/demo/report/index.html"

# The results are committed, and a test checks that they are current.
assets: $(PROGRAM)
	$(PROGRAM) scripts/assets/generate.lua -- assets

clean:
	rm -rf $(BUILD)

include tests/tests.mk scripts/build/install.mk scripts/build/gallery.mk
-include $(SOURCES:%.c=$(BUILD)/%.d)
