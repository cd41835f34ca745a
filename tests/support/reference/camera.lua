-- The eye, and its rays through the picture.
local vector = require "reference.vector"

local camera = {}

function camera.new(plain)
  local forward = vector.towards(plain.position, plain.target)
  local right = vector.unit(vector.cross(forward, plain.up))
  return {
    eye = plain.position,
    right = right,
    up = vector.cross(right, forward),
    forward = forward,
    backward = vector.scale(forward, -1),
    ortho = plain.ortho ~= nil,
    half_height = plain.ortho and plain.ortho / 2 or math.tan(math.rad(plain.fov) / 2),
  }
end

-- The origin and direction of the ray through (x, y), in pixels from the top left corner.
function camera.ray(self, x, y, width, height)
  local across, above = self.half_height * (2 * x - width) / height, self.half_height * (height - 2 * y) / height
  local from, right, up = self.ortho and self.eye or self.forward, self.right, self.up
  local moved = {
    from[1] + across * right[1] + above * up[1],
    from[2] + across * right[2] + above * up[2],
    from[3] + across * right[3] + above * up[3],
  }
  if self.ortho then return moved, self.forward end
  return self.eye, moved
end

-- Camera space as a transform: X is right, Y up, and −Z ahead.
function camera.space(self) return { self.right, self.up, self.backward, origin = self.eye } end

-- V.
function camera.towards_eye(self, P)
  return self.ortho and self.backward or (vector.towards(P, self.eye))
end

return camera
