// The least that GL needs to draw the scene of frames.lua and read each frame back:
// bare_gl MODEL LIGHTS SAMPLES FRAMES PREFIX last|every. It reads only what make_model.lua writes.
#include "../support/egl_context.h"

#include <malloc.h>
#include <math.h>
#include <string.h>

enum { WIDTH = 1280, HEIGHT = 720, MOST = 1 << 17, MOST_LIGHTS = 8 };

static float positions[MOST][3], normals[MOST][3];
static GLuint indices[MOST];
static unsigned char pixels[HEIGHT][WIDTH][4];

static const char vertex_shader[] =
    "layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal; out vec3 P, n;\n"
    "uniform mat4 camera;\n"
    "void main() { P = position; n = normal; gl_Position = camera * vec4(P, 1); }";
static const char fragment_shader[] =
    "in vec3 P, n; uniform vec3 eye, places[LIGHTS], colors[LIGHTS]; out vec4 color;\n"
    "void main() { vec3 N = normalize(n), V = normalize(eye - P), sum = vec3(0);\n"
    "  for (int i = 0; i < LIGHTS; i++) { vec3 L = normalize(places[i] - P); float d = dot(N, L);\n"
    "    sum += colors[i] * (vec3(0.8, 0.5, 0.3) * max(d, 0)\n"
    "      + (d > 0 ? 0.6 * pow(max(dot(2 * d * N - L, V), 0), 40) : 0)); }\n"
    "  color = vec4(0.04 + sum, 1); }";

static GLsizei read_model(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) exit(1);
    size_t position_count = 0, normal_count = 0;
    GLsizei index_count = 0;
    for (char line[256]; fgets(line, sizeof line, file);) {
        char *at = line + 2;
        float *vector = strncmp(line, "v ", 2) == 0   ? positions[position_count++]
                        : strncmp(line, "vn", 2) == 0 ? normals[normal_count++]
                                                      : NULL;
        for (int i = 0; vector && i < 3; i++) vector[i] = strtof(at, &at);
        for (int i = 0; line[0] == 'f' && i < 3; i++) {
            indices[index_count++] = (GLuint)strtol(at, &at, 10) - 1;
            at += strcspn(at, " ");
        }
    }
    fclose(file);
    return index_count;
}

static void attach(GLuint program, GLenum stage, const char *body, int lights) {
    char head[64];
    snprintf(head, sizeof head, "#version 330 core\n#define LIGHTS %d\n", lights);
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 2, (const char *[]){head, body}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void upload(GLenum target, const void *data, GLsizeiptr size, int attribute) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    if (attribute < 0) return;
    glVertexAttribPointer((GLuint)attribute, 3, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray((GLuint)attribute);
}

static void save(const char *prefix, int frame) {
    char path[256];
    snprintf(path, sizeof path, "%s%d.ppm", prefix, frame);
    FILE *file = fopen(path, "wb");
    if (!file) exit(1);
    fprintf(file, "P6\n%d %d\n255\n", WIDTH, HEIGHT);
    static unsigned char row[WIDTH][3];
    for (int y = HEIGHT - 1; y >= 0; y--) {
        for (int x = 0; x < WIDTH; x++) memcpy(row[x], pixels[y][x], 3);
        fwrite(row, sizeof row, 1, file);
    }
    if (fclose(file)) exit(1);
}

// It circles the Y axis at a distance of 3.2, with a field of 45 degrees, from 1 to 5 deep.
static void place_camera(GLuint program, float angle) {
    const float s = sinf(angle), c = cosf(angle), y = 2.41421356F, x = y * HEIGHT / WIDTH;
    const float rows[4][4] = {{x * c, 0, -x * s, 0},
                              {0, y, 0, 0},
                              {-1.5F * s, 0, -1.5F * c, 1.5F * 3.2F - 2.5F},
                              {-s, 0, -c, 3.2F}};
    glUniformMatrix4fv(glGetUniformLocation(program, "camera"), 1, GL_TRUE, rows[0]);
    glUniform3f(glGetUniformLocation(program, "eye"), 3.2F * s, 0, 3.2F * c);
}

static void place_lights(GLuint program, int lights, float time) {
    float places[MOST_LIGHTS][3], colors[MOST_LIGHTS][3];
    for (int i = 0; i < lights; i++) {
        const float angle = (float)i + 1 + time;
        memcpy(places[i], (float[]){3 * cosf(angle), 3 * sinf(angle), 4}, sizeof places[i]);
        for (int c = 0; c < 3; c++)
            colors[i][c] = (0.7F + 0.3F * cosf((float)(i + 1 + 2 * c))) / (float)lights;
    }
    glUniform3fv(glGetUniformLocation(program, "places"), lights, places[0]);
    glUniform3fv(glGetUniformLocation(program, "colors"), lights, colors[0]);
}

static int number(const char *text) {
    return (int)strtol(text, NULL, 10);
}

int main(int argc, char **argv) {
    if (argc != 7) return 2;
    // As in src/base/memory.c. Without these, much of a frame goes to the allocator.
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
    const int lights = number(argv[2]), samples = number(argv[3]), frames = number(argv[4]);
    const GLsizei count = read_model(argv[1]);
    const GLuint resolved = start_gl(EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, WIDTH, HEIGHT, GL_RGBA8);
    const GLuint drawn =
        samples > 1 ? make_framebuffer(WIDTH, HEIGHT, GL_RGBA8, samples) : resolved;
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    upload(GL_ARRAY_BUFFER, positions, sizeof positions, 0);
    upload(GL_ARRAY_BUFFER, normals, sizeof normals, 1);
    upload(GL_ELEMENT_ARRAY_BUFFER, indices, sizeof indices, -1);
    const GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, vertex_shader, lights);
    attach(program, GL_FRAGMENT_SHADER, fragment_shader, lights);
    glLinkProgram(program);
    glUseProgram(program);
    // The knot is closed, so this scene needs no back faces.
    glEnable(GL_CULL_FACE);
    for (int frame = 1; frame <= frames; frame++) {
        place_camera(program, 0.6F * sinf((float)frame / 20));
        place_lights(program, lights, (float)frame / 30);
        glBindFramebuffer(GL_FRAMEBUFFER, drawn);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glDrawElements(GL_TRIANGLES, count, GL_UNSIGNED_INT, NULL);
        if (drawn != resolved) {
            glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
            glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT,
                              GL_NEAREST);
            glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved);
        }
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        if (frame == frames || strcmp(argv[6], "every") == 0) save(argv[5], frame);
    }
    return 0;
}
