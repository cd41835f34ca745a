-- Seeded materials, and whether a fit from the default start brings each one back from its eight-bit picture.
--
-- A material comes back if both of these hold:
--   At least 99% of the ball's values in the fitted picture are within one level of the target's.
--   Each number that the picture determines is within its tolerance of the true number. The tolerance is 0.05 of the
--   number's range, or 10% of an exponent. A number is determined if a change by its tolerance, which the other
--   numbers do their best to hide, still moves the picture by five standard deviations of its rounding.
local check = require "check"
local dice = require "random.dice"
local ml = require "matlab"

local SIZE = 48
local LEVEL = 1 / 255
local VISIBLE = 5 * LEVEL / math.sqrt(12)

local recovery = {}

-- A key, the range that its true values are drawn from, and its tolerance.
local DIFFUSE = { key = "diffuse", parts = 3, 0.02, 0.8, tolerance = 0.05 }
local SPECULAR = { key = "specular", parts = 3, 0.05, 0.8, tolerance = 0.05 }
local SHININESS = { key = "shininess", 2, 200, tolerance = 0.1, logarithmic = true }
local ROUGHNESS = { key = "roughness", 0.15, 0.9, tolerance = 0.05 }
local ANISOTROPY = { key = "anisotropy", -0.8, 0.8, tolerance = 0.1 }

local function uniform(name, low, high, parts)
  local margin = 0.05 * (high - low)
  return { key = "uniforms." .. name, parts = parts, low + margin, high - margin, tolerance = margin }
end

local KEYS = {
  phong = { DIFFUSE, SPECULAR, SHININESS },
  blinn = { DIFFUSE, SPECULAR, SHININESS },
  lambert = { DIFFUSE },
  ["modified-phong"] = { DIFFUSE, SPECULAR, SHININESS },
  ["modified-blinn"] = { DIFFUSE, SPECULAR, SHININESS },
  ["cook-torrance"] = { DIFFUSE, SPECULAR, ROUGHNESS },
  ggx = { DIFFUSE, SPECULAR, ROUGHNESS, ANISOTROPY },
  ward = { DIFFUSE, SPECULAR, ROUGHNESS, ANISOTROPY },
  ["oren-nayar"] = { DIFFUSE, uniform("sigma", 0, 1.5) },
  minnaert = { DIFFUSE, uniform("k", 0, 2) },
  toon = { DIFFUSE, SPECULAR, SHININESS, uniform("bands", 1, 16) },
}

recovery.BUILT_IN = {}
for name in pairs(KEYS) do
  table.insert(recovery.BUILT_IN, name)
end
table.sort(recovery.BUILT_IN)

