-- Texture maps, against values worked out by hand.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, near, pixel, plain = check.test, check.near, stage.pixel, stage.plain

local function unit(x, y, z)
  local length = math.sqrt(x * x + y * y + z * z)
  return { x / length, y / length, z / length }
end

local function with_normal(n) return stage.square { normals = { n, n, n, n } } end
local function encoding(n) return plain((n[1] + 1) / 2, (n[2] + 1) / 2, (n[3] + 1) / 2) end

local SHINY, LIGHT = ml.material { diffuse = 0.6, specular = 0.4, shininess = 6 }, { 0.5, 0.3, 0.8 }
local MIRRORED_U, MIRRORED_V, TURNED =
  { 1, 0, 0, 0, 0, 1, 1, 1 }, { 0, 1, 1, 1, 1, 0, 0, 0 }, { 0, 1, 0, 0, 1, 0, 1, 1 }

local function assert_looks_like(scene, normal, x)
  local expected = pixel(stage.scene(SHINY, LIGHT, with_normal(normal)))
  near(pixel(scene, x), expected, 1e-3)
end

test("UV (0, 0) is an image's bottom left, under every shading", function()
  local corners = ml.image(2, 2, function(x, y) return x, y, 0.5 end)
  local scene =
    stage.scene(ml.material { diffuse = 1, diffuse_map = ml.texture { source = corners, filter = "nearest" } })
  for _, shading in ipairs { "flat", "gouraud", "phong" } do
    near(pixel(scene, 2, 29, { shading = shading }), { 0, 1, 0.5 }, 1e-6)
    near(pixel(scene, 29, 2, { shading = shading }), { 1, 0, 0.5 }, 1e-6)
  end
end)

test("scale, offset and wrap place a map", function()
  local ramp = ml.image(4, 1, function(x) return x / 4 end)
  for wrap, expected in pairs { ["repeat"] = 0.25, clamp = 0.75, mirror = 0.5 } do
    -- At pixel 16, u is 2 * 16.5 / 32 + 0.3, which is 1.33.
    local map = ml.texture { source = ramp, scale = 2, offset = { 0.3, 0 }, wrap = wrap, filter = "nearest" }
    near(pixel(stage.scene(ml.material { diffuse = 1, diffuse_map = map })), { expected }, 1e-6, wrap)
  end
end)

