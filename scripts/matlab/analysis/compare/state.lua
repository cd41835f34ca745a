-- Remembers everything that a scene's `update` could change, so that a comparison can put it back.

local core = require "matlab.core"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local tree = require "matlab.scene.tree"

local state = {}

---@param scene ml.Scene
---@return fun() restore
function state.save(scene)
  local tables, vectors, pending = {}, {}, { scene[record.DATA] }
  for _, model in pairs(run.current.models) do
    pending[#pending + 1] = model._uniforms
  end
  while #pending > 0 do
    local current = table.remove(pending)
    if not tables[current] and not rawget(current, "_frozen") then
      local contents = {}
      tables[current] = contents
      for key, value in next, current do
        if not tree.KEPT_KEYS[key] then
          contents[key] = value
          if getmetatable(value) == core.vec3 then vectors[value] = core.copy_vec3(value) end
          if type(value) == "table" then pending[#pending + 1] = value end
        end
      end
    end
  end
  return function()
    for current, contents in next, tables do
      for key in next, current do
        if not tree.KEPT_KEYS[key] then rawset(current, key, nil) end
      end
      for key, value in next, contents do
        rawset(current, key, value)
      end
    end
    for current, contents in next, tables do
      if contents._children then tree.relink(current) end
    end
    for vector, was in next, vectors do
      vector.x, vector.y, vector.z = was.x, was.y, was.z
    end
  end
end

return state
