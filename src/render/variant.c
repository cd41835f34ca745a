// Writes a variant's prelude of #defines, and compiles and links its program.
#include "render/variant.h"

#include "render/gl/device.h"
#include "render/gl/shader.h"
#include "render/gl/vertices.h"

_Static_assert((int)LOCATION_COUNT <= MAX_LOCATIONS, "a Program has no room for so many uniforms");
_Static_assert(_Alignof(Variant) == 1, "a Variant must have no padding");

#define DEFINE_CONSTANT(constant, ...) shader_define(prelude, #constant, constant);

static void define_constants(Buffer *prelude) {
    SHADINGS(DEFINE_CONSTANT)
    NORMAL_MODES(DEFINE_CONSTANT)
    VIEWS(DEFINE_CONSTANT)
    LAYERS(DEFINE_CONSTANT)
    AFFINE_PARTS(DEFINE_CONSTANT)
    LIGHT_KINDS(DEFINE_CONSTANT)
    SHADOW_KINDS(DEFINE_CONSTANT)
    LOOP_REPORTS(DEFINE_CONSTANT)
    DEFINE_CONSTANT(MAX_LOOP_TURNS, )
    WRAPS(DEFINE_CONSTANT)
    MAP_SLOTS(DEFINE_CONSTANT)
    DEFINE_CONSTANT(MAP_COUNT, )
    PROBE_SITE_VALUES(DEFINE_CONSTANT)
    PROBE_LIGHT_VALUES(DEFINE_CONSTANT)
}

#define DEFINE_OF_VARIANT(Type, name) shader_define(prelude, #name, variant->name);
#define DEFINE_OF_LIGHTING(Type, name) shader_define(prelude, #name, variant->lighting.name);

static int as_bits(const bool slots[MAP_COUNT]) {
    int bits = 0;
    for (int slot = 0; slot < MAP_COUNT; slot++) bits |= slots[slot] << slot;
    return bits;
}

static void define_variant(Buffer *prelude, const Variant *variant) {
    VARIANT_CHOICES(DEFINE_OF_VARIANT)
    VARIANT_SWITCHES(DEFINE_OF_VARIANT)
    LIGHTING_SWITCHES(DEFINE_OF_LIGHTING)
    shader_define(prelude, "MAPS", as_bits(variant->maps));
    shader_define(prelude, "PLAIN_MAPS", as_bits(variant->plain_maps));
    shader_define(prelude, "SECOND_UV_MAPS", as_bits(variant->second_uv_maps));
    const uint8_t *starts = variant->lighting.starts;
    buffer_printf(prelude, "#define FIXED_LIGHT_STARTS ivec4(%d, %d, %d, %d)\n", starts[0],
                  starts[1], starts[2], starts[3]);
    shader_define(prelude, "FIXED_LIGHT_COUNT", starts[LIGHT_KIND_COUNT]);
}

#define COPY_OF_MATERIAL(Type, name) variant->name = material->name;
#define COPY_OF_REFLECTION(Type, name) variant->name = material->reflection.name;

void variant_take_switches(Variant *variant, const Material *material){
    MATERIAL_SWITCHES(COPY_OF_MATERIAL) REFLECTION_SWITCHES(COPY_OF_REFLECTION)}

#define GLSL_OF_Vector "vec3"
#define GLSL_OF_double "float"
#define AS_DECLARATION(Type, name) "uniform " GLSL_OF_##Type " ml_" #name ";\n"

Buffer variant_prelude(const Variant *variant, GLenum stage) {
    Buffer prelude = {0};
    define_constants(&prelude);
    define_variant(&prelude, variant);
    blocks_declare(&prelude);
    if (stage == GL_VERTEX_SHADER) vertices_declare(&prelude);
    buffer_printf(&prelude, "%s", MATERIAL_VALUES(AS_DECLARATION));
    return prelude;
}

typedef struct {
    GLuint id;
    const Variant *variant;
    const ReflectionCode *code;
    Rejection rejection;
} Build;

// The model is a shader object of its own in each stage, so that the driver's line numbers are
// those of its author's text.
static bool attach_stage(Build *build, GLenum stage, const char *text, Error *error) {
    Buffer prelude = variant_prelude(build->variant, stage);
    const bool ours = shader_attach(build->id, stage, prelude.data, text, error);
    buffer_free(&prelude);
    if (!ours) return FAIL(error, "the driver refused a built-in shader: %s", error->message);
    if (shader_attach(build->id, stage, "", build->code->source, error)) return true;
    build->rejection = REJECTED_COMPILING;
    return false;
}

static bool compile_and_link(Build *build, Error *error) {
    const Variant *variant = build->variant;
    const bool model_only = variant->layer == LAYER_EVALUATE;
    const bool whole_triangles =
        variant->shading == SHADING_FLAT ||
        (variant->shading == SHADING_GOURAUD && variant->shadows != SHADOWS_NONE) ||
        variant->normals == NORMALS_SLERP || variant->layer == LAYER_PROBE;
    if (!(model_only
              ? shader_attach(build->id, GL_VERTEX_SHADER, "", "#include \"screen.vert\"", error)
              : attach_stage(build, GL_VERTEX_SHADER, "#include \"mesh.vert\"", error)) ||
        (whole_triangles &&
         !attach_stage(build, GL_GEOMETRY_SHADER, "#include \"mesh.geom\"", error)) ||
        !attach_stage(build, GL_FRAGMENT_SHADER,
                      model_only ? "#include \"evaluate.frag\"" : "#include \"mesh.frag\"", error))
        return false;
    if (shader_link(build->id, error)) return true;
    build->rejection = REJECTED_LINKING;
    return false;
}

static void connect(GLuint id) {
    GLint units[MAP_COUNT];
    for (GLint slot = 0; slot < MAP_COUNT; slot++) units[slot] = slot;
    glUseProgram(id);
    glUniform1iv(glGetUniformLocation(id, "ml_maps"), MAP_COUNT, units);
    blocks_connect(id);
    shadows_connect(id);
}

#define AS_UNIFORM_NAME(Type, name) [AT_##name] = "ml_" #name,

const Program *variant_program(const Variant *variant, ReflectionCode *code, Rejection *rejection,
                               Error *error) {
    static const char *const names[LOCATION_COUNT] = {MATERIAL_VALUES(AS_UNIFORM_NAME)
                                                          DRAW_UNIFORMS(AS_UNIFORM_NAME)};
    const Program *program = program_find(&code->programs, variant, sizeof *variant);
    if (program) return program;
    Build build = {.id = glCreateProgram(), .variant = variant, .code = code};
    if (!compile_and_link(&build, error)) {
        glDeleteProgram(build.id);
        // After a reset of the GPU every shader fails, through no fault of its own.
        *rejection = device_check("compiling a shader", error) ? build.rejection : NOT_REJECTED;
        return NULL;
    }
    connect(build.id);
    return program_add(&code->programs, variant, sizeof *variant, build.id, names, LOCATION_COUNT);
}
