// Uploads images as GL textures, makes their mipmaps, and keeps the samplers.
#include "render/gl/texture.h"

#include "base/buffer.h"
#include "image/srgb.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// In a bump map, white stands above black by this share of the map's width.
#define BUMP_HEIGHT 0.05F

typedef struct {
    TextureForm form;
    GLuint id;
    bool uploaded_for_mipmaps, has_mipmaps;
} Texture;

const float channel_weights[CHANNEL_COUNT][4] = {
    [CHANNEL_RED] = {1, 0, 0, 0},
    [CHANNEL_GREEN] = {0, 1, 0, 0},
    [CHANNEL_BLUE] = {0, 0, 1, 0},
    [CHANNEL_ALPHA] = {0, 0, 0, 1},
    [CHANNEL_LUMINANCE] = {0.2126F, 0.7152F, 0.0722F, 0},
};

static void release_textures(void *data) {
    Buffer *textures = data;
    for (size_t i = 0; i < BUFFER_COUNT(*textures, Texture); i++)
        glDeleteTextures(1, &((const Texture *)textures->data)[i].id);
    buffer_free(textures);
    free(textures);
}

// If Mesa knows the last level before the first is uploaded, it makes room for them all. Otherwise
// it allocates the texture a second time for its mipmaps, and copies it.
static void announce_mipmaps(const Image *image) {
    const int side = image->width > image->height ? image->width : image->height;
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, ilogb(side));
}

// llvmpipe clears a new texture on one core, so all cores first fault in the memory for it.
static void allocate(const Device *device, const Image *image, GLint format, size_t texel_size,
                     bool mipmaps) {
    const size_t bytes = (size_t)image->width * (size_t)image->height * texel_size;
    if (mipmaps) announce_mipmaps(image);
    const bool expecting =
        device->llvmpipe && memory_expect_block(mipmaps ? bytes + bytes / 3 : bytes);
    glTexImage2D(GL_TEXTURE_2D, 0, format, image->width, image->height, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, NULL);
    if (expecting) memory_stop_expecting();
}

// llvmpipe takes as long to make a large JPEG's mipmaps as libjpeg takes to decode the file. So the
// largest levels are averaged here, band by band. This returns how many: only exact halvings, of
// texels that need no conversion from sRGB.
static int levels_from_bands(const Device *device, const Image *image, TextureForm form) {
    if (!device->llvmpipe || !image->bands || form.texels != TEXELS_AS_STORED) return 0;
    return __builtin_ctz((unsigned)(image->width | image->height | BAND_ALIGNMENT));
}

// This rounds up as llvmpipe does, so that a JPEG and a PNG of the same pixels are drawn alike.
static uint8_t mean(uint8_t a, uint8_t b) {
    return (uint8_t)((a + b + 1) / 2);
}

// Averages each 2x2 block of RGBA texels. `width` and `height` are those of the result.
static void halve(const uint8_t *restrict from, size_t width, size_t height, uint8_t *restrict to) {
    for (size_t y = 0; y < height; y++, to += 4 * width) {
        const uint8_t *upper = from + 16 * width * y, *lower = upper + 8 * width;
        for (size_t x = 0; x < width; x++) {
            for (size_t c = 0; c < 4; c++) {
                const size_t left = 8 * x + c, right = left + 4;
                to[4 * x + c] =
                    mean(mean(upper[left], upper[right]), mean(lower[left], lower[right]));
            }
        }
    }
}

typedef struct {
    int width, levels; // the levels after the first
    Buffer halved;
} BandUpload;

static void upload_band(void *context, const Band *band) {
    BandUpload *upload = context;
    if (upload->levels)
        buffer_reserve(&upload->halved, 2 * (size_t)upload->width * (size_t)band->height);
    const uint8_t *texels = band->rows;
    uint8_t *next = upload->halved.data;
    for (int level = 0;; level++) {
        const int width = upload->width >> level, height = band->height >> level;
        glTexSubImage2D(GL_TEXTURE_2D, level, 0, band->top >> level, width, height, GL_RGBA,
                        GL_UNSIGNED_BYTE, texels);
        if (level == upload->levels) return;
        halve(texels, (size_t)width / 2, (size_t)height / 2, next);
        texels = next;
        next += (size_t)width * (size_t)height;
    }
}

