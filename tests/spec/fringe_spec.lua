-- A cut-out seen from afar has the colour of its visible texels, whatever lies under the others.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local GREEN = { 0.2, 0.8, 0.4 }

-- Every third column shows.
local function blades(path, hidden, has_alpha)
  ml.image(48, 20, function(x)
    local color = x % 3 == 0 and GREEN or hidden
    return color[1], color[2], color[3], has_alpha and (x % 3 == 0 and 1 or 0) or nil
  end):save(path)
end

local count = 0
local function from_afar(statements, options)
  count = count + 1
  local path = check.write(count .. ".mtl", "newmtl m\nKd 1 1 1\n" .. statements)
  local said, library = check.warnings(function() return ml.load_mtl(path, options) end)
  local scene, object = stage.setup(library.m)
  scene.background, object.scale = "transparent", 1 / 8
  return stage.pixel(scene), said
end

blades("black.png", { 0, 0, 0 }, true)
blades("white.png", { 1, 1, 1 }, true)
blades("bled.png", GREEN, true)
blades("plain.png", { 0, 0, 0 })
ml.image(96, 7, function(x) return x // 2 % 3 == 0 and 1 or 0 end):save "mask.png"

check.test("black or white under the alpha, or under a mask of another size, leaves no fringe", function()
  for _, statements in ipairs {
    "map_Kd black.png\nmap_d black.png",
    "map_Kd white.png",
    "map_Kd plain.png\nmap_d mask.png",
  } do
    local color, said = from_afar(statements)
    check.near(color, GREEN, 2 / 255, statements)
    check.contains(said, ".mtl:3: warning: the colour under this cut-out")
  end
end)

check.test("an image that is right already, a mask that lies elsewhere, and strict are left alone", function()
  check.equal(select(2, from_afar "map_Kd bled.png\nmap_d bled.png"), "")
  check.equal(select(2, from_afar "map_Kd plain.png\nmap_d -s 2 2 mask.png"), "")
  check.near(from_afar("map_Kd black.png\nmap_d black.png", { strict = true })[2], GREEN[2] / 3, 0.04)
end)

check.test("colours that show through a finer or a coarser mask are kept", function()
  ml.image(2, 1, function(x) return x, 0, 1 - x end):save "two.png"
  ml.image(64, 1, function(x) return x // 32, 0, 1 - x // 32 end):save "many.png"
  -- Clear only at the middle of the red texel; and fading out across the red half.
  ml.image(64, 1, function(x) return x == 48 and 0 or 1 end):save "slit.png"
  ml.image(2, 1, function(x) return 1 - x end):save "fade.png"
  for _, statements in ipairs { "map_Kd two.png\nmap_d slit.png", "map_Kd many.png\nmap_d fade.png" } do
    local path = check.write("kept.mtl", "newmtl m\nKd 1 1 1\n" .. statements)
    local _, library = check.warnings(function() return ml.load_mtl(path) end)
    local source = library.m.diffuse_map.source
    local colors = type(source) == "string" and ml.load_image(source) or source
    check.near({ colors:pixel(colors.width * 9 // 16, 0) }, { 1, 0, 0, 1 }, 0, statements)
  end
end)
