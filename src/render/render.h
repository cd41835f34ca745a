#pragma once
#include "render/frame.h"

// Starts GL if need be, and checks the frame against the driver's limits.
bool render_check(const Frame *frame, Error *error);
Image *render_image(const Frame *frame, Error *error);
// Draws the frame and waits for it without reading it back, for timing.
bool render_only(const Frame *frame, Error *error);
