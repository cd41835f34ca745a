-- Warnings about a script's errors that show only once a scene is drawn. A right scene must get none.

local core = require "matlab.core"
local doubts = require "matlab.host.doubts"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local log = require "matlab.host.log"
local material = require "matlab.material"
local reflection = require "matlab.material.reflection"

local advice = {}

-- A light this strong at the middle of the scene leaves nothing but white.
local BLINDING = 4

---@param bounds matlab.Bounds
---@return ml.Vec3 centre, number radius
local function ball_around(bounds)
  return (bounds.low + bounds.high) / 2, (bounds.high - bounds.low):length() / 2
end

---@param values table a light in the world
---@param recording matlab.Recording
local function check_light(values, recording)
  local source, name = values.source, values._bytes.name
  local centre, radius = ball_around(recording.bounds)
  local distance = values.position and math.max((values.position - centre):length(), radius)
  local falloff = distance and values.attenuation:dot { 1, distance, distance ^ 2 } or 1
  local shone = values[name == "color" and "diffuse" or name]
  if math.max(shone.r, shone.g, shone.b) / falloff >= BLINDING and doubts.looks_like_bytes(source[name], 1) then
    doubts.warn_of_bytes(values._bytes.where, "a light's " .. name, source[name])
  end
end

---Warns of a `fov` that was probably given in radians. A narrow view may be meant, so the number must be a
---round angle in radians, or else show only a small part of the scene.
---@param recording matlab.Recording
---@param viewpoint matlab.Viewpoint
local function check_fov(recording, viewpoint)
  local fov, centre, radius = viewpoint.fov, ball_around(recording.bounds)
  local spans = math.deg(2 * math.atan(radius, (centre - viewpoint.eye):length()))
  if fov > 0.17 and (doubts.looks_like_radians(fov) or fov < 1.6 and fov % 0.5 ~= 0 and spans > 10 * fov) then
    doubts.warn_of_radians(recording.values.camera._fov_where, "fov", fov)
  end
end

---@param resolved matlab.ResolvedScene
---@return string where, string cause
local function why_blank(resolved)
  local recording, viewpoint = resolved.recording, resolved.viewpoint
  local camera = recording.values.camera
  if recording.count == 0 and #recording.marks == 0 then
    return recording.values._where, "the scene has no visible object with a mesh; add one with scene:add { mesh = ... }"
  end
  local centre, radius = ball_around(recording.bounds)
  local ahead, seen = (centre - viewpoint.eye):dot(viewpoint.forward), #recording.marks > 0
  for _, surface in ipairs(resolved:surfaces()) do
    seen = seen or surface.material.opacity > 0
  end
  if not seen then return recording.values._where, "every material has opacity 0, and 1 is opaque" end
  if
    viewpoint.far and ahead - radius > viewpoint.far
    or viewpoint.near and ahead > 0 and ahead + radius < viewpoint.near
  then
    return camera._where,
      camera.projection_matrix and "the objects are not between the near and far planes of the projection_matrix"
        or "the objects are not between the camera's near and far; leave those out to have them fitted"
  end
  if math.max(math.abs(viewpoint.axis[1]), math.abs(viewpoint.axis[2])) > 1 then
    return camera._where, "the camera's shift or projection_matrix moves what it looks at out of the picture"
  end
  local unseen = ("the objects lie %s the camera"):format(ahead + radius < 0 and "behind" or "out of sight of")
  if camera.view_matrix then
    return camera._where, unseen .. "; its view_matrix must take the world to an eye that looks along −Z"
  end
  if not (camera.position or camera.target) then
    return recording.values._where,
      "the objects are too thin or too small from here, or have moved since the camera was fitted"
  end
  return camera._where,
    ("%s, within %s of {%s, %s, %s}; leave out its position and target to have it fitted"):format(
      unseen,
      format.fixed("%.3g", radius),
      format.fixed("%.4g", centre.x),
      format.fixed("%.4g", centre.y),
      format.fixed("%.4g", centre.z)
    )
end

