// Lays the cells out by the half vector, from the pole to where it mirrors the view onto the
// horizon. So no cell is cut by the horizon, where Phong's highlight ends abruptly.
#include "geometry/hemisphere.h"

void hemisphere_cells(Vector view, HemisphereCell cells[HEMISPHERE_CELLS]) {
    const double step = 1.0 / HEMISPHERE_SIDE, turn = 360 * RADIANS_PER_DEGREE;
    for (int around = 0; around < HEMISPHERE_SIDE; around++) {
        const double x = cos(turn * step * (around + 0.5)), y = sin(turn * step * (around + 0.5));
        const double limit = atan2(view.z, -view.x * x) / 2;
        for (int out = 0; out < HEMISPHERE_SIDE; out++) {
            const double u = step * (out + 0.5), angle = limit * u * u * u, sine = sin(angle);
            const Vector half = {sine * x, sine * y, cos(angle)};
            const double cosine = vector_dot(view, half);
            *cells++ =
                (HemisphereCell){vector_sub(vector_scale(half, 2 * cosine), view),
                                 4 * cosine * sine * (3 * limit * u * u * step) * (turn * step)};
        }
    }
}
