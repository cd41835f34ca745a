-- The plots that the program makes: a model's lobe, falloff and albedo, and a row of a picture.

local core = require "matlab.core"
local evaluate = require "matlab.analysis.evaluate"
local format = require "matlab.base.format"
local plots = require "matlab.files.plot"
local render = require "matlab.render"
local sample = require "matlab.picture.plot.sample"

local model_plots = { ANGLE = 45 }

-- Some models grow without limit as the view nears the surface.
local STEEPEST = 89
-- If one lobe's peak is more than this many times another's, the plot gets a log scale.
local MAX_LINEAR_RATIO = 20
local CHANNELS = { { "red", "#D55E00" }, { "green", "#009E73" }, { "blue", "#0072B2" } }

---What one curve shows.
---@class matlab.CurveSource
---@field label string?
---@field reflector matlab.Reflector
---@field name string? of the material
---@field model string
---@field mapped boolean? its kd or ks has a map, which the curve leaves out
---@field material_count integer how many materials the scene has
---@field angle number? of the light
---@field picture ml.Image? for a scanline

---The scene's first material with a highlight, or else its first, as it would be drawn.
---@param resolved matlab.ResolvedScene
---@param number integer? of the style to take instead
---@return matlab.CurveSource? source nil if nothing is drawn
---@return integer number of the style that was taken
function model_plots.source_in(resolved, number)
  -- The classic colour space encodes a material's linear colours, and a plot needs the reflectances themselves.
  local styles = render.describe(resolved:with { options = { color_space = "srgb" } }).styles
  local seen, material_count = {}, 0
  for i, style in ipairs(styles) do
    local material = resolved:sides(i).source
    material_count, seen[material] = material_count + (seen[material] and 0 or 1), true
    number = number or style.front.specular:length() > 0 and i or nil
  end
  number = styles[number] and number or 1
  if not styles[number] then return nil, number end
  local described = styles[number].front
  return {
    reflector = evaluate.reflector(described),
    name = resolved:sides(number).material.name,
    model = described.reflection._data.name,
    material_count = material_count,
    mapped = (described.diffuse_map or described.specular_map) and true or false,
  }, number
end

---@param degrees number from N towards T
---@return ml.Vec3
local function direction(degrees)
  return core.new_vec3(math.sin(math.rad(degrees)), 0, math.cos(math.rad(degrees)))
end

---@param color ml.Vec3
---@return number
local function mean(color)
  return color.x == color.y and color.y == color.z and color.x or (color.x + color.y + color.z) / 3
end

---@param color ml.Vec3
---@return number
local function greatest(color)
  return math.max(color.x, color.y, color.z)
end

---@alias matlab.Trace fun(source: matlab.CurveSource): number[], ml.Vec3[]

