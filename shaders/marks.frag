// Draws a stroke: works out how much of the pixel it covers, and how much of that the surfaces hide.
#if SAMPLES > 1
uniform sampler2DMS ml_depths;
#else
uniform sampler2D ml_depths;
#endif
uniform sampler2D ml_text; // red: the letters; green: those and their halo
uniform float ml_halo;      // the halo's grey level
uniform vec4 ml_viewport;
uniform ivec2 ml_last_pixel;
uniform bool ml_on_top;

flat in vec3 ml_start, ml_end;
flat in vec2 ml_axis, ml_axis_before;
flat in float ml_length, ml_head_length, ml_width;
flat in int ml_kind, ml_continues;
flat in vec3 ml_mark_color;

out vec4 ml_color;

float ml_depth(ivec2 pixel, int i) {
    return texelFetch(ml_depths, clamp(pixel, ivec2(0), ml_last_pixel), i).r;
}

// The slope of the depth buffer along `way`. It takes the gentler of the two sides, since the other
// side may be a jump to another surface.
float ml_slope(ivec2 pixel, ivec2 way, int i) {
    float here = ml_depth(pixel, i);
    float ahead = ml_depth(pixel + way, i) - here, behind = here - ml_depth(pixel - way, i);
    if (any(lessThan(pixel - way, ivec2(0)))) return ahead;
    if (any(greaterThan(pixel + way, ml_last_pixel))) return behind;
    return abs(ahead) < abs(behind) ? ahead : behind;
}

// How much the stored depth changes when a point moves away by the width of one pixel.
float ml_pixel_depth(float depth) {
    mat4 rows = transpose(ml_view_projection);
    return length(rows[2].xyz - (2.0 * depth - 1.0) * rows[3].xyz) / (ml_viewport.w * length(rows[1].xyz));
}

// The fraction of this pixel's samples in which the mark is not hidden. A mark is wider than the `point`
// that it stands for, so a plain depth test would let the surface that it lies on hide half of it. Instead,
// a surface hides the mark only if its plane also passes in front of that point. `bulge` allows for curved
// surfaces.
float ml_in_sight(vec3 point, float bulge) {
    if (ml_on_top) return 1.0;
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 offset = point.xy - gl_FragCoord.xy;
    float depth = point.z - ml_pixel_depth(point.z) * (0.5 + bulge * length(offset)) - 1.5e-6;
    float seen = 0.0;
    for (int i = 0; i < SAMPLES; i++) {
        vec2 slope = vec2(ml_slope(pixel, ivec2(1, 0), i), ml_slope(pixel, ivec2(0, 1), i));
        float slack = max(dot(slope, offset), 0.0) + 1.5 * (abs(slope.x) + abs(slope.y));
        seen += float(depth <= ml_depth(pixel, i) + slack);
    }
    return seen / float(SAMPLES);
}

// The share of a pixel within `reach` of a line that is `away` from its centre.
float ml_within(float away, float reach) {
    return max(min(away + 0.5, reach) - max(away - 0.5, -reach), 0.0);
}

float ml_stroke(float along, float across) {
    float head = ml_head_length, reach = ml_width / 2.0, left = ml_length - along;
    // An arrow that is seen end on is a dot.
    if (head > 0.0 && ml_length < 2.0 * ml_width)
        return ml_within(length(vec2(left, across)), 1.5 * ml_width);
    float beyond = along - clamp(along, 0.0, ml_length - 0.8 * head);
    float shaft = ml_within(length(vec2(beyond, across)), reach);
    if (head == 0.0) return shaft;
    float flank = dot(vec2(left, -across), normalize(vec2(0.36, 1.0)));
    return max(shaft, clamp(min(flank, head - left) + 0.5, 0.0, 1.0));
}

void main() {
    vec2 offset = gl_FragCoord.xy - ml_start.xy;
    if (ml_kind == MARK_TEXT || ml_kind == MARK_LABEL) {
        vec2 cover = texelFetch(ml_text, clamp(ivec2(offset), ivec2(0), textureSize(ml_text, 0) - 1), 0).rg;
        float halo = 0.7 * (cover.g - cover.r);
        ml_color = vec4(ml_mark_color * cover.r + ml_halo * halo, cover.r + halo) * ml_in_sight(ml_end, 0.5);
    } else {
        float along = dot(offset, ml_axis), across = abs(dot(offset, vec2(-ml_axis.y, ml_axis.x)));
        // Where segments join, only one of them draws a pixel, or the edge would thicken.
        if (along >= ml_length && ml_continues != 0) discard;
        if (along < 0.0 && dot(offset, ml_axis_before) < 0.0) discard;
        float share = ml_length > 0.01 ? clamp(along / ml_length, 0.0, 1.0) : float(ml_end.z < ml_start.z);
        ml_color = vec4(ml_mark_color, 1.0) * ml_stroke(along, across);
        if (ml_color.a > 0.0) ml_color *= ml_in_sight(mix(ml_start, ml_end, share), 1.0);
    }
    if (ml_color.a < 1.5 / 255.0) discard;
}
