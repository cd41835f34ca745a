-- Render options and special cases, against values worked out by hand.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, near, pixel = check.test, check.near, stage.pixel

local function glowing(color, opacity)
  return ml.material { ambient = 0, diffuse = 0, emissive = color, opacity = opacity }
end

test("the defaults are OpenGL's: 0.2 * 0.2 + 0.8 under a light along the view", function()
  local scene = stage.empty { ambient = 0.2 }
  scene:add { mesh = stage.square() }
  near(pixel(scene), { 0.84, 0.84, 0.84, 1 }, 1e-6)
  scene:add(ml.light.point { enabled = false })
  near(pixel(scene), { 0.04 }, 1e-6, "a light that is off is still a light")
end)

test("flat shading gives one colour a triangle under a near point light", function()
  local scene = stage.empty { shading = "flat" }
  scene:add { mesh = stage.square(), material = { diffuse = 1 } }
  scene:add(ml.light.point { position = { 1 / 3, -1 / 3, 0.2 } })
  local image = scene:render()
  near({ image:pixel(30, 30), (image:pixel(29, 8)) }, { 1, 1 }, 1e-5)
  near(image:pixel(2, 2), 0.2 / math.sqrt(0.04 + 8 / 9), 1e-5)
end)

test("0^0 is 1, but only on the lit side", function()
  local material = ml.material { diffuse = 0, specular = 0.5, shininess = 0 }
  local scene, object = stage.setup(material, { 1, 0, -0.3 })
  near(pixel(scene), { 0 }, 0)
  object.rotation = { 0, 40, 0 }
  near(pixel(scene), { 0.5 }, 1e-6)
  near(
    pixel(stage.scene(material, { 1, 0, 1e-3 }, stage.square { normals = { 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1 } })),
    { 0.5 },
    1e-6
  )
end)

test("nothing is clamped before the final colour", function()
  local scene, _, light = stage.setup(ml.material { diffuse = 1, opacity = 0.25 })
  light.intensity = 3
  near(pixel(scene), { 0.75 }, 1e-6)
  near(pixel(scene, 5, 5, { float = false }), { 191 / 255 }, 0)
  near(pixel(scene, 5, 5, { material = { diffuse = 1 } }), { 3 }, 1e-6)
end)

test("on an edge, slerp is the sine formula, whatever the order of the vertices", function()
  local theta = math.rad(120)
  local corners = {
    { { -1, -1, 0 }, { -math.sin(theta / 2), 0, math.cos(theta / 2) } },
    { { 1, -1, 0 }, { math.sin(theta / 2), 0, math.cos(theta / 2) } },
    { { 0, 400, 0 }, { 0, 1, 0.3 } },
  }
  for first = 1, 3 do
    local positions, normals = {}, {}
    for i = 1, 3 do
      positions[i], normals[i] = table.unpack(corners[(first + i) % 3 + 1])
    end
    local scene = stage.scene(nil, nil, ml.mesh { positions = positions, normals = normals })
    local image = scene:render { view = "normals", normals = "slerp" }
    for x = 2, 29, 9 do
      local angle = ((x + 0.5) / 32 - 0.5) * theta
      near({ image:pixel(x, 31) }, { 0.5 + math.sin(angle) / 2, 0.5, 0.5 + math.cos(angle) / 2 }, 3e-4)
    end
  end
end)

test("an object's own options beat the render's, which beat the scene's and the material's", function()
  local material = ml.material { diffuse = 0, specular = 1, shininess = 2, reflection = "blinn" }
  local scene, object = stage.setup(material, { math.sin(1), 0, math.cos(1) })
  near(pixel(scene), { math.cos(0.5) ^ 2 }, 1e-5)
  scene.reflection = "phong"
  near(pixel(scene), { math.cos(1) ^ 2 }, 1e-5)
  near(pixel(scene, 5, 5, { reflection = "lambert" }), { 0 }, 0)
  object.reflection = "blinn"
  near(pixel(scene, 5, 5, { reflection = "lambert" }), { math.cos(0.5) ^ 2 }, 1e-5)
end)

test("translucent objects blend from back to front, after opaque ones, in any order of adding", function()
  local layers = { { { 1, 0, 0 }, 0.5, 1 }, { { 0, 1, 0 }, 0.25, 0 }, { { 0, 0, 1 }, 1, -1 }, { 1, 0.5, -2 } }
  for first = 0, 3 do
    local scene = stage.empty()
    for i = 1, 4 do
      local layer = layers[(first + i) % 4 + 1]
      scene:add { mesh = stage.square(), material = glowing(layer[1], layer[2]), position = { 0, 0, layer[3] } }
    end
    near(pixel(scene), { 0.5, 0.125, 0.375 }, 1e-6)
  end
end)

