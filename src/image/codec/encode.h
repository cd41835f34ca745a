// Turns an image into the bytes of a file.
#pragma once
#include "base/buffer.h"
#include "image/image.h"

typedef void (*ImageEncoder)(const Image *image, Buffer *file);

// Chosen by the path's extension: .png, .jpg, .jpeg or .pfm.
ImageEncoder image_encoder_for(const char *path, Error *error);
// Up to a quality of 90 it halves the resolution of colours.
void image_encode_jpeg(const Image *image, int quality, Buffer *file);
// A PNG that reads back as the same image, be it of 8 bits, 16 bits or floats.
void image_encode_exactly(const Image *image, Buffer *file);
