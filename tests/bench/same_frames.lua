-- Fails unless frames.lua drew what bare_gl.c did:  same_frames.lua -- THEIR_PREFIX OUR_PREFIX FRAMES
local ml = require "matlab"
local theirs, ours, frames = ...
for frame = 1, tonumber(frames) do
  local a, b = ml.load_image(theirs .. frame .. ".ppm"), ml.load_image(ours .. frame .. ".png")
  local lit, wrong = 0, 0
  for y = 3, a.height - 1, 8 do
    for x = frame % 8, a.width - 1, 8 do
      local r1, g1, b1 = a:pixel(x, y)
      local r2, g2, b2 = b:pixel(x, y)
      if r1 > 0 then lit = lit + 1 end
      if math.max(math.abs(r1 - r2), math.abs(g1 - g2), math.abs(b1 - b2)) > 2.5 / 255 then wrong = wrong + 1 end
    end
  end
  -- One draws upside down, so their samples lie differently along edges.
  assert(lit > 2000 and wrong < lit / 25, ("frame %d: %d of %d pixels differ"):format(frame, wrong, lit))
end
