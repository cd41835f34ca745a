-- Has ffmpeg write frames as an MP4 or a GIF.

local core = require "matlab.core"
local format = require "matlab.base.format"
local log = require "matlab.host.log"
local paths = require "matlab.base.paths"

local videos = {}

-- In frames a second. Browsers show any GIF frame that is shorter than 0.02 s for 0.1 s.
local FASTEST_GIF = 50

---@class matlab.Film
---@field path string
---@field width integer
---@field height integer
---@field fps number
---@field transparent boolean

---@class matlab.Encoder
---@field name string ffmpeg's
---@field writes string
---@field quality fun(film: matlab.Film): string

---The encoders, best first. The last is built into every ffmpeg.
---@type matlab.Encoder[]
local MP4_ENCODERS = {
  { name = "libx264", writes = "H.264", quality = function() return "-crf 16" end },
  {
    name = "libopenh264",
    writes = "H.264",
    -- It has no setting for a constant quality, so it gets half a bit a pixel.
    quality = function(film) return ("-b:v %.0f"):format(math.max(film.width * film.height * film.fps / 2, 5e5)) end,
  },
  {
    name = "libvpx-vp9",
    writes = "VP9, which some players cannot read",
    quality = function() return "-crf 18 -b:v 0 -cpu-used 4 -row-mt 1" end,
  },
  { name = "mpeg4", writes = "MPEG-4 part 2, which browsers do not play", quality = function() return "-q:v 2" end },
}

---@param film matlab.Film
---@param output string ffmpeg's options, none of which holds a space
---@return string ... the program and its arguments
local function command(film, output)
  local words = {}
  local input = ("ffmpeg -hide_banner -loglevel error -y -f rawvideo -pix_fmt rgba -video_size %dx%d -framerate %s")
    :format(film.width, film.height, format.exact(film.fps))
  for word in (input .. " -i pipe:0 " .. output):gmatch "%S+" do
    words[#words + 1] = word
  end
  return table.unpack(words)
end

---ffmpeg also lists encoders whose library is only a stub, so each is tried on a small frame.
---@param encoder matlab.Encoder
---@return boolean
local function works(encoder)
  local trial = { width = 32, height = 32, fps = 25 }
  local output = ("-pix_fmt yuv420p -c:v %s %s -f null -"):format(encoder.name, encoder.quality(trial))
  return core.succeeds(("\0"):rep(4 * trial.width * trial.height), command(trial, output))
end

---@param path string
---@return matlab.Encoder
local function choose_encoder(path)
  local best = MP4_ENCODERS[1]
  for _, encoder in ipairs(MP4_ENCODERS) do
    if works(encoder) then
      if encoder ~= best then
        log.note("ffmpeg has no working %s, so %s writes %s as %s", best.name, encoder.name, path, encoder.writes)
      end
      return encoder
    end
  end
  -- No encoder works, so ffmpeg is missing or broken. Trying the best one will give the user the reason.
  return best
end

---ffmpeg's options for each kind of file.
---@type table<string, fun(film: matlab.Film): string>
local OUTPUTS = {}

function OUTPUTS.mp4(film)
  local encoder, right, bottom = choose_encoder(film.path), film.width % 2, film.height % 2
  local filters = {
    "format=rgb24",
    -- Players want even sizes for this pixel format, so an odd one gains a copy of its last pixels.
    ("pad=%d:%d"):format(film.width + right, film.height + bottom),
    ("fillborders=right=%d:bottom=%d:mode=smear"):format(right, bottom),
    "scale=out_color_matrix=bt709,format=yuv420p",
    -- From version 7 ffmpeg takes the colour tags from the frames; before it, from the options.
    "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709",
  }
  return table.concat({
    "-vf " .. table.concat(filters, ","),
    "-colorspace bt709 -color_primaries bt709 -color_trc bt709",
    "-c:v " .. encoder.name,
    encoder.quality(film),
    "-movflags +faststart+write_colr -f mp4",
  }, " ")
end

-- A palette for each frame, since one for the whole film would keep every frame in memory.
function OUTPUTS.gif(film)
  return "-filter_complex "
    .. (film.transparent and "" or "format=rgb24,")
    .. "split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer:bayer_scale=5 -f gif"
end

---Whether a file of each kind has all its parts, and ends just where they do.
---@type table<string, fun(file: file*, size: integer): boolean>
local IS_WHOLE = {}

-- An MP4 is a row of boxes, each of which starts with its length and its type.
function IS_WHOLE.mp4(file, size)
  local at, has = 0, {}
  while at + 8 <= size do
    file:seek("set", at)
    local header = file:read(16)
    local length, kind = string.unpack(">I4c4", header)
    -- A length of 1 says that the real one follows, in 64 bits.
    if length == 1 and #header == 16 then length = string.unpack(">i8", header, 9) end
    if length < 8 then return false end
    at, has[kind] = at + length, true
  end
  return at == size and has.moov and has.mdat or false
end

-- A GIF is a header, then extensions and images, then a semicolon. Any byte of an image may be a semicolon too, so
-- looking at the last byte is not enough.
function IS_WHOLE.gif(file, size)
  ---@param skipped integer bytes to pass over first
  ---@return integer byte 0 past the end
  local function next_byte(skipped)
    return (file:read(skipped + 1) or ""):byte(skipped + 1) or 0
  end
  ---@param flags integer
  ---@return integer bytes
  local function palette_size(flags) return flags & 0x80 ~= 0 and 3 * (2 << (flags & 7)) or 0 end

  local EXTENSION, IMAGE, TRAILER = ("!,;"):byte(1, 3)
  file:seek("set", 0)
  local kind = next_byte(2 + palette_size(next_byte(10)))
  while kind == EXTENSION or kind == IMAGE do
    -- After a part's own header come its data, in blocks that each start with their length.
    local length = next_byte(1 + (kind == IMAGE and palette_size(next_byte(8)) or 0))
    while length > 0 do
      length = next_byte(length)
    end
    kind = next_byte(0)
  end
  return kind == TRAILER and file:seek() == size
end

---@param path string
---@return boolean
function videos.is_named_by(path)
  return OUTPUTS[paths.extension(path)] ~= nil
end

---The frames a second that the file can hold, with a note if they are fewer.
---@param path string
---@param fps number
---@return number
function videos.rate(path, fps)
  if paths.extension(path) ~= "gif" or fps <= FASTEST_GIF then return fps end
  log.note(
    "browsers play a GIF of over %d frames a second too slowly, so %s keeps %d of every %s, and its running time",
    FASTEST_GIF,
    path,
    FASTEST_GIF,
    format.exact(fps)
  )
  return FASTEST_GIF
end

---@param path string
---@param fps number
---@param options table the first frame's options
---@return userdata
function videos.open(path, fps, options)
  ---@type matlab.Film
  local film = {
    path = path,
    width = options.size[1],
    height = options.size[2],
    fps = fps,
    transparent = options.background == "transparent",
  }
  return core.open_video(path, command(film, OUTPUTS[paths.extension(path)](film)))
end

---Puts the video in place, unless ffmpeg has left it unfinished.
---@param video userdata
---@param path string
function videos.finish(video, path)
  core.video_finish(video, function(unfinished)
    local file <close> = assert(io.open(unfinished, "rb"))
    return IS_WHOLE[paths.extension(path)](file, file:seek "end")
  end)
end

return videos