// Fills the first level of the bound texture, and `levels` more.
static void upload_bytes(const Image *image, int levels) {
    for (int level = 1; level <= levels; level++)
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, image->width >> level, image->height >> level,
                     0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    BandUpload upload = {.width = image->width, .levels = levels};
    if (image->bands)
        bands_visit(image->bands, upload_band, &upload);
    else
        upload_band(&upload, &(Band){.height = image->height, .rows = image->pixels});
    buffer_free(&upload.halved);
}

static void upload_colors(const Device *device, const Image *image, TextureForm form,
                          bool mipmaps) {
    const int width = image->width, height = image->height;
    const bool decode = form.texels == TEXELS_DECODED;
    if (image->format == PIXELS_8) {
        allocate(device, image, decode ? GL_SRGB8_ALPHA8 : GL_RGBA8, 4, mipmaps);
        upload_bytes(image, mipmaps ? levels_from_bands(device, image, form) : 0);
        if (image->opaque) glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_A, GL_ONE);
        return;
    }
    const bool floats = image->format == PIXELS_FLOAT;
    allocate(device, image, floats ? GL_RGBA32F : GL_RGBA16, floats ? 16 : 8, mipmaps);
    float *row = memory_alloc((size_t)width, sizeof(float[4]));
    for (int y = 0; y < height; y++) {
        image_read(image, 0, y, width, row);
        for (int i = 0; decode && i < 4 * width; i++)
            if (i % 4 != 3) row[i] = srgb_decode(row[i]);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, width, 1, GL_RGBA, GL_FLOAT, row);
    }
    free(row);
}

static void read_heights(const Image *image, int y, Channel channel, float *row) {
    image_read(image, 0, y, image->width, row);
    const float *w = channel_weights[channel];
    for (size_t x = 0; x < (size_t)image->width; x++) {
        const float *texel = row + 4 * x;
        row[x] = w[0] * texel[0] + w[1] * texel[1] + w[2] * texel[2] + w[3] * texel[3];
    }
}

typedef struct {
    int before, after;
    float per_difference;
} Neighbours;

static Neighbours neighbours_of(int at, int count, bool repeat, float texel_size) {
    if (repeat) return (Neighbours){(at + count - 1) % count, (at + 1) % count, 0.5F / texel_size};
    const int before = at > 0 ? at - 1 : at, after = at + 1 < count ? at + 1 : at;
    return (Neighbours){before, after, (after - before == 2 ? 0.5F : 1.0F) / texel_size};
}

// Slopes mipmap correctly and take one look-up, where differences of heights would do neither.
static void upload_slopes(const Device *device, const Image *image, Channel channel, Wraps wrap,
                          bool mipmaps) {
    const int width = image->width;
    const float texel_size = 1 / (BUMP_HEIGHT * (float)width);
    allocate(device, image, GL_RG16F, 4, mipmaps);
    const size_t row_size = 4 * (size_t)width;
    float *above = memory_alloc(4 * row_size, sizeof(float));
    float *here = above + row_size, *below = here + row_size, *slopes = below + row_size;
    for (int y = 0; y < image->height; y++) {
        const Neighbours rows = neighbours_of(y, image->height, wrap.v == WRAP_REPEAT, texel_size);
        read_heights(image, rows.before, channel, above);
        read_heights(image, y, channel, here);
        read_heights(image, rows.after, channel, below);
        for (int x = 0; x < width; x++) {
            const Neighbours columns = neighbours_of(x, width, wrap.u == WRAP_REPEAT, texel_size);
            float *slope = slopes + 2 * (size_t)x;
            slope[0] = (here[columns.after] - here[columns.before]) * columns.per_difference;
            slope[1] = (above[x] - below[x]) * rows.per_difference;
        }
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, width, 1, GL_RG, GL_FLOAT, slopes);
    }
    free(above);
}

