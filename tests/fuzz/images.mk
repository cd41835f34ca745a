# Fuzzing the image readers.

.PHONY: fuzz-images

# Damaged data overflows stb_image's arithmetic, which is harmless, so only its use of memory is checked.
$(BUILD)/fuzz/stb_image.o: tests/fuzz/stb_image.c | have-lint
	@mkdir -p $(@D)/image_corpus
	clang $(INCLUDES) -O1 -g -fsanitize=address,bounds,fuzzer-no-link -fno-sanitize-recover=all -c -o $@ $<

$(BUILD)/fuzz/image_fuzzer: tests/fuzz/image_fuzzer.c $(BUILD)/fuzz/stb_image.o \
		$(wildcard src/base/*.[ch] src/image/*.[ch] src/image/codec/*.[ch] src/image/codec/*/*.[ch] \
		src/import/picture/*.[ch] src/platform/bounded.[ch]) | $(LIBRARY_NAMES)
	clang $(LANGUAGE) $(INCLUDES) $(SANITIZERS) -fsanitize=fuzzer -Wl,--wrap=bounded_run -o $@ \
		$(filter-out src/base/embedded.c %/stb_image.c,$(filter %.c %.o,$^)) $(LIBS)

# No sound image of 4096 bytes needs more memory at once than the limit here.
fuzz-images: $(BUILD)/fuzz/image_fuzzer $(PROGRAM) | have-test
	LUA_PATH='tests/support/?.lua' $(PROGRAM) tests/fuzz/image_seeds.lua -- $(BUILD)/fuzz/image_seeds
	$< $(FUZZ_OPTIONS) -timeout=30 -malloc_limit_mb=600 \
		$(BUILD)/fuzz/image_corpus $(BUILD)/fuzz/image_seeds tests/fuzz/image_seeds
