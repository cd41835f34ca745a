// The bindings, which make up `matlab.core`, and the helpers that they share.
#pragma once
#include "base/error.h"
#include "geometry/mesh.h"
#include "image/image.h"
#include "render/renderer.h"

#include <lauxlib.h>
#include <lua.h>

// Only the Lua library calls the bindings. It checks most values first, and writes most of the
// error messages.

// The start of the chunk name of every embedded module.
#define LIBRARY_CHUNK "=matlab/"

// The state's one renderer, which its coroutines share.
static inline Renderer *api_renderer(lua_State *L) {
    return *(Renderer **)lua_getextraspace(L);
}

static inline Device *api_device(lua_State *L) {
    return renderer_device(api_renderer(L));
}

// Whether the call is in the Lua library. lua_getinfo must have filled in its source.
bool api_is_library(const lua_Debug *call);
// Pushes "file:line: " for the innermost call in the user's own code, or "" if there is none.
const char *api_push_where(lua_State *L);
// Raises an error at that place.
__attribute__((format(printf, 2, 3))) _Noreturn void api_fail(lua_State *L, const char *format,
                                                              ...);
// Returns nil and the message, for a failure that the Lua library rewords or recovers from.
int api_refuse(lua_State *L, const Error *error);
// Waits for background saves, and raises if one failed.
void api_finish_saves(lua_State *L);
// Tells the collector of memory that a userdata holds outside Lua's sight.
void api_account(lua_State *L, size_t bytes);
// A string with no NUL in it.
const char *api_check_path(lua_State *L, int index);

// Makes a metatable and stores it in the table on top of the stack, for the library to add to.
// Returns its address. api_test_type and api_check_type compare that, which is much faster than
// luaL_testudata's search by name.
const void *api_define_type(lua_State *L, const char *name, lua_CFunction release);
void *api_test_type(lua_State *L, int index, const void *metatable);
void *api_check_type(lua_State *L, int index, const void *metatable);
// Pushes a zeroed userdata. Make it before acquiring what it holds, so that an error leaks nothing.
void *api_new(lua_State *L, const char *name, size_t size);

void api_set_number(lua_State *L, const char *key, double value);
void api_set_integer(lua_State *L, const char *key, lua_Integer value);
void api_set_string(lua_State *L, const char *key, const char *value);
void api_set_vector(lua_State *L, const char *key, Vector value);

void api_push_vector(lua_State *L, Vector value);
Vector api_check_vector(lua_State *L, int index);
// From a list of 16 numbers: a matrix, column by column.
Transform api_check_matrix(lua_State *L, int index);
// From a vec3, or a table of exactly three finite numbers.
bool api_to_vector(lua_State *L, int index, Vector *value);
Mesh **api_new_mesh(lua_State *L);
Mesh *api_check_mesh(lua_State *L, int index);
Image **api_new_image(lua_State *L);
Image *api_check_image(lua_State *L, int index);
// Returns the image on top of the stack, or nil and the message if `image` is NULL.
int api_return_image(lua_State *L, const Image *image, const Error *error);
Draws *api_check_draws(lua_State *L, int index);
ReflectionCode *api_check_reflection_code(lua_State *L, int index);
// These two results hold pointers, into values that are left on the stack to keep them alive.
Material api_check_material(lua_State *L, int index);
Description api_check_description(lua_State *L, int index);

// Each adds its functions to the table on top of the stack.
void api_open_library(lua_State *L); // also replaces the global `require`
void api_open_system(lua_State *L);
void api_open_files(lua_State *L);
void api_open_vec3(lua_State *L);
void api_open_mesh(lua_State *L);
void api_open_obj(lua_State *L);
void api_open_model(lua_State *L);
void api_open_gltf(lua_State *L);
void api_open_image(lua_State *L);
void api_open_maps(lua_State *L);
void api_open_retouch(lua_State *L);
void api_open_canvas(lua_State *L);
void api_open_drawing(lua_State *L);
void api_open_draws(lua_State *L);
void api_open_reflection(lua_State *L);
void api_open_evaluate(lua_State *L);
void api_open_gpus(lua_State *L);
void api_open_render(lua_State *L);
void api_open_fit(lua_State *L);
void api_open_explain(lua_State *L);
void api_open_window(lua_State *L);
void api_open_video(lua_State *L);
