-- Three reflection models written in GLSL, compared with Blinn's.
--   matlab custom_models.lua [--param out=FOLDER]
local ml = require "matlab"

ml.reflection {
  name = "toon",
  uniforms = { bands = 4 },
  glsl = [[
    void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
      float lit = max(dot(s.N, L), 0.0);
      diffuse = vec3(ceil(lit * bands) / bands);
      specular = vec3(lit > 0.0 && ml_power(dot(s.N, ml_normalize(L + s.V)), s.shininess) > 0.5);
    }
  ]],
}

-- Rough matte surfaces, such as clay: flatter than Lambert's, and with no highlight.
ml.reflection {
  name = "oren-nayar",
  uniforms = { sigma = 0.5 },
  glsl = [[
    void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
      float NL = max(dot(s.N, L), 0.0), NV = max(dot(s.N, s.V), 0.0), variance = sigma * sigma;
      float A = 1.0 - 0.5 * variance / (variance + 0.33), B = 0.45 * variance / (variance + 0.09);
      // cos(phi) sin(alpha) tan(beta), without the angles.
      float backscatter = max(dot(L, s.V) - NL * NV, 0.0) / max(max(NL, NV), 1e-4);
      diffuse = vec3(NL * (A + B * backscatter));
      specular = vec3(0.0);
    }
  ]],
}

-- Microfacets: Beckmann's distribution, V-groove masking and Schlick's Fresnel term.
ml.reflection {
  name = "cook-torrance",
  uniforms = { roughness = 0.25, reflectance = 0.25 },
  glsl = [[
    void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
      vec3 H = ml_normalize(L + s.V);
      float NL = max(dot(s.N, L), 0.0), NV = max(dot(s.N, s.V), 1e-4);
      float NH = max(dot(s.N, H), 1e-4), VH = max(dot(s.V, H), 1e-4), m2 = roughness * roughness;
      float D = exp((NH * NH - 1.0) / (m2 * NH * NH)) / (m2 * NH * NH * NH * NH);
      float G = min(1.0, 2.0 * NH * min(NV, NL) / VH);
      float F = reflectance + (1.0 - reflectance) * ml_power(1.0 - VH, 5.0);
      diffuse = vec3(NL);
      specular = vec3(D * G * F / (4.0 * NV));
    }
  ]],
}

local scene = ml.scene { camera = { position = { 0, 0.1, 6 }, target = { 0, 0.1, 0 }, fov = 25 } }
local clay = ml.material { ambient = "#d9713c", diffuse = "#c4622f", specular = 0.5, shininess = 60 }
scene:add { mesh = ml.shapes.knot(), material = clay }
scene:add(ml.light.directional { direction = { 0.5, -0.6, -0.8 } })

local result = ml.compare {
  scene = scene,
  columns = { reflection = { "toon", "oren-nayar", "cook-torrance", "blinn" } },
  options = { size = { 360, 360 } },
}
result:save(ml.param("out", "custom_models"))
print(result)
