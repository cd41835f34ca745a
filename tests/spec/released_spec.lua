-- What was written against the release keeps working, and what it stored opens whole.
local check = require "check"
local examples = require "examples"
local json = require "json"
local ml = require "matlab"

local test, equal, near = check.test, check.equal, check.near
local RELEASED = check.ROOT .. "/tests/released"
local CHECKSUM = "6047982f6bcf9506e027661670d3ef7c133bbe685b398c9b47b54e304535c006" -- of SHA256SUMS

local function shell(command, ...)
  local out, said, status = check.shell(command:format(...))
  equal(status, 0, out .. said)
  return out, said
end

test("no released file is edited, added or removed", function()
  local inside = "cd " .. check.quote(RELEASED)
  equal(shell("%s && sha256sum <SHA256SUMS", inside):match "%x+", CHECKSUM)
  shell("%s && sha256sum --check --quiet SHA256SUMS", inside)
  local files = shell("%s && find . -type f ! -name SHA256SUMS", inside)
  equal(check.count(files, "\n"), check.count(check.read(RELEASED .. "/SHA256SUMS"), "\n"), files)
end)

-- The examples look for their maps and models in ../../assets.
shell("mkdir -p tree/scripts && cp -R %s tree/scripts", check.quote(RELEASED .. "/examples"))
shell("ln -s %s tree/assets", check.quote(check.ROOT .. "/assets"))

local findings = {}

function findings.marking(path)
  check.contains(
    examples.marks(path),
    "file,verdict,flip,ssim,psnr,note\n'=bo.png,fail,0.",
    "\nada.png,pass,0,1,inf,\n",
    "cy.png,not marked,,,,the images differ in size",
    "di.png,not marked"
  )
end

for _, path in ipairs(ml.list_files "tree/scripts/examples") do
  examples.test("the released example", path, findings)
end

-- The release's defaults are spelled out, so that a later change to one cannot alter a stored material.
local MATERIAL = {
  ambient = { 0.2, 0.2, 0.2 },
  diffuse = { 0.8, 0.8, 0.8 },
  specular = { 0, 0, 0 },
  emissive = { 0, 0, 0 },
  color = { 1, 1, 1 },
  shininess = 0,
  opacity = 1,
  fresnel = false,
  bump_strength = 1,
}
local MAP =
  { scale = { 1, 1 }, offset = { 0, 0 }, wrap = "repeat", filter = "linear", channel = "auto", base = 0, gain = 1 }
local MAP_KINDS = { "ambient", "diffuse", "specular", "emissive", "shininess", "opacity", "normal", "bump" }

-- Each map's file, and its bottom right texel.
local WOOD = { file = "maps/old wood.png", 11, 21, 30, 255 }
local BLUISH = { file = "saved_map1.png", 128, 128, 255, 255 }
local CLEAR = { file = "saved_map2.png", 41, 51, 60, 70 }

local SAVED = {
  { name = "plain" },
  {
    name = "tinted glass #2",
    ambient = { 0.1, 0.2, 0.3 },
    diffuse = { 1 / 3, 0.5, 0.6 },
    specular = { 0.7, 0.8, 1.5 },
    emissive = { 0.01, 0.02, 1e-7 },
    color = { 0.5, 0, 2 },
    shininess = 76.8,
    opacity = 0.25,
    fresnel = true,
    reflection = "phong",
    bump_strength = 2.5,
    back = {
      name = "tinted glass #2 (back)",
      diffuse = { 1, 0, 0 },
      color = { 0.5, 0.5, 0.5 },
      reflection = "lambert",
      emissive_map = { WOOD },
    },
  },
  {
    name = "unrepaired",
    ambient = { 1, 1, 1 },
    diffuse = { 0, 0, 0 },
    specular = { 0.5, 0.5, 0.5 },
    diffuse_map = { WOOD },
    bump_map = { BLUISH },
  },
  { name = "blinn", reflection = "blinn", specular = { 0.5, 0.5, 0.5 }, shininess = 20 },
  { name = "blinn fresnel", reflection = "blinn", fresnel = true },
  { name = "custom", reflection = "my toon" },
  {
    name = "mapped",
    ambient_map = { WOOD, scale = { 2, 3 }, channel = "r" },
    diffuse_map = { WOOD, offset = { 0.25, -0.5 }, wrap = "mirror" },
    specular_map = { WOOD, base = 0.1, gain = 0.8, channel = "g" },
    emissive_map = { WOOD, wrap = "clamp", channel = "b" },
    shininess_map = { WOOD, filter = "nearest", channel = "luminance" },
    opacity_map = { CLEAR, wrap = "clamp", filter = "nearest", channel = "a" },
    normal_map = { BLUISH },
    bump_map = {
      CLEAR,
      scale = { -4, 0.5 },
      offset = { 0.125, 0.125 },
      base = -1,
      gain = 2,
      channel = "g",
      wrap = "mirror",
      filter = "nearest",
    },
    bump_strength = 0.75,
  },
  { name = "normals only", normal_map = { BLUISH, wrap = "mirror" }, bump_strength = -2 },
}

