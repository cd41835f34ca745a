# Tests, linters, fuzzing and the benchmark.

.PHONY: test sanitize test-report test-install test-systems lint lint-lua lint-openings format fuzz trial trial-fit bench
.PHONY: have-test have-lint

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

# The server is installed only where `setup` is among the goals.
lint-lua: $(PROGRAM)
	@$(if $(filter setup,$(MAKECMDGOALS)),sh tests/lint/lua_server.sh install $(BUILD))
	@sh tests/lint/check_lua.sh $(BUILD)

lint-openings:
	@sh tests/lint/check_openings.sh src scripts shaders

lint: $(BUILD)/tests/shader_variants lint-lua lint-openings | have-lint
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

FUZZ_OPTIONS = -max_total_time=$(FUZZ_SECONDS) -seed=$(FUZZ_SEED) -max_len=4096 -verbosity=0 -print_final_stats=1 \
	-artifact_prefix=$(BUILD)/fuzz/

include tests/fuzz/images.mk tests/fuzz/models.mk

fuzz: fuzz-images fuzz-models

# How often `--explain` names the mistakes of the tests' own renderer. TRIAL="singles pairs=40 seeds=1-4" runs a
# part; tests/trial/trial.lua has the words.
trial: $(PROGRAM) | have-test
	@mkdir -p $(BUILD)/trial
	@cd $(BUILD)/trial && ROOT='$(CURDIR)' LUA_PATH='$(CURDIR)/tests/support/?.lua' \
		'$(abspath $(PROGRAM))' -q '$(CURDIR)/tests/trial/trial.lua' -- $(TRIAL)

# How many seeded materials a fit brings back. TRIAL="ggx my.brdf seeds=1-20" runs a part.
trial-fit: $(PROGRAM)
	@ROOT='$(CURDIR)' LUA_PATH='$(CURDIR)/tests/support/?.lua' $(PROGRAM) -q tests/trial/fit.lua -- $(TRIAL)

# CASES="small_obj lights" runs just those.
bench: $(PROGRAM)
	$(PYTHON) tests/bench/bench.py $(BUILD) $(CASES)
