-- The CPU reference as a student might have written it: with any set of mistakes, and with the habits of
-- other renderers. Its parts are in student/. It draws opaque scenes without nesting, vertex colours or
-- Fresnel, such as random/still_life.lua makes, and knows nothing of the program's own `mistakes`.
local film = require "student.film"
local lighting = require "student.lighting"
local srgb = require "reference.srgb"
local surface = require "student.surface"
local view = require "student.view"

local student = {}
student.__index = student

-- "no_specular+shifted:1,2" is `{ no_specular = true, shifted = { 1, 2 } }`.
function student.parse(mistakes)
  local made = {}
  for id, value in mistakes:gmatch "([^+:]+):?([^+]*)" do
    local x, y = value:match "(.*),(.*)"
    made[id] = x and { tonumber(x), tonumber(y) } or tonumber(value) or value == "" or value
  end
  return made
end

function student.new(plain, options, width, height)
  return setmetatable({ plain = plain, options = options, width = width, height = height, kept = {} }, student)
end

local function key_of(made, ids)
  local parts = {}
  for _, id in ipairs(ids) do
    local value = made[id]
    if value then parts[#parts + 1] = id .. (type(value) == "table" and table.concat(value, ",") or tostring(value)) end
  end
  return table.concat(parts, "+")
end

-- Keeps what no mistake has changed, and the last of the rest, since each takes tens of megabytes.
local function keep(kept, key, make)
  local slot = key == "" and "right" or "wrong"
  if not (kept[slot] and kept[slot].key == key) then kept[slot] = { key = key, value = make() } end
  return kept[slot].value
end

-- What the pixels show before any flip, as a view of cpu_reference's.
function student:view(made, fineness)
  fineness = fineness or 1
  self.kept[fineness] = self.kept[fineness] or {}
  local key = key_of(made, view.MISTAKES) .. (made.shifted and key_of(made, { "flipped_x", "flipped_y" }) or "")
  return keep(self.kept[fineness], key, function()
    return view.trace(self.plain, made, self.width, self.height, fineness)
  end)
end

local function points_of(traced, made, read)
  traced.kept = traced.kept or {}
  return keep(traced.kept, key_of(made, surface.MISTAKES), function()
    local points = {}
    for at = 0, #traced.hits do
      points[at] = traced.hits[at] and read(traced.hits[at])
    end
    return points
  end)
end

local FILLS = { grown = 1, shrunk = -1 }

-- The pixels' colours, row by row from 0. `habits` may have `edges` (grown, shrunk, box or tent) and `background`.
function student:colors(mistakes, habits)
  local made, options, edges = student.parse(mistakes), self.options, habits and habits.edges
  local filter, decode = film.FILTERS[edges], options.color_space == "srgb"
  local traced = self:view(made, filter and 2)
  local read, develop = surface.reader(traced.world, made, decode), film.developer(options, made)
  local points, shade = points_of(traced, made, read), lighting(self.plain, traced.world, options, made)
  local background = habits and habits.background or options.background
  background = develop(decode and srgb.decode(background) or background)
  local colors = {}
  for at = 0, #points do
    colors[at] = points[at] and develop(shade(points[at])) or background
  end
  for at, hit in pairs(FILLS[edges] and view.refilled(traced, FILLS[edges]) or {}) do
    colors[at] = hit and develop(shade(read(hit))) or background
  end
  if filter then colors = film.filtered(colors, self.width, self.height, filter) end
  return film.flipped(colors, self.width, self.height, made)
end

-- Three bytes for each pixel. `habits` may also have `rounding` (nearest, truncated or times_256).
function student:bytes(mistakes, habits)
  return film.bytes(self:colors(mistakes, habits), habits and habits.rounding)
end

function student:ppm(mistakes, habits)
  return ("P6\n%d %d\n255\n"):format(self.width, self.height) .. self:bytes(mistakes, habits)
end

return student
