#include "render/blocks.h"

#include <cglm/cam.h>
#include <cglm/mat4.h>

// Unrolled loops run faster, but each count is another compilation.
enum { MOST_LIGHTS_UNROLLED = 8 };

// These two follow the std140 block in shaders/common.glsl.
typedef struct {
    vec4 position, axis, attenuation, cone, ambient, diffuse, specular;
} LightBlock;

typedef struct {
    mat4 view_projection;
    vec4 towards_eye, eye, forward, depth_range, scene_ambient;
    int32_t light_ends[4];
    LightBlock lights[MAX_LIGHTS];
} FrameBlock;

static void store_camera(const Description *description, FrameBlock *block) {
    const Camera *camera = &description->camera;
    const float aspect = (float)description->width / (float)description->height;
    const float near = (float)camera->near, far = (float)camera->far;
    mat4 view, projection;
    vec3 up;
    vector_store(camera->up, up);
    vector_store(camera->forward, block->forward);
    glm_look((vec3){0, 0, 0}, block->forward, up, view);
    if (camera->ortho > 0) {
        const float half = (float)camera->ortho / 2;
        glm_ortho(-half * aspect, half * aspect, -half, half, near, far, projection);
        vector_store(vector_scale(camera->forward, -1), block->towards_eye);
    } else {
        glm_perspective(glm_rad((float)camera->fov), aspect, near, far, projection);
        block->towards_eye[3] = 1;
    }
    // Drawn upside down, so that GL reads the rows back from the top.
    projection[1][1] = -projection[1][1];
    glm_mat4_mul(projection, view, block->view_projection);
    vector_store(camera->eye, block->eye);
    vector_store((Vector){camera->depth_near, camera->depth_far, 0}, block->depth_range);
}

static void store_light(const Light *light, Vector eye, LightBlock *block) {
    const Vector axis = vector_unit(light->direction);
    vector_store(light->kind == LIGHT_DIRECTIONAL ? vector_scale(axis, -1)
                                                  : vector_sub(light->position, eye),
                 block->position);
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

static bool differ(Vector a, Vector b) {
    return a.x != b.x || a.y != b.y || a.z != b.z;
}

static bool is_tinted(Vector color) {
    return color.x != color.y || color.y != color.z;
}

static void note_needs(const Light *light, Variant *variant) {
    variant->attenuation |= differ(light->attenuation, (Vector){1, 0, 0});
    variant->light_ambient |= differ(light->ambient, (Vector){0, 0, 0});
    variant->tinted |= is_tinted(light->diffuse) || is_tinted(light->specular);
    variant->own_specular |= differ(light->diffuse, light->specular);
}

Variant blocks_upload(const Description *description, int light_slots[MAX_LIGHTS]) {
    FrameBlock block = {0};
    store_camera(description, &block);
    vector_store(description->ambient, block.scene_ambient);
    Variant variant = {.counted = description->light_count <= MOST_LIGHTS_UNROLLED};
    int count = 0;
    for (LightKind kind = 0; kind < LIGHT_KINDS; kind++) {
        for (size_t i = 0; i < description->light_count; i++) {
            const Light *light = &description->lights[i];
            if (light->kind != kind) continue;
            light_slots[i] = count;
            store_light(light, description->camera.eye, &block.lights[count++]);
            note_needs(light, &variant);
        }
        block.light_ends[kind] = count;
        if (variant.counted) variant.light_ends[kind] = (uint8_t)count;
    }
    static GLuint buffer;
    if (!buffer) glGenBuffers(1, &buffer);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer);
    glBufferData(GL_UNIFORM_BUFFER, sizeof block, &block, GL_STREAM_DRAW);
    return variant;
}
