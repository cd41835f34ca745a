-- Random values. They follow from the seed that random_scene.make sets.
local dice = {}

function dice.between(low, high) return low + (high - low) * math.random() end
function dice.sometimes() return math.random() < 0.5 end

function dice.triple(low, high)
  return { dice.between(low, high), dice.between(low, high), dice.between(low, high) }
end

return dice
