// Spreads a quad over the pixels that a line, an arrow or a text can touch.
layout(location = 0) in vec4 ml_from;   // w: the kind
layout(location = 1) in vec4 ml_to;     // w: 1 if another segment starts here
layout(location = 2) in vec4 ml_before; // where the segment before starts; w: 1 if there is one
layout(location = 3) in vec4 ml_paint;  // w: the width

uniform vec4 ml_viewport;
uniform vec2 ml_text_size;
uniform bool ml_on_top;

// In the target's pixels, with the depth buffer's z.
flat out vec3 ml_start, ml_end;
flat out vec2 ml_axis, ml_axis_before; // unit directions of this segment and the one before it, or zero
flat out float ml_length, ml_head_length, ml_width;
flat out int ml_kind;
flat out int ml_continues; // 1 if another segment starts at this one's end
flat out vec3 ml_mark_color;

// Cuts a segment to the near and far planes, and to sides far enough out to hide the cut.
// What is on top is cut just ahead of the eye instead of at those planes.
bool ml_clip(inout vec4 a, inout vec4 b) {
    for (int plane = 0; plane < 6; plane++) {
        int axis = 2 - plane / 2;
        float side = plane % 2 == 0 ? 1.0 : -1.0;
        float reach = axis == 2 ? 1.0 : 1.0 + 4096.0 / ml_viewport[2 + axis];
        float at_a = reach * a.w + side * a[axis], at_b = reach * b.w + side * b[axis];
        if (ml_on_top && axis == 2) {
            float nearest = 1e-4 * max(a.w, b.w);
            if (nearest <= 0.0) return false;
            at_a = a.w - nearest;
            at_b = b.w - nearest;
        }
        if (at_a < 0.0 && at_b < 0.0) return false;
        if (at_a < 0.0) a = mix(a, b, at_a / (at_a - at_b));
        if (at_b < 0.0) b = mix(b, a, at_b / (at_b - at_a));
    }
    return true;
}

vec4 ml_projected(vec4 point) {
    return ml_view_projection * vec4(point.xyz, 1.0);
}

vec3 ml_in_pixels(vec4 clip) {
    vec3 unit = clip.xyz / clip.w * 0.5 + 0.5;
    return vec3(ml_viewport.xy + unit.xy * ml_viewport.zw, unit.z);
}

// The unit direction of `span`, or downwards if it is too short to have one.
vec2 ml_heading(vec2 span, float shortest) {
    return length(span) > shortest ? normalize(span) : vec2(0.0, 1.0);
}

// A label stands clear of the end that it names, and inside the picture if that end is.
vec2 ml_label_corner(vec2 end, vec2 heading) {
    vec2 reach = ml_text_size / 2.0;
    vec2 steps = reach / max(abs(heading), 1e-6);
    vec2 corner = end + heading * (min(steps.x, steps.y) + ml_paint.w + 2.0) - reach;
    vec2 low = ml_viewport.xy, high = low + ml_viewport.zw;
    if (end != clamp(end, low, high)) return corner;
    // Pushed back along its line, it would be struck through, so it goes above.
    float pushed = max(low.x - corner.x, corner.x + ml_text_size.x - high.x);
    if (pushed > 2.0 && abs(heading.x) > 0.7) corner.y = end.y - ml_text_size.y - 2.0 * ml_paint.w - 2.0;
    return max(min(corner, high - ml_text_size), low);
}

void main() {
    int kind = int(ml_from.w);
    vec4 a = ml_projected(ml_from), b = ml_projected(ml_to), tip = b;
    gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
    if (!ml_clip(a, b)) return;
    bool whole = b == tip;
    ml_start = ml_in_pixels(a);
    ml_end = ml_in_pixels(b);
    vec2 span = ml_end.xy - ml_start.xy, pick = vec2(gl_VertexID & 1, gl_VertexID >> 1), corner;
    ml_axis = ml_heading(span, 1e-4);
    ml_axis_before = vec2(0.0);
    ml_length = length(span);
    ml_head_length = 0.0;
    ml_width = ml_paint.w;
    ml_kind = kind;
    ml_continues = int(whole && ml_to.w > 0.0);
    ml_mark_color = ml_paint.rgb;
    if (kind == MARK_TEXT || kind == MARK_LABEL) {
        if (!whole) return;
        vec2 first = kind == MARK_TEXT ? ml_end.xy - ml_text_size / 2.0
                                       : ml_label_corner(ml_end.xy, ml_heading(span, 1.0));
        ml_start.xy = floor(first + 0.51);
        corner = ml_start.xy + pick * ml_text_size;
    } else {
        vec4 before = ml_projected(ml_before), joint = ml_projected(ml_from);
        if (ml_before.w > 0.0 && joint == a && ml_clip(before, joint))
            ml_axis_before = ml_heading(ml_start.xy - ml_in_pixels(before).xy, 1e-4);
        float head = kind == MARK_ARROW && whole ? 4.0 * ml_paint.w + 5.0 : 0.0;
        ml_head_length = min(head, 0.5 * ml_length + 1e-3);
        float margin = max(ml_paint.w / 2.0, 0.4 * head) + 2.0;
        corner = ml_start.xy + ml_axis * mix(-margin, ml_length + margin, pick.x) +
                 vec2(-ml_axis.y, ml_axis.x) * mix(-margin, margin, pick.y);
    }
    gl_Position = vec4((corner - ml_viewport.xy) / ml_viewport.zw * 2.0 - 1.0, 0.0, 1.0);
}
