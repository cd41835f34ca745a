-- The editor definitions, as printed, against the real API.
local check = require "check"
local ml = require "matlab"
local stage = require "stage"

local test, equal = check.test, check.equal

local text = check.run(0, "--definitions")
local classes, functions, current = {}, {}, nil
for line in text:gmatch "[^\n]+" do
  local class, field, optional = line:match "^%-%-%-@class (%S+)", line:match "^%-%-%-@field ([%w_]+)(%??)"
  if class then current = {} end
  classes[class or ""] = current
  if field then current[field] = optional == "?" and "optional" or "always" end
  local name, parameters = line:match "^function (%S+)%((.*)%) end"
  if name then functions[name] = select(2, parameters:gsub("[%w_]+", "")) end
end

local function listed(set)
  local names = {}
  for name in pairs(set) do
    names[#names + 1] = name
  end
  table.sort(names)
  return table.concat(names, " ")
end

-- How many parameters a function really has; nil for one in C.
local function arity(public)
  local _, body = debug.getupvalue(public, 1)
  local info = type(body) == "function" and debug.getinfo(body, "uS")
  return info and info.what == "Lua" and info.nparams or nil
end

test("they are valid Lua, and every type that they name is defined", function()
  assert(load(text))
  for name in text:gmatch "ml%.%u%w+" do
    assert(classes[name] or text:find("@alias " .. name .. " ", 1, true), name)
  end
end)

test("they have exactly the functions of ml, with their numbers of parameters", function()
  local real, declared = {}, {}
  for prefix, space in pairs { ["ml."] = ml, ["ml.light."] = ml.light, ["ml.shapes."] = ml.shapes } do
    for name, member in pairs(space) do
      if type(member) == "function" then
        real[prefix .. name] = true
        equal(functions[prefix .. name], arity(member) or functions[prefix .. name], name)
      elseif name ~= "light" and name ~= "shapes" then
        assert(classes.ml[name], name)
      end
    end
  end
  for name in pairs(functions) do
    declared[name] = name:find "^ml%."
  end
  equal(listed(declared), listed(real))
  equal(listed(classes["ml.Presets"]), listed(ml.materials))
end)

local scene, object = stage.setup()
scene:remove(scene.children[2])
scene:add(ml.light.spot { name = "lamp", position = { 0, 0, 3 }, inner = 10 })
local model = ml.load_obj(check.ROOT .. "/assets/models/lantern.obj")
-- Some metrics are there only if the pictures differ, or have transparency.
local comparison = ml.compare {
  scene = scene,
  columns = { ["material.opacity"] = { 0.5, 1 } },
  options = { background = "transparent" },
  fit = { "material.diffuse" },
}
-- Stripes, which no mistake draws.
local explanation = ml.explain { scene = scene, image = ml.image(32, 32, function(x) return x // 4 % 2 end) }
local probe, pass = scene:probe(16, 16), nil
stage.empty({ draw = function(_, given) pass = given end }):render()

for name, value in pairs {
  Scene = scene,
  Camera = scene.camera,
  Object = object,
  Pass = pass,
  Material = ml.material(),
  Mesh = object.mesh,
  Texture = ml.texture { source = stage.plain(1) },
  Model = model,
  Part = model.parts[1],
  Image = stage.plain(1),
  DirectionalLight = ml.light.directional(),
  PointLight = ml.light.point(),
  SpotLight = ml.light.spot(),
  Reflection = ml.reflection { name = "x", glsl = "" },
  Comparison = comparison,
  Explanation = explanation,
} do
  test("they have exactly the fields and methods of ml." .. name, function()
    -- The message for a hopeless name lists all the real ones.
    local real = {}
    for member in
      select(2, pcall(function() return value["§§§§§§§§"] end)):match("there are: (.*)%)"):gmatch "[%w_]+"
    do
      real[member] = true
    end
    local declared = {}
    for field in pairs(classes["ml." .. name]) do
      declared[field] = true
    end
    for signature, count in pairs(functions) do
      local method = signature:match("^" .. name .. ":(.*)")
      if method then
        declared[method] = true
        equal(count + 1, arity(value[method]) or count + 1, signature)
      end
    end
    equal(listed(declared), listed(real))
  end)
end

test("they have exactly the fields of the tables that functions return", function()
  for name, value in pairs {
    Probe = probe,
    ProbeSite = probe.sites[1],
    ProbeLight = probe.lights[1],
    Cell = comparison.cells[1][1],
    Metrics = comparison.cells[1][1].metrics,
    ColumnSummary = comparison.summary[1],
    GlInfo = ml.gl_info(),
    MistakeEntry = ml.mistakes()[1],
    HiddenMistake = explanation.hidden[1],
    Rest = explanation.rest,
    Place = explanation.rest.places[1],
    WorstPixel = explanation.rest.worst,
    ExplanationPictures = explanation.pictures,
  } do
    equal(listed(classes["ml." .. name]), listed(value), name)
  end
end)

test("the program takes all that `make lint-lua` expects them to allow", function()
  check.run(0, check.ROOT .. "/tests/lint/scripts/right.lua")
end)
