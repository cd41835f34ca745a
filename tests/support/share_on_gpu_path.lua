-- matlab share_on_gpu_path.lua -- SPEC N: runs every Nth test of a spec, on a driver that is not taken for llvmpipe.
local check = require "check"

local spec, every = ...
local renderer = require("matlab").gl_info().renderer
assert(not renderer:find "llvmpipe", "the driver still calls itself " .. renderer)

-- The share starts at the third test, since specs tend to go through flat, Gouraud and then Phong shading, under which
-- the two paths differ most.
local test, count = check.test, 0
function check.test(name, body)
  count = count + 1
  if (count - 3) % tonumber(every) == 0 then test("on a GPU's path, " .. name, body) end
end
dofile(spec)
