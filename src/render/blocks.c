// Lays out the uniform blocks for C and for GLSL alike, and fills them.
#include "render/blocks.h"

#include <cglm/cglm.h>

// Loops over a fixed number of lights are unrolled and run faster, but each number is another
// program to compile.
enum { MAX_LIGHTS_UNROLLED = 8 };

enum { LIGHTS_BINDING, CAMERA_BINDING };

typedef int ivec4[4];
_Static_assert(LIGHT_KIND_COUNT + 1 == 4, "where each kind of light starts is one ivec4");

// The members use only types that have the same name and the same layout in C and in GLSL's std140.
// clang-format off
#define LIGHT_MEMBERS(X)                                                                      \
    X(vec4, position)    /* directional: the unit vector to it; w: the script's length */     \
    X(vec4, axis)        /* w: the spot exponent */                                           \
    X(vec4, attenuation) /* constant, linear, quadratic */                                    \
    X(vec4, cone)        /* cos outer; 1 / (cos inner - cos outer), or 0 for a hard edge */   \
    X(vec4, ambient)                                                                          \
    X(vec4, diffuse)                                                                          \
    X(vec4, specular)

#define LIGHTS_MEMBERS(X) X(vec4, origin) X(vec4, scene_ambient) X(ivec4, light_starts)

#define CAMERA_MEMBERS(X)                                                                     \
    X(mat4, view_projection)                                                                  \
    X(vec4, towards_eye) /* from a point p it is xyz - w * p; w is 0 if orthographic */        \
    X(vec4, forward)                                                                          \
    X(vec4, depth_range)
// clang-format on

typedef struct {
    LIGHT_MEMBERS(AS_MEMBER)
} LightBlock;

typedef struct {
    LIGHTS_MEMBERS(AS_MEMBER)
    LightBlock lights[MAX_LIGHTS];
} LightsBlock;

typedef struct {
    CAMERA_MEMBERS(AS_MEMBER)
} CameraBlock;

#define AS_GLSL_MEMBER(Type, name) " " #Type " " #name ";"
#define AS_GLSL_UNIFORM(Type, name) " " #Type " ml_" #name ";"

void blocks_declare(Buffer *prelude) {
    buffer_printf(prelude, "struct ml_StoredLight {%s };\n", LIGHT_MEMBERS(AS_GLSL_MEMBER));
    buffer_printf(prelude,
                  "layout(std140) uniform ml_Lights {%s ml_StoredLight ml_lights[%d]; };\n",
                  LIGHTS_MEMBERS(AS_GLSL_UNIFORM), MAX_LIGHTS);
    buffer_printf(prelude, "layout(std140) uniform ml_Camera {%s };\n",
                  CAMERA_MEMBERS(AS_GLSL_UNIFORM));
}

static void connect(GLuint program, const char *name, GLuint binding) {
    const GLuint index = glGetUniformBlockIndex(program, name);
    if (index != GL_INVALID_INDEX) glUniformBlockBinding(program, index, binding);
}

void blocks_connect(GLuint program) {
    connect(program, "ml_Lights", LIGHTS_BINDING);
    connect(program, "ml_Camera", CAMERA_BINDING);
}

static void upload(GLuint *buffer, GLuint binding, const void *block, GLsizeiptr size) {
    if (!*buffer) glGenBuffers(1, buffer);
    glBindBufferBase(GL_UNIFORM_BUFFER, binding, *buffer);
    glBufferData(GL_UNIFORM_BUFFER, size, block, GL_STREAM_DRAW);
}

