-- The --plot command: one curve of a lobe, falloff, albedo or scanline for each variant.

local arguments = require "matlab.cli.arguments"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local input = require "matlab.cli.input"
local log = require "matlab.host.log"
local model_plots = require "matlab.analysis.model_plots"
local ordered = require "matlab.base.ordered"
local param = require "matlab.host.param"
local paths = require "matlab.base.paths"
local read_axes = require("matlab.cli.axes").read
local recordings = require "matlab.render.recording"
local render = require "matlab.render"
local resolved_scene = require "matlab.render.resolved_scene"
local run = require "matlab.host.run"
local tables = require "matlab.base.tables"
local types = require "matlab.base.types"
local values = require "matlab.analysis.compare.values"
local variants = require "matlab.analysis.compare.variants"

local usage = errors.usage

local KINDS = { "lobe", "falloff", "albedo", "scanline=Y" }
local ANGLE = types.range(-90, 90, "an angle from -90 to 90 degrees")
local MOST_CURVES = 42

---@param flag string
---@param given string|number
---@return number
local function read_angle(flag, given)
  return arguments.checked(flag, ANGLE, tonumber(given) or given)
end

---@class matlab.PlotRequest
---@field kind string
---@field row integer? of a scanline
---@field angle number? if the light's angle matters

---@param command matlab.Command
---@return matlab.PlotRequest
local function read_request(command)
  local text = command.plot
  local request = { kind = text:match "^[^=]*" }
  if request.kind == "scanline" then
    request.row = math.tointeger(tonumber(text:match "=(%d+)$" or ""))
      or usage("--plot scanline=Y needs a row, in whole pixels from 0, but got %s", format.value(text))
    if not command.files[1] then usage("--plot scanline needs a FILE to draw") end
  elseif text == "lobe" or text == "falloff" then
    request.angle = read_angle("--angle", command.angle or model_plots.ANGLE)
  elseif text ~= "albedo" then
    local hint = errors.nearest(text, KINDS) and errors.hint(text, KINDS) or ""
    usage("--plot must be %s, but got %s%s", format.choices(KINDS), format.value(text), hint)
  end
  if command.angle and not request.angle then usage("--angle is the light's, for --plot lobe or falloff") end
  return request
end

---What is plotted if no file gives a material: one with both a diffuse and a specular term.
---@return ml.Scene
local function default_scene()
  local scene = require("matlab.scene").new()
  local ball = require("matlab.scene.shapes").constructors.sphere()
  scene:add { mesh = ball, material = { diffuse = 0.5, specular = 0.5, shininess = 20 } }
  return scene
end

---Loads the scene, and runs the script again only when the parameters change.
---@param command matlab.Command
---@param request matlab.PlotRequest
---@return fun(params: table<string, any>): ml.Scene
local function scene_loader(command, request)
  local scene
  return function(params)
    for key, value in pairs(params) do
      local text = values.exact(value)
      if run.current.varied[key] ~= text then
        run.current.varied[key], scene = text, nil
      end
    end
    scene = scene
      or request.row and input.load_scene(command)
      or command.files[1] and input.load(command)
      or default_scene()
    return scene
  end
end

