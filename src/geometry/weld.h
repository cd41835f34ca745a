// Welding: finds the vertices that lie at the same position.
#pragma once
#include <stdint.h>

// A new array that gives each vertex a number, which it shares with the vertices at the same place.
uint32_t *weld_vertices(const float *positions, uint32_t count);
