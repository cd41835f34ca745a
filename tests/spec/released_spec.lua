-- What was written against a release keeps working, and what it stored opens whole.
local check = require "check"
local examples = require "examples"
local json = require "json"
local ml = require "matlab"

local test, equal, near = check.test, check.equal, check.near
local RELEASED, SECOND = check.ROOT .. "/tests/released", check.ROOT .. "/tests/released-f7d5f8e"
-- Of each folder's SHA256SUMS.
local CHECKSUMS = {
  [RELEASED] = "6047982f6bcf9506e027661670d3ef7c133bbe685b398c9b47b54e304535c006",
  [SECOND] = "b77c4ea1da805ccdc9788dfc462fc20d3c9673630c45079110ba6d57cfcb1af5",
}

local function shell(command, ...)
  local out, said, status = check.shell(command:format(...))
  equal(status, 0, out .. said)
  return out, said
end

test("no released file is edited, added or removed", function()
  for folder, checksum in pairs(CHECKSUMS) do
    local inside = "cd " .. check.quote(folder)
    equal(shell("%s && sha256sum <SHA256SUMS", inside):match "%x+", checksum)
    shell("%s && sha256sum --check --quiet SHA256SUMS", inside)
    local files = shell("%s && find . -type f ! -name SHA256SUMS", inside)
    equal(check.count(files, "\n"), check.count(check.read(folder .. "/SHA256SUMS"), "\n"), files)
  end
end)

-- The examples look for their maps and models in ../../assets.
shell("mkdir -p tree/scripts && cp -R %s tree/scripts", check.quote(RELEASED .. "/examples"))
shell("mkdir -p tree/second && cp -R %s tree/second", check.quote(SECOND .. "/examples"))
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

-- An example that returns no scene saves a picture, a plot or a report, in the place that `out` names.
local function saves(file, ...)
  local arguments = { ... }
  return function(path)
    local out = "second/" .. file:match "^[^/]*"
    equal(select(2, check.run(0, path, "--param", "out=" .. out, table.unpack(arguments))), "")
    assert(check.covered(ml.load_image("second/" .. file)) > 0.01, "the picture is empty")
  end
end

-- These are still, though they have a `draw`, or are thin lines, which `examples.test` would call too empty.
local function draws(path)
  equal(select(2, check.run(0, path, "--size", "320x180", "-o", "drawn.png")), "")
  assert(check.covered(ml.load_image "drawn.png") > 0.05, "the picture is empty")
end

local second_findings = {
  cosine_powers = saves "cosine_powers.png",
  custom_models = saves "custom_models/r1c1.png",
  energy = saves "energy.png",
  face_normals = draws,
  lobes = saves "lobes.png",
  mach_bands = saves "mach_bands.png",
  marking = function(path)
    check.contains(examples.marks(path), "\n'=bo.png,fail,0.", "\nada.png,pass,0,1,inf,,,0,,\n", "di.png,not marked")
  end,
  mistakes = saves("mistakes.png", "--param", "width=48"),
  ranking = saves "ranking/r1c1.png",
  shadows = saves "shadows.png",
  vectors = draws,
}

for _, path in ipairs(ml.list_files "tree/second/examples") do
  local first = RELEASED .. "/examples/" .. path:match "[^/]*$"
  if not (check.exists(first) and check.read(first) == check.read(path)) then
    examples.test("f7d5f8e's example", path, second_findings)
  end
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
  anisotropy = 0,
  linear_colors = false,
}
local MAP = {
  scale = { 1, 1 },
  offset = { 0, 0 },
  wrap = "repeat",
  filter = "linear",
  channel = "auto",
  base = 0,
  gain = 1,
  mipmaps = true,
  green_down = false,
}
local MAP_KINDS =
  { "ambient", "diffuse", "specular", "emissive", "shininess", "roughness", "opacity", "normal", "bump" }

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

local BYTES = { file = "saved_map1.png", 11, 21, 30, 255 }
local FLOATS = { file = "saved_map2.png", 3.5 * 255, 0.002 * 255, 255 / 3, 0.75 * 255 }

local SECOND_SAVED = {
  {
    name = "brushed",
    reflection = "ward",
    specular = { 0.5, 0.5, 0.5 },
    roughness = 0.35,
    anisotropy = -0.6,
    roughness_map = { BYTES, channel = "g" },
  },
  { name = "along", anisotropy = 0.5 },
  {
    name = "metal",
    reflection = "ggx",
    fresnel = true,
    diffuse = { 0.125, 0.125, 0.125 },
    specular = { 0.875, 0.75, 0.25 },
    roughness = 0.2,
  },
  {
    name = "wax",
    reflection = "soft wax",
    linear_colors = true,
    uniforms = {
      depth = 0.125,
      tint = { 1, 0.5, 2 },
      pair = { -1, 1e-7 },
      four = { 1, 2, 3, 4 },
      shiny = true,
      dull = false,
    },
    back = { name = "wax's 100% #inside", reflection = "toon" },
  },
  {
    name = "mapped",
    emissive = { 1, 1, 1 },
    emissive_map = { FLOATS, mipmaps = false },
    normal_map = { BYTES, green_down = true },
  },
}

