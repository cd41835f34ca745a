-- How many samples a pixel has when nobody has asked for a number.

local core = require "matlab.core"
local log = require "matlab.host.log"
local options = require "matlab.scene.options"

local samples = {}

---@type integer?
local settled

---The default, or the driver's most if that is less, which is said once. Starts OpenGL.
---@return integer
function samples.default()
  if settled then return settled end
  local info = core.gl_info()
  settled = math.max(math.min(options.DEFAULT_SAMPLES, info.max_samples), 1)
  if settled < options.DEFAULT_SAMPLES then
    log.note(
      "%s cannot draw the default of %d samples a pixel, so it draws %d",
      info.renderer,
      options.DEFAULT_SAMPLES,
      settled
    )
  end
  return settled
end

return samples
