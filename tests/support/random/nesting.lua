-- Rearranges a random scene's objects and lights: into a tree, or into camera space.
local dice = require "random.dice"

local between, triple = dice.between, dice.triple

local nesting = {}

-- Mild, so that what it holds stays in view, but with turns and uneven scales that do not commute.
local function placed(object)
  object.position, object.scale = triple(-0.4, 0.4), triple(0.8, 1.25)
  object.rotation = { between(-20, 20), between(-20, 20), between(-180, 180) }
  if dice.sometimes() then object.scale[1] = -object.scale[1] end
  return object
end

local function shear()
  local function small() return between(-0.25, 0.25) end
  return { 1, small(), small(), 0, small(), 1, small(), 0, small(), small(), 1, 0, small(), small(), small(), 1 }
end

-- `options` has the per-object options of any of these, and the lights are dealt to the three parents:
--
--   outer ─┬─ parent ── child
--          ├─ sibling
--          └─ inner ── leaf
function nesting.tree(scene, options)
  local parent, child, sibling, leaf = table.unpack(scene.objects)
  local inner = placed { objects = { leaf }, lights = {}, matrix = shear() }
  local outer = placed { objects = { placed(parent), sibling, inner }, lights = {} }
  parent.objects, parent.lights = { child }, {}
  outer.options, inner.options, leaf.options = options.outer, options.inner, options.leaf
  parent.options, child.options, sibling.options = options.parent, options.child, options.sibling
  for i, light in ipairs(scene.lights) do
    table.insert(({ outer, inner, parent })[i % 3 + 1].lights, light)
  end
  scene.objects, scene.lights = { outer }, {}
  return scene
end

-- The eye is about 7 from the objects, so the lights are moved as far ahead of it.
function nesting.follow_camera(scene)
  for _, light in ipairs(scene.lights) do
    light.space = "camera"
    if light.position then light.position[3] = light.position[3] - 7 end
  end
  return scene
end

return nesting
