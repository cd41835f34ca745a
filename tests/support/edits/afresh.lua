-- matlab afresh.lua -- THEME SEED: saves the picture of each step of a sequence, drawn so that no cache can serve it.
-- Every step has new meshes, images and materials, and follows a picture of something else. The steps go backwards,
-- so that what lasts for a whole process, such as a compiled program, is first made for another step.
local check = require "check"
local ml = require "matlab"
local sequence = require "edits.sequence"
local world = require "edits.world"

local theme, seed = ...
local steps = sequence.make(theme, tonumber(seed))

local other = ml.scene { size = { 5, 3 }, samples = 1, shadows = steps[1].plain.scene.shadows }
other:add(ml.shapes.diamond())

for number = #steps, 1, -1 do
  other:render()
  local picture = world.build(steps[number].plain).scene:render()
  check.write(("%s_%d.floats"):format(theme, number), check.floats(picture))
end
