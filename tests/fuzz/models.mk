# Fuzzing the readers of models and material libraries.

.PHONY: fuzz-models

$(BUILD)/fuzz/obj_fuzzer: tests/fuzz/obj_fuzzer.c $(wildcard src/base/*.[ch] src/geometry/*.[ch] src/import/obj/*.[ch]) | have-lint
	@mkdir -p $(@D)/corpus
	clang $(LANGUAGE) -Isrc $(SANITIZERS) -fsanitize=fuzzer -o $@ \
		$(filter-out src/base/embedded.c,$(filter %.c,$^)) -lm

fuzz-models: $(BUILD)/fuzz/obj_fuzzer
	$< $(FUZZ_OPTIONS) -timeout=10 $(BUILD)/fuzz/corpus tests/fuzz/seeds
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize CFLAGS="$(SANITIZERS)"
	$(SANITIZED) timeout $$(($(FUZZ_SECONDS) + 60)) $(BUILD)/sanitize/matlab -q tests/fuzz/mtl_fuzzer.lua -- \
		$(FUZZ_SECONDS) $(BUILD)/fuzz $(FUZZ_SEED)
