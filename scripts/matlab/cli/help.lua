-- The text of --help.

local groups = require "matlab.cli.flags"

local help = {}

help.USAGE = {
  "[options] FILE [-- ARG...]",
  "FILE --explain PICTURE|FOLDER [options]",
  "--diff REFERENCE TEST [options]",
  "--plot lobe|falloff|albedo [options]",
  "--new PATH",
}

help.SUMMARY = "FILE is a .lua scene, a model (.obj, .ply, .stl, .gltf, .glb) or an .mtl library. It is shown "
  .. "in a window; with no display it is written to NAME.render.png in the current folder. "
  .. "A script that returns no scene is a batch job."

help.STATUSES = "0 done, 1 a fault in the script or its inputs, 2 wrong usage, 3 a threshold was passed, "
  .. "or with --explain a picture does not match."

local WIDTH, INDENT = 100, 32

---@param paragraph string
---@param indent integer
---@return string
local function wrapped(paragraph, indent)
  local lines = {}
  for word in paragraph:gmatch("%S+") do
    local fits = #lines > 0 and indent + #lines[#lines] + #word < WIDTH
    if fits then
      lines[#lines] = lines[#lines] .. " " .. word
    else
      lines[#lines + 1] = word
    end
  end
  return table.concat(lines, "\n" .. (" "):rep(indent))
end

---@param flag matlab.Flag
---@return string
function help.synopsis(flag)
  return (flag.short and "-" .. flag.short .. ", " or "")
    .. "--"
    .. flag.name
    .. (flag.metavar and " " .. flag.metavar or "")
end

---@param flag matlab.Flag
---@return string
function help.description(flag)
  local default = flag.field and (flag.field.default_text or flag.field.default)
  if type(default) == "table" then default = table.concat(default, "x") end
  return flag.help .. (default and (" Default: %s."):format(default) or "") .. (flag.many and " Repeatable." or "")
end

---@return string
function help.text()
  local lines = { "Usage: matlab " .. table.concat(help.USAGE, "\n       matlab "), "", wrapped(help.SUMMARY, 0) }
  for _, group in ipairs(groups) do
    lines[#lines + 1] = "\n" .. group.title .. ":"
    for _, flag in ipairs(group.flags) do
      local synopsis = "  " .. help.synopsis(flag)
      local padding = #synopsis < INDENT and (" "):rep(INDENT - #synopsis) or "\n" .. (" "):rep(INDENT)
      lines[#lines + 1] = synopsis .. padding .. wrapped(help.description(flag), INDENT)
    end
  end
  lines[#lines + 1] = "\n" .. wrapped("Exit status: " .. help.STATUSES, 0) .. "\n"
  return table.concat(lines, "\n")
end

return help
