-- The option `mistakes` against the CPU reference with each mistake written into it.
local agreement = require "agreement"
local catalogue = require "student.catalogue"
local check = require "check"
local film = require "student.film"
local random_scene = require "random_scene"
local reference = require "cpu_reference"
local still_life = require "random.still_life"
local student = require "student"

local WIDTH, HEIGHT = agreement.WIDTH, agreement.HEIGHT

local function stage(seed)
  local plain, options = still_life.make(seed)
  local author = student.new(plain, options, WIDTH, HEIGHT)
  return { author = author, options = options, scene = random_scene.build(plain) }
end

-- Phong, classic and without shadows; and Blinn, sRGB and with them.
local PLAIN, FULL = stage(1), stage(6)
local NEEDS_FULL = { srgb_missing = true, half_not_normalized = true, no_shadows = true }

local function render(on, mistakes)
  local options = { size = { WIDTH, HEIGHT }, mistakes = mistakes }
  for name, value in pairs(on.options) do
    options[name] = value
  end
  return on.scene:render(options)
end

local function apart(a, b) return math.max(math.abs(a[1] - b[1]), math.abs(a[2] - b[2]), math.abs(a[3] - b[3])) end

-- Nil where a channel is so near to wrapping that it may fall on either side.
local function wrapped(color)
  local levels = {}
  for c = 1, 3 do
    local level = (255 * color[c] + 0.5) % 256
    if level > 255 or (level < 1 and math.abs(color[c]) > 0.5) then return nil end
    levels[c] = (level - 0.5) / 255
  end
  return levels[1] + levels[2] + levels[3] >= 0 and levels or nil
end

local function agrees(on, mistakes)
  local made, colors = student.parse(mistakes), on.author:colors(mistakes)
  local traced = on.author:view(made)
  local hits = film.flipped(traced.hits, WIDTH, HEIGHT, made)
  local view, changed = { hits = hits, width = WIDTH, height = HEIGHT }, 0
  on.right = on.right or on.author:colors ""
  agreement.assert(render(on, mistakes), view, function(at)
    local color = hits[at] and colors[at]
    if color and made.wrapped then color = wrapped(color) end
    if color and apart(color, on.right[at]) > 3 / 255 then changed = changed + 1 end
    return color
  end)
  assert(changed >= 20, ("the mistake changes only %d of the pixels that were judged"):format(changed))
end

check.test("without mistakes the student draws what the reference does", function()
  for _, case in ipairs { { PLAIN }, { PLAIN, "other_shading:gouraud", "shading", "gouraud" }, { FULL } } do
    local on, mistakes, name, value = table.unpack(case)
    local options = setmetatable({ [name or "shading"] = value }, { __index = on.options })
    local colors, expected_at = on.author:colors(mistakes or ""), reference.picture(on.author:view {}, options)
    for at = 0, #colors, 7 do
      local r, g, b = table.unpack(expected_at(at))
      check.near(colors[at], { math.min(r, 1), math.min(g, 1), math.min(b, 1) }, 1e-9)
    end
  end
end)

for _, entry in ipairs(catalogue.KNOWN) do
  for _, form in ipairs { entry.forms[1], entry.forms[entry.id == "other_reflection" and 3 or 2] } do
    check.test(form .. " is drawn as a student draws it", function()
      agrees(NEEDS_FULL[entry.id] and FULL or PLAIN, form)
    end)
  end
end

check.test("faults of the image come in their order, and a shift is that of the flipped picture", function()
  agrees(PLAIN, "flipped_y+shifted:3,-2+flipped_x")
  agrees(PLAIN, "wrapped+swapped_red_blue+srgb_encoded+scaled_brightness:2")
  agrees(FULL, "scaled_brightness:0.8")
end)

check.test("mistakes of different kinds combine", function()
  agrees(PLAIN, "other_shading:gouraud+normal_by_model_matrix+no_spot_cone")
  agrees(PLAIN, "other_reflection:blinn+light_not_normalized+light_missing:2")
  agrees(FULL, "ambient_per_light+light_missing:1+specular_tinted")
end)
