// Sets up the target and the camera before a pass, and resets the GL state after it.
#include "render/passes/pass.h"

void pass_begin(const Pass *pass) {
    const Area area = pass->viewport;
    target_bind(pass->target);
    glViewport(area.x, area.y, area.width, area.height);
    blocks_upload_camera(&pass->pipeline->blocks, pass->camera,
                         (float)area.width / (float)area.height,
                         pass->pipeline->description->camera.eye);
}

void pass_end(void) {
    pipeline_reset_state();
}

bool pass_run(const Pass *pass, PassBody body, Error *error) {
    pass_begin(pass);
    const bool drawn = body(pass, error);
    pass_end();
    return drawn;
}
