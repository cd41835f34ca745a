// Lua's bindings for the edits to a finished image in image/retouch.h.
#include "image/retouch.h"
#include "api/api.h"

// image_retouched(image, how, amount?)
static int retouched(lua_State *L) {
    static const char *const names[] = {RETOUCHES(AS_NAME) NULL};
    const Image *image = api_check_image(L, 1);
    const Retouch retouch = (Retouch)luaL_checkoption(L, 2, NULL, names);
    const float amount = (float)luaL_optnumber(L, 3, 1);
    Image **made = api_new_image(L);
    *made = image_retouched(image, retouch, amount);
    return api_return_image(L, *made, NULL);
}

// image_recolored(image, colors)
static int recolored(lua_State *L) {
    const Image *image = api_check_image(L, 1), *colors = api_check_image(L, 2);
    luaL_argcheck(L, image->width == colors->width && image->height == colors->height, 2,
                  "another size");
    Image **made = api_new_image(L);
    *made = image_recolored(image, colors);
    return api_return_image(L, *made, NULL);
}

static int in_8_bits(lua_State *L) {
    const Image *image = api_check_image(L, 1);
    Image **made = api_new_image(L);
    *made = image_in_8_bits(image);
    return api_return_image(L, *made, NULL);
}

void api_open_retouch(lua_State *L) {
    static const luaL_Reg functions[] = {{"image_retouched", retouched},
                                         {"image_recolored", recolored},
                                         {"image_in_8_bits", in_8_bits},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