static GLuint upload(const Device *device, const Image *image, TextureForm form, bool mipmaps,
                     Error *error) {
    const int limit = device->info.max_texture_size;
    if (image->width > limit || image->height > limit)
        return FAIL(error, "a %dx%d texture is past this driver's limit of %d pixels a side",
                    image->width, image->height, limit);
    GLuint id = 0;
    glGenTextures(1, &id);
    glBindTexture(GL_TEXTURE_2D, id);
    if (form.texels == TEXELS_SLOPES)
        upload_slopes(device, image, form.channel, form.wrap, mipmaps);
    else
        upload_colors(device, image, form, mipmaps);
    if (device_check("uploading a texture", error)) return id;
    glDeleteTextures(1, &id);
    return 0;
}

static Texture *find_or_upload(const Device *device, Image *image, TextureForm form, bool mipmaps,
                               Error *error) {
    if (!image->gpu.data)
        image->gpu = (Attachment){memory_zeroed(1, sizeof(Buffer)), release_textures};
    Buffer *textures = image->gpu.data;
    for (size_t i = 0; i < BUFFER_COUNT(*textures, Texture); i++) {
        Texture *texture = (Texture *)textures->data + i;
        if (memcmp(&texture->form, &form, sizeof form) == 0) return texture;
    }
    const GLuint id = upload(device, image, form, mipmaps, error);
    if (!id) return NULL;
    Texture *texture = BUFFER_PUSH(*textures, Texture);
    *texture = (Texture){form, id, .uploaded_for_mipmaps = mipmaps};
    return texture;
}

bool texture_bind(const Device *device, GLuint unit, Image *image, TextureForm form, bool mipmaps,
                  Error *error) {
    glActiveTexture(GL_TEXTURE0 + unit);
    Texture *texture = find_or_upload(device, image, form, mipmaps, error);
    if (!texture) return false;
    glBindTexture(GL_TEXTURE_2D, texture->id);
    if (!mipmaps || texture->has_mipmaps) return true;
    // The levels must come out the same whether or not the first use of the texture wanted them.
    const int levels = levels_from_bands(device, image, form);
    if (levels && !texture->uploaded_for_mipmaps) upload_bytes(image, levels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, levels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 0);
    texture->has_mipmaps = device_check("making mipmaps", error);
    return texture->has_mipmaps;
}

static GLuint create_sampler(Wraps wrap, Filter filter, bool mipmaps) {
    static const GLint wraps[WRAP_COUNT] = {[WRAP_REPEAT] = GL_REPEAT,
                                            [WRAP_CLAMP] = GL_CLAMP_TO_EDGE,
                                            [WRAP_MIRROR] = GL_MIRRORED_REPEAT};
    const bool linear = filter == FILTER_LINEAR;
    const GLint magnifying = linear ? GL_LINEAR : GL_NEAREST;
    const GLint mipmapped = linear ? GL_LINEAR_MIPMAP_LINEAR : GL_NEAREST_MIPMAP_NEAREST;
    GLuint sampler = 0;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, wraps[wrap.u]);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, wraps[wrap.v]);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, magnifying);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, mipmaps ? mipmapped : magnifying);
    return sampler;
}

void samplers_set_step(Samplers *samplers, int pixel_step) {
    if (samplers->pixel_step == pixel_step) return;
    samplers_free(samplers);
    samplers->pixel_step = pixel_step;
}

void sampler_bind(Samplers *samplers, GLuint unit, Wraps wrap, Filter filter, bool mipmaps) {
    GLuint *sampler = &samplers->made[wrap.u][wrap.v][filter][mipmaps];
    if (!*sampler) {
        *sampler = create_sampler(wrap, filter, mipmaps);
        if (samplers->pixel_step > 1)
            glSamplerParameterf(*sampler, GL_TEXTURE_LOD_BIAS, -log2f((float)samplers->pixel_step));
    }
    glBindSampler(unit, *sampler);
}

void samplers_free(Samplers *samplers) {
    glDeleteSamplers(sizeof samplers->made / sizeof(GLuint), (const GLuint *)samplers);
    *samplers = (Samplers){0};
}