---@param command matlab.Command
---@param scene_for fun(params: table<string, any>): ml.Scene
---@return matlab.Variant[] one for each curve
local function read_variants(command, scene_for)
  local axes, first, seen = read_axes("rows", command.rows), {}, {}
  local columns = read_axes("compare", command.compare)
  table.move(columns, 1, #columns, #axes + 1, axes)
  for _, axis in ipairs(axes) do
    if seen[axis.key] then usage("'%s' is set by both the rows and the columns", axis.key) end
    seen[axis.key], first[axis.key] = true, not variants.field_of(axis.key) and axis.values[1] or nil
  end
  -- The script runs before the values are checked, since it may define a reflection model.
  scene_for(first)
  -- Checking a .brdf file's name loads it, which must come before a key names one of its uniforms.
  require("matlab.scene.options").flags()
  for _, axis in ipairs(axes) do
    if axis.key:find "reflection$" then errors.as_usage("--compare: ", variants.product, { axis }) end
  end
  local all = errors.as_usage("--compare: ", variants.product, axes)
  if #all > MOST_CURVES then usage("that is %d curves, but only %d can be told apart", #all, MOST_CURVES) end
  return all
end

---@param request matlab.PlotRequest
---@param variant matlab.Variant
---@return number? angle of the light, which is a key unless the script has a parameter of that name
local function check_params(request, variant)
  local angle, read = request.angle, run.current.params_read
  for key, value in ordered.pairs(variant.params) do
    if key == "angle" and angle and not read.angle then
      angle = read_angle("--compare angle", value)
    elseif not (read[key] or variants.is_param_first(key)) then
      variants.refuse_key(key, read, usage)
    end
  end
  return angle
end

---@param request matlab.PlotRequest
---@param scene ml.Scene
---@param variant matlab.Variant
---@param first { framed: matlab.Bounds?, style: integer? } what the first curve chose, and the others follow
---@return matlab.CurveSource
local function source_of(request, scene, variant, first)
  if first.framed then recordings.keep_framing(scene, first.framed) end
  local recording <close> = recordings.capture(scene, recordings.time_of(scene, variant.options))
  local angle = check_params(request, variant)
  local param_options = errors.as_usage("--compare: ", variants.options_among_params, variant, run.current.params_read)
  local resolved = resolved_scene.new(recording, tables.merged(variant.options, param_options))
  resolved = resolved:with { material_fields = variant.material_fields, options = { untitled = true } }
  first.framed = recording.framed
  if request.row then
    if request.row >= resolved.options.size[2] then
      usage("--plot scanline=%d: the picture's rows are 0 to %d", request.row, resolved.options.size[2] - 1)
    end
    local picture = render.image(resolved)
    require("matlab.picture.image").check_measurable(picture)
    return { picture = picture }
  end
  local source, style = model_plots.source_in(resolved, first.style)
  if not source then return source_of(request, default_scene(), variant, first) end
  source.angle, first.style = angle, style
  return source
end

---Warns of equal curves, since one hides the other and the hidden curve would seem to be missing.
---@param plot ml.Plot
local function warn_of_repeats(plot)
  local seen = {}
  for _, series in ipairs(require("matlab.picture.plot").series_of(plot)) do
    local points = table.concat(series.x, " ") .. "\n" .. table.concat(series.y, " ")
    if seen[points] then log.warn("", "%s gives the same curve as %s", series.label, seen[points]) end
    seen[points] = seen[points] or series.label
  end
end

---@param sources matlab.CurveSource[]
local function warn_of_no_falloff(sources)
  for _, source in ipairs(sources) do
    if source.reflector.described.reflection.own_colors then
      log.warn("", "%s has no falloff, since all of a .brdf file counts as D; use --plot lobe", source.model)
    end
  end
end

---@param command matlab.Command
return function(command)
  local request, file = read_request(command), command.files[1]
  local output = command.output or ("%s.%s.png"):format(file and paths.stem(file) or "plot", request.kind)
  errors.as_usage("-o ", require("matlab.files.plot").check_name, output)
  local size = not request.row and run.settings.flags.size or nil
  if size then arguments.checked("--size", require("matlab.picture.plot").fields_class.by_name.size[2], size) end
  core.check_output(output)
  core.prepare_gl()
  run.current.kept_geometry = {}
  local scene_for, sources, first = scene_loader(command, request), {}, {}
  for i, variant in ipairs(read_variants(command, scene_for)) do
    sources[i] = source_of(request, scene_for(variant.params), variant, first)
    sources[i].label = variant.label ~= "" and variant.label or nil
  end
  param.check_all_read()
  if (sources[1].material_count or 1) > 1 then
    local name = sources[1].name and format.value(sources[1].name) or "the first with a highlight, if any"
    log.note("%s has %d materials; the plot shows %s", file, sources[1].material_count, name)
  end
  if (request.kind == "lobe" or request.kind == "albedo") and model_plots.lacks_maps(sources) then
    log.warn("", "the plot leaves out the maps that multiply kd and ks, so the surface may reflect much less")
  end
  if request.kind == "falloff" then warn_of_no_falloff(sources) end
  local plot = model_plots[request.kind](sources, request.row or size)
  if command.compare then warn_of_repeats(plot) end
  plot:save(output)
  core.finish_saves()
  if not command.output then log.note("wrote %s", output) end
end
