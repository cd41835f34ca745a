#pragma once
#include "geometry/transform.h"
#include "image/image.h"
#include "render/draws.h"

// Everything that decides a picture. The enums are in the order of their names in the bindings.

enum { MAX_LIGHTS = 128, MAX_UNIFORMS = 64 };

typedef enum { SHADING_FLAT, SHADING_GOURAUD, SHADING_PHONG } Shading;
typedef enum { NORMALS_NLERP, NORMALS_RAW, NORMALS_SLERP } NormalMode;
typedef enum { VIEW_LIT, VIEW_NORMALS, VIEW_UV, VIEW_DEPTH, VIEW_WIRE, VIEW_PROBE } View;
typedef enum { LIGHT_DIRECTIONAL, LIGHT_POINT, LIGHT_SPOT, LIGHT_KINDS } LightKind;
typedef enum { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR, WRAP_MODES } Wrap;
typedef enum { SAMPLE_LINEAR, SAMPLE_NEAREST, SAMPLE_MODES } Sampling;
typedef enum {
    CHANNEL_AUTO,
    CHANNEL_RED,
    CHANNEL_GREEN,
    CHANNEL_BLUE,
    CHANNEL_ALPHA,
    CHANNEL_LUMINANCE,
    CHANNEL_CHOICES
} Channel;
typedef enum {
    MAP_AMBIENT,
    MAP_DIFFUSE,
    MAP_SPECULAR,
    MAP_EMISSIVE,
    MAP_SHININESS,
    MAP_OPACITY,
    MAP_NORMAL,
    MAP_BUMP,
    MAP_SLOTS
} MapSlot;

typedef struct {
    Image *image;
    float scale[2], offset[2];
    float base, gain; // a texel becomes base + gain * texel
    Wrap wrap;
    Sampling sampling;
    Channel channel;
} Map;

typedef struct {
    char name[64];
    int size; // floats, from 1 to 4; a bool is one
    float values[4];
} Uniform;

// A reflection model's GLSL, which keeps the programs that were linked with it.
typedef struct {
    char *source;
    Uniform uniforms[MAX_UNIFORMS];
    int uniform_count;
    bool rejected; // the last failure was the driver refusing this GLSL
    Attachment programs;
} Reflection;

typedef struct {
    float ambient[3], diffuse[3], specular[3], emissive[3];
    float shininess, opacity, bump_strength;
    bool fresnel;
    Reflection *reflection;
    const Map *maps[MAP_SLOTS];
} Material;

// How the draws that name it are lit.
typedef struct {
    const Material *front, *back; // the same one, unless the back has its own
    Shading shading;
    NormalMode normals;
} Style;

typedef struct {
    LightKind kind;
    Vector position, direction, attenuation, ambient, diffuse, specular;
    double inner, outer, exponent;
} Light;

typedef struct {
    Vector eye, forward, up; // of unit length, and at right angles
    double fov, ortho;       // ortho is 0 for a perspective camera
    double near, far;
    double depth_near, depth_far; // white and black in the depth view
} Camera;

typedef struct {
    const Draws *draws;
    const Style *styles;
    const Light *lights;
    size_t light_count;
    Camera camera;
    Vector ambient, background;
    int width, height, samples;
    View view;
    bool transparent, srgb, keep_floats, wireframe;
} Description;
