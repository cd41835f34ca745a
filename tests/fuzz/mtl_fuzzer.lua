-- Mutated libraries through the MTL reader:  mtl_fuzzer.lua -- SECONDS FOLDER [SEED]
-- Each must load, or be refused with a message that names the file. The last input stays on disk.
local ml = require "matlab"
local mutated = require "mutation"

local seconds, folder, seed = ...
seed = tonumber(seed) or os.time()
math.randomseed(seed)
ml.image(4, 4, function(x) return x / 4 end):save(folder .. "/map.png")

local file <close> = assert(io.open(arg[0]:match "^(.-)[^/]*$" .. "seeds/everything.mtl", "rb"))
local corpus, path = { file:read "a" }, folder .. "/input.mtl"
local WORDS = {
  "\n",
  "\r",
  " ",
  "\\\n",
  "#",
  "\0",
  "\xFF\xFE",
  "\xC3",
  "%s",
  "%",
  "-",
  "1e308",
  "-1e15",
  "nan",
  "0",
  ",",
  "..",
  "/",
  '"',
  "newmtl ",
  "#matlab ",
  " -s ",
  " -bm ",
  " -imfchan ",
  "map_Ns ",
  "\nmap_refl ",
  "\nillum 3\n",
  " -none",
  " -wrap clamp,",
  "xyz ",
  "]]",
  "os.exit(9)",
  ("9"):rep(400),
}

local deadline, runs, loaded = os.time() + tonumber(seconds), 0, 0
while os.time() < deadline do
  local text = corpus[math.random(#corpus)]
  for _ = 1, math.random(4) do
    text = mutated(text, WORDS)
  end
  local input = assert(io.open(path, "wb"))
  assert(input:write(text) and input:close())
  local done, problem = pcall(ml.load_mtl, path, { strict = runs % 2 == 0 })
  assert(done or problem:find("input.mtl", 1, true), ("seed %d: %s"):format(seed, problem))
  if done and #text < 4000 and math.random(20) == 1 then corpus[math.random(2, math.min(#corpus + 1, 200))] = text end
  runs, loaded = runs + 1, loaded + (done and 1 or 0)
end
print(("MTL: %d inputs from seed %d, of which %d loaded and the rest were refused by name"):format(runs, seed, loaded))
