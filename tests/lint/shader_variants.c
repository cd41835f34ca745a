// Writes the shaders as the driver would get them, one folder to a program, in variants that
// between them take every branch of the preprocessor. check_shaders.sh compiles them.
#include "base/embedded.h"
#include "base/output.h"
#include "render/gl/shader.h"
#include "render/passes/pass.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *root;
    int count;
} Programs;

static void write_stage(const Programs *programs, const char *name, const char *prelude,
                        const char *text) {
    Buffer path = {0}, source = shader_source(prelude, text);
    buffer_printf(&path, "%s/%d/%s", programs->root, programs->count, name);
    Output output;
    Error error;
    if (!output_begin(&output, path.data, &error) ||
        !output_commit(&output, source.data, source.size, &error)) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
    buffer_free(&path);
    buffer_free(&source);
}

static void write_mesh_program(Programs *programs, const Variant *variant, const char *model) {
    static const struct {
        GLenum stage;
        const char *name, *text, *model_name;
    } stages[] = {{GL_VERTEX_SHADER, "mesh.vert", "#include \"mesh.vert\"", "model.vert"},
                  {GL_GEOMETRY_SHADER, "mesh.geom", "#include \"mesh.geom\"", "model.geom"},
                  {GL_FRAGMENT_SHADER, "mesh.frag", "#include \"mesh.frag\"", "model.frag"}};
    Buffer whole_model = {0};
    buffer_printf(&whole_model, "#include \"surface.glsl\"\n%s", model);
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        Buffer prelude = variant_prelude(variant, stages[i].stage);
        write_stage(programs, stages[i].name, prelude.data, stages[i].text);
        write_stage(programs, stages[i].model_name, "", whole_model.data);
        buffer_free(&prelude);
    }
    buffer_free(&whole_model);
    programs->count++;
}

#define SET_OF_VARIANT(Type, name) variant.name = on;
#define SET_OF_LIGHTING(Type, name) variant.lighting.name = on;

static void write_on_and_off(Programs *programs, Variant variant, const char *model) {
    for (int on = 0; on < 2; on++) {
        VARIANT_SWITCHES(SET_OF_VARIANT)
        LIGHTING_SWITCHES(SET_OF_LIGHTING)
        variant.affine = (uint8_t)(programs->count % AFFINE_COUNT);
        memset(variant.maps, on, sizeof variant.maps);
        variant.second_uv_maps[MAP_EMISSIVE] = on;
        variant.lighting.starts[LIGHT_KIND_COUNT] = (uint8_t)(3 * on);
        write_mesh_program(programs, &variant, model);
    }
}

static void write_choices(Programs *programs, Variant variant, const char *model) {
    for (variant.layer = 0; variant.layer < LAYER_COUNT; variant.layer++)
        for (variant.view = 0; variant.view < VIEW_COUNT; variant.view++)
            if (variant.layer == LAYER_OPAQUE ||
                (variant.view == VIEW_LIT && variant.layer != LAYER_EVALUATE))
                write_on_and_off(programs, variant, model);
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    Programs programs = {argv[1], 0};
    const char *phong = embedded_find("shaders/reflection/phong.glsl")->data;
    Variant variant = {0};
    for (variant.shading = 0; variant.shading < SHADING_COUNT; variant.shading++)
        for (variant.normals = 0; variant.normals < NORMAL_MODE_COUNT; variant.normals++)
            if (variant.shading == SHADING_PHONG || variant.normals == NORMALS_NLERP)
                write_choices(&programs, variant, phong);
    for (variant.shading = 0; variant.shading < SHADING_COUNT; variant.shading++)
        for (int kind = SHADOWS_OPAQUE; kind < SHADOW_KIND_COUNT; kind++)
            write_on_and_off(&programs,
                             (Variant){.shading = variant.shading,
                                       .layer = kind == SHADOWS_OPAQUE ? LAYER_OPAQUE : LAYER_PROBE,
                                       .shadows = (uint8_t)kind},
                             phong);
    for (const EmbeddedFile *file = embedded_files; file->name; file++)
        if (strstr(file->name, "shaders/reflection/"))
            write_mesh_program(&programs, &(Variant){0}, file->data);
    Buffer prelude = variant_prelude(&(Variant){.layer = LAYER_EVALUATE}, GL_FRAGMENT_SHADER);
    write_stage(&programs, "evaluate.frag", prelude.data, "#include \"evaluate.frag\"");
    write_stage(&programs, "model.frag", "",
                "#include \"surface.glsl\"\n#include \"reflection/phong.glsl\"");
    buffer_free(&prelude);
    programs.count++;
    for (int samples = 1; samples <= 4; samples *= 4, programs.count++) {
        prelude = marks_prelude(samples);
        write_stage(&programs, "marks.vert", prelude.data, "#include \"marks.vert\"");
        write_stage(&programs, "marks.frag", prelude.data, "#include \"marks.frag\"");
        buffer_free(&prelude);
    }
    static const char *const settings[] = {
        "#define SAMPLES 1\n#define CLAMPED 0\n#define SRGB 0\n#define FLOATS 0\n",
        "#define SAMPLES 4\n#define CLAMPED 1\n#define SRGB 1\n#define FLOATS 1\n"};
    static const char *const screens[] = {"#include \"resolve.frag\"", "#include \"faults.frag\""};
    for (size_t i = 0; i < 2 * COUNT_OF(screens); i++, programs.count++) {
        write_stage(&programs, "screen.vert", "", "#include \"screen.vert\"");
        write_stage(&programs, "screen.frag", settings[i % 2], screens[i / 2]);
    }
    return 0;
}