void blocks_upload_camera(Blocks *blocks, const Camera *camera, Size size) {
    const float near = (float)camera->near, far = (float)camera->far;
    CameraBlock block = {.depth_range = {(float)camera->depth_near, (float)camera->depth_far}};
    mat4 view, projection;
    vec3 eye = {0, 0, 0}, up;
    vector_store(camera->up, up);
    vector_store(camera->forward, block.forward);
    glm_look(eye, block.forward, up, view);
    const float aspect =
        camera->aspect > 0 ? (float)camera->aspect : (float)size.width / (float)size.height;
    if (camera->ortho > 0) {
        const float half = (float)camera->ortho / 2;
        glm_ortho(-half * aspect, half * aspect, -half, half, near, far, projection);
        vector_store(vector_scale(camera->forward, -1), block.towards_eye);
    } else {
        glm_perspective(glm_rad((float)camera->fov), aspect, near, far, projection);
        glm_vec4(eye, 1, block.towards_eye);
    }
    // Drawn upside down, so that GL reads the rows back from the top.
    projection[1][1] = -projection[1][1];
    // To shift the picture, add a multiple of w to x and y. An orthographic matrix makes w from its
    // last column, and a perspective one from the column before.
    float *makes_w = projection[camera->ortho > 0 ? 3 : 2];
    makes_w[0] += (float)camera->axis_x * makes_w[3];
    makes_w[1] -= (float)camera->axis_y * makes_w[3];
    glm_mat4_mul(projection, view, block.view_projection);
    upload(&blocks->camera, CAMERA_BINDING, &block, sizeof block);
}

static void store_light(const Light *light, Vector eye, LightBlock *block) {
    const Vector axis = vector_unit(light->direction);
    vector_store(light->kind == LIGHT_DIRECTIONAL ? vector_scale(axis, -1)
                                                  : vector_sub(light->position, eye),
                 block->position);
    block->position[3] = (float)vector_length(light->direction);
    vector_store(axis, block->axis);
    block->axis[3] = (float)light->exponent;
    vector_store(light->attenuation, block->attenuation);
    const double outer = cos(light->outer * RADIANS_PER_DEGREE);
    const double softness = cos(light->inner * RADIANS_PER_DEGREE) - outer;
    vector_store((Vector){outer, softness > 0 ? 1 / softness : 0, 0}, block->cone);
    vector_store(light->ambient, block->ambient);
    vector_store(light->diffuse, block->diffuse);
    vector_store(light->specular, block->specular);
}

static bool is_colored(Vector color) {
    return color.x != color.y || color.y != color.z;
}

static void note_needs(const Light *light, Lighting *lighting) {
    lighting->attenuation |= !vectors_equal(light->attenuation, (Vector){1, 0, 0});
    lighting->light_ambient |= !vectors_equal(light->ambient, (Vector){0, 0, 0});
    lighting->colored_lights |= is_colored(light->diffuse) || is_colored(light->specular);
    lighting->separate_specular |= !vectors_equal(light->diffuse, light->specular);
}

#define ON_IF_GENERIC(Type, name) lighting.name = description->options.generic_lighting;

Lighting blocks_upload_lights(Blocks *blocks, const Description *description,
                              int slots[MAX_LIGHTS]) {
    LightsBlock block = {0};
    vector_store(description->camera.eye, block.origin);
    vector_store(description->ambient, block.scene_ambient);
    Lighting lighting = {0};
    LIGHTING_SWITCHES(ON_IF_GENERIC)
    lighting.fixed_lights = description->light_count <= MAX_LIGHTS_UNROLLED;
    int count = 0;
    for (LightKind kind = 0; kind < LIGHT_KIND_COUNT; kind++) {
        for (size_t i = 0; i < description->light_count; i++) {
            const Light *light = &description->lights[i];
            if (light->kind != kind) continue;
            slots[i] = count;
            store_light(light, description->camera.eye, &block.lights[count++]);
            note_needs(light, &lighting);
        }
        block.light_starts[kind + 1] = count;
        if (lighting.fixed_lights) lighting.starts[kind + 1] = (uint8_t)count;
    }
    upload(&blocks->lights, LIGHTS_BINDING, &block, sizeof block);
    return lighting;
}

void blocks_free(Blocks *blocks) {
    glDeleteBuffers(1, &blocks->lights);
    glDeleteBuffers(1, &blocks->camera);
    *blocks = (Blocks){0};
}
