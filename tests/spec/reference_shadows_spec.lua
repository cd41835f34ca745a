-- Shadows against the CPU reference's shadow rays.
local agreement = require "agreement"
local check = require "check"
local maps = require "random.maps"
local random_scene = require "random_scene"
local reference = require "cpu_reference"
local translucency = require "random.translucency"
local yard = require "random.yard"

local test = check.test

local function agrees(plain, options)
  options = options or {}
  local view = agreement.view(plain)
  local without = reference.picture(view, options)
  options = { shadows = true, shading = options.shading, reflection = options.reflection }
  local with, expected, darker, same = reference.picture(view, options), {}, 0, 0
  for at = 0, agreement.WIDTH * agreement.HEIGHT - 1 do
    expected[at] = with(at)
    if expected[at] and view.hits[at] and at % 4 == 0 then
      local loss = without(at)[2] - expected[at][2]
      darker, same = darker + (loss > 3 / 255 and 1 or 0), same + (loss == 0 and 1 or 0)
    end
  end
  assert(darker > 15 and same > 15, ("too little to judge: %d darker and %d not"):format(darker, same))
  agreement.assert(agreement.render(plain, options), view, function(at) return expected[at] end)
end

local function lit(seed, make_lights)
  local plain = yard.make(seed)
  plain.lights = { make_lights() }
  return plain
end

local function sun() return yard.sun(40) end
local function lamp() return yard.light("point", { position = { 0.1, 0.5, -0.3 }, intensity = 2 }) end
local function spot() return yard.light("spot", { position = { 3, 3, 1 }, direction = { -3, -3, -1 }, outer = 35 }) end

test("a sun, high or grazing, leaves no acne and no gap", function()
  for seed, degrees in ipairs { 60, 25, 5, 1 } do
    agrees(lit(900 + seed, function() return yard.sun(degrees) end))
  end
end)

test("a point light among the objects casts every way, and so does a spot", function()
  agrees(lit(911, lamp))
  agrees(lit(912, lamp))
  agrees(lit(913, spot))
end)

test("the size and place of the scene do not matter", function()
  agrees(yard.resized(lit(921, sun), 0.001 / 120, { 0, 0, 0 }))
  agrees(yard.resized(lit(922, lamp), 0.001 / 120, { 0, 0, 0 }))
  agrees(yard.resized(lit(923, sun), 10000 / 4, { 0, 0, 0 }))
  agrees(yard.resized(lit(924, lamp), 10000 / 4, { 4e6, 100, 6e6 }))
end)

test("a caster outside the view casts into it", function()
  local plain = lit(931, function() return yard.light("directional", { direction = { 0, -1, -1 } }) end)
  plain.objects = { plain.objects[1], yard.sheet({ 0, 40, 40 }, { 1, 0, 0.3 }, { 0, 0.4, -0.4 }) }
  agrees(plain)
end)

for number, shading in ipairs { "flat", "gouraud", "phong" } do
  test(
    ("nine lights cast at once, by the pixel, under %s shading"):format(shading),
    function()
      agrees(
        random_scene.alike(random_scene.make(940 + number, 9), { colors = true, fresnel = true }),
        { shading = shading, reflection = number == 3 and "ggx" or nil }
      )
    end
  )
end

test("a translucent surface stops its opacity's share, by the side that is lit", function()
  for seed = 951, 952 do
    agrees(translucency.veil(random_scene.alike(random_scene.make(seed, 3), {})))
  end
end)

test("a cut-out casts its shape", function()
  for seed, kind in ipairs { { alpha = true }, { wrap = "mirror" }, { wrap = "clamp", filter = "nearest" } } do
    kind.bits = not kind.alpha and 16 or nil
    local plain = lit(960 + seed, function() return yard.light("directional", { direction = { 0, -1, -1 } }) end)
    local roof = yard.sheet({ 0, 0, 0 }, { 2, 0, 0 }, { 0, 2, 0 })
    roof.position, roof.rotation = { 0, 20, 20 }, { -50, 0, 0 }
    maps.cover({ objects = { roof } }, { opacity_map = kind })
    plain.objects = { plain.objects[1], roof }
    agrees(plain)
  end
end)

test("lights and objects can opt out, and children follow", function()
  local plain = lit(971, function() return sun(), lamp(), spot() end)
  local objects = plain.objects
  plain.lights[3].shadows, objects[4].receives_shadows = false, false
  objects[5].casts_shadows = true
  objects[5] = { objects = { objects[5] }, casts_shadows = false }
  agrees(plain)
end)

test("an object never shadows a light that is its own child", function()
  local plain = yard.make(981)
  local shade = yard.box(0.1, -0.3, 0.4, 0.7)
  shade.lights = { yard.light("point", { position = { 0, 0.5, 0 }, intensity = 2 }) }
  table.insert(plain.objects, shade)
  agrees(plain)
end)
