#pragma once
#include "render/painter.h"

bool translucent_any(const Painter *painter);
// Blends the translucent triangles from back to front.
bool translucent_draw(Painter *painter, Error *error);
