-- Whatever ml.save_mtl saves loads back, and it harms no other file.
local check = require "check"
local image_file = require "image_file"
local material = require "matlab.material"
local ml = require "matlab"
local stage = require "stage"
local texture = require "matlab.material.texture"
local types = require "matlab.base.types"

local test, equal, near, write = check.test, check.equal, check.near, check.write

local function pick(list) return list[math.random(#list)] end

local function load(path)
  local said, library = check.warnings(function() return ml.load_mtl(path) end)
  equal(said, "")
  return library
end

local function plain(...) return { m = ml.material { diffuse_map = stage.plain(...) } } end

local function color_in(path) return { ml.load_image(load(path).m.diffuse_map.source):pixel(0, 0) } end

local function noise(bits, channels)
  return function()
    local function sample() return bits and math.random() or math.random() * 9 - 3 end
    return sample(), sample(), sample(), channels == 4 and sample() or nil
  end
end

local function file_of(bits, channels) return image_file.write(image_file.texels(3, 2, bits, noise(bits, channels))) end

math.randomseed(1)
assert(os.execute "ffmpeg -v error -f lavfi -i testsrc2=s=4x2,noise=alls=90 -frames 1 -pix_fmt rgba64be deep.png")
local SOURCES = {
  ml.image(3, 2, noise(nil, 3)),
  ml.image(2, 3, noise(nil, 4)),
  ml.image(1, 1, function() return 0.5, 1e-20, 1e15, 1 end),
  ml.load_image(file_of(8, 3)),
  ml.load_image(file_of(8, 4)),
  ml.load_image(file_of(16, 3)),
  ml.load_image "deep.png",
  stage.scene(ml.material { emissive = 3.3 }):render { size = { 3, 3 } },
  stage.scene(ml.material { opacity = 0.3 }):render { size = { 3, 3 }, background = "transparent" },
}
for _, name in ipairs {
  "plain.ppm",
  "a b/c d.ppm",
  "two  spaces",
  "-s",
  "a -o 1",
  "1 2",
  "#1",
  "a # b",
  "back\\slash",
  '"quoted"',
  "new\nline",
  "caf\xE9",
  "стол",
  "end ",
  "100%41",
} do
  SOURCES[#SOURCES + 1] = write(name, check.read(file_of(pick { 8, 16 }, 3)))
end

local MODELS = { "phong", "blinn", "lambert", "my toon", "two  spaces ", "7", "a -b" }
for i = 4, #MODELS do
  ml.reflection { name = MODELS[i], glsl = "void reflection(Surface s, vec3 L, out vec3 d, out vec3 p) {}" }
end

local NAMES = { "", "#ff0000", "a", "a (back)", "a (back 2)", "Material #7", "größe", "-s", "%41", "1", "a\\b" }

local random_record

-- A field of a new kind fails here, until it is given values and is seen to be saved.
local function random_value(field, depth)
  local kind = field[2]
  local function number() return pick { 0, 1, math.random(), math.random() * 300, -math.random(), 1e-30, 1e15 } end
  if kind == material.type then return depth < 4 and random_record(material.class, depth + 1) or nil end
  if kind == texture.type then return random_record(texture.class, depth) end
  if kind == types.text then return pick { pick(NAMES), " odd\t# name\n\xE9\\" } end
  if field[1] == "source" then return pick(SOURCES) end
  if field[1] == "reflection" then return pick(MODELS) end
  if field[1] == "uniforms" then
    local function list(...) return pick { { ... }, { number(), ... }, { number(), number(), ... } } end
    return { sigma = number(), Sigma = list(number(), number()), on = pick { true, false }, exact = "#ff8000" }
  end
  if field[1] == "wrap" then return pick { pick(kind.choices), { pick(kind.choices), pick(kind.choices) } } end
  if field[1] == "uv_set" then return math.random(2) end
  if kind.choices then return pick(kind.choices) end
  if kind == types.boolean then return math.random(2) == 1 end
  for _ = 1, 100 do
    local value = kind.check(pick { number(), { number(), number() }, { number(), number(), number() } })
    if value then return value end
  end
  error("no value is known for " .. field[1])
end

function random_record(class, depth)
  local fields = {}
  for _, field in ipairs(class.fields) do
    if field.required or math.random(2) == 1 then fields[field[1]] = random_value(field, depth) end
  end
  return class == material.class and ml.material(fields) or ml.texture(fields)
end

local core = require "matlab.core"

local function assert_same_image(a, b, place)
  a, b = type(a) == "string" and ml.load_image(a) or a, type(b) == "string" and ml.load_image(b) or b
  equal(table.concat({ a.width, a.height }, "x"), table.concat({ b.width, b.height }, "x"), place)
  equal(select(3, core.image_size(a)), select(3, core.image_size(b)), "whether opaque, " .. place)
  for at = 0, a.width * a.height - 1 do
    near({ a:pixel(at % a.width, at // a.width) }, { b:pixel(at % a.width, at // a.width) }, 0, place)
  end
end

-- A material's key in the library becomes its name, and a back with no name is given one.
local function assert_same(actual, expected, class, place, name)
  for _, field in ipairs(class.fields) do
    local key, kind = field[1], field[2]
    local a, b, here = actual[key], expected[key], place .. "." .. key
    if key == "name" then
      equal(a, name or b or a, here)
    elseif a == nil or b == nil then
      equal(a, b, here)
    elseif key == "uniforms" then
      for _, own in ipairs { a, b } do
        for uniform in pairs(own) do
          equal(type(a[uniform]), type(b[uniform]), here)
          if type(b[uniform]) == "table" then
            equal(#a[uniform], #b[uniform], here)
            near(a[uniform], b[uniform], 0, here)
          else
            equal(a[uniform], b[uniform], here)
          end
        end
      end
    elseif key == "source" then
      assert_same_image(a, b, here)
    elseif kind == material.type or kind == texture.type then
      assert_same(a, b, kind == material.type and material.class or texture.class, here)
    elseif key == "wrap" and type(b) == "table" then
      equal(a[1] .. " " .. a[2], b[1] .. " " .. b[2], here)
    elseif type(b) == "table" then
      near(a, b, 0, here)
    else
      equal(a, b, here)
    end
  end
end

test("every field of seeded random materials survives being saved, loaded and saved again", function()
  for seed = 1, 12 do
    math.randomseed(seed)
    local materials = {}
    for _, name in ipairs(NAMES) do
      materials[name] = random_record(material.class, 1)
    end
    local library = materials
    for _, path in ipairs { seed .. ".mtl", ("saved/%d/a b.mtl"):format(seed) } do
      ml.save_mtl(path, library)
      library = load(path)
      equal(#library, #NAMES)
      for name, expected in pairs(materials) do
        assert_same(library[name], expected, material.class, path .. ":" .. name, name)
      end
      local defined = {}
      for name in check.read(path):gmatch "\nnewmtl ([^\n]*)" do
        assert(not defined[name], name .. " is defined twice")
        defined[name] = true
      end
    end
  end
end)

test("other programs are told the roughness, which stays apart from none and implies no model", function()
  ml.save_mtl("pr.mtl", { smooth = { roughness = 0, anisotropy = 0.25 }, unset = { anisotropy = -0.5 } })
  check.contains(check.read "pr.mtl", "\nPr 0\naniso 0.25\n", "\n#matlab aniso -0.5\n")
  local library = load "pr.mtl"
  equal(library.smooth.roughness, 0)
  equal(library.smooth.reflection, nil)
  equal(library.unset.roughness, nil)
end)

test("one side, a second set of UVs and a wrap for each axis are saved where other programs do not look", function()
  local map = { source = SOURCES[1], uv_set = 2, wrap = { "clamp", "mirror" } }
  ml.save_mtl("sides.mtl", { m = { double_sided = false, diffuse_map = map } })
  local m = load("sides.mtl").m
  equal(m.double_sided, false)
  equal(("%d %s %s"):format(m.diffuse_map.uv_set, m.diffuse_map.wrap[1], m.diffuse_map.wrap[2]), "2 clamp mirror")
  check.contains(check.read "sides.mtl", "\nmap_Kd sides_map1.png\n")
end)

test("a broken uniform is an error with its place", function()
  for _, words in ipairs { "", "k", "k maybe", "gl_k 1", "k 1 2 3 4 5" } do
    check.fails(function() ml.load_mtl(write("u.mtl", "newmtl m\n#matlab uniform " .. words)) end, "u.mtl:2: uniform")
  end
end)

test("a material that is its own back is saved, and a name too long to be read is refused", function()
  local loop = ml.material { shininess = 7 }
  loop.back = loop
  ml.save_mtl("loop.mtl", { m = loop })
  equal(load("loop.mtl").m.back.shininess, 7)
  local wordy = { a = plain(1).m, [("w "):rep(1200) .. "w"] = loop }
  check.fails(function() ml.save_mtl("refused/wordy.mtl", wordy) end, "cannot stand")
  assert(not check.exists "refused")
end)

test("other programs read a float map as an 8-bit PNG, and an edit of those pixels wins", function()
  ml.save_mtl("float.mtl", plain(2.5, 0.2, -1, 0.6))
  local name = check.read("float.mtl"):match "\nmap_Kd (%S+)"
  equal(check.shell(("ffmpeg -v error -i %s -f rawvideo -pix_fmt rgba -"):format(name)), ("\255\51\0\153"):rep(4))
  near(color_in "float.mtl", { 2.5, 0.2, -1, 0.6 }, 1e-7)

  local saved = check.read(name)
  local floats = saved:sub(saved:find "mlFP" - 4)
  stage.plain(0, 1, 0, 1):save "green.png"
  write("edited.png", check.read("green.png"):sub(1, -13) .. floats)
  near({ ml.load_image("edited.png"):pixel(0, 0) }, { 0, 1, 0 }, 0)
  check.fails(function() ml.load_image(write("broken.png", (saved:gsub("mlFP\0.", "mlFP\0?")))) end, "damaged")
end)

test("libraries whose names are alike keep their own maps", function()
  local names = { "дуб", "бук", "oak-2", "oak.2", "oak 2", "OAK 2", ("long"):rep(62) }
  for i, name in ipairs(names) do
    ml.save_mtl(("alike/%s.mtl"):format(name), plain(i))
  end
  for i, name in ipairs(names) do
    near(color_in(("alike/%s.mtl"):format(name)), { i }, 0)
  end
  equal(check.shell "ls -A alike | grep png | tr A-Z a-z | sort -u | wc -l", #names .. "\n")
end)

test("whatever has a map's name already is left as it is", function()
  write("own/lib_map1.png", "mine")
  assert(os.execute "mkdir own/lib_map2.png && ln -s nowhere own/lib_map3.png && mkfifo own/lib_map4.png")
  stage.plain(0.2):save "own/lib_map5.png"
  ml.save_mtl("own/lib.mtl", plain(0.75))
  near(color_in "own/lib.mtl", { 0.75 }, 0)
  equal(check.read "own/lib_map1.png", "mine")
  near(ml.load_image("own/lib_map5.png"):pixel(0, 0), 0.2, 1e-9)
  assert(os.execute "test -L own/lib_map3.png && test ! -e own/nowhere")
end)

test("saving again adds no file, and a changed map spares a library that shares the earlier one", function()
  local script = write(
    "save.lua",
    [[local ml, grey = require "matlab", tonumber((...))
    ml.save_mtl("again/first.mtl", { m = { diffuse_map = ml.image(1, 1, function() return grey end) } })]]
  )
  check.run(0, script, "--", 0.25)
  check.run(0, script, "--", 0.25)
  equal(check.shell "ls -A again", "first.mtl\nfirst_map1.png\n")
  ml.save_mtl("again/second.mtl", load "again/first.mtl")
  check.run(0, script, "--", 0.5)
  near(color_in "again/first.mtl", { 0.5 }, 0)
  near(color_in "again/second.mtl", { 0.25 }, 0)
end)

test("processes that save at once never take the same name", function()
  write(
    "race.lua",
    [[local ml, n = require "matlab", tonumber((...))
    local maps = {}
    for i = 1, 30 do maps[i] = { diffuse_map = ml.image(1, 1, function() return n, i, 0 end) } end
    ml.save_mtl(("race/a%sb.mtl"):format(("-+=,"):sub(n, n)), maps)]]
  )
  check.shell(("for n in 1 2 3 4; do %s race.lua -- $n & done; wait"):format(check.quote(check.MATLAB)))
  for n = 1, 4 do
    for i, saved in ipairs(load(("race/a%sb.mtl"):format(("-+=,"):sub(n, n)))) do
      near({ ml.load_image(saved.diffuse_map.source):pixel(0, 0) }, { n, i }, 0)
    end
  end
end)

test("a map whose file has changed or gone is saved as it was loaded", function()
  for i, spoil in ipairs { os.remove, function(path) write(path, "P5 1 1 255 \0\0") end } do
    local path = write(("spoilt%d.pgm"):format(i), "P5 1 1 255 \51")
    local before = ml.material({ diffuse_map = path }):with {}
    spoil(path)
    ml.save_mtl(i .. "spoilt.mtl", { m = before })
    near(color_in(i .. "spoilt.mtl"), { 0.2 }, 1e-9)
  end
end)
