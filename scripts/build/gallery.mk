# The manual's pictures: one for each example, and the README's. They are committed, and the same
# driver and ffmpeg give the same bytes. `make docs/images/knot.jpg` remakes one.

.PHONY: gallery

# Any example that is not listed here is taken for a scene.
GALLERY_PLOTS := cosine_powers energy lobes mach_bands
GALLERY_SHEETS := mistakes shadows
GALLERY_REPORTS := custom_models normals phong_blinn ranking tessellation
GALLERY_EXAMPLES := $(basename $(notdir $(wildcard scripts/examples/*.lua)))
GALLERY_SCENES := $(filter-out $(GALLERY_PLOTS) $(GALLERY_SHEETS) $(GALLERY_REPORTS) marking,$(GALLERY_EXAMPLES))

GALLERY_PNGS := $(GALLERY_PLOTS:%=docs/images/%.png)
GALLERY_JPEGS := $(patsubst %,docs/images/%.jpg,$(filter-out $(GALLERY_PLOTS),$(GALLERY_EXAMPLES)) \
	readme_fit readme_explain)

gallery: $(GALLERY_PNGS) $(GALLERY_JPEGS)

# Each picture is first drawn at its own size.
DRAWN := $(BUILD)/gallery

$(GALLERY_SCENES:%=$(DRAWN)/%.png): $(DRAWN)/%.png: scripts/examples/%.lua $(PROGRAM)
	$(PROGRAM) -q $< --size 1280x720 -o $@

$(patsubst %,$(DRAWN)/%.png,$(GALLERY_PLOTS) $(GALLERY_SHEETS)): $(DRAWN)/%.png: scripts/examples/%.lua $(PROGRAM)
	$(PROGRAM) -q $< --param out=$@ >/dev/null

$(DRAWN)/mistakes.png: scripts/examples/assignment.lua

$(GALLERY_REPORTS:%=$(DRAWN)/%.png): $(DRAWN)/%.png: scripts/examples/%.lua $(PROGRAM)
	$(PROGRAM) -q $< --param out=$(DRAWN)/$* >/dev/null
	@cp $(DRAWN)/$*/sheet.png $@

HAND_IN = $(PROGRAM) -q scripts/examples/knot.lua --size 280x240 -o $(DRAWN)/class

$(DRAWN)/marking.png: scripts/assets/marked_class.lua scripts/examples/marking.lua scripts/examples/knot.lua $(PROGRAM)
	$(HAND_IN)/a.png
	$(HAND_IN)/b.png --mistakes flipped_y
	$(HAND_IN)/c.png --mistakes no_specular
	$(HAND_IN)/d.png --mistakes other_shading:flat
	$(PROGRAM) -q scripts/examples/marking.lua --param out=$(DRAWN)/marks.csv -- scripts/examples/knot.lua $(DRAWN)/class
	$(PROGRAM) -q $< -- $(DRAWN)/class $(DRAWN)/marks.csv $@

README_COMMANDS := sh scripts/build/readme_commands.sh $(PROGRAM) $(DRAWN)/readme

$(DRAWN)/readme_fit.png: README.md scripts/examples/knot.lua $(PROGRAM)
	$(README_COMMANDS) --fit >/dev/null
	@cp $(DRAWN)/readme/ranking/sheet.png $@

# --explain ends with 3 when it finds a mistake.
$(DRAWN)/readme_explain.png: scripts/assets/explanation_sheet.lua README.md scripts/examples/assignment.lua $(PROGRAM)
	$(README_COMMANDS) --explain >/dev/null || [ $$? -eq 3 ]
	$(PROGRAM) -q $< -- $(DRAWN)/readme/why $@

# Then it is scaled down, which also smooths the edges of shadows. Multisampling does not.
SHRINK = ffmpeg -nostdin -v error -y -i $< -bitexact -map_metadata -1 -threads 1
WIDEST = 1000
JPEG_COARSENESS = 2
$(GALLERY_SCENES:%=docs/images/%.jpg): WIDEST = 720
docs/images/tessellation.jpg: WIDEST = 640
docs/images/normals.jpg: WIDEST = 1200
docs/images/mistakes.jpg docs/images/readme_fit.jpg docs/images/readme_explain.jpg: WIDEST = 1400
docs/images/ranking.jpg docs/images/tessellation.jpg docs/images/face_normals.jpg: JPEG_COARSENESS = 3
docs/images/mistakes.jpg: JPEG_COARSENESS = 4

# Colour keeps its full resolution, or red would bleed into grey.
$(GALLERY_JPEGS): docs/images/%.jpg: $(DRAWN)/%.png scripts/build/gallery.mk
	@echo "shrink $@"
	@$(SHRINK) -vf "scale='min(iw,$(WIDEST))':-1:flags=bicubic+accurate_rnd+full_chroma_int+bitexact" \
		-pix_fmt yuvj444p -dct int -q:v $(JPEG_COARSENESS) $@

# Lines on white need few colours, and JPEG would blur them.
$(filter-out %/mach_bands.png,$(GALLERY_PNGS)): docs/images/%.png: $(DRAWN)/%.png scripts/build/gallery.mk
	@echo "shrink $@"
	@$(SHRINK) -vf "split[a][b];[a]palettegen=reserve_transparent=0[colors];[b][colors]paletteuse=dither=none" \
		-compression_level 9 $@

# Any loss here would add bands of its own.
docs/images/mach_bands.png: $(DRAWN)/mach_bands.png scripts/build/gallery.mk
	cp $< $@
