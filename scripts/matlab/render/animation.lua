-- Writes an animation's frames as numbered images, or through ffmpeg as a video.

local Progress = require "matlab.host.progress"
local camera = require "matlab.scene.camera"
local core = require "matlab.core"
local errors = require "matlab.base.errors"
local paths = require "matlab.base.paths"
local recordings = require "matlab.render.recording"
local render = require "matlab.render"
local resolved_scene = require "matlab.render.resolved_scene"
local videos = require "matlab.render.video"

local animation = {}

-- Past this many frames, looking at every name would delay the start.
local MOST_NAMES_CHECKED = 10000

---@class matlab.Frames
---@field first integer
---@field last integer
---@field total integer how many the whole run has, which is one turn of the turntable
---@field fps number
---@field turntable boolean?

---Reads a name such as "f%04d.png". It is never given to a formatting function.
---@param pattern string
---@return fun(number: integer): string
function animation.parse_pattern(pattern)
  local before, after, width, at = {}, {}, nil, 1
  while at <= #pattern do
    local text = width and after or before
    local digits = pattern:match("^%%(%d?%d?%d?)d", at)
    if pattern:sub(at, at + 1) == "%%" then
      text[#text + 1], at = "%", at + 2
    elseif digits and not width and (tonumber(digits) or 0) <= 20 then
      width, at = tonumber(digits) or 0, at + #digits + 2
    elseif pattern:sub(at, at) == "%" then
      errors.usage(
        "-o %s: a pattern takes one %%d or %%04d for the frame's number, and %%%% for a percent sign",
        pattern
      )
    else
      text[#text + 1], at = pattern:sub(at, at), at + 1
    end
  end
  if not width then
    errors.usage("-o %s: with --frames, give a pattern such as f%%04d.png, or a .mp4 or .gif file", pattern)
  end
  return function(number)
    local digits = tostring(number)
    return table.concat(before) .. ("0"):rep(width - #digits) .. digits .. table.concat(after)
  end
end

---Refuses, before the work, a video or numbered images that could not be written.
---@param frames matlab.Frames
---@param output string
function animation.check_output(frames, output)
  if videos.is_named_by(output) then return core.check_output(output) end
  local name_of, checked_folder = animation.parse_pattern(output), nil
  for number = frames.first, math.min(frames.last, frames.first + MOST_NAMES_CHECKED - 1) do
    local path = name_of(number)
    local folder = paths.split(path)
    core.check_replaceable(path)
    if folder ~= checked_folder then core.check_folder(path) end
    checked_folder = folder
  end
end

---Where a film of `fps` is shown at a lower `rate`, each tick shows the first frame that falls in it.
---@param index integer from 0
---@param fps number
---@param rate number
---@return boolean
local function is_kept(index, fps, rate)
  return rate == fps or index * rate // fps > (index - 1) * rate // fps
end

---@param scene ml.Scene
---@param frames matlab.Frames
---@param output string
---@param after_first fun() called once the script has run its first frame
function animation.write(scene, frames, output, after_first)
  local name_of = not videos.is_named_by(output) and animation.parse_pattern(output)
  local given, video = { float = paths.extension(output) == "pfm" or nil }, nil
  if not name_of then given.float = false end
  local rate = videos.rate(output, frames.fps)
  local progress <close> = Progress.new("frames", frames.last - frames.first + 1)
  local _ <close> = setmetatable({}, { __close = function() return video and core.video.__gc(video) end })
  -- Earlier frames are stepped but not drawn, so that a range gives the bytes of the whole run.
  for number = 0, frames.last do
    local captured <close> = recordings.capture(scene, number / frames.fps, number > 0 and 1 / frames.fps or 0)
    if number == 0 then after_first() end
    if number >= frames.first and is_kept(number - frames.first, frames.fps, rate) then
      local resolved = resolved_scene.new(captured, given)
      if frames.turntable then
        local start = captured:viewpoint(resolved.options, true)
        resolved = resolved:with { viewpoint = camera.orbited(start, { yaw = 360 * number / frames.total }) }
      end
      if name_of then
        render.image(resolved):save(name_of(number))
      else
        given.size, video = resolved.options.size, video or videos.open(output, rate, resolved.options)
        core.video_add(video, render.image(resolved))
      end
    end
    if number >= frames.first then progress:step() end
  end
  if video then videos.finish(video, output) end
end

return animation
