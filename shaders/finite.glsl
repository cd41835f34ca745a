// Detects faults: colours that are NaN or infinite.

// Eight bits cannot hold NaN, so a faulty opaque sample gets this alpha. Any other has 0 or 1.
#define FAULT_ALPHA 0.5

// This tests the bits, since a compiler may assume that isnan is false.
bool ml_is_finite(vec3 v) {
    return all(notEqual(floatBitsToUint(v) & 0x7F800000u, uvec3(0x7F800000u)));
}
