-- A square that fills an orthographic view, so that pixel (x, y) of 32x32 has known UVs.
local ml = require "matlab"

local stage = { SIZE = 32 }

function stage.square(fields)
  local given = {
    positions = { -1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0 },
    triangles = { 1, 2, 3, 1, 3, 4 },
    uvs = { 0, 0, 1, 0, 1, 1, 0, 1 },
  }
  for key, value in pairs(fields or {}) do
    given[key] = value or nil
  end
  return ml.mesh(given)
end

function stage.empty(fields)
  local scene = ml.scene {
    camera = { position = { 0, 0, 5 }, target = { 0, 0, 0 }, ortho = 2 },
    size = { stage.SIZE, stage.SIZE },
    samples = 1,
    float = true,
    background = 0,
    ambient = 0,
  }
  for key, value in pairs(fields or {}) do
    scene[key] = value
  end
  return scene
end

-- The square in this material, under a light that comes from `towards`.
function stage.setup(material, towards, mesh)
  local scene = stage.empty()
  local object = scene:add { mesh = mesh or stage.square(), material = material }
  return scene, object, scene:add(ml.light.directional { direction = -ml.vec3(towards or { 0, 0, 1 }) })
end

function stage.scene(...)
  return (stage.setup(...))
end

function stage.pixel(scene, x, y, options)
  return { scene:render(options):pixel(x or 16, y or 16) }
end

function stage.plain(r, g, b, a)
  return ml.image(2, 2, function() return r, g or r, b or r, a end)
end

return stage
