// Eight bits cannot hold NaN, so a solid sample, whose alpha is otherwise 0 or 1, is marked by this.
#define FAULT_ALPHA 0.5

// By the bits, since a compiler may assume that isnan is false.
bool ml_is_finite(vec3 v) {
    return all(notEqual(floatBitsToUint(v) & 0x7F800000u, uvec3(0x7F800000u)));
}
