-- What made one pixel. The values come from the GPU, from the functions that light the picture.

local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local ordered = require "matlab.base.ordered"
local record = require "matlab.base.record"
local render = require "matlab.render"
local srgb = require "matlab.base.srgb"
local tables = require "matlab.base.tables"
local types = require "matlab.base.types"

local vec3 = core.new_vec3

local probe = {}

local Probe = {
  __pairs = ordered.sorted_pairs,
  __tostring = function(self) return require("matlab.analysis.probe.text").explain(self) end,
}

---@param source table a light as it was drawn
---@param values table what the GPU gave for it
---@param site table
---@return ml.ProbeLight
local function light_at(source, values, site)
  local L, N = values.L, site.normal
  return ordered.sorted {
    light = source.source,
    name = source.name,
    kind = source.kind,
    La = source.ambient,
    Ld = source.diffuse,
    Ls = source.specular,
    L = L,
    R = N * (2 * N:dot(L)) - L,
    H = (L + site.view):normalized(),
    distance = source.position and (source.position - site.position):length(),
    falloff = source.attenuation,
    attenuation = values.attenuation,
    angle = source.outer and math.deg(math.acos(math.max(-1, math.min(-L:dot(source.direction:normalized()), 1)))),
    inner = source.inner,
    outer = source.outer,
    exponent = source.exponent,
    spot = values.spot,
    visibility = values.visibility,
    D = values.D,
    S = values.S,
    fresnel = values.fresnel,
    ambient = values.ambient,
    diffuse = values.diffuse,
    specular = values.specular,
  }
end

---@param values table what the GPU gave for one site
---@param weight number
---@param description matlab.Description
---@return ml.ProbeSite
local function site_of(values, weight, description)
  local site = ordered.sorted {
    weight = weight,
    position = values.position + description.camera.eye,
    normal = values.normal,
    view = values.view,
    ka = values.ka,
    kd = values.kd,
    ks = values.ks,
    shininess = values.shininess,
    alpha = values.alpha,
    emissive = values.ke,
    ambient = values.ka * description.ambient,
    lights = {},
  }
  site.color = site.emissive + site.ambient
  for i, source in ipairs(description.lights) do
    local light = light_at(source._values, values.lights[i], site)
    site.lights[i], site.color = light, site.color + light.ambient + light.diffuse + light.specular
  end
  return site
end

---The sites' values, each counted by its weight.
---@param sites ml.ProbeSite[]
---@param pick fun(site: ml.ProbeSite): any
---@return any
local function blended(sites, pick)
  local sum = 0
  for _, site in ipairs(sites) do
    sum = sum + pick(site) * site.weight
  end
  return sum
end

---Each light's share in the pixel.
---@param sites ml.ProbeSite[]
---@param opacity number
---@return ml.ProbeLight[]
local function blended_lights(sites, opacity)
  local lights = {}
  for i, first in ipairs(sites[1].lights) do
    local light = tables.merged(first)
    for _, key in ipairs { "L", "R", "H", "D", "S", "attenuation", "spot", "fresnel", "distance", "angle" } do
      light[key] = first[key] and blended(sites, function(site) return site.lights[i][key] end)
    end
    for _, key in ipairs { "ambient", "diffuse", "specular" } do
      light[key] = blended(sites, function(site) return site.lights[i][key] end) * opacity
    end
    for _, key in ipairs(#sites > 1 and { "L", "R", "H" } or {}) do
      light[key] = light[key]:normalized()
    end
    lights[i] = ordered.sorted(light)
  end
  return lights
end

---The pixel's colour before clamping and encoding.
---@param description matlab.Description
---@param x integer
---@param y integer
---@return ml.Vec3
local function linear_pixel(description, x, y)
  local options = description.options
  options.keep_floats, options.view = true, "lit"
  local r, g, b, a = render.call(core.render, render.surfaces_of(description)):pixel(x, y)
  if options.color_space == "srgb" then return vec3(srgb.decode(r), srgb.decode(g), srgb.decode(b)) * a end
  return vec3(r, g, b) * a
end

---@param x any
---@param y any
---@param size integer[]
---@return integer x, integer y
function probe.check_pixel(x, y, size)
  local whole = types.integer(-(1 << 30), 1 << 30)
  if not (whole.check(x) and whole.check(y)) then
    errors.fail("a probe needs a pixel's x and y in whole numbers, but got %s and %s", format.value(x), format.value(y))
  end
  if x < 0 or y < 0 or x >= size[1] or y >= size[2] then
    errors.fail(
      "pixel (%d, %d) is out of range: a %dx%d picture runs from (0, 0) to (%d, %d)",
      x,
      y,
      size[1],
      size[2],
      size[1] - 1,
      size[2] - 1
    )
  end
  return math.tointeger(x), math.tointeger(y)
end

---@param resolved matlab.ResolvedScene
---@param x integer
---@param y integer
---@return ml.Probe? probe nil if the pixel shows the background
---@return integer? draw the number of the draw that the pixel shows
function probe.at(resolved, x, y)
  local size = resolved.options.size
  x, y = probe.check_pixel(x, y, size)
  local description = render.describe(resolved)
  description.options.samples, description.marks = 1, {}
  local flips = description._flips or {}
  local drawn_x, drawn_y = flips[1] and size[1] - 1 - x or x, flips[2] and size[2] - 1 - y or y
  local hit = render.call(core.probe, description, drawn_x, drawn_y)
  local first = hit[1]
  if not first then return nil end

  local sites, style = {}, description.styles[hit.style]
  for i, values in ipairs(hit) do
    sites[i] = site_of(values, #hit > 1 and first.weights[i] or 1, description)
  end
  local front, back = resolved:sides(hit.style)
  -- A mistake may have changed the model or taken the back away, so the description has the last word.
  local back_drawn = hit.side == "back" and style.back
  local surface, drawn = back_drawn and back or front, back_drawn or style.front
  local r, g, b = render.draw(description):pixel(x, y)
  local result = {
    x = x,
    y = y,
    object = resolved.recording.owners[hit.draw] or nil,
    material = surface.source,
    triangle = hit.triangle,
    side = hit.side,
    shading = style.options.shading,
    reflection = drawn.reflection._data.name,
    normals = style.options.normals,
    color_space = resolved.options.color_space,
    mistakes = resolved.options.mistakes,
    position = first.pixel_position + description.camera.eye,
    normal = first.pixel_normal,
    view = first.pixel_view,
    uv = { first.u, first.v },
    weights = first.weights,
    scene_ambient = description.ambient,
    opacity = first.opacity,
    sites = sites,
    lights = blended_lights(sites, first.opacity),
    emissive = first.ke * first.opacity,
    ambient = blended(sites, function(site) return site.ambient end) * first.opacity,
    color = blended(sites, function(site) return site.color end) * first.opacity,
    behind = vec3(0),
    pixel = vec3(r, g, b),
  }
  if first.opacity < 1 then
    result.behind = linear_pixel(description, drawn_x, drawn_y) - result.color
    result.color = result.color + result.behind
  end
  return setmetatable(result, Probe), hit.draw
end

---A probe as plain data, with names in place of objects, materials and lights.
---@param value any
---@return any
function probe.as_data(value)
  if type(value) ~= "table" then return value end
  if rawget(value, record.DATA) then return value.name or require("matlab.files.json").null end
  local data = {}
  for key, item in next, value do
    data[key] = key ~= "light" and probe.as_data(item) or nil
  end
  return data
end

return probe
