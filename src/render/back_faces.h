#pragma once
#include "render/painter.h"

// Draws the solid back faces, after the front ones. They are usually all hidden, yet cost a fifth
// of a frame. So the driver counts the samples that they reach, and if there are none they are left
// out for as long as only lights and colours change. No picture can differ for it.
bool back_faces_draw(Painter *painter, int band_top, Error *error);