test("maps are mipmapped", function()
  local fine = ml.image(256, 256, function(x, y) return (x // 2 + y // 2) % 2 end)
  near(
    pixel(stage.scene(ml.material { diffuse = 1, diffuse_map = ml.texture { source = fine, offset = 0.003 } })),
    { 0.5 },
    0.01
  )
end)

test("each map multiplies its value, and ambient_map falls back to diffuse_map", function()
  local material = ml.material { ambient = 0.5, diffuse = 0.5, specular = 0.5, emissive = 0.5, shininess = 8 }
  local scene = stage.scene(material, { math.sin(0.5), 0, math.cos(0.5) })
  scene.ambient = 1
  material.diffuse_map, material.emissive_map, material.shininess_map = plain(0.2, 0.4, 0.6), plain(0.3), plain(0.25)
  near(pixel(scene, 9, 9, { terms = "ambient" }), { 0.1, 0.2, 0.3 }, 1e-6)
  material.ambient_map = plain(0.8)
  near(pixel(scene, 9, 9, { terms = "ambient" }), { 0.4, 0.4, 0.4 }, 1e-6)
  near(pixel(scene, 9, 9, { terms = "diffuse" }), { 0.1 * math.cos(0.5) }, 1e-6)
  near(pixel(scene, 9, 9, { terms = "emissive" }), { 0.15 }, 1e-6)
  for _, shading in ipairs { "flat", "gouraud", "phong" } do
    near(pixel(scene, 9, 9, { terms = "specular", shading = shading }), { 0.5 * math.cos(0.5) ^ 2 }, 1e-5)
  end
  near(scene:probe(9, 9).color, { 0.4 + 0.15 + 0.1 * math.cos(0.5) + 0.5 * math.cos(0.5) ^ 2 }, 1e-5)
end)

test("a specular map masks only the highlight", function()
  local mask = ml.texture { source = ml.image(2, 1, function(x) return x end), filter = "nearest" }
  local scene = stage.scene(SHINY:with { specular_map = mask })
  near({ pixel(scene, 4)[1], pixel(scene, 28)[1] }, { 0.6, 1 }, 1e-5)
end)

test("a constant normal map equals tilted normals, however the UVs lie", function()
  local n = unit(0.4, 0.3, 0.8)
  local material = SHINY:with { normal_map = encoding(n) }
  assert_looks_like(stage.scene(material, LIGHT), n)
  assert_looks_like(stage.scene(material, LIGHT, stage.square { uvs = MIRRORED_U }), { -n[1], n[2], n[3] })
  assert_looks_like(stage.scene(material, LIGHT, stage.square { uvs = MIRRORED_V }), { n[1], -n[2], n[3] })
  assert_looks_like(stage.scene(material, LIGHT, stage.square { uvs = TURNED }), { -n[2], n[1], n[3] })
  local scene, object = stage.setup(material, LIGHT)
  object.scale = { -1, 1, 1 }
  assert_looks_like(scene, { -n[1], n[2], n[3] })
  object.scale, object.rotation = 1, { 0, 180, 0 }
  assert_looks_like(scene, { n[1], -n[2], n[3] })
end)

test("where mirrored UVs meet at shared vertices, each half keeps its own tangents", function()
  local n = unit(0.5, 0.2, 0.8)
  local folded = ml.mesh {
    positions = { -1, -1, 0, 0, -1, 0, 1, -1, 0, -1, 1, 0, 0, 1, 0, 1, 1, 0 },
    uvs = { 0, 0, 1, 0, 0, 0, 0, 1, 1, 1, 0, 1 },
    triangles = { 1, 2, 5, 1, 5, 4, 2, 3, 6, 2, 6, 5 },
  }
  for _, opacity in ipairs { 1, 0.99999 } do
    local scene = stage.scene(SHINY:with { normal_map = encoding(n), opacity = opacity }, LIGHT, folded)
    assert_looks_like(scene, n, 15)
    assert_looks_like(scene, { -n[1], n[2], n[3] }, 16)
  end
end)

test("a height ramp equals a slope of a twentieth, times the strength", function()
  local across, upwards =
    ml.image(64, 32, function(x) return x / 64 end), ml.image(64, 32, function(_, y) return -y / 64 end)
  assert_looks_like(stage.scene(SHINY:with { bump_map = across, bump_strength = 10 }, LIGHT), unit(-0.5, 0, 1))
  assert_looks_like(stage.scene(SHINY:with { bump_map = upwards, bump_strength = 20 }, LIGHT), unit(0, -1, 1))
  assert_looks_like(
    stage.scene(SHINY:with { bump_map = across, bump_strength = 10 }, LIGHT, stage.square { uvs = MIRRORED_U }),
    unit(0.5, 0, 1)
  )
end)

test("bump_strength scales a normal map's slope, which acts under Phong shading alone", function()
  local scene = stage.scene(SHINY:with { normal_map = encoding(unit(0.3, 0, 1)), bump_strength = 2 }, LIGHT)
  assert_looks_like(scene, unit(0.6, 0, 1))
  for _, shading in ipairs { "flat", "gouraud" } do
    scene.shading = shading
    assert_looks_like(scene, { 0, 0, 1 })
  end
end)

test("an opacity map takes alpha where there is one, else brightness", function()
  for expected, map in pairs { [0.25] = plain(0.9, 0.9, 0.9, 0.25), [0.75] = plain(0.75) } do
    near(pixel(stage.scene(ml.material { diffuse = 1, opacity_map = map })), { expected }, 1e-5)
  end
end)

test("a cut-out does not hide what is behind it, and hides it where it is solid", function()
  local mask = ml.texture { source = ml.image(2, 1, function(x) return 1, 1, 1, x end), filter = "nearest" }
  local scene, front = stage.setup(ml.material { diffuse = { 1, 0, 0 }, opacity_map = mask })
  local behind =
    scene:add { mesh = stage.square(), material = { diffuse = { 0, 1, 0 }, opacity = 0.5 }, position = { 0, 0, -1 } }
  near(pixel(scene, 4), { 0, 0.5, 0 }, 1e-6)
  near(pixel(scene, 28), { 1, 0, 0 }, 1e-6)
  check.equal(scene:probe(4, 9).object, behind)
  check.equal(scene:probe(28, 9).object, front)
end)

test("a mesh with no UVs under a map gets one warning, and no NaN", function()
  local scene =
    stage.scene(ml.material { normal_map = plain(0.9), diffuse_map = plain(0.1) }, nil, stage.square { uvs = false })
  local said, color = check.warnings(function() return scene:render() and pixel(scene) end)
  check.equal(check.count(said, "has no UVs"), 1)
  near(color, { 0.8 }, 1e-6)
  local collapsed = stage.square { uvs = { 0, 0, 0, 0, 0, 0, 0, 0 } }
  near(pixel(stage.scene(ml.material { normal_map = encoding(unit(1, 1, 1)) }, nil, collapsed)), { 0.8 }, 1e-6)
end)

test("an image that many materials use is decoded and uploaded once", function()
  local core = require "matlab.core"
  plain(0.4):save "shared.png"
  local scene, square = stage.setup(ml.material { diffuse_map = "shared.png" }), stage.square()
  scene:add { mesh = square }
  scene:render()
  collectgarbage()
  local before = core.gl_object_count()
  for _ = 1, 20 do
    scene:add { mesh = square, material = { diffuse_map = "./shared.png" } }
  end
  scene:render()
  check.equal(core.gl_object_count(), before)
  check.equal(ml.load_image "shared.png", ml.load_image "./shared.png")
end)

test("green_down turns a normal map's green round, and nothing else", function()
  local map = ml.texture { source = encoding(unit(0.3, 0.4, 1)), green_down = true }
  assert_looks_like(stage.scene(SHINY:with { normal_map = map }, LIGHT), unit(0.3, -0.4, 1))
  check.near(
    stage.pixel(
      stage.scene(ml.material { diffuse = 1, diffuse_map = { source = stage.plain(0.2), green_down = true } })
    ),
    { 0.2, 0.2 },
    1e-6
  )
end)

test("without mipmaps a distant map is sampled, not averaged, whichever comes first", function()
  -- Five texels to a pixel, of which the middle one is white.
  local stripes = ml.image(5, 1, function(x) return x == 2 and 1 or 0 end)
  for _, mipmaps in ipairs { false, true, false } do
    local map = ml.texture { source = stripes, scale = 32, mipmaps = mipmaps }
    local level = stage.pixel(stage.scene(ml.material { diffuse = 1, diffuse_map = map }))[1]
    assert(mipmaps and level < 0.5 or not mipmaps and level > 0.999, level)
  end
end)
