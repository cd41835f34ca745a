#pragma once
#include "render/description.h"

// Starts GL if need be, and checks the description against the driver's limits.
bool render_check(const Description *description, Error *error);
Image *render_image(const Description *description, Error *error);
// Draws the description and waits for it without reading it back, for timing.
bool render_only(const Description *description, Error *error);