---@param description matlab.Description of a blank picture
---@return boolean shown whether anything would show if every material were double-sided
local function shows_only_backs(description)
  local single = {}
  for _, style in ipairs(description.styles) do
    if not style.front.double_sided then
      single[#single + 1], style.front.double_sided = style.front, true
    end
  end
  local picture = #single > 0 and core.render(description)
  for _, front in ipairs(single) do
    front.double_sided = false
  end
  return picture and not core.image_is_blank(picture) or false
end

---@param resolved matlab.ResolvedScene
---@param description matlab.Description
---@param picture ml.Image
function advice.on_picture(resolved, description, picture)
  local recording, viewpoint = resolved.recording, resolved.viewpoint
  for _, light in ipairs(description.lights) do
    if light._values._bytes and not description.options.keep_floats then check_light(light._values, recording) end
  end
  if viewpoint.fov < math.pi and not (viewpoint.ortho or viewpoint.aspect) then check_fov(recording, viewpoint) end
  -- Things may come into view later in an animation, or in another of a batch's pictures.
  local topic = recording.values._where .. "blank"
  if log.is_cancelled(topic) then return end
  if #recording.labels > 0 or not core.image_is_blank(picture) then return log.cancel(topic) end
  local where, cause = why_blank(resolved)
  if shows_only_backs(description) then
    cause = "the camera sees only back faces, and their material has double_sided = false"
  end
  log.defer(topic, function() log.warn(where, "nothing is in view: %s", cause) end)
end

---@param style matlab.Style
---@param values table a material's
function advice.on_missing_uvs(style, values)
  for _, key in ipairs(material.MAPS) do
    if values[key] then
      return log.warn(
        style.lacks_uvs,
        "a mesh has no UVs, so it is drawn without the maps of its material%s",
        values.name and (" '%s'"):format(values.name) or ""
      )
    end
  end
end

---@param values table a material's, with a normal map or a bump map
function advice.on_relief(values)
  for _, key in ipairs { "normal_map", "bump_map" } do
    if values[key] and values[key].uv_set == 2 then
      local warning = "a %s has uv_set = 2, but tangents follow the first set of UVs, so its slopes may be turned"
      log.warn("", warning, key)
    end
  end
end

-- A .brdf model has its own colours and parameters, so these maps have nothing to act on.
local IGNORED_BY_BRDF = { "diffuse_map", "specular_map", "shininess_map", "roughness_map" }

---@param surface matlab.Surface whose model is a .brdf file
---@param style matlab.Style
function advice.on_own_colors(surface, style)
  local ignored = {}
  for _, key in ipairs(IGNORED_BY_BRDF) do
    ignored[#ignored + 1] = surface.material[key] and key or nil
  end
  ignored[#ignored + 1] = style.has_vertex_colors and "vertex colours" or nil
  if #ignored == 0 then return end
  log.warn_of(
    { "own colours: " .. surface.reflection },
    "",
    "reflection '%s' takes its colours and its shape from its own parameters, so the lights ignore the %s%s",
    surface.reflection,
    table.concat(ignored, " and the "),
    surface.material.name and (" of '%s'"):format(surface.material.name) or ""
  )
end

---@param where string
---@param described table a material that was given a specular and no shininess
function advice.on_highlight(where, described)
  local model = described.reflection._data
  local goes_by_shininess = not model._custom and model.glsl:find "s%.shininess"
    or model._microfacet and described.roughness < 0
  if described.shininess == 0 and described.specular:length() > 0 and goes_by_shininess then
    log.warn(
      where,
      "this material has a specular but no shininess, so its highlight covers the whole lit side; "
        .. "add one, such as shininess = 32"
    )
  end
end

---A material may hold values for several models, but a name that no model has is probably misspelt.
---@param values table a material's
function advice.on_uniforms(values)
  for name in next, values.uniforms or {} do
    local known, names = reflection.has_uniform(name)
    if not known then
      log.warn(values._uniforms_where, "no reflection model has a uniform '%s'%s", name, errors.hint(name, names))
    end
  end
end

return advice
