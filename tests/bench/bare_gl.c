// The least that GL needs to draw the scene of frames.lua and read each frame back:
// bare_gl MODEL LIGHTS FRAMES PICTURE.pfm. It reads only what make_model.lua writes.
#include "../support/egl_context.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 1280, HEIGHT = 720, MOST = 1 << 17, MOST_LIGHTS = 8 };

static float positions[MOST][3], normals[MOST][3];
static GLuint indices[MOST];
static unsigned char pixels[HEIGHT][WIDTH][4];

static const char vertex_shader[] =
    "layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal; out vec3 P, n;\n"
    "void main() { P = position; n = normal; float depth = 3.2 - P.z;\n"
    "  gl_Position = vec4(P.xy * 2.41421356 * vec2(9.0 / 16.0, 1), 1.5 * depth - 2.5, depth); }";
static const char fragment_shader[] =
    "in vec3 P, n; uniform vec3 lights[LIGHTS]; out vec4 color;\n"
    "void main() { vec3 N = normalize(n), V = normalize(vec3(0, 0, 3.2) - P), sum = vec3(0);\n"
    "  for (int i = 0; i < LIGHTS; i++) { vec3 L = normalize(lights[i] - P); float d = dot(N, L);\n"
    "    sum += vec3(0.8, 0.5, 0.3) * max(d, 0)\n"
    "      + (d > 0 ? 0.6 * pow(max(dot(2 * d * N - L, V), 0), 40) : 0); }\n"
    "  color = vec4(0.04 + sum / LIGHTS, 1); }";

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

static int save(const char *path) {
    FILE *file = fopen(path, "wb");
    if (!file) return 1;
    fprintf(file, "PF\n%d %d\n-1.0\n", WIDTH, HEIGHT);
    static float row[WIDTH * 3];
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++)
            for (int c = 0; c < 3; c++) row[3 * x + c] = (float)pixels[y][x][c] / 255;
        fwrite(row, sizeof row, 1, file);
    }
    return fclose(file) != 0;
}

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    const int lights = (int)strtol(argv[2], NULL, 10), frames = (int)strtol(argv[3], NULL, 10);
    const GLsizei count = read_model(argv[1]);
    start_gl(EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, WIDTH, HEIGHT, GL_RGBA8);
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
        float places[MOST_LIGHTS][3];
        for (int i = 0; i < MOST_LIGHTS; i++) {
            const float angle = (float)i + 1 + (float)frame / 30;
            memcpy(places[i], (float[]){3 * cosf(angle), 3 * sinf(angle), 4}, sizeof places[i]);
        }
        glUniform3fv(glGetUniformLocation(program, "lights"), lights, places[0]);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glDrawElements(GL_TRIANGLES, count, GL_UNSIGNED_INT, NULL);
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    }
    return save(argv[4]);
}
