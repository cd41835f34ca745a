-- Mutated files through the Lua side of the glTF reader:  gltf_fuzzer.lua -- SECONDS FOLDER [SEED]
-- Each must load, or be refused with a message that names the file. The last input stays on disk.
local ml = require "matlab"
local mutated = require "mutation"

local seconds, folder, seed = ...
seed = tonumber(seed) or os.time()
math.randomseed(seed)
ml.image(4, 4, function(x) return x / 4 end):save(folder .. "/map.png")

local corpus, path = {}, folder .. "/input.gltf"
for i, name in ipairs { "everything", "version1", "draco", "meshopt" } do
  local file <close> = assert(io.open(arg[0]:match "^(.-)[^/]*$" .. "model_seeds/" .. name .. ".gltf", "rb"))
  corpus[i] = file:read "a"
end
local SEED_COUNT = #corpus

-- stylua: ignore
local VALUES = {
  "0", "1", "2", "3", "4", "5", "6", "-1", "0.5", "2.0", "1e13", "-9e13", "1e308", "1e999", "1e-320", "4294967295",
  "-9223372036854775808", "5120", "5121", "5123", "5125", "5126", "null", "true", "false", "[]", "{}", "[0]",
  "[null,0]", "[[0]]", '{"a":1}', '{"index":0}', '""', '"%s"', '"\\u0000"', '"data:"', '"VEC4"', '"MASK"', '"BLEND"',
  '"m"', '"arm"',
}

-- Replaces a value or drops a member, so that the text is still JSON and gets past the parser.
local function with_other_value(text)
  local before, start = text:match('()[:,[]%s*()[-%d"[{]', math.random(#text))
  if not start then return text end
  local after = text:match("^%b{}()", start)
    or text:match("^%b[]()", start)
    or text:match('^"[^"]*"()', start)
    or text:match("^[%w.+-]*()", start)
  local is_name = text:sub(after, after) == ":"
  return text:sub(1, before) .. (is_name and '"other"' or VALUES[math.random(#VALUES)]) .. text:sub(after)
end

local function as_glb(json)
  local body = ("\0\0\x80\x3F\1\0\2\0"):rep(32)
  json = json:gsub('"uri": "data:application[^"]*",', "")
  json = json .. (" "):rep(-#json % 4)
  local header = ("<c4I4I4I4c4"):pack("glTF", math.random(2), 28 + #json + #body, #json, "JSON")
  local chunk_header = ("<I4c4"):pack(#body, "BIN")
  if math.random(3) == 1 then header = mutated(header, VALUES) end
  if math.random(3) == 1 then chunk_header = mutated(chunk_header, VALUES) end
  return header .. json .. chunk_header .. body
end

local deadline, runs, loaded = os.time() + tonumber(seconds), 0, 0
while os.time() < deadline do
  local text = corpus[math.random(#corpus)]
  for _ = 1, math.random(3) do
    text = math.random(8) == 1 and mutated(text, VALUES) or with_other_value(text)
  end
  local input = assert(io.open(path, "wb"))
  assert(input:write(math.random(8) == 1 and as_glb(text) or text) and input:close())
  local done, problem = pcall(ml.load_model, path, { strict = runs % 2 == 0 })
  assert(done or problem:find("input.gltf", 1, true), ("seed %d: %s"):format(seed, problem))
  -- A compressed mesh starts a process, so those stay rare.
  if done and not text:find "_compression" and math.random(20) == 1 then
    corpus[math.random(SEED_COUNT + 1, math.min(#corpus + 1, 200))] = text
  end
  runs, loaded = runs + 1, loaded + (done and 1 or 0)
end
print(("glTF: %d inputs from seed %d, of which %d loaded and the rest were refused by name"):format(runs, seed, loaded))
