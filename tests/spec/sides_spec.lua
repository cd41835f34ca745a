-- Single-sided materials, and textures that wrap differently along U and V.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal, near = check.test, check.equal, check.near

local function glowing(fields)
  fields.ambient, fields.diffuse, fields.emissive = 0, 0, fields.emissive or 1
  return fields
end

test("a single-sided material shows its front alone, opaque or not, mirrored or not", function()
  for _, opacity in ipairs { 1, 0.5 } do
    for _, mirror in ipairs { 1, -1 } do
      local scene, square = stage.setup(glowing { double_sided = false, opacity = opacity, back = { emissive = 1 } })
      scene:add { mesh = stage.square(), material = glowing { emissive = 0.2 }, position = { 0, 0, -1 } }
      square.scale = { mirror, 1, 1 }
      near(stage.pixel(scene)[1], opacity + (1 - opacity) * 0.2, 1e-6)
      square.rotation = { 0, 180, 0 }
      near(stage.pixel(scene)[1], 0.2, 1e-6)
      near(scene:probe(16, 15).emissive.r, 0.2, 1e-6)
      square.material.back, square.wireframe = nil, true
      near(ml.diff(scene:render(), ml.image(32, 32, function() return 0.2, 0.2, 0.2 end)).max, 0, 1e-6)
    end
  end
end)

test("a back face that is not drawn still casts a shadow", function()
  local scene = stage.setup({ ambient = 0, diffuse = 0.5 }, { 0, 0, 1 })
  scene.shadows = true
  local blind = { mesh = stage.square(), material = { double_sided = false }, position = { 0, 0, 1 } }
  blind.rotation = { 0, 180, 0 }
  blind = scene:add(blind)
  near(stage.pixel(scene)[1], 0, 1e-6)
  blind.casts_shadows = false
  near(stage.pixel(scene)[1], 0.5, 1e-6)
end)

test("a picture that is blank because only backs face the camera says so", function()
  local script = [[local ml = require "matlab"
    local scene = ml.scene { size = { 8, 8 }, camera = { position = { 0, -3, 1 }, target = { 0, 0, 0 } } }
    scene:add { mesh = ml.shapes.plane(), material = { double_sided = false } }
    return scene]]
  check.contains(select(2, check.run(0, check.write("under.lua", script), "-o", "under.png")), "only back faces")
end)

-- Which of two texels lies at a coordinate.
local TEXEL = {
  ["repeat"] = function(t) return math.floor(2 * t) % 2 end,
  clamp = function(t) return t < 0.5 and 0 or 1 end,
  mirror = function(t) return (math.floor(2 * t) + 1) // 2 % 2 end,
}

test("a pair of wraps acts along U and V, in a picture and in a shadow", function()
  local function level(column, row_from_bottom) return (1 + column + 2 * row_from_bottom) / 5 end
  local source = ml.image(2, 2, function(x, y) return level(x, 1 - y) end)
  for _, wrap in ipairs { { "repeat", "clamp" }, { "clamp", "mirror" }, { "mirror", "repeat" } } do
    local map = ml.texture { source = source, wrap = wrap, scale = 4, offset = -2, filter = "nearest" }
    local shadowed = stage.setup { ambient = 0, diffuse = 1 }
    shadowed:add { mesh = stage.square(), material = { opacity_map = map }, position = { 0, 0, 8 } }
    local picture, shadow = stage.scene(glowing { emissive_map = map }):render(), shadowed:render { shadows = true }
    for at = 0, 32 * 32 - 1, 7 do
      local x, y = at % 32, at // 32
      local expected = level(TEXEL[wrap[1]]((x + 0.5) / 8 - 2), TEXEL[wrap[2]](2 - (y + 0.5) / 8))
      near({ (picture:pixel(x, y)), (shadow:pixel(x, y)) }, { expected, 1 - expected }, 1e-3)
    end
  end
end)

test("a wrap reads back as it was given, and a wrong one is refused", function()
  local function wrap_of(wrap) return ml.texture({ source = stage.plain(1), wrap = wrap }).wrap end
  equal(wrap_of({ "clamp", "mirror" })[2], "mirror")
  equal(wrap_of { "clamp", "clamp" }, "clamp")
  check.fails(function() wrap_of { "clamp", "tile" } end, "wrap", "two of those")
  check.fails(function() wrap_of "clmap" end, "clamp")
end)

test("a map on the second set of UVs is drawn as on the first, under the mistake of no perspective too", function()
  local turned, source = { 1, 1, 0, 1, 0, 0, 1, 0 }, ml.image(8, 8, function(x, y) return (x + 3 * y) % 8 / 8 end)
  local function picture(mesh, uv_set, mistakes)
    local scene = stage.scene(glowing { emissive_map = { source = source, uv_set = uv_set } }, nil, mesh)
    scene.camera = { position = { 0, -2, 1 }, target = { 0, 0, 0 } }
    return scene:render { mistakes = mistakes }
  end
  for _, mistakes in ipairs { "none", "no_perspective_correction" } do
    local first = picture(stage.square { uvs = turned }, 1, mistakes)
    near(ml.diff(first, picture(stage.square { second_uvs = turned }, 2, mistakes)).max, 0, 1e-5)
  end
  local bumpy = stage.scene({ bump_map = { source = source, uv_set = 2 } }, nil, stage.square { second_uvs = turned })
  check.contains(check.warnings(function() bumpy:render() end), "tangents follow the first set")
end)
