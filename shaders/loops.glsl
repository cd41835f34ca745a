// Finds the pixels whose loops did not run to their end, and makes them NaN.
//
// A loop can end early in two ways. llvmpipe silently ends all of a shader's loops after 65,535 turns
// in total. And on every driver we end a script's own loops, so that an endless one cannot hang it.
#if CHECK_LOOPS
// x: a small number of turns, which the compiler must not know. y: a LOOP_REPORT constant.
uniform ivec2 ml_loop_check;

int ml_turns = 0;

// material/glsl.lua puts a call of this in every loop of a script's GLSL.
bool ml_out_of_turns() {
    return ++ml_turns > MAX_LOOP_TURNS;
}

bool ml_loops_were_cut() {
    // Once llvmpipe has run out of turns, this loop falls short. It takes several, because the
    // compiler may move the first one or two out of the loop.
    int turns = 0;
    while (turns < ml_loop_check.x) turns++;
    return turns != ml_loop_check.x || ml_turns > MAX_LOOP_TURNS;
}

// Call it after the last loop.
ml_Terms ml_check_loops(ml_Terms sum) {
    if (ml_loop_check.y != LOOP_REPORT_IN_PICTURE) sum = ml_only_ambient(vec3(0.0));
    if (ml_loops_were_cut() && ml_loop_check.y != LOOP_REPORT_NONE) sum.diffuse = vec3(intBitsToFloat(0x7FC00000));
    return sum;
}
#else
// A wireframe links the model without running it.
bool ml_out_of_turns() {
    return false;
}

bool ml_loops_were_cut() {
    return false;
}

ml_Terms ml_check_loops(ml_Terms sum) {
    return sum;
}
#endif