-- Every colour and float of a .brdf file.
local function keys_of_file(path)
  local keys = {}
  for line in check.read(path):match("::begin parameters(.-)::end"):gmatch "[^\n]+" do
    local kind, name, low, high = line:match "^%s*(%a+)%s+(%S+)%s+(%S+)%s+(%S+)"
    if kind == "color" then keys[#keys + 1] = uniform(name, 0, 1, 3) end
    if kind == "float" then keys[#keys + 1] = uniform(name, tonumber(low), tonumber(high)) end
  end
  return keys
end

-- One entry for each number of the keys, with a true value.
local function draw_numbers(keys)
  local numbers = {}
  for _, key in ipairs(keys) do
    for part = 1, key.parts or 1 do
      local value = key.logarithmic and key[1] * (key[2] / key[1]) ^ math.random() or dice.between(key[1], key[2])
      -- Most real materials are wholly a metal or not at all.
      if key.key:find "^uniforms%.metal" and dice.sometimes() then value = math.floor(value + 0.5) end
      local tolerance = key.tolerance * (key.logarithmic and value or 1)
      numbers[#numbers + 1] = { key = key.key, part = key.parts and part, value = value, tolerance = tolerance }
    end
  end
  return numbers
end

-- The true material, perhaps with one number changed.
local function material_of(numbers, changed, change)
  local material = { uniforms = {} }
  for _, number in ipairs(numbers) do
    local name = number.key:match "^uniforms%.(.*)"
    local holder, place = name and material.uniforms or material, name or number.key
    if number.part then
      holder[place] = holder[place] or {}
      holder, place = holder[place], number.part
    end
    holder[place] = number.value + (number == changed and change or 0)
  end
  return material
end

local function ball(model, seed)
  local scene = ml.scene { size = { SIZE, SIZE }, reflection = model, background = 0 }
  scene.color_space = seed % 2 == 0 and "srgb" or "classic"
  scene.camera = { position = { 0, 0, 6 }, target = { 0, 0, 0 }, fov = 20 }
  scene:add(ml.shapes.sphere { slices = 24, stacks = 12 })
  local front = { dice.between(-0.8, 0.8), dice.between(-0.8, 0.8), -1 }
  scene:add(ml.light.directional { direction = front, intensity = 0.6 })
  scene:add(ml.light.directional { direction = { front[1] > 0 and -1 or 1, -0.3, 0 }, intensity = 0.3 })
  return scene
end

-- The values within a share of the picture's inscribed circle, of which the ball fills 0.95.
local function values_within(picture, share)
  local values, middle = {}, (SIZE - 1) / 2
  for y = 0, SIZE - 1 do
    for x = 0, SIZE - 1 do
      if (x - middle) ^ 2 + (y - middle) ^ 2 < (share * SIZE / 2) ^ 2 then
        table.move({ picture:pixel(x, y) }, 1, 3, #values + 1, values)
      end
    end
  end
  return values
end

local function dot(a, b)
  local sum = 0
  for i = 1, #a do
    sum = sum + a[i] * b[i]
  end
  return sum
end

-- The length of the part of the last vector that no sum of the others gives, by Gram-Schmidt.
local function independent_length(vectors)
  for i = 1, #vectors - 1 do
    local square = dot(vectors[i], vectors[i])
    for j = i + 1, square > 1e-14 and #vectors or 0 do
      local share = dot(vectors[i], vectors[j]) / square
      for at, value in ipairs(vectors[i]) do
        vectors[j][at] = vectors[j][at] - share * value
      end
    end
  end
  return math.sqrt(dot(vectors[#vectors], vectors[#vectors]))
end

-- Judged from renders about the true material, away from the outline. The fit plays no part.
local function is_determined(scene, numbers, number)
  local function values(changed, change)
    local material = material_of(numbers, changed, change)
    return values_within(scene:render { material = material, float = true, samples = 1 }, 0.8)
  end
  local truth = values()
  -- The differences are central, or their own error would tell apart numbers that the picture does not.
  local function effect(changed, change)
    local before, after = values(changed, -change / 2), values(changed, change / 2)
    for i = 1, #after do
      after[i] = truth[i] < 1 and after[i] - before[i] or 0
    end
    return after
  end
  local effects = {}
  for _, other in ipairs(numbers) do
    if other ~= number then effects[#effects + 1] = effect(other, other.tolerance / 10) end
  end
  effects[#effects + 1] = effect(number, number.tolerance / 10)
  return 10 * independent_length(effects) > VISIBLE
end

local function fault_of(scene, numbers, target, fit)
  local wanted, got, off = values_within(target, 0.95), values_within(fit.image, 0.95), 0
  for i = 1, #wanted do
    if math.abs(wanted[i] - got[i]) > 1.5 * LEVEL then off = off + 1 end
  end
  if off > 0.01 * #wanted then return ("%.1f%% of the values are off by over a level"):format(100 * off / #wanted) end
  for _, number in ipairs(numbers) do
    local found = fit.values["material." .. number.key]
    found = number.part and found[number.part] or found
    if math.abs(found - number.value) > number.tolerance and is_determined(scene, numbers, number) then
      return ("%s is %.4g, not %.4g"):format(number.key, found, number.value)
    end
  end
end

-- Fits one seeded material of a built-in model or a .brdf file. Returns why it did not come back, or nil; and the fit.
function recovery.try(model, seed)
  local keys, vary = KEYS[model] or keys_of_file(model), {}
  for i, key in ipairs(keys) do
    vary[i] = "material." .. key.key
  end
  math.randomseed(seed)
  local scene, numbers = ball(model, seed), draw_numbers(keys)
  local target = scene:render { material = material_of(numbers) }
  local _, fit = check.warnings(function() return ml.fit { scene = scene, target = target, vary = vary } end)
  return fault_of(scene, numbers, target, fit), fit
end

return recovery
