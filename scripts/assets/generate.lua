-- Makes every texture and model under assets/:  matlab scripts/assets/generate.lua -- FOLDER

local ml = require "matlab"
local lantern = require "lantern"

local folder = assert(..., "give the folder to write to after --")

for path, make in pairs(require "textures") do
  make():save(folder .. "/" .. path)
end

ml.save_mtl(folder .. "/models/lantern.mtl", lantern.materials)
local file = assert(io.open(folder .. "/models/lantern.obj", "wb"))
assert(file:write(lantern.obj))
assert(file:close())