local function check_fields(actual, expected, defaults, place)
  for field, default in pairs(defaults) do
    local value, note = expected[field], ("in %s.%s"):format(place, field)
    if value == nil then value = default end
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
  equal(actual.roughness, expected.roughness, expected.name)
  check_fields(actual, expected, MATERIAL, expected.name)
  check_fields(actual.uniforms, {}, expected.uniforms or {}, expected.name)
  for _, kind in ipairs(MAP_KINDS) do
    local field = kind .. "_map"
    local place = expected.name .. "." .. field
    equal(actual[field] ~= nil, expected[field] ~= nil, place)
    if expected[field] then check_map(actual[field], expected[field], place) end
  end
  equal(actual.back ~= nil, expected.back ~= nil, expected.name .. ".back")
  if expected.back then check_material(actual.back, expected.back) end
end

local function check_library(path, saved)
  for _, name in ipairs { "my toon", "soft wax" } do
    ml.reflection { name = name, glsl = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) { d = p = L; }" }
  end
  for _, strict in ipairs { false, true } do
    local said, library = check.warnings(function() return ml.load_mtl(path, { strict = strict }) end)
    equal(said, "")
    equal(#library, #saved)
    for i, expected in ipairs(saved) do
      equal(library[expected.name], library[i], expected.name)
      check_material(library[i], expected)
    end
  end
end

for _, release in ipairs { { "the first", RELEASED, SAVED }, { "f7d5f8e's", SECOND, SECOND_SAVED } } do
  local whose, folder, saved = table.unpack(release)

  test(whose .. " saved library opens with every field as it was", function()
    check_library(folder .. "/library/saved.mtl", saved)
  end)

  test(("the script that saved %s library still saves the same materials"):format(whose), function()
    shell "rm -rf library"
    equal(select(2, check.run(0, folder .. "/save_library.lua")), "")
    check_library("library/saved.mtl", saved)
  end)
end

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

-- Sentences may be reworded, and the search may take another number of renders.
local FREE = { text = true, advice = true, needs = true, notes = true, problem = true, where = true, renders = true }

-- Objects may gain fields, and the lists that follow the catalogue may gain mistakes.
local function check_explained(now, stored, place)
  local key = place:match "[^/]*$"
  equal(type(now), type(stored), "at " .. place)
  if FREE[key] then return end
  if key == "hidden" or key == "alternatives" then
    local by_id = {}
    for _, item in ipairs(now) do
      by_id[item.id] = item
    end
    for _, item in ipairs(stored) do
      check_explained(by_id[item.id], item, place .. "/" .. item.id)
    end
  elseif type(stored) == "table" and stored ~= json.null then
    equal(#now, #stored, "items at " .. place)
    for field, value in pairs(stored) do
      check_explained(now[field], value, place .. "/" .. field)
    end
  elseif type(stored) == "number" then
    near(now, stored, 0.02 * math.abs(stored) + 0.002, "at " .. place)
  else
    equal(now, stored, "at " .. place)
  end
end

local function check_json(now, name)
  check_explained(json.decode(check.read(now .. "/" .. name)), json.decode(check.read(SECOND .. "/" .. name)), name)
end

local function csv_rows(path)
  local rows = {}
  for line in check.read(path):gmatch "[^\r\n]+" do
    local cells = {}
    -- The commas between quotes are set aside.
    for cell in (line:gsub('"[^"]*"', function(quoted) return (quoted:gsub(",", "\0")) end) .. ","):gmatch "([^,]*)," do
      cells[#cells + 1] = tonumber(cell) or cell
    end
    rows[#rows + 1] = cells
  end
  return rows
end

shell("cp -R %s %s .", check.quote(SECOND .. "/scene.lua"), check.quote(SECOND .. "/class"))
assert(os.rename("class/cy.png", 'class/cy, "jr".png'))

test("a class is marked as in the stored marks.json and marks.csv, with each column in its place", function()
  check.run(3, "scene.lua", "--explain", "class", "-o", "marked")
  check_json("marked", "marks.json")
  local now, stored = csv_rows "marked/marks.csv", csv_rows(SECOND .. "/marks.csv")
  equal(#now, #stored)
  for r, row in ipairs(stored) do
    for c, cell in ipairs(row) do
      local heading = r > 1 and stored[1][c]
      if heading == "note" then
        equal(now[r][c] == "", cell == "")
      elseif heading == "causes" then
        equal(now[r][c]:match "%S*", cell:match "%S*")
      else
        check_explained(now[r][c], cell, ("marks.csv/%d/%d"):format(r, c))
      end
    end
  end
end)

test("a picture is explained as in the stored explanation.json", function()
  check.run(3, "scene.lua", "--explain", "class/ed.png", "-o", "one")
  check_json("one", "explanation.json")
end)

test("the mistakes that a stored marks.json names still draw its pictures", function()
  local drawn = 0
  for _, marked in ipairs(json.decode(check.read(SECOND .. "/marks.json")).pictures) do
    if marked.verdict == "matches" or marked.verdict == "explained" then
      check.run(0, "scene.lua", "--mistakes", marked.mistakes, "-o", "again.png")
      near(ml.diff("class/" .. marked.file, "again.png", { tolerance = 1.5 / 255 }).differing_pixels, 0, 4, marked.file)
      drawn = drawn + 1
    end
  end
  equal(drawn, 3)
end)