local function check_fields(actual, expected, defaults, place)
  for field, default in pairs(defaults) do
    local value, note = expected[field] or default, ("in %s.%s"):format(place, field)
    if type(value) == "table" then
      near(actual[field], value, 0, note)
    else
      equal(actual[field], value, note)
    end
  end
end

local function check_map(actual, expected, place)
  check_fields(actual, expected, MAP, place)
  local file = expected[1].file
  equal(actual.source:sub(-#file), file, place)
  local r, g, b, a = ml.load_image(actual.source):pixel(1, 1)
  near({ 255 * r, 255 * g, 255 * b, 255 * a }, expected[1], 1e-4, place)
end

local function check_material(actual, expected)
  equal(actual.name, expected.name)
  equal(actual.reflection, expected.reflection, expected.name)
  check_fields(actual, expected, MATERIAL, expected.name)
  for _, kind in ipairs(MAP_KINDS) do
    local field = kind .. "_map"
    local place = expected.name .. "." .. field
    equal(actual[field] ~= nil, expected[field] ~= nil, place)
    if expected[field] then check_map(actual[field], expected[field], place) end
  end
  equal(actual.back ~= nil, expected.back ~= nil, expected.name .. ".back")
  if expected.back then check_material(actual.back, expected.back) end
end

local function check_library(path)
  ml.reflection {
    name = "my toon",
    glsl = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = p = L; }",
  }
  for _, strict in ipairs { false, true } do
    local said, library = check.warnings(function() return ml.load_mtl(path, { strict = strict }) end)
    equal(said, "")
    equal(#library, #SAVED)
    for i, expected in ipairs(SAVED) do
      equal(library[expected.name], library[i], expected.name)
      check_material(library[i], expected)
    end
  end
end

test("a saved library opens with every field as it was", function() check_library(RELEASED .. "/library/saved.mtl") end)

test("the script that saved it still saves the same materials", function()
  equal(select(2, check.run(0, RELEASED .. "/save_library.lua")), "")
  check_library "library/saved.mtl"
end)

-- They tell of one run, so only their kind can be compared.
local OF_THE_RUN = { program = true, renderer = true, gl_version = true, frame_ms = true }

-- Drivers place their samples differently, which moves the pixels on an edge, and so `max` most of all.
local function tolerance(metric, stored)
  if metric == "psnr" then return 0.3 end
  return (metric == "max" and 0.15 or 0.03) * (metric == "ssim" and 1 - stored or stored) + 1e-9
end

-- Objects may gain fields; lists keep their length.
local function check_kept(now, stored, place)
  local key = place:match "[^/]*$"
  equal(type(now), type(stored), "at " .. place)
  if type(stored) == "table" and stored ~= json.null then
    equal(#now, #stored, "items at " .. place)
    for field, value in pairs(stored) do
      check_kept(now[field], value, place .. "/" .. field)
    end
  elseif type(stored) == "number" and place:find "/metrics/" then
    near(now, stored, tolerance(key, stored), "at " .. place)
  elseif not OF_THE_RUN[key] then
    equal(now, stored, "at " .. place)
  end
end

test("the command in a stored metrics.json gives every field again, with the same meaning", function()
  local stored = json.decode(check.read(RELEASED .. "/metrics.json"))
  check.write("knot.lua", check.read(RELEASED .. "/examples/knot.lua"))
  local _, said = shell("PATH=%s:$PATH; %s", check.quote(check.BUILD), stored.command)
  assert(not said:find "warning", said)
  check_kept(json.decode(check.read "report/metrics.json"), stored, "metrics.json")
  for _, row in ipairs(stored.cells) do
    for _, cell in ipairs(row) do
      for _, file in ipairs { cell.image, cell.heat_map } do
        local image = ml.load_image("report/" .. file)
        near({ image.width, image.height }, { cell.width, cell.height }, 0, file)
      end
    end
  end
end)
