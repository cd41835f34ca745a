// What the passes share.
#include "render/passes/pass.h"

void pass_begin(const Pass *pass) {
    const Area area = pass->viewport;
    target_bind(pass->target);
    glViewport(area.x, area.y, area.width, area.height);
}
