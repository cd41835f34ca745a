-- Three reflection models written in GLSL, compared with Blinn's.
--   matlab custom_models.lua [--param out=FOLDER]
local ml = require "matlab"

-- Technical illustration, after Gooch: from cool to warm, so that the shade still shows the shape.
ml.reflection {
  name = "gooch",
  uniforms = { cool = { 0.15, 0.5, 2.4 }, warm = { 1.1, 1.5, 0.6 } },
  glsl = [[
    void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
      diffuse = mix(cool, warm, 0.5 + 0.5 * dot(s.N, L));
      specular = vec3(ml_power(dot(s.N, ml_normalize(L + s.V)), s.shininess));
    }
  ]],
}

-- Wax and skin: light that has gone under the surface comes out past the edge of the shade.
ml.reflection {
  name = "wrap",
  uniforms = { wrap = 0.7 },
  glsl = [[
    void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
      diffuse = vec3(max(dot(s.N, L) + wrap, 0.0) / (1.0 + wrap));
    }
  ]],
}

-- Velvet: upright fibres catch the light where they are seen from the side.
ml.reflection {
  name = "velvet",
  uniforms = { edge = 4 },
  glsl = [[
    void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
      float lit = max(dot(s.N, L), 0.0), NV = dot(s.N, s.V);
      diffuse = vec3(0.6 * lit);
      specular = vec3(1.5 * sqrt(lit) * ml_power(1.0 - NV * NV, edge / 2.0));
    }
  ]],
}

local scene = ml.scene { camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, fov = 23 } }
local clay = ml.material { ambient = "#d9713c", diffuse = "#c4622f", specular = 0.5, shininess = 60 }
scene:add { mesh = ml.shapes.sphere(), material = clay }
scene:add(ml.light.directional { direction = { 0.5, -0.6, -0.8 } })

local result = ml.compare {
  scene = scene,
  columns = { reflection = { "gooch", "wrap", "velvet", "blinn" } },
  options = { size = { 360, 360 } },
}
result:save(ml.param("out", "custom_models"))
print(result)