test("the triangles of nested translucent objects are sorted together", function()
  local scene = stage.empty()
  scene:add { mesh = ml.shapes.sphere { radius = 0.9 }, material = glowing({ 1, 0, 0 }, 0.5) }
  scene:add { mesh = ml.shapes.sphere { radius = 0.4 }, material = glowing({ 0, 1, 0 }, 0.5) }
  near(pixel(scene, 17, 14), { 1 / 2 + 1 / 16, 1 / 4 + 1 / 8, 0 }, 1e-6)
end)

test("a translucent front shows an opaque back material, mirrored or not", function()
  local scene = stage.empty()
  local ball =
    scene:add { mesh = ml.shapes.sphere(), material = glowing({ 1, 0, 0 }, 0.25):with { back = glowing { 0, 1, 0 } } }
  near(pixel(scene, 17, 14), { 0.25, 0.75, 0 }, 1e-6)
  ball.scale = { -1, 1, 1 }
  near(pixel(scene, 17, 14), { 0.25, 0.75, 0 }, 1e-6)
end)

test("back faces appear as soon as they can be seen", function()
  local scene = stage.empty()
  local shell = glowing({ 1, 0, 0 }):with { back = glowing { 0, 1, 0 } }
  local ball = scene:add { mesh = ml.shapes.box(), material = shell }
  local function settled()
    scene:render()
    return pixel(scene)
  end
  near(settled(), { 1, 0 }, 0)
  shell.opacity = 0
  near(settled(), { 0, 1 }, 0)
  shell.opacity = 1
  near(settled(), { 1, 0 }, 0)
  scene.camera.near = 4.8
  near(settled(), { 0, 1 }, 0)
  scene.camera.near, ball.mesh = nil, stage.square()
  near(settled(), { 1, 0 }, 0)
  ball.rotation.y = 180
  near(settled(), { 0, 1 }, 0)
end)

test("a transparent background keeps straight alpha, in a file too", function()
  local scene = stage.empty { background = "transparent", float = false }
  scene:add { mesh = stage.square(), material = glowing({ 1, 0.4, 0 }, 0.6), scale = 0.5 }
  scene:render():save "clear.png"
  local image = ml.load_image "clear.png"
  near({ image:pixel(16, 16) }, { 1, 0.4, 0, 0.6 }, 1e-9)
  near({ image:pixel(1, 1) }, { 0, 0, 0, 0 }, 0)
end)

test("srgb encodes the result and decodes colour maps, and shows the background as given", function()
  local scene, object = stage.setup(glowing(0.5))
  scene.color_space, scene.background, object.scale = "srgb", 0.25, 0.5
  near(pixel(scene), { 1.055 * 0.5 ^ (1 / 2.4) - 0.055 }, 1e-4)
  near(pixel(scene, 0, 0), { 0.25 }, 1e-4)
  stage.plain(0.6):save "grey.png"
  object.material = glowing(1):with { emissive_map = "grey.png" }
  near(pixel(scene), { 0.6 }, 1 / 255)
end)

test("under srgb a float map is linear, unless it is itself an srgb render", function()
  local function shown(map)
    return pixel(stage.scene(glowing(1):with { emissive_map = map }), 5, 5, { color_space = "srgb" })
  end
  local encoded = { 1.055 * 0.25 ^ (1 / 2.4) - 0.055 }
  stage.plain(0.25):save "quarter.pfm"
  -- 128 * 2^(127 - 136)
  check.write("quarter.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\128\128\128\127")
  local lit = stage.scene(glowing(0.25))
  for _, map in ipairs {
    stage.plain(0.25),
    "quarter.pfm",
    "quarter.hdr",
    lit:render(),
    lit:render { color_space = "srgb" },
  } do
    near(shown(map), encoded, 1e-4)
  end
end)

check.test_with_samples(4, "multisampling averages over a pixel", function()
  local scene, object = stage.setup(glowing(1))
  object.position = { 1 + 1 / 32, 0, 0 }
  near(pixel(scene, 16, 9, { samples = 4 }), { 0.5 }, 1e-6)
  near(pixel(scene, 16, 9, { samples = 4, float = false }), { 0.5 }, 1 / 255)
end)

test("the views show normals, UVs and depth", function()
  local scene, object = stage.setup()
  near(pixel(scene, 4, 4, { view = "uv" }), { 4.5 / 32, 27.5 / 32, 0 }, 1e-6)
  object.rotation, scene.camera.near, scene.camera.far = { 0, 30, 0 }, 4, 6
  near(pixel(scene, 16, 16, { view = "normals" }), { 0.75, 0.5, 0.5 + math.sqrt(3) / 4 }, 1e-6)
  near(pixel(scene, 24, 16, { view = "depth" }), { 0.5 - 8.5 / 16 * math.tan(math.rad(30)) / 2 }, 1e-4)
end)

test("a wireframe marks the edges and leaves the faces", function()
  local image = stage.scene(glowing(0.8)):render { wireframe = true }
  -- OpenGL lets a driver put a line one pixel aside.
  local darkest = math.min(image:pixel(9, 21), (image:pixel(10, 21)), (image:pixel(11, 21)))
  near({ darkest, (image:pixel(8, 8)) }, { 0, 0.8 }, 1e-6)
end)

