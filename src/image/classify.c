#include "image/classify.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SAMPLES_A_SIDE = 384 };

typedef struct {
    float least[3], most[3];
    int count, clear, solid, grey;
} Survey;

static Survey survey_of(const Image *image) {
    const int columns = image->width < MOST_SAMPLES_A_SIDE ? image->width : MOST_SAMPLES_A_SIDE;
    const int rows = image->height < MOST_SAMPLES_A_SIDE ? image->height : MOST_SAMPLES_A_SIDE;
    Survey survey = {.least = {1, 1, 1}, .count = columns * rows};
    for (int i = 0; i < survey.count; i++) {
        // Staggered, so that the samples do not fall in step with a fence or a grille.
        const int column = i % columns, row = i / columns;
        const int x = (column * image->width + row * 149 % image->width) / columns;
        const int y = (row * image->height + column * 149 % image->height) / rows;
        float c[4] = {0, 0, 0, 0};
        image_read(image, x, y, 1, c);
        for (int channel = 0; channel < 3; channel++) {
            survey.least[channel] = fminf(survey.least[channel], c[channel]);
            survey.most[channel] = fmaxf(survey.most[channel], c[channel]);
        }
        survey.clear += c[3] < 0.02F;
        survey.solid += c[3] > 0.94F;
        survey.grey += fabsf(c[0] - c[1]) + fabsf(c[1] - c[2]) < 0.1F;
    }
    return survey;
}

bool image_alpha_is_cut_out(const Image *image) {
    if (image->opaque) return false;
    const Survey survey = survey_of(image);
    const int between = survey.count - survey.clear - survey.solid;
    return survey.clear && survey.solid && between * 3 < survey.count && between < 4 * survey.solid;
}

// The alpha that every pixel has, in eight bits, or -1.
static int even_alpha(const Image *image) {
    uint8_t *scratch = memory_alloc((size_t)image->width, 4);
    int alpha = image_row_8(image, 0, scratch)[3];
    for (int y = 0; alpha >= 0 && y < image->height; y++) {
        const uint8_t *row = image_row_8(image, y, scratch);
        for (size_t x = 0; x < (size_t)image->width; x++)
            if (row[4 * x + 3] != alpha) alpha = -1;
    }
    free(scratch);
    return alpha;
}

MaskPlace image_mask_place(const Image *image) {
    const int alpha = image->opaque ? 255 : even_alpha(image);
    if (alpha != 0 && alpha != 255) return MASK_IN_ALPHA;
    const Survey survey = survey_of(image);
    int varied = 0, last = 0, flat = 0;
    for (int channel = 0; channel < 3; channel++) {
        const float range = survey.most[channel] - survey.least[channel];
        flat += range < 0.02F;
        if (range < 0.5F) continue;
        varied++;
        last = channel;
    }
    if (varied == 1 && flat == 2) return (MaskPlace)last;
    const bool grey_pattern = flat == 0 && survey.grey * 20 >= survey.count * 19;
    return image->opaque || grey_pattern ? MASK_IN_BRIGHTNESS : MASK_IN_ALPHA;
}
