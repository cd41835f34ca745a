-- What the command has set up for the script that is running.

---@class matlab.Run
---@field folder string? the script's folder, where inputs are looked for first
---@field flags table<string, any> render options from the command line
---@field late_flags table<string, string> the same, as text, where only the script can make them valid
---@field params table<string, string>
---@field params_read table<string, boolean>
---@field watched table<string, string|false> each file that was asked for, and its stamp then
---@field kept_geometry table<string, table>? OBJ files already read, while a comparison is built
return {
  version = "0.1.0",
  command = "matlab",
  quiet = false,
  flags = {},
  late_flags = {},
  params = {},
  params_read = {},
  watched = {},
}
