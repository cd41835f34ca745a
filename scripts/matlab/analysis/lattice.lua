-- Makes a small render stand for evenly spaced pixels of a large picture, which is far quicker to draw.

local lattice = {}

---Points about the middle of a picture.
---@class matlab.Lattice
---@field step integer it has one of the picture's pixels in so many, each way; odd, so that their centres coincide
---@field width integer
---@field height integer

---Adjusts the size, the camera and the choice of mipmaps, so that each pixel of the render is the picture's pixel at
---a point of the lattice.
---@param description matlab.Description of the whole picture
---@param points matlab.Lattice
function lattice.shrink(description, points)
  local camera, options = description.camera, description.options
  local width, height = options.size.width, options.size.height
  local across, down = points.step * points.width / width, points.step * points.height / height
  camera.aspect = (camera.aspect or width / height) * across / down
  camera.fov = math.deg(2 * math.atan(math.tan(math.rad(camera.fov) / 2) * down))
  camera.ortho = camera.ortho and camera.ortho * down
  camera.axis_x, camera.axis_y = camera.axis_x / across, camera.axis_y / down
  options.size, options.pixel_step = { width = points.width, height = points.height }, points.step
end

return lattice
