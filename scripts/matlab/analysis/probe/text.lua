-- The lighting equation with one pixel's numbers filled in.

local format = require "matlab.base.format"
local record = require "matlab.base.record"

local text = {}

---@param value number|ml.Vec3
---@return string
local function show(value)
  if type(value) == "number" then return (format.fixed("%.4f", value):gsub("^%-(0%.0000)$", "%1")) end
  return ("(%s, %s, %s)"):format(show(value.x), show(value.y), show(value.z))
end

---A grey as one number, which keeps the products short.
---@param color ml.Vec3
---@return string
local function brief(color)
  return show(color.x == color.y and color.y == color.z and color.x or color)
end

---@alias matlab.Say fun(pattern: string, ...: any)

---@param say matlab.Say
---@param light ml.ProbeLight
local function explain_reach(say, light)
  if light.distance then
    local k = light.falloff
    say(
      "  att      = 1/(kc + kl·d + kq·d²) = 1/(%s + %s·%s + %s·%s²) = %s",
      format.value(k.x),
      format.value(k.y),
      show(light.distance),
      format.value(k.z),
      show(light.distance),
      show(light.attenuation)
    )
  end
  if not light.angle then return end
  local function cosine(degrees) return show(math.cos(math.rad(degrees))) end
  local edge = light.inner
      and light.inner < light.outer
      and ("clamp((%s − %s)/(%s − %s))"):format(
        cosine(light.angle),
        cosine(light.outer),
        cosine(light.inner),
        cosine(light.outer)
      )
    or ("[θ ≤ %s°]"):format(format.value(light.outer))
  say(
    "  spot     = %s·%s^%s = %s, at θ = %s°",
    edge,
    cosine(light.angle),
    format.value(light.exponent),
    show(light.spot),
    format.fixed("%.2f", light.angle)
  )
end

---@param say matlab.Say
---@param model string
---@param site ml.ProbeSite
---@param light ml.ProbeLight
local function explain_factors(say, model, site, light)
  local cosine = site.normal:dot(light.L)
  local highlight = model == "phong" and { "R·V", light.R:dot(site.view) }
    or model == "blinn" and { "N·H", site.normal:dot(light.H) }
  if not highlight and model ~= "lambert" then
    return say(
      "  D, S     = %s, %s from the model '%s', with N·L = %s, N·V = %s, N·H = %s, n = %s, α = %s",
      brief(light.D),
      brief(light.S),
      model,
      show(cosine),
      show(site.normal:dot(site.view)),
      show(site.normal:dot(light.H)),
      format.fixed("%g", site.shininess),
      format.fixed("%.4g", site.alpha)
    )
  end
  say("  D        = max(N·L, 0) = max(%s, 0) = %s", show(cosine), brief(light.D))
  if highlight and cosine > 0 then
    say(
      "  S        = max(%s, 0)^n = max(%s, 0)^%s = %s",
      highlight[1],
      show(highlight[2]),
      format.fixed("%g", site.shininess),
      brief(light.S)
    )
  else
    say("  S        = 0, %s", highlight and "since N·L ≤ 0" or "as Lambert's model has no highlight")
  end
end

---@param say matlab.Say
---@param model string? nil if mistakes have changed its formula
---@param site ml.ProbeSite
local function explain_site(say, model, site)
  say("P = %s  N = %s  V = %s", show(site.position), show(site.normal), show(site.view))
  for number, light in ipairs(site.lights) do
    say("light %d, %s%s", number, light.kind, light.name and " " .. format.value(light.name) or "")
    say("  L = %s  R = %s  H = %s", show(light.L), show(light.R), show(light.H))
    explain_reach(say, light)
    if model then
      explain_factors(say, model, site, light)
    else
      say("  D, S     = %s, %s, with the mistakes, which the vectors above lack", brief(light.D), brief(light.S))
    end
    local reach, ks = show(light.attenuation * light.spot), site.ks + (1 - site.ks) * light.fresnel
    local seen, hidden = reach, light.visibility < 1 and "vis·" or ""
    if light.visibility < 1 then
      say("  vis      = %s, since an object lies between the pixel and the light", show(light.visibility))
      seen = show(light.visibility) .. "·" .. reach
    end
    if light.fresnel > 0 then
      say("  ks       = ks + (1 − ks)·F = %s, with Fresnel's F = %s", brief(ks), show(light.fresnel))
    end
    say(
      "  ambient  = att·spot·ka·La   = %s·%s·%s = %s",
      reach,
      brief(site.ka),
      brief(light.La),
      show(light.ambient)
    )
    say(
      "  diffuse  = %satt·spot·kd·Ld·D = %s·%s·%s·%s = %s",
      hidden,
      seen,
      brief(site.kd),
      brief(light.Ld),
      brief(light.D),
      show(light.diffuse)
    )
    say(
      "  specular = %satt·spot·ks·Ls·S = %s·%s·%s·%s = %s",
      hidden,
      seen,
      brief(ks),
      brief(light.Ls),
      brief(light.S),
      show(light.specular)
    )
  end