test("a camera may look straight down or up", function()
  for _, height in ipairs { 5, -5 } do
    local scene = stage.empty { camera = { position = { 0, height, 0 }, target = { 0, 0, 0 } } }
    scene:add { mesh = ml.shapes.plane() }
    near(pixel(scene), { 0.8 }, 1e-6)
    near(pixel(scene, 20, 10, { view = "uv" })[1], 0.5 + 4.5 / 32 * 5 * math.tan(math.rad(22.5)), 1e-4, "+X is right")
  end
end)

test("a zero scale and a degenerate triangle simply work", function()
  for _, shading in ipairs { "flat", "gouraud", "phong" } do
    local scene = stage.empty { shading = shading }
    scene:add { mesh = ml.shapes.sphere(), scale = { 1, 1, 0 } }
    scene:add { mesh = ml.shapes.box(), scale = 0 }
    scene:add { mesh = ml.mesh { positions = { 0, 0, 1, 1, 1, 1, 0.5, 0.5, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1 } } }
    near(pixel(scene, 12, 12), { 0.8 }, 1e-5)
  end
  local nothing = ml.scene { size = { 8, 8 } }
  near(pixel(nothing, 4, 4), { 41 / 255 }, 0)
  nothing:add { mesh = ml.shapes.box(), scale = 0 }
  near(pixel(nothing, 4, 4), { 41 / 255 }, 0)
end)

test("a picture too large for one band has no seam", function()
  local scene = stage.scene()
  local image = scene:render { size = { 2100, 2100 }, samples = check.samples(), view = "uv" }
  for _, y in ipairs { 0, 1048, 1049, 1050, 1051, 2099 } do
    near(select(2, image:pixel(7, y)), 1 - (y + 0.5) / 2100, 1e-5)
  end
end)

test("a custom model works under every shading and light, and its uniforms can change", function()
  local model = ml.reflection {
    name = "probe me",
    uniforms = { gain = 0.5, tint = { 1, 0.5, 0.25 }, on = true },
    glsl = [[
      vec3 color_of(vec3 v) { return v; }
      void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
        diffuse = on ? color_of(tint) * gain : vec3(0.0);
        specular = vec3(s.shininess * s.position.z);
      }]],
  }
  for _, shading in ipairs { "flat", "gouraud", "phong" } do
    for _, kind in ipairs { "directional", "point", "spot" } do
      local scene = stage.empty { shading = shading, reflection = "probe me" }
      scene:add {
        mesh = stage.square(),
        material = { diffuse = 0.8, specular = 0.1, shininess = 2 },
        position = { 0, 0, 1.5 },
      }
      scene:add(ml.light[kind](kind ~= "directional" and { position = { 0, 0, 9 } } or nil))
      model.uniforms.gain, model.uniforms.on = 0.5, true
      near(pixel(scene), { 0.7, 0.5, 0.4 }, 1e-5)
      near(scene:probe(16, 16).color, { 0.7, 0.5, 0.4 }, 1e-5)
      model.uniforms = { gain = 1 }
      near(pixel(scene), { 1.1, 0.7, 0.5 }, 1e-5)
      model.uniforms.on = false
      near(pixel(scene), { 0.3 }, 1e-5)
    end
  end
end)

test("a probe names the right instance and triangle of a large mesh", function()
  local scene, grid = stage.empty(), ml.shapes.plane { size = 1, slices = 100 }
  local objects = {}
  for i = 1, 2 do
    objects[i] = scene:add { mesh = grid, rotation = { 90, 0, 0 }, position = { i - 1.5, 0, 0 } }
  end
  local probe = scene:probe(30, 9)
  check.equal(probe.object, objects[2])
  near(probe.position, { 14.5 / 16, 6.5 / 16, 0 }, 1e-4)
  check.equal((probe.triangle + 1) // 2, 90 * 100 + 91)
  check.equal(scene:probe(1, 1), nil)
end)

test("a probe through a translucent surface accounts for what is behind", function()
  local scene = stage.empty()
  scene:add { mesh = stage.square(), material = glowing { 0, 0, 1 } }
  local pane = scene:add { mesh = stage.square(), material = glowing({ 1, 0, 0 }, 0.25), position = { 0, 0, 1 } }
  local probe = scene:probe(5, 9)
  check.equal(probe.object, pane)
  near(probe.emissive, { 0.25, 0, 0 }, 1e-6)
  near(probe.behind, { 0, 0, 0.75 }, 1e-6)
  near(probe.color, { 0.25, 0, 0.75 }, 1e-6)
end)

test("what a script drops is freed without its asking", function()
  local core, most = require "matlab.core", 0
  for i = 1, 120 do
    stage.scene(ml.material { diffuse_map = stage.plain(i / 120) }):render { size = { 640, 480 } }
    if i % 20 == 0 then most = math.max(most, core.gl_object_count()) end
  end
  collectgarbage()
  assert(most < core.gl_object_count() + 40, "120 renders would leave 600 objects")
end)
