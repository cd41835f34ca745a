-- What wrote library/:  matlab save_library.lua
local ml = require "matlab"

ml.reflection {
  name = "my toon",
  glsl = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = vec3(dot(s.N, L) > 0.5); p = vec3(0.0); }",
}

local function texels(r, g, b, a)
  return ml.image(2, 2, function(x, y) return (r + x) / 255, (g + y) / 255, b / 255, a and a / 255 end)
end
texels(10, 20, 30):save "library/maps/old wood.png"
local wood, clear, bluish = "library/maps/old wood.png", texels(40, 50, 60, 70), texels(127, 127, 255)

ml.save_mtl("library/saved.mtl", {
  ml.material { name = "plain" },
  ml.material {
    name = "tinted glass #2",
    ambient = { 0.1, 0.2, 0.3 },
    diffuse = { 1 / 3, 0.5, 0.6 },
    specular = { 0.7, 0.8, 1.5 },
    emissive = { 0.01, 0.02, 1e-7 },
    color = { 0.5, 0, 2 },
    shininess = 76.8,
    opacity = 0.25,
    fresnel = true,
    reflection = "phong",
    bump_strength = 2.5,
    back = { diffuse = { 1, 0, 0 }, color = 0.5, reflection = "lambert", emissive_map = wood },
  },
  -- Without `#matlab exact`, each of these values would be repaired.
  ml.material { name = "unrepaired", ambient = 1, diffuse = 0, specular = 0.5, diffuse_map = wood, bump_map = bluish },
  ml.material { name = "blinn", reflection = "blinn", specular = 0.5, shininess = 20 },
  ml.material { name = "blinn fresnel", reflection = "blinn", fresnel = true },
  ml.material { name = "custom", reflection = "my toon" },
  ml.material {
    name = "mapped",
    ambient_map = { source = wood, scale = { 2, 3 }, channel = "r" },
    diffuse_map = { source = wood, offset = { 0.25, -0.5 }, wrap = "mirror" },
    specular_map = { source = wood, base = 0.1, gain = 0.8, channel = "g" },
    emissive_map = { source = wood, wrap = "clamp", channel = "b" },
    shininess_map = { source = wood, filter = "nearest", channel = "luminance" },
    opacity_map = { source = clear, wrap = "clamp", filter = "nearest", channel = "a" },
    normal_map = bluish,
    bump_map = {
      source = clear,
      scale = { -4, 0.5 },
      offset = 0.125,
      base = -1,
      gain = 2,
      channel = "g",
      wrap = "mirror",
      filter = "nearest",
    },
    bump_strength = 0.75,
  },
  ml.material { name = "normals only", normal_map = { source = bluish, wrap = "mirror" }, bump_strength = -2 },
})
