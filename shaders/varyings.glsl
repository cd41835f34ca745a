// The members of the block between two stages. FLOW is `in` or `out`. Centroid sampling keeps
// multisampled edges from extrapolating; UVs go without, since they need even derivatives.
#if SHADOWED
centroid FLOW vec3 position;
#else
INTERPOLATED centroid FLOW vec3 position;
#endif
INTERPOLATED centroid FLOW vec3 normal;
INTERPOLATED centroid FLOW vec3 color;
UV_INTERPOLATED FLOW vec2 uv;
#if TANGENTS
INTERPOLATED centroid FLOW vec4 tangent;
#endif
#if PRELIT
INTERPOLATED centroid FLOW ml_Sums lit;
#if TWO_SIDED
INTERPOLATED centroid FLOW ml_Sums lit_behind;
#endif
#endif
#if SHADOWED
vec3 on_plane;           // the position at the pixel's centre
vec3 sizes;              // of the numbers that gave each coordinate
centroid FLOW float one; // llvmpipe scales centroid values by a few per cent, which dividing by this undoes
#endif
#if LAYER == LAYER_PROBE
flat FLOW int instance;
#endif
