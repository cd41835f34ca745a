-- The proof that the pixels are right: two independent references, on seeded random scenes.
local agreement = require "agreement"
local check = require "check"
local ml = require "matlab"
local random_scene = require "random_scene"
local reference = require "cpu_reference"
local vector = require "reference.vector"

local WIDTH, HEIGHT = agreement.WIDTH, agreement.HEIGHT
local SHADINGS = { "flat", "gouraud", "phong" }
local FEATURES = { { colors = true, fresnel = true }, { colors = true }, { fresnel = true }, {} }

-- Scenes with the same lights and features share a program. `offset` turns the list of features, so that
-- every shading meets all four sets, and so does every reflection.
local function scene_of(seed, light_count, offset)
  local turn = ({ [1] = 0, [3] = 1, [10] = 2, [128] = 2 })[light_count]
  return random_scene.alike(random_scene.make(seed, light_count), FEATURES[(turn + offset) % 4 + 1])
end

for row, shading in ipairs(SHADINGS) do
  for column, reflection in ipairs { "phong", "blinn", "lambert" } do
    check.test(
      ("%s shading with %s reflection equals the CPU's, under every kind of light"):format(shading, reflection),
      function()
        for i, light_count in ipairs { 1, 3, 3, 10 } do
          local plain = scene_of(12 * (row - 1) + 4 * (column - 1) + i, light_count, row + column)
          agreement.with_cpu(plain, { shading = shading, reflection = reflection })
        end
      end
    )
  end
end

local function under_every_shading(plain, reflection, terms)
  local sets = {}
  for i, shading in ipairs(SHADINGS) do
    sets[i] = { shading = shading, reflection = reflection, terms = terms }
  end
  agreement.with_cpu(plain, table.unpack(sets))
end

for i, terms in ipairs { "emissive", "ambient", "diffuse", "specular", "ambient+specular", "emissive+diffuse" } do
  check.test(("every shading equals the CPU's for %s alone"):format(terms), function()
    under_every_shading(random_scene.alike(random_scene.make(100 + i, 3), FEATURES[1]), "blinn", terms)
  end)
end

check.test("every shading equals the CPU's under 128 lights", function()
  under_every_shading(scene_of(200, 128, 2), "phong")
end)

check.test("objects with and without vertex colours and Fresnel share a picture", function()
  agreement.with_cpu(random_scene.make(29, 3), {})
end)

for _, normals in ipairs { "raw", "slerp" } do
  check.test(normals .. " normals equal the CPU's", function()
    agreement.with_cpu(scene_of(301, 3, 0), { reflection = "phong", normals = normals })
    agreement.with_cpu(scene_of(302, 3, 1), { reflection = "blinn", normals = normals })
  end)
end

check.test("the comparison can fail: Blinn's picture is not Phong's", function()
  local plain = scene_of(5, 3, 1)
  local image, view = agreement.render(plain, { reflection = "blinn" }), agreement.view(plain)
  check.fails(function()
    agreement.assert(image, view, reference.picture(view, { reflection = "phong" }))
  end, "pixels are off")
end)

local function view_matrix(camera)
  local unit, cross = vector.unit, vector.cross

  local eye, target = camera.position, camera.target
  local z = unit { eye[1] - target[1], eye[2] - target[2], eye[3] - target[3] }
  local x = unit(cross(camera.up, z))
  local y = cross(z, x)
  local function shift(axis) return -(axis[1] * eye[1] + axis[2] * eye[2] + axis[3] * eye[3]) end
  return { x[1], y[1], z[1], 0, x[2], y[2], z[2], 0, x[3], y[3], z[3], 0, shift(x), shift(y), shift(z), 1 }
end

local function fixed_function(plain)
  local words = {}
  local function put(...)
    for _, value in ipairs { ... } do
      words[#words + 1] = type(value) == "table" and table.concat(value, " ") or value
    end
  end
  put(WIDTH, HEIGHT, plain.camera.fov, plain.camera.ortho or 0, view_matrix(plain.camera), plain.ambient, #plain.lights)
  for _, l in ipairs(plain.lights) do
    put(
      l.position and 1 or 0,
      l.position or { -l.direction[1], -l.direction[2], -l.direction[3] },
      l.ambient,
      l.diffuse,
      l.specular,
      l.attenuation or { 1, 0, 0 },
      l.direction or { 0, 0, -1 },
      l.outer or 180,
      l.exponent or 0
    )
  end
  put(#plain.objects)
  for _, o in ipairs(plain.objects) do
    for _, m in ipairs { o.material, o.material.back or o.material } do
      put(m.ambient, m.diffuse, m.specular, m.emissive, m.shininess)
    end
    put(o.position, o.rotation, o.scale, #o.positions)
    for i, position in ipairs(o.positions) do
      put(o.normals[i], position)
    end
  end
  check.write("scene.txt", table.concat(words, "\n"))
  -- For one small picture, llvmpipe's optimiser costs more than it saves.
  local program = check.quote(check.BUILD .. "/tests/fixed_function")
  assert(os.execute("GALLIVM_PERF=nopt " .. program .. " <scene.txt >fixed.pfm"))
  return ml.load_image "fixed.pfm"
end

for light_count = 1, 8 do
  check.test(("Gouraud with Blinn equals fixed-function OpenGL under %d lights"):format(light_count), function()
    for _, offset in ipairs { 400, 501 } do
      local plain = random_scene.make(offset + light_count, light_count, true)
      local expected = fixed_function(plain)
      local image = agreement.render(plain, { shading = "gouraud", reflection = "blinn" })
      agreement.assert(image, agreement.view(plain), function(at)
        return { expected:pixel(at % WIDTH, at // WIDTH) }
      end)
    end
  end)
end

check.test("a probe equals the CPU's equation, and its terms add up to the pixel", function()
  for number, shading in ipairs(SHADINGS) do
    local plain = scene_of(600 + number, 3, number + 2)
    local scene, view, probed = random_scene.build(plain), agreement.view(plain), 0
    local options = { size = { WIDTH, HEIGHT }, shading = shading, reflection = "blinn", float = true }
    local image, expected_at = scene:render(options), reference.picture(view, options)
    for at = 0, WIDTH * HEIGHT - 1, 131 do
      local x, y = at % WIDTH, at // WIDTH
      local probe = reference.away_from_edges(view, at) and scene:probe(x, y, options)
      if probe then
        local sum = probe.emissive + probe.ambient
        for _, light in ipairs(probe.lights) do
          sum = sum + light.ambient + light.diffuse + light.specular
        end
        check.near(sum, probe.color, 1e-6)
        check.near({ image:pixel(x, y) }, probe.color, 1e-4)
        check.near(probe.color, expected_at(at), 1 / 255)
        check.near(probe.weights, view.hits[at].weights, 1e-3)
        check.equal(probe.side, view.hits[at].side > 0 and "front" or "back")
        check.equal(#probe.sites, shading == "gouraud" and 3 or 1)
        probed = probed + 1
      elseif probe == nil then
        check.equal(view.hits[at], false)
      end
    end
    assert(probed > 8)
  end
end)
