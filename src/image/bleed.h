// Colour bleeding (edge padding) for cut-out textures, which removes the dark fringe that filtering
// would blend in from the hidden texels.
#pragma once
#include "image/derive.h"

// Returns a copy in which each texel that the mask hides takes the nearest visible colour, or NULL
// if that would change too little to matter.
Image *image_bled(const Image *colors, const Image *mask, PixelReading reading);