end

---@param result ml.Probe
---@param separator string
---@return string
local function heading(result, separator)
  local object = result.object and result.object[record.DATA]
  local name = object and (object.name or object.label)
  local parts = {
    ("Pixel (%d, %d): %s of triangle %d"):format(result.x, result.y, result.side, result.triangle),
    not object and "a draw call" or name and "object " .. format.value(name) or "the object from " .. format.printable(
      object._where:sub(1, -3)
    ),
    result.material.name and "material " .. format.value(result.material.name),
  }
  return table.concat(parts, separator)
end

---@param result ml.Probe
---@return string
local function methods(result)
  return ("%s shading, %s reflection%s"):format(
    result.shading,
    result.reflection,
    result.shading == "phong" and (", %s normals"):format(result.normals) or ""
  )
end

---The terms that add up to the colour, as a table.
---@param result ml.Probe
---@return string
local function totals(result)
  local rows = { { "", "red", "green", "blue" } }
  local function add(name, color) rows[#rows + 1] = { name, show(color.r), show(color.g), show(color.b) } end
  add("emissive", result.emissive)
  add("scene ambient", result.ambient)
  for number, light in ipairs(result.lights) do
    if light.ambient:length() > 0 then add(("light %d ambient"):format(number), light.ambient) end
    add(("light %d diffuse"):format(number), light.diffuse)
    add(("light %d specular"):format(number), light.specular)
  end
  if result.opacity < 1 then add("from behind", result.behind) end
  add("color", result.color)
  add(result.color_space == "srgb" and "pixel (sRGB)" or "pixel", result.pixel)
  return format.table(rows, 1)
end

---The whole working.
---@param result ml.Probe
---@return string
function text.explain(result)
  local lines, indent = {}, ""
  local function say(pattern, ...) lines[#lines + 1] = indent .. pattern:format(...) end
  say("%s", heading(result, ", "))
  say("%s; at P = %s, uv = (%s, %s)", methods(result), show(result.position), show(result.uv[1]), show(result.uv[2]))
  local model = result.reflection
  if result.mistakes ~= "none" then
    say("Drawn with the mistakes %s; those of the finished image show only in the last row", result.mistakes)
    for _, instance in ipairs(require("matlab.mistakes").read(result.mistakes) or {}) do
      model = not instance.mistake.glsl and model or nil
    end
  end
  say("I = ke + ka·Sa + Σ att·spot·(ka·La + kd·Ld·D + ks·Ls·S)")
  for number, site in ipairs(result.sites) do
    indent = ""
    say(
      "\nEvaluated at %s, with weight %s:",
      result.shading == "gouraud" and "vertex " .. number
        or result.shading == "flat" and "the triangle's centroid"
        or "the pixel",
      show(site.weight)
    )
    indent = "  "
    say("emissive = ke    = %s", show(site.emissive))
    say("ambient  = ka·Sa = %s·%s = %s", brief(site.ka), brief(result.scene_ambient), show(site.ambient))
    explain_site(say, model, site)
    say("I = %s", show(site.color))
  end
  indent = ""
  say("\nIn the pixel%s:", result.opacity < 1 and (", times the opacity %s"):format(show(result.opacity)) or "")
  return table.concat(lines, "\n") .. "\n" .. totals(result)
end

---A few lines for the window.
---@param result ml.Probe
---@return string
function text.summary(result)
  local lines = {
    heading(result, "\n"),
    methods(result),
    "P = " .. show(result.position),
    "N = " .. show(result.normal),
    "V = " .. show(result.view),
  }
  for number = 1, math.min(#result.lights, 3) do
    local light = result.lights[number]
    lines[#lines + 1] = ("light %d: D = %s, S = %s"):format(number, brief(light.D), brief(light.S))
    if light.visibility < 1 then lines[#lines] = lines[#lines] .. ", in shadow" end
    local reach = light.attenuation * light.spot
    if reach ~= 1 then lines[#lines + 1] = "         att·spot = " .. show(reach) end
  end
  return table.concat(lines, "\n") .. "\n\n" .. totals(result):sub(1, -2)
end

return text
