#include "render/gl/program.h"

#include "base/intern.h"
#include "render/gl/shader.h"

#include <stdlib.h>

typedef struct {
    Intern variants;
    Buffer programs;
} ProgramCache;

static void release_cache(void *data) {
    ProgramCache *cache = data;
    for (size_t i = 0; i < BUFFER_COUNT(cache->programs, Program); i++)
        glDeleteProgram(((const Program *)cache->programs.data)[i].id);
    intern_free(&cache->variants);
    buffer_free(&cache->programs);
    free(cache);
}

static void write_defines(Buffer *text, Variant variant) {
    const struct {
        const char *name;
        int value;
    } defines[] = {
        {"SHADING", variant.shading},
        {"NORMALS", variant.normals},
        {"VIEW", variant.view},
        {"MAPS", variant.maps},
        {"TANGENTS", (variant.maps & (1 << MAP_NORMAL | 1 << MAP_BUMP)) != 0},
        {"COLORS", variant.colors},
        {"FRESNEL", variant.fresnel},
        {"TWO_SIDED", variant.two_sided},
        {"BLENDED", variant.blended},
        {"ATTENUATION", variant.attenuation},
        {"LIGHT_AMBIENT", variant.light_ambient},
        {"TINTED", variant.tinted},
        {"OWN_SPECULAR", variant.own_specular},
    };
    for (size_t i = 0; i < COUNT_OF(defines); i++)
        buffer_printf(text, "#define %s %d\n", defines[i].name, defines[i].value);
    if (variant.counted)
        buffer_printf(text, "#define LIGHT_ENDS ivec3(%d, %d, %d)\n", variant.light_ends[0],
                      variant.light_ends[1], variant.light_ends[2]);
    else
        buffer_printf(text, "#define LIGHT_ENDS u_light_ends\n");
}

// The model is a shader object of its own in each stage, so that it sees none of our names and
// the driver's line numbers are those of its author's text.
static bool attach_stage(GLuint id, GLenum stage, const char *text, Reflection *reflection,
                         const char *defines, Error *error) {
    if (!shader_attach(id, stage, defines, text, error))
        return FAIL(error, "the driver refused a built-in shader: %s", error->message);
    reflection->rejected = !shader_attach(id, stage, "", reflection->source, error);
    return !reflection->rejected;
}

static bool build(GLuint id, Reflection *reflection, Variant variant, Error *error) {
    const bool whole_triangles = variant.shading == SHADING_FLAT ||
                                 variant.normals == NORMALS_SLERP || variant.view == VIEW_PROBE;
    Buffer defines = {0};
    write_defines(&defines, variant);
    const bool compiled =
        attach_stage(id, GL_VERTEX_SHADER, "#include \"mesh.vert\"", reflection, defines.data,
                     error) &&
        (!whole_triangles || attach_stage(id, GL_GEOMETRY_SHADER, "#include \"mesh.geom\"",
                                          reflection, defines.data, error)) &&
        attach_stage(id, GL_FRAGMENT_SHADER, "#include \"mesh.frag\"", reflection, defines.data,
                     error);
    buffer_free(&defines);
    if (!compiled) return false;
    reflection->rejected = !shader_link(id, error);
    return !reflection->rejected;
}

static Program locate_uniforms(GLuint id) {
    static const char *const names[U_COUNT] = {
        "u_ambient", "u_diffuse",       "u_specular",      "u_emissive",   "u_shininess",
        "u_opacity", "u_bump_strength", "u_map_placement", "u_map_mix",    "u_map_base",
        "u_side",    "u_mirror",        "u_opacity_range", "u_wire_color", "u_query"};
    static const GLint units[MAP_SLOTS] = {0, 1, 2, 3, 4, 5, 6, 7};
    Program program = {.id = id};
    for (int i = 0; i < U_COUNT; i++) program.at[i] = glGetUniformLocation(id, names[i]);
    glUseProgram(id);
    glUniform1iv(glGetUniformLocation(id, "u_maps"), MAP_SLOTS, units);
    glUniformBlockBinding(id, glGetUniformBlockIndex(id, "Frame"), 0);
    return program;
}

static void set_uniform(GLuint id, const Uniform *uniform) {
    const GLint at = glGetUniformLocation(id, uniform->name);
    switch (uniform->size) {
    case 2: glUniform2fv(at, 1, uniform->values); break;
    case 3: glUniform3fv(at, 1, uniform->values); break;
    case 4: glUniform4fv(at, 1, uniform->values); break;
    default: glUniform1fv(at, 1, uniform->values); break;
    }
}

bool program_use(Reflection *reflection, Variant variant, Program *program, Error *error) {
    if (!reflection->programs.data)
        reflection->programs = (Attachment){memory_zeroed(1, sizeof(ProgramCache)), release_cache};
    ProgramCache *cache = reflection->programs.data;
    uint32_t number = 0;
    if (!intern_find(&cache->variants, &variant, sizeof variant, &number)) {
        const GLuint id = glCreateProgram();
        if (!build(id, reflection, variant, error)) {
            glDeleteProgram(id);
            return false;
        }
        number = intern_add(&cache->variants, &variant, sizeof variant);
        *BUFFER_PUSH(cache->programs, Program) = locate_uniforms(id);
    }
    *program = ((const Program *)cache->programs.data)[number];
    glUseProgram(program->id);
    for (int i = 0; i < reflection->uniform_count; i++)
        set_uniform(program->id, &reflection->uniforms[i]);
    return true;
}
