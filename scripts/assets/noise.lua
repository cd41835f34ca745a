-- Noise that repeats over the unit square, so that textures made from it tile without seams.

local noise = {}

---A number from 0 to 1 that depends only on its arguments.
---@param x integer
---@param y integer
---@param seed integer
---@return number
function noise.hash(x, y, seed)
  local bits = x * 0x9E3779B97F4A7C15 + y * 0xC2B2AE3D27D4EB4F + seed * 0x165667B19E3779F9
  bits = (bits ~ bits >> 31) * 0xD6E8FEB86659FD93
  bits = (bits ~ bits >> 29) * 0xD6E8FEB86659FD93
  return (bits >> 40) / (1 << 24)
end

---Rises smoothly from 0 at `low` to 1 at `high`.
---@param low number
---@param high number
---@param x number
---@return number
function noise.smoothstep(low, high, x)
  x = math.min(math.max((x - low) / (high - low), 0), 1)
  return x * x * (3 - 2 * x)
end

---Gradient noise, from about -0.5 to 0.5, on a grid of `across` by `down` cells.
---@param u number
---@param v number
---@param across integer
---@param down integer
---@param seed integer
---@return number
function noise.gradient(u, v, across, down, seed)
  local column, row = math.floor(u * across), math.floor(v * down)
  local x, y = u * across - column, v * down - row
  local right, lower, sum = noise.smoothstep(0, 1, x), noise.smoothstep(0, 1, y), 0
  for j = 0, 1 do
    for i = 0, 1 do
      local angle = 2 * math.pi * noise.hash((column + i) % across, (row + j) % down, seed)
      sum = sum
        + (math.cos(angle) * (x - i) + math.sin(angle) * (y - j))
          * (i == 1 and right or 1 - right)
          * (j == 1 and lower or 1 - lower)
    end
  end
  return sum
end

---Several octaves of gradient noise, each twice as fine as the last and `falloff` times as strong.
---@param u number
---@param v number
---@param cells integer
---@param octaves integer
---@param falloff number
---@param seed integer
---@return number
function noise.fractal(u, v, cells, octaves, falloff, seed)
  local sum = 0
  for octave = 0, octaves - 1 do
    sum = sum + noise.gradient(u, v, cells << octave, cells << octave, seed + octave) * falloff ^ octave
  end
  return sum
end

return noise
