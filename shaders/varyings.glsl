// The members of the block that one stage passes to the next. FLOW is `in` or `out`.
//
// Centroid sampling keeps a multisampled edge from extrapolating past its triangle. UVs go without it,
// since mipmapping needs smooth derivatives.
centroid FLOW vec3 position;
centroid FLOW vec3 normal;
centroid FLOW vec3 color;
vec2 uv;
#if SECOND_UV_MAPS
vec2 second_uv;
#endif
#if AFFINE == AFFINE_UVS
// (u w, v w, w). Multiplying by w cancels the perspective correction. `noperspective` would do the same,
// but llvmpipe gets it wrong on clipped triangles.
vec3 uv_by_w;
#if SECOND_UV_MAPS
vec2 second_uv_by_w;
#endif
#endif
#if TANGENTS
centroid FLOW vec4 tangent;
#endif
#if PRELIT
centroid FLOW ml_Terms lit; // the sum over lights
#if TWO_SIDED
centroid FLOW ml_Terms lit_behind;
#endif
#endif
#if SHADOWED
vec3 on_plane;           // the position without centroid sampling, whose derivatives give the triangle's plane
vec3 rounding_scale;     // the size of the numbers that were added to give each coordinate
centroid FLOW float one; // llvmpipe scales centroid values wrongly by a few per cent; dividing by this undoes that
#endif
#if LAYER == LAYER_PROBE
flat FLOW int instance;
#endif
