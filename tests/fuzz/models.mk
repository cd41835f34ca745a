# Fuzzing the readers of models and material libraries.

.PHONY: fuzz-models fuzz-obj fuzz-ply fuzz-stl fuzz-gltf fuzz-lua

# The files that are left out need the rest of the program, and no reader calls them.
MODEL_FUZZER_SOURCES = tests/fuzz/mesh_check.h $(filter-out src/base/embedded.c src/import/obj/vertex_colors.c, \
	$(wildcard src/base/*.[ch] src/geometry/*.[ch] src/import/obj/*.[ch] src/import/mesh/*.[ch] src/import/gltf/*.[ch]))
link_model_fuzzer = mkdir -p $(@D) && \
	clang $(LANGUAGE) -Isrc $(SANITIZERS) -fsanitize=fuzzer $1 -o $@ $(filter %.c,$^) -lm

$(BUILD)/fuzz/obj_fuzzer $(BUILD)/fuzz/gltf_fuzzer: $(BUILD)/fuzz/%: tests/fuzz/%.c $(MODEL_FUZZER_SOURCES) | have-lint
	$(call link_model_fuzzer)

$(BUILD)/fuzz/ply_fuzzer $(BUILD)/fuzz/stl_fuzzer: $(BUILD)/fuzz/%_fuzzer: tests/fuzz/mesh_file_fuzzer.c \
		$(MODEL_FUZZER_SOURCES) | have-lint
	$(call link_model_fuzzer,-DREADER=$*_read)

# No sound model of 4096 bytes needs more memory at once than the limit here.
fuzz-obj fuzz-ply fuzz-stl fuzz-gltf: fuzz-%: $(BUILD)/fuzz/%_fuzzer
	@mkdir -p $(BUILD)/fuzz/$*_corpus
	$< $(FUZZ_OPTIONS) -timeout=10 -malloc_limit_mb=64 $(BUILD)/fuzz/$*_corpus \
		$(if $(filter obj,$*),tests/fuzz/seeds,tests/fuzz/model_seeds/$*)

# The readers that are written in Lua get mutated files, inside the program built with sanitizers.
fuzz-lua: | have-lint
	@mkdir -p $(BUILD)/fuzz
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize CFLAGS="$(SANITIZERS)"
	for format in mtl gltf; do \
		$(SANITIZED) timeout $$(($(FUZZ_SECONDS) + 60)) $(BUILD)/sanitize/matlab -q tests/fuzz/$${format}_fuzzer.lua -- \
			$(FUZZ_SECONDS) $(BUILD)/fuzz $(FUZZ_SEED) || exit; \
	done

fuzz-models: fuzz-obj fuzz-ply fuzz-stl fuzz-gltf fuzz-lua
