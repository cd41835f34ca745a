-- The choice of a device, and --gl-info.

local core = require "matlab.core"
local format = require "matlab.base.format"

local driver = {}

local VARIABLE = "MATERIAL_LAB_GPU"

---Notes which GPU is wanted. OpenGL does not start here, so a wrong choice fails only a run that draws.
---@param command matlab.Command
function driver.choose(command)
  local wanted = command.gpu or os.getenv(VARIABLE) or ""
  if wanted ~= "" and wanted:lower() ~= "auto" then core.choose_gpu(command.gpu and "--gpu" or VARIABLE, wanted) end
end

---@param command matlab.Command
function driver.describe(command)
  local devices = core.list_gpus()
  local info = core.gl_info()
  if command.json then
    info.devices = devices
    return core.print_result(require("matlab.files.json").encode(info))
  end
  local rows = {
    { "Vendor:", info.vendor },
    { "Renderer:", info.renderer },
    { "OpenGL version:", info.version },
    { "GLSL version:", info.glsl },
    { "Context:", info.context },
    { "Largest picture:", info.max_size .. " pixels a side" },
    { "Largest texture:", info.max_texture_size .. " pixels a side" },
    { "Most samples:", tostring(info.max_samples) },
  }
  for _, device in ipairs(devices) do
    rows[#rows + 1] = {
      ("Device %d:"):format(device.number),
      (device.renderer or "no OpenGL 3.3")
        .. (device.software and " (software)" or "")
        .. (device.in_use and ", in use" or ""),
    }
  end
  core.print_result(format.table(rows, 2))
end

return driver
