// The members of the block between two stages. FLOW is `in` or `out`. Centroid sampling keeps
// multisampled edges from extrapolating; UVs go without, since they need even derivatives.
centroid FLOW vec3 position;
centroid FLOW vec3 normal;
centroid FLOW vec3 color;
vec2 uv;
#if AFFINE == AFFINE_UVS
vec3 uv_by_w; // and w, which undoes the perspective; llvmpipe's `noperspective` fails on clipped triangles
#endif
#if TANGENTS
centroid FLOW vec4 tangent;
#endif
#if PRELIT
centroid FLOW ml_Terms lit;
#if TWO_SIDED
centroid FLOW ml_Terms lit_behind;
#endif
#endif
#if SHADOWED
vec3 on_plane;           // the position at the pixel's centre
vec3 magnitudes;              // of the numbers that gave each coordinate
centroid FLOW float one; // llvmpipe scales centroid values by a few per cent, which dividing by this undoes
#endif
#if LAYER == LAYER_PROBE
flat FLOW int instance;
#endif