---A curve for each source; but a lone one that is coloured gets a curve for each channel.
---@param sources matlab.CurveSource[]
---@param trace matlab.Trace
---@param reduce fun(color: ml.Vec3): number
---@return ml.Series[] series, string remark on the colours, for the axis
local function curves(sources, trace, reduce)
  local series, coloured = {}, false
  local function add(label, xs, colors, value_of, color)
    local ys = {}
    for i = 1, #xs do
      ys[i] = value_of(colors[i])
    end
    series[#series + 1] = { label = label, x = xs, y = ys, color = color }
  end
  for _, source in ipairs(sources) do
    local xs, colors = trace(source)
    for _, color in ipairs(colors) do
      coloured = coloured or math.abs(color.x - color.y) + math.abs(color.y - color.z) > 0
    end
    if coloured and not source.label then
      for i, channel in ipairs(CHANNELS) do
        add(channel[1], xs, colors, function(color) return color[i] end, channel[2])
      end
      return series, ""
    end
    add(source.label or source.model, xs, colors, reduce)
  end
  return series, not coloured and "" or reduce == mean and " (mean of R, G, B)" or " (greatest of R, G, B)"
end

---Follows the view over the plane of incidence, by its angle from the mirror direction.
---@param source matlab.CurveSource
---@param color_of fun(result: table): ml.Vec3
---@return number[] offsets, ml.Vec3[] colors
local function sweep(source, color_of)
  local L, seen, reach = direction(-source.angle), {}, math.max(STEEPEST, math.abs(source.angle))
  local offsets = sample(function(xs)
    local Ls, Vs, ys = {}, {}, {}
    for i, x in ipairs(xs) do
      Ls[i], Vs[i] = L, direction(source.angle + x)
    end
    for i, result in ipairs(source.reflector:call(core.evaluate, Ls, Vs)) do
      seen[xs[i]] = color_of(result)
      ys[i] = mean(seen[xs[i]])
    end
    return ys
  end, -reach - source.angle, reach - source.angle)
  local colors = {}
  for i, x in ipairs(offsets) do
    colors[i] = seen[x]
  end
  return offsets, colors
end

---@param sources matlab.CurveSource[]
---@param key string
---@return any value if they all have the same
local function shared(sources, key)
  for _, source in ipairs(sources) do
    if source[key] ~= sources[1][key] then return nil end
  end
  return sources[1][key]
end

---Whether any curve leaves out a map of kd or ks. An imported material may have both at 1 and its colours in
---maps, so that without them it seems to reflect more light than it receives.
---@param sources matlab.CurveSource[]
---@return boolean
function model_plots.lacks_maps(sources)
  return shared(sources, "mapped") ~= false
end

---@param noun string
---@param sources matlab.CurveSource[]
---@param lit boolean? the light's angle matters
---@return string
local function title_of(noun, sources, lit)
  local name, model, angle = shared(sources, "name"), shared(sources, "model"), lit and shared(sources, "angle")
  return noun
    .. (name and " of " .. format.shortened(name, 60) or "")
    .. (model_plots.lacks_maps(sources) and " without its maps" or "")
    .. (model and " under " .. model or "")
    .. (angle and (", light at %s°"):format(format.value(angle)) or "")
end

---@param sources matlab.CurveSource[]
---@return { angle: number, label: string }[]
local function arrows_of(sources)
  local arrows, at = {}, {}
  local function add(label, angle)
    if not at[angle] then
      at[angle] = { angle = angle, label = label }
      table.insert(arrows, at[angle])
    elseif not at[angle].label:find(label) then
      at[angle].label = at[angle].label .. ", " .. label
    end
  end
  add("N", 0)
  for _, source in ipairs(sources) do
    add("L", -source.angle)
    add("R", source.angle)
  end
  return arrows
end

---@param series ml.Series
---@return number
local function peak_of(series)
  local peak = 0
  for _, y in ipairs(series.y) do
    peak = y < math.huge and math.max(peak, y) or peak
  end
  return peak
end

---@param series ml.Series[]
---@return number[]? decades for a log scale, if on a linear one the smallest lobe would be a speck
local function decades_for(series)
  local least, most = math.huge, 0
  for _, one in ipairs(series) do
    local peak = peak_of(one)
    least, most = peak > 0 and math.min(least, peak) or least, math.max(most, peak)
  end
  if most <= MAX_LINEAR_RATIO * least then return nil end
  return { 10 ^ math.floor(math.log(least / 5, 10)), 10 ^ math.ceil(math.log(most, 10)) }
end

---@param sources matlab.CurveSource[]
---@param size integer[]?
---@return ml.Plot
function model_plots.lobe(sources, size)
  local series, remark = curves(sources, function(source)
    local angles, colors = sweep(source, function(result) return source.reflector:total(result) end)
    for i, offset in ipairs(angles) do
      angles[i] = source.angle + offset
    end
    return angles, colors
  end, mean)
  local decades = #sources > 1 and decades_for(series) or nil
  return plots.new({
    series = series,
    title = title_of("Lobe", sources, true),
    x_label = "V from N",
    y_label = "kd·D + ks·S" .. remark .. (decades and ", log scale" or ""),
    log_y = decades ~= nil,
    y_range = decades,
    polar = true,
    size = size,
  }, { arrows = arrows_of(sources), zero_is_small = true })
end

---@param series ml.Series[]
---@return number[]? range about the mirror direction, outside which every curve is all but 0
local function highlight_range(series)
  local reach, low, high = 0, 0, 0
  for _, one in ipairs(series) do
    local peak = peak_of(one)
    for i, y in ipairs(one.y) do
      if y > 0.002 * peak then reach = math.max(reach, 1.2 * math.abs(one.x[i])) end
    end
    low, high = math.min(low, one.x[1]), math.max(high, one.x[#one.x])
  end
  return reach > 0 and { math.max(low, -reach), math.min(high, reach) } or nil
end

---@param sources matlab.CurveSource[]
---@param size integer[]?
---@return ml.Plot
function model_plots.falloff(sources, size)
  local function specular(result) return result.S end
  local series, remark = curves(sources, function(source) return sweep(source, specular) end, mean)
  return plots.new({
    series = series,
    title = title_of("Falloff", sources, true),
    x_label = "Angle of V from the mirror direction (degrees)",
    y_label = "S" .. remark,
    x_range = highlight_range(series),
    size = size,
  }, { from_zero = true, degrees = true })
end

-- Closer towards the surface, where albedos change fastest.
local VIEWS = { 0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 83, 85, 87, 88, STEEPEST }
local FEWER_VIEWS = { 0, 15, 30, 45, 55, 65, 73, 80, 85, STEEPEST }

---@param sources matlab.CurveSource[]
---@param size integer[]?
---@param quick boolean? at fewer angles, since each is an integral
---@return ml.Plot
function model_plots.albedo(sources, size, quick)
  local views = quick and FEWER_VIEWS or VIEWS
  local series, remark = curves(sources, function(source)
    local colors = {}
    for i, angle in ipairs(views) do
      colors[i] = source.reflector:albedo(angle)
    end
    return views, colors
  end, greatest)
  return plots.new({
    series = series,
    title = title_of("Albedo", sources),
    x_label = "Angle of view from N (degrees)",
    y_label = "Albedo" .. remark,
    x_range = { 0, 90 },
    size = size,
  }, { from_zero = true, degrees = true, level = 1 })
end

---@param sources matlab.CurveSource[]
---@param row integer
---@return ml.Plot
function model_plots.scanline(sources, row)
  local series, remark = curves(sources, function(source)
    local xs, colors = {}, {}
    for x = 0, source.picture.width - 1 do
      local r, g, b = source.picture:pixel(x, row)
      xs[x + 1], colors[x + 1] = x, { r, g, b, x = r, y = g, z = b }
    end
    return xs, colors
  end, mean)
  return plots.new({
    series = series,
    title = ("Row %d of the picture"):format(row),
    x_label = "x (pixels)",
    y_label = "Value" .. remark,
  }, { from_zero = true })
end

return model_plots
