-- Reads the command line, and refuses what is wrong with it before anything runs.

local errors = require "matlab.base.errors"
local format = require "matlab.base.format"
local groups = require "matlab.cli.flags"
local log = require "matlab.host.log"
local options = require "matlab.scene.options"
local paths = require "matlab.base.paths"
local record = require "matlab.base.record"
local run = require "matlab.host.run"
local types = require "matlab.base.types"

local usage = errors.usage

local arguments = {}

---The flags' values under their names, and:
---@class matlab.Command
---@field files string[]
---@field script_arguments string[]
---@field thresholds { metric: string, limit: number, above: boolean }[]
---@field tolerance number?
---@field frames matlab.Frames?
---@field probe integer[]?
---@field vectors integer[]?
---@field fps number
---@field output string?
---@field gpu string?
---@field strict boolean?

local by_spelling, spellings = {}, {}
for _, group in ipairs(groups) do
  for _, flag in ipairs(group.flags) do
    by_spelling["--" .. flag.name], spellings[#spellings + 1] = flag, "--" .. flag.name
    if flag.short then by_spelling["-" .. flag.short] = flag end
  end
end

local COMPARE_HINT = " (as in --compare shading=flat,phong -o report; to compare two images, use --diff)"

---@param words string[]
---@return matlab.Command
local function split(words)
  local command, at = { files = {}, script_arguments = {} }, 1
  while words[at] and words[at] ~= "--" do
    local word = words[at]
    local spelling, value = word:match("^(%-%-[^=]+)=(.*)$")
    local flag = by_spelling[spelling or word]
    if not flag and word:find("^%-.") then
      local nearest = errors.nearest((spelling or word):gsub("^%-+", "--"), spellings)
      usage(
        "there is no option %s%s",
        format.value(spelling or word),
        nearest and (" (did you mean '%s'?)"):format(nearest) or ""
      )
    elseif not flag then
      command.files[#command.files + 1] = word
    else
      local takes_next = flag.metavar or (flag.field and (words[at + 1] == "true" or words[at + 1] == "false"))
      if takes_next and not value then
        at, value = at + 1, words[at + 1]
      end
      if flag.metavar and (not value or value == "" or by_spelling[value]) then
        usage("--%s needs a value: %s%s", flag.name, flag.metavar, flag.name == "compare" and COMPARE_HINT or "")
      end
      if value and not (flag.metavar or flag.field) then usage("--%s takes no value", flag.name) end
      if flag.many then
        command[flag.name] = command[flag.name] or {}
        table.insert(command[flag.name], value)
      else
        command[flag.name] = value or true
      end
    end
    at = at + 1
  end
  table.move(words, at + 1, #words, 1, command.script_arguments)
  return command
end

---@param flag string
---@param text string
---@return string name, string value
function arguments.assignment(flag, text)
  local name, value = text:match("^([^=]+)=(.*)$")
  if not name then
    local metavar, hint = by_spelling["--" .. flag].metavar, flag == "compare" and COMPARE_HINT or ""
    usage("--%s needs %s, but got %s%s", flag, metavar, format.value(text), hint)
  end
  return name, value
end

---Checks a value from the command line, so that a wrong value counts as wrong usage.
---@param subject string
---@param kind matlab.Type
---@param value any
---@return any
function arguments.checked(subject, kind, value)
  return errors.as_usage("", record.check, subject, kind, value)
end

---@param command matlab.Command
local function read_render_flags(command)
  for _, field in ipairs(options.class.fields) do
    local flag = field[1]:gsub("_", "-")
    local text = command[flag] ~= nil and tostring(command[flag])
    if text and field.late then
      run.settings.late_flags[field[1]] = text
    elseif text then
      run.settings.flags[field[1]] = arguments.checked("--" .. flag, field[2], options.parse(field, text))
      if field.doubt then field.doubt(run.settings.flags[field[1]], "options", "--" .. flag) end
    end
  end
end

---@param command matlab.Command
local function read_frames(command)
  local fps = tonumber(command.fps) or command.fps or 30
  command.fps = arguments.checked("--fps", types.range(1e-6, 1e6, "a number above 0"), fps)
  local text = command.frames
  if not text then return end
  local function whole(digits) return digits and #digits <= 9 and tonumber(digits) or nil end
  local first, last, total = text:match("^(%d+)%-(%d+)/(%d+)$")
  if not first then
    first, last = text:match("^(%d+)%-(%d+)$")
  end
  local ranged = first ~= nil
  first, last, total = whole(first), whole(last), whole(total or text:match("^%d+$"))
  if not ranged and total then
    first, last = 0, total - 1
  end
  if not (first and last) or first > last or last >= (total or math.huge) then
    usage("--frames must be a count from 1 up, or A-B or A-B/N with A ≤ B < N, but got %s", format.value(text))
  end
  if command.turntable and not total then
    log.warn(
      "",
      "--turntable takes frames 0 to %d as one turn; for part of a longer run, write --frames %s/N",
      last,
      text
    )
  end
  command.frames =
    { first = first, last = last, total = total or last + 1, fps = command.fps, turntable = command.turntable }
end

---@param command matlab.Command
local function read_thresholds(command)
  command.thresholds = {}
  for _, flag in ipairs { "fail-above", "fail-below" } do
    for _, text in ipairs(command[flag] or {}) do
      local metric, limit = arguments.assignment(flag, text)
      local metrics = require "matlab.picture.metrics"
      metric = arguments.checked("the metric of --" .. flag, types.enum(table.unpack(metrics.KEYS)), metric:lower())
      local above, steps = flag == "fail-above", tonumber(limit:match("^(.*)/255$") or "")
      -- Metrics are computed in single precision, so a limit of 2/255 needs slack to let exactly 2/255 pass.
      local number = steps and steps / 255 + (above and 2e-7 or -2e-7) or tonumber(limit)
      limit = arguments.checked("the limit of --" .. flag, types.number, number or limit)
      local known = metrics.by_key[metric]
      if above and limit >= (known.most or math.huge) or not above and limit <= (known.least or -math.huge) then
        log.warn("", "--%s %s can never fail, since %s runs from %d to %d", flag, text, metric, known.least, known.most)
      end
      table.insert(command.thresholds, { metric = metric, limit = limit, above = above })
    end
  end
end

---@param command matlab.Command
local function read_tolerance(command)
  local text = command.tolerance
  if not text then return end
  local steps = tonumber(text:match("^(.*)/255$") or "")
  local kind = require("matlab.picture.metrics").TOLERANCE[2]
  command.tolerance = kind.check(steps and steps / 255 or tonumber(text))
    or usage("--tolerance must be from 0 to 1, or steps of a byte such as 2/255, but got %s", format.value(text))
end

-- The first flag of each entry is allowed only together with one of the others.
local NEEDS = {
  { "rows", "compare" },
  { "reference", "compare" },
  { "angle", "plot" },
  { "fit", "target", "compare" },
  { "target", "fit" },
  { "turntable", "frames" },
  { "frames", "output" },
  { "tolerance", "compare", "diff" },
  { "fail-above", "compare", "diff" },
  { "fail-below", "compare", "diff" },
  { "vectors", "output" },
  { "json", "compare", "diff", "probe", "gl-info", "fit", "explain" },
}
-- The first flag of each entry is not allowed together with any of the others.
local CLASHES = {
  { "compare", "diff", "frames", "probe", "target" },
  { "fit", "diff", "frames", "probe" },
  { "diff", "frames", "probe", "param" },
  { "frames", "probe", "time" },
  { "vectors", "compare", "diff", "fit", "frames", "plot" },
  { "plot", "diff", "fit", "frames", "probe", "json", "mistakes", "reference", "tolerance" },
  { "plot", "fail-above", "fail-below" },
  { "explain", "compare", "rows", "reference", "fit", "target", "diff", "tolerance", "fail-above", "fail-below" },
  { "explain", "probe", "vectors", "frames", "turntable", "plot", "angle" },
  { "explain", "new", "definitions", "gl-info", "mistakes" },
}

---@param command matlab.Command
local function check_combinations(command)
  for _, rule in ipairs(CLASHES) do
    for i = 2, #rule do
      if command[rule[1]] and command[rule[i]] then usage("--%s and --%s cannot be used together", rule[1], rule[i]) end
    end
  end
  for _, rule in ipairs(NEEDS) do
    local met = false
    for i = 2, #rule do
      met = met or command[rule[i]]
    end
    if command[rule[1]] and not met then
      usage("--%s needs --%s", rule[1], table.concat(rule, " or --", 2))
    end
  end
  local files = #command.files
  if command.diff and files ~= 2 then usage("--diff needs two images, REFERENCE and TEST, but got %d", files) end
  if command.new and files > 0 then usage("--new takes only the path to write") end
  if command.diff or command.new or command["gl-info"] or command.definitions then return end
  if files == 0 and command.plot then return end
  if files == 0 then usage("give a FILE: a .lua scene, a model (.obj, .ply, .stl, .gltf, .glb) or an .mtl library") end
  for _, file in ipairs(files > 1 and command.compare and command.files or {}) do
    local key = file:match("^([%w_.-]+)=")
    if key then
      usage("%s is no FILE; a shell takes braces apart, so quote them: '%s={1,0,0},{0,1,0}'", format.value(file), key)
    end
  end
  if files > 1 and command.explain then
    usage("--explain takes one picture or one folder, so %s is one too many", format.value(command.files[2]))
  end
  if files > 1 then
    usage(
      "give one FILE, but got %s and %s (arguments for a script go after --)",
      format.value(command.files[1]),
      format.value(command.files[2])
    )
  end
end

---@param command matlab.Command
local function check_output(command)
  local output = command.output
  if not output or command.compare or command.plot or command.explain then return end
  local extension = paths.extension(output)
  if extension == "mp4" or extension == "gif" then
    return command.frames or usage("-o %s: a video needs --frames", output)
  end
  if not (extension == "png" or extension == "jpg" or extension == "jpeg" or extension == "pfm") then
    local endings = command.frames and ".mp4 or .gif, or be a pattern such as frames/%04d.png" or ".png, .jpg or .pfm"
    usage("-o %s: the name must end in %s", output, endings)
  end
  if command.frames then require("matlab.render.animation").parse_pattern(output) end
end

---Also fills in `run.settings`.
---@param words string[]
---@return matlab.Command
function arguments.parse(words)
  local command = split(words)
  if command.help or command.version then return command end
  run.settings.quiet = command.quiet or false
  for _, text in ipairs(command.compare or {}) do
    arguments.assignment("compare", text)
  end
  check_combinations(command)
  read_render_flags(command)
  read_frames(command)
  read_thresholds(command)
  read_tolerance(command)
  check_output(command)
  for _, text in ipairs(command.param or {}) do
    local name, value = arguments.assignment("param", text)
    run.settings.params[name] = value
  end
  for _, flag in ipairs { "probe", "vectors" } do
    if command[flag] then
      local x, y = command[flag]:match("^(%d+), ?(%d+)$")
      if not x then usage("--%s needs X,Y in whole pixels from 0, but got %s", flag, format.value(command[flag])) end
      command[flag] = { tonumber(x), tonumber(y) }
    end
  end
  return command
end

---The command as it could be typed again.
---@param words string[]
---@return string
function arguments.quoted(words)
  local quoted = { "matlab" }
  for i, word in ipairs(words) do
    quoted[i + 1] = word:find("^[%w%%+,./:=@_-]+$") and word or "'" .. word:gsub("'", "'\\''") .. "'"
  end
  return table.concat(quoted, " ")
end

return arguments
