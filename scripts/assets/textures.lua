-- The project's textures. Heights are in units of the texture's width; v runs down the image.

local ml = require "matlab"
local noise = require "noise"

local step = noise.smoothstep

---@param size integer
---@param height_at fun(u: number, v: number): number
---@return ml.Image
local function normal_map(size, height_at)
  local heights = {}
  for i = 0, size * size - 1 do
    heights[i] = height_at((i % size + 0.5) / size, (i // size + 0.5) / size)
  end
  local function height(x, y) return heights[y % size * size + x % size] end
  return ml.image(size, size, function(x, y)
    local normal = ml.vec3(height(x - 1, y) - height(x + 1, y), height(x, y + 1) - height(x, y - 1), 2 / size)
    return normal:normalized() / 2 + 0.5
  end)
end

---@param size integer
---@param color_at fun(u: number, v: number): any
---@return ml.Image
local function picture(size, color_at)
  return ml.image(size, size, function(x, y) return color_at((x + 0.5) / size, (y + 0.5) / size) end)
end

local function chalk(u, v)
  local pores = step(0.22, 0.45, noise.gradient(u, v, 56, 56, 9))
  return 0.0042 * noise.fractal(u, v, 16, 4, 0.8, 1) - 0.0012 * pores
end

local function bricks(u, v)
  local across, down = 6, 12
  local row = math.floor(v * down)
  local x, y = u * across + row % 2 / 2, v * down - row
  local column = math.floor(x)
  local to_edge = math.min((0.5 - math.abs(x - column - 0.5)) / across, (0.5 - math.abs(y - 0.5)) / down)
  local face = step(0.004, 0.011, to_edge + 0.003 * noise.fractal(u, v, 32, 2, 0.6, 20))
  local lean = (noise.hash(column % across, row, 3) - 0.5) * (x - column - 0.5)
  return face * (0.007 + 0.006 * lean + 0.002 * noise.fractal(u, v, 24, 3, 0.65, 30))
    + 0.0005 * noise.gradient(u, v, 128, 128, 40)
end

local function hammered(u, v)
  local cells, nearest = 10, math.huge
  for row = math.floor(v * cells) - 1, math.floor(v * cells) + 1 do
    for column = math.floor(u * cells) - 1, math.floor(u * cells) + 1 do
      local x = column + noise.hash(column % cells, row % cells, 5) - u * cells
      local y = row + noise.hash(column % cells, row % cells, 6) - v * cells
      nearest = math.min(nearest, x * x + y * y)
    end
  end
  return 0.006 * nearest
end

local function ripples(u, v)
  return 0.0022 * math.sin(2 * math.pi * (12 * v + 2.6 * noise.fractal(u, v, 3, 2, 0.4, 50)))
end

local function studs(u, v)
  local x, y = u * 8 % 1 - 0.5, v * 8 % 1 - 0.5
  return 0.009 * step(0.36, 0.22, math.sqrt(x * x + y * y))
end

-- A star within a ring of beads and a raised rim.
local function coin(u, v)
  local x, y = 2 * u - 1, 1 - 2 * v
  local radius, angle = math.sqrt(x * x + y * y), math.atan(x, y)
  local from_point = math.abs((angle * 5 / (2 * math.pi) + 0.5) % 1 - 0.5) * 2 * math.pi / 5
  local star = math.max(0.6 - radius * (math.cos(from_point) + 3.08 * math.sin(from_point)), 0)
  local along = ((angle * 36 / (2 * math.pi)) % 1 - 0.5) * 2 * math.pi / 36 * radius
  local bead = math.sqrt(math.max(0.042 ^ 2 - along ^ 2 - (radius - 0.74) ^ 2, 0))
  return 0.075 * star + 0.3 * bead + 0.016 * step(0.85, 0.9, radius) + 0.0006 * noise.fractal(u, v, 16, 3, 0.6, 60)
end

---The side of a crate: planks within a riveted steel frame.
---@param u number
---@param v number
---@return ml.Vec3 color, number shine
local function crate(u, v)
  local inset = math.min(u, 1 - u, v, 1 - v)
  if inset < 0.085 then
    local x, y = (u - 0.0425) / 0.22875 + 0.5, (v - 0.0425) / 0.22875 + 0.5
    local to_rivet = 0.22875 * math.sqrt((x % 1 - 0.5) ^ 2 + (y % 1 - 0.5) ^ 2)
    local wear = noise.fractal(u, v, 12, 4, 0.7, 70)
    local shade = (0.5 + 0.16 * wear)
      * (1 - 0.55 * step(0.076, 0.085, inset))
      * (1 + 0.4 * step(0.016, 0.011, to_rivet) - 0.5 * step(0.006, 0, math.abs(to_rivet - 0.018)))
    return ml.vec3(0.92, 0.96, 1) * shade, 1.7 * shade * (1 + 0.6 * wear)
  end
  local plank, across = math.modf((u - 0.085) / 0.83 * 5)
  local bend = noise.gradient(u, v, 6, 3, 80 + plank)
  local grain = math.sin(2 * math.pi * (44 * u + 5 * bend)) * 0.07 + 0.3 * noise.gradient(u, v, 160, 6, 90 + plank)
  local shade = (0.86 + 0.24 * noise.hash(plank, 0, 7) + grain + 0.15 * bend)
    * (0.25 + 0.75 * step(0.005, 0.04, math.min(across, 1 - across)))
    * (0.55 + 0.45 * step(0.085, 0.115, inset))
  return ml.vec3(0.72, 0.48, 0.26) * shade, 0.04
end

---@type table<string, fun(): ml.Image> by path under assets/
return {
  ["presets/chalk_normal.png"] = function() return normal_map(256, chalk) end,
  ["presets/brick_normal.png"] = function() return normal_map(384, bricks) end,
  ["textures/hammered_normal.png"] = function() return normal_map(256, hammered) end,
  ["textures/ripples_normal.png"] = function() return normal_map(256, ripples) end,
  ["textures/studs_normal.png"] = function() return normal_map(256, studs) end,
  ["textures/coin_normal.png"] = function() return normal_map(256, coin) end,
  ["textures/crate_diffuse.png"] = function()
    return picture(384, function(u, v) return (crate(u, v)) end)
  end,
  ["textures/crate_specular.png"] = function()
    return picture(384, function(u, v) return select(2, crate(u, v)) end)
  end,
}
