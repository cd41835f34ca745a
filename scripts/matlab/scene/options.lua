-- Render options: given to scene:render, as flags, or as fields of the scene.

local doubts = require "matlab.host.doubts"
local errors = require "matlab.base.errors"
local material = require "matlab.material"
local record = require "matlab.base.record"
local reflection = require "matlab.material.reflection"
local run = require "matlab.host.run"
local types = require "matlab.base.types"

local options = {}

options.TERMS = { "emissive", "ambient", "diffuse", "specular" }
options.DEFAULT_SAMPLES = 4

---@param value any a list of words, or a string
---@return string?
local function as_joined(value)
  if type(value) == "table" and not getmetatable(value) then
    local joined, text = pcall(table.concat, value, "+")
    value = joined and (text == "" and "none" or text)
  end
  return type(value) == "string" and value or nil
end

---@type matlab.Type
local terms = {
  accepts = "string|string[]",
  holds = "string",
  expects = "any of emissive, ambient, diffuse and specular, joined by '+'",
  check = function(value)
    value = as_joined(value)
    if not value then return nil end
    if value == "all" then return table.concat(options.TERMS, "+") end
    if value == "none" then return value end
    local wanted, kept = {}, {}
    for _, term in ipairs(options.TERMS) do
      wanted[term] = false
    end
    for word in (value:gsub("%s", "") .. "+"):gmatch("([^+]*)%+") do
      if word:find "," then return nil, (" (did you mean '%s'?)"):format((value:gsub("%s*,%s*", "+"))) end
      if wanted[word] == nil then
        return nil, errors.nearest(word, options.TERMS) and errors.hint(word, options.TERMS)
      end
      wanted[word] = true
    end
    for _, term in ipairs(options.TERMS) do
      kept[#kept + 1] = wanted[term] and term or nil
    end
    return table.concat(kept, "+")
  end,
}

local shading = types.enum("flat", "gouraud", "phong")
local check_shading = shading.check

function shading.check(value)
  local checked, hint = check_shading(value)
  local model = not checked and type(value) == "string" and value:lower():gsub("^blinn.?phong$", "blinn")
  if not (model and model ~= "phong" and reflection.find(model)) then return checked, hint end
  return nil, (" (that is a reflection model: use `reflection`, or --reflection %s)"):format(model)
end

local check_size = types.list(2, types.integer(1, 1 << 30), { width = 1, height = 2 })

---@type matlab.Type
local size = {
  accepts = "integer[]",
  expects = "a width and a height in whole pixels",
  parse = types.parse_numbers,
  check = check_size,
  core = function(value) return { width = value[1], height = value[2] } end,
}

---@type matlab.Type
local background = {
  accepts = 'ml.Color|"transparent"',
  holds = 'ml.Vec3|"transparent"',
  expects = "a colour (a number, {r, g, b} or '#rrggbb') or 'transparent'",
  parse = types.parse_numbers,
  check = function(value) return value == "transparent" and value or types.color.check(value) end,
  core = function(value) return { color = value ~= "transparent" and value, transparent = value == "transparent" } end,
}

---@type matlab.Type
local mistakes = {
  accepts = "string|string[]",
  holds = "string",
  expects = "the ids of mistakes, joined by '+'",
  check = function(value)
    value = as_joined(value)
    if value == nil or value == "none" then return value end
    local instances, fault = require("matlab.mistakes").read(value)
    return instances and value, fault and (" (%s)"):format(fault)
  end,
}

---@class matlab.Option: matlab.Field
---@field metavar string? what stands for its value in --help
---@field per_object boolean? an object may have its own, which its children inherit
---@field late boolean? its flag is checked after the script has run, since the script may define the value
---@field param_first boolean? in a comparison, a script's parameter of this name wins, as older scripts expect

---@type matlab.Option[]
local FIELDS = {
  { "size", size, default = { 1280, 720 }, metavar = "WxH", help = "The picture's width and height." },
  { "time", types.number, default = 0, core = false, metavar = "SECONDS", help = "The moment to draw." },
  {
    "shading",
    shading,
    default = "phong",
    per_object = true,
    help = "Light each triangle, each vertex or each pixel.",
  },
  {
    "reflection",
    reflection.type,
    per_object = true,
    core = false,
    late = true,
    metavar = "MODEL",
    help = "phong, blinn, ggx or another model; else the material's.",
  },
  {
    "normals",
    types.enum("nlerp", "raw", "slerp"),
    default = "nlerp",
    per_object = true,
    help = "How normals are interpolated.",
  },
  {
    "terms",
    terms,
    default = "all",
    per_object = true,
    core = false,
    metavar = "A+B",
    help = "Any of emissive, ambient, diffuse and specular.",
  },
  { "material", material.type, core = false, metavar = "PRESET", help = "One material for every object." },
  { "view", types.enum("lit", "normals", "uv", "depth"), default = "lit", help = "What the picture shows." },
  {
    "up",
    types.enum("y", "z"),
    default = "y",
    core = false,
    param_first = true,
    help = "The axis that is up, unless the camera has an `up` of its own.",
  },
  {
    "viewer",
    types.enum("local", "distant"),
    default = "local",
    core = false,
    param_first = true,
    help = "V points at the eye, or against the view direction.",
  },
  { "wireframe", types.boolean, default = false, per_object = true, help = "Draw triangle edges on top." },
  { "shadows", types.boolean, default = false, param_first = true, help = "Let objects hide lights from each other." },
  -- The default is not stored. It is lowered if the driver has fewer samples, while a number that was set is not.
  {
    "samples",
    types.integer(1, 64),
    get = function(data) return data.samples or options.DEFAULT_SAMPLES end,
    default_text = ("%d, or the driver's most if that is less"):format(options.DEFAULT_SAMPLES),
    metavar = "N",
    help = "Multisampling; 1 is off.",
  },
  {
    "color_space",
    types.enum("classic", "srgb"),
    default = "classic",
    help = "With srgb, decode colour maps and encode the result.",
  },
  {
    "background",
    background,
    default = "#292929",
    doubt = doubts.color,
    metavar = "COLOR",
    help = "A grey, R,G,B, #rrggbb or transparent.",
  },
  {
    "mistakes",
    mistakes,
    default = "none",
    core = false,
    param_first = true,
    late = true,
    metavar = "ID+ID:VALUE",
    help = "Draw these mistakes on purpose.",
  },
  { "float", types.boolean, default = false, core = "keep_floats", help = "Keep unclamped floats, not 8 bits." },
}
options.class = record.class("options", FIELDS)

---Options of the core that only the library sets, with their defaults. The library has two more, which stay in
---Lua: `untitled` leaves the title out of a picture, and `quiet` the warning that a mistake changes nothing.
options.INTERNAL = {
  clamp_floats = false,
  pixel_step = 1,
  generic_lighting = false,
  normal_matrix = "inverse_transpose",
  affine = "none",
}

---The options that an object may carry, as fields with no default; and the others.
---@type matlab.Field[], matlab.Field[]
options.PER_OBJECT, options.PER_PICTURE = {}, {}
for _, field in ipairs(FIELDS) do
  if field.per_object then
    local own = { field[1], field[2], core = field.core, help = "Beats the render option of this name." }
    table.insert(options.PER_OBJECT, own)
  else
    table.insert(options.PER_PICTURE, field)
  end
end

---Reads a value of a field from the command line.
---@param field matlab.Field
---@param text string
---@return any
function options.parse(field, text)
  if field[2].parse then return field[2].parse(text) end
  return text
end

---The options from the command line. Some can be checked only once the script has run, such as the
---name of its own reflection model.
---@return table
function options.flags()
  local flags = {}
  for name, value in next, run.settings.flags do
    flags[name] = value
  end
  for name, text in next, run.settings.late_flags do
    local kind = options.class.by_name[name][2]
    local checked, hint = kind.check(text)
    if checked == nil and kind == mistakes then errors.usage("--mistakes: %s", hint:sub(3, -2)) end
    if checked == nil then errors.usage("--%s: there is no '%s'%s", name, text, hint) end
    flags[name] = checked
  end
  return flags
end

return options
