// Draws a scene with OpenGL's own fixed-function lighting. It reads the numbers that
// tests/spec/reference_spec.lua writes on standard input, and writes a PFM to standard output.
#include "egl_context.h"

#include <math.h>

static float number(void) {
    char word[64];
    if (scanf("%63s", word) != 1) exit(2);
    return strtof(word, NULL);
}

// Valid until the next call.
static const float *triple(float fourth) {
    static float values[4];
    for (int i = 0; i < 3; i++) values[i] = number();
    values[3] = fourth;
    return values;
}

static void set_camera(double aspect) {
    const double fov = number(), ortho = number(), near = 0.5, far = 30;
    const double top = ortho > 0 ? ortho / 2 : near * tan(fov * M_PI / 360);
    glMatrixMode(GL_PROJECTION);
    (ortho > 0 ? glOrtho : glFrustum)(-top * aspect, top * aspect, -top, top, near, far);
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, ortho == 0);
    float view[16];
    for (int i = 0; i < 16; i++) view[i] = number();
    glMatrixMode(GL_MODELVIEW);
    glLoadMatrixf(view);
}

static void set_light(GLenum light) {
    glEnable(light);
    glLightfv(light, GL_POSITION, triple(number()));
    glLightfv(light, GL_AMBIENT, triple(1));
    glLightfv(light, GL_DIFFUSE, triple(1));
    glLightfv(light, GL_SPECULAR, triple(1));
    glLightf(light, GL_CONSTANT_ATTENUATION, number());
    glLightf(light, GL_LINEAR_ATTENUATION, number());
    glLightf(light, GL_QUADRATIC_ATTENUATION, number());
    glLightfv(light, GL_SPOT_DIRECTION, triple(0));
    glLightf(light, GL_SPOT_CUTOFF, number());
    glLightf(light, GL_SPOT_EXPONENT, number());
}

static void set_material(GLenum face) {
    glMaterialfv(face, GL_AMBIENT, triple(1));
    glMaterialfv(face, GL_DIFFUSE, triple(1));
    glMaterialfv(face, GL_SPECULAR, triple(1));
    glMaterialfv(face, GL_EMISSION, triple(1));
    glMaterialf(face, GL_SHININESS, number());
}

static void draw_object(void) {
    set_material(GL_FRONT);
    set_material(GL_BACK);
    glPushMatrix();
    const float *v = triple(0);
    glTranslatef(v[0], v[1], v[2]);
    v = triple(0);
    glRotatef(v[2], 0, 0, 1);
    glRotatef(v[1], 0, 1, 0);
    glRotatef(v[0], 1, 0, 0);
    v = triple(0);
    glScalef(v[0], v[1], v[2]);
    glFrontFace(v[0] * v[1] * v[2] < 0 ? GL_CW : GL_CCW);
    glBegin(GL_TRIANGLES);
    for (int left = (int)number(); left > 0; left--) {
        glNormal3fv(triple(0));
        glVertex3fv(triple(1));
    }
    glEnd();
    glPopMatrix();
}

int main(void) {
    const int width = (int)number(), height = (int)number();
    start_gl(EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT, width, height, GL_RGBA32F);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_LIGHTING);
    glEnable(GL_NORMALIZE);
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    set_camera((double)width / height);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, triple(1));
    for (int i = 0, count = (int)number(); i < count; i++) set_light(GL_LIGHT0 + (GLenum)i);
    for (int left = (int)number(); left > 0; left--) draw_object();

    const size_t count = (size_t)width * (size_t)height;
    float *pixels = calloc(count, sizeof(float[3]));
    glReadPixels(0, 0, width, height, GL_RGB, GL_FLOAT, pixels);
    printf("PF\n%d %d\n-1.0\n", width, height);
    fwrite(pixels, sizeof(float[3]), count, stdout);
    free(pixels);
    return glGetError() != GL_NO_ERROR;
}
