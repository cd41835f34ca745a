# Tests, linters, fuzzing and the benchmark.

.PHONY: test sanitize test-report test-install test-systems lint format fuzz fuzz-images trial bench have-test have-lint

# Debian's Python, which is the one that sees Debian's modules.
PYTHON ?= /usr/bin/python3
FUZZ_SECONDS ?= 60
FUZZ_SEED ?= $(shell date +%s)
SANITIZERS = -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
# LeakSanitizer guesses where a loaded library's thread-local data lies, and crashes when it is wrong.
SANITIZED = ASAN_OPTIONS=quarantine_size_mb=32:intercept_tls_get_addr=0 \
	LSAN_OPTIONS=suppressions=$(CURDIR)/tests/support/leaks.supp:print_suppressions=0 SANITIZED=1

NO_GL_SOURCES := $(filter src/base/% src/geometry/% src/image/% src/import/% src/platform/bounded.c,$(SOURCES))
UNITS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/*.c))
C_FILES := $(shell find src tests -name '*.[ch]' -o -name '*.cc')

have-test have-lint: $(filter setup,$(MAKECMDGOALS))
	@SETUP_GOAL=$(@:have-%=%) $(PACKAGES) check $(@:have-%=%)

$(BUILD)/tests/%: tests/unit/%.c $(NO_GL_SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/embedded.o | have-test
	@mkdir -p $(@D)
	@$(COMPILE) -Wall -Wextra $(LDFLAGS) -o $@ $^ $(LIBS) -lcmocka

$(BUILD)/tests/fixed_function: tests/support/fixed_function.c tests/support/egl_context.h | have-test
	@mkdir -p $(@D)
	@$(CC) -O1 -Wall -Wextra -o $@ $< -lEGL -lGL -lm

$(BUILD)/tests/several_gpus/libEGL.so.1: tests/support/several_gpus.c | have-test
	@mkdir -p $(@D)
	@$(CC) -O1 -Wall -Wextra -shared -fPIC -o $@ $< -ldl

# ONLY=NAME runs just the files whose names hold NAME.
test: $(PROGRAM) $(UNITS) $(BUILD)/tests/fixed_function $(BUILD)/tests/several_gpus/libEGL.so.1
	@sh tests/run.sh $(BUILD) $(ONLY)

sanitize: $(filter setup,$(MAKECMDGOALS))
	@$(SANITIZED) $(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize CFLAGS="$(SANITIZERS)" test

test-report: $(PROGRAM)
	$(PYTHON) tests/report/browser_test.py $(BUILD)

test-install: $(filter setup,$(MAKECMDGOALS))
	sh tests/install/install_test.sh

test-systems: $(PROGRAM) | have-lint
	sh tests/install/systems_test.sh $(PROGRAM)

$(BUILD)/tests/shader_variants: tests/lint/shader_variants.c $(filter-out %/main.o,$(OBJECTS))
	@mkdir -p $(@D)
	@$(COMPILE) -Wall -Wextra $(LDFLAGS) -o $@ $^ $(LIBS)

lint: $(BUILD)/tests/shader_variants | have-lint
	@echo clang-format
	@clang-format --dry-run --Werror $(C_FILES)
	luacheck --quiet scripts tests assets
	sh tests/lint/check_shaders.sh $<
	$(PYTHON) tests/lint/check_rooms.py
	shellcheck .ci/run scripts/build/*.sh tests/*.sh tests/*/*.sh
	/usr/bin/flake8 tests
	NODE_PATH=/usr/share/nodejs /usr/bin/eslint --format unix assets/report
	@echo clang-tidy
	@printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P $(shell getconf _NPROCESSORS_ONLN) -I {} \
		clang-tidy --quiet {} -- $(LANGUAGE) $(INCLUDES) -fno-caret-diagnostics
	@clang-tidy --quiet $(filter %.cc,$(C_FILES)) -- -fno-caret-diagnostics

format: | have-lint
	@clang-format -i $(C_FILES)

$(BUILD)/fuzz/obj_fuzzer: tests/fuzz/obj_fuzzer.c $(wildcard src/base/*.[ch] src/geometry/*.[ch] src/import/obj/*.[ch]) | have-lint
	@mkdir -p $(@D)/corpus
	clang $(LANGUAGE) -Isrc $(SANITIZERS) -fsanitize=fuzzer -o $@ \
		$(filter-out src/base/embedded.c,$(filter %.c,$^)) -lm

# Damaged data overflows stb_image's arithmetic, which is harmless, so only its use of memory is checked.
$(BUILD)/fuzz/stb_image.o: tests/fuzz/stb_image.c | have-lint
	@mkdir -p $(@D)/image_corpus
	clang $(INCLUDES) -O1 -g -fsanitize=address,bounds,fuzzer-no-link -fno-sanitize-recover=all -c -o $@ $<

$(BUILD)/fuzz/image_fuzzer: tests/fuzz/image_fuzzer.c $(BUILD)/fuzz/stb_image.o \
		$(wildcard src/base/*.[ch] src/image/*.[ch] src/image/codec/*.[ch] src/image/codec/*/*.[ch] \
		src/import/picture/*.[ch])
	clang $(LANGUAGE) $(INCLUDES) $(SANITIZERS) -fsanitize=fuzzer -o $@ \
		$(filter-out src/base/embedded.c %/stb_image.c,$(filter %.c %.o,$^)) $(LIBS)

FUZZ_OPTIONS = -max_total_time=$(FUZZ_SECONDS) -seed=$(FUZZ_SEED) -max_len=4096 -verbosity=0 -print_final_stats=1 \
	-artifact_prefix=$(BUILD)/fuzz/

# No sound image of 4096 bytes needs more memory at once than the limit here.
fuzz-images: $(BUILD)/fuzz/image_fuzzer $(PROGRAM) | have-test
	LUA_PATH='tests/support/?.lua' $(PROGRAM) tests/fuzz/image_seeds.lua -- $(BUILD)/fuzz/image_seeds
	$< $(FUZZ_OPTIONS) -timeout=30 -malloc_limit_mb=600 \
		$(BUILD)/fuzz/image_corpus $(BUILD)/fuzz/image_seeds tests/fuzz/image_seeds

fuzz: $(BUILD)/fuzz/obj_fuzzer fuzz-images
	$< $(FUZZ_OPTIONS) -timeout=10 $(BUILD)/fuzz/corpus tests/fuzz/seeds
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize CFLAGS="$(SANITIZERS)"
	$(SANITIZED) timeout $$(($(FUZZ_SECONDS) + 60)) $(BUILD)/sanitize/matlab -q tests/fuzz/mtl_fuzzer.lua -- \
		$(FUZZ_SECONDS) $(BUILD)/fuzz $(FUZZ_SEED)

# How often `--explain` names the mistakes of the tests' own renderer. TRIAL="singles pairs=40 seeds=1-4" runs a
# part; tests/trial/trial.lua has the words.
trial: $(PROGRAM) | have-test
	@mkdir -p $(BUILD)/trial
	@cd $(BUILD)/trial && ROOT='$(CURDIR)' LUA_PATH='$(CURDIR)/tests/support/?.lua' \
		'$(abspath $(PROGRAM))' -q '$(CURDIR)/tests/trial/trial.lua' -- $(TRIAL)

# CASES="small_obj lights" runs just those.
bench: $(PROGRAM)
	$(PYTHON) tests/bench/bench.py $(BUILD) $(CASES)
