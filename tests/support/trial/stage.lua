-- One seeded scene of the trial: the student's pictures of it, kept as files, and what the program says of them.
local check = require "check"
local ml = require "matlab"
local random_scene = require "random_scene"
local shows = require "student.shows"
local still_life = require "random.still_life"
local student = require "student"

local stage = {}
stage.__index = stage

-- What is already in `folder` is trusted, so its name must change with the student's code. Set `hasty`
-- on the result to have its wrong pictures neither supersampled nor saved as JPEGs.
function stage.new(seed, folder, width, height)
  local plain, options = still_life.make(seed)
  local self = { seed = seed, plain = plain, options = options, author = student.new(plain, options, width, height) }
  self.folder, self.judge = ("%s/%dx%d/seed%d/"):format(folder, width, height, seed), shows(self.author)
  return setmetatable(self, stage)
end

-- `write(path)` makes the file. It gets its name once it is whole, since a run may be stopped.
local function kept(self, name, write)
  local path = self.folder .. name:gsub(":", "=")
  if not check.exists(path) then
    local unfinished = self.folder .. "unfinished" .. name:match "%.%a+$"
    write(unfinished)
    assert(os.rename(unfinished, path))
  end
  return path
end

function stage:shows(mistakes, jpeg)
  local name = table.concat(mistakes, "+") .. (jpeg and ".showsjpeg" or ".shows")
  return check.read(kept(self, name, function(path) check.write(path, tostring(self.judge(mistakes, jpeg))) end))
    == "true"
end

local JPEGS = {
  fine = "-q:v 2 -pix_fmt yuvj444p",
  usual = "-q:v 4 -pix_fmt yuvj420p",
  coarse = "-q:v 9 -pix_fmt yuvj420p",
}

local function compress(from, to, kind)
  if kind == "saved" then return ml.load_image(from):save(to) end
  local command = "ffmpeg -v error -y -i %s -sws_flags accurate_rnd+full_chroma_inp %s -update 1 %s"
  local _, problem, status = check.shell(command:format(check.quote(from), JPEGS[kind], check.quote(to)))
  assert(status == 0, problem)
end

-- The path of the student's picture. Beside the student's own `habits` there is `jpeg`: saved, fine, usual or coarse.
function stage:picture(mistakes, habits)
  local words = { #mistakes > 0 and table.concat(mistakes, "+") or "right", habits.rounding or "nearest" }
  words[#words + 1] = habits.edges
  words[#words + 1] = habits.background and "on" .. table.concat(habits.background, ",")
  local name = table.concat(words, "-")
  local path = kept(self, name .. ".ppm", function(to)
    check.write(to, self.author:ppm(table.concat(mistakes, "+"), habits))
  end)
  if not habits.jpeg then return path end
  return kept(self, ("%s-%s.jpg"):format(name, habits.jpeg), function(to) compress(path, to, habits.jpeg) end)
end

function stage:explain(path)
  self.explainer = self.explainer
    or require("matlab.analysis.explain.explainer").new(random_scene.build(self.plain), self.options)
  return self.explainer:explain(ml.load_image(path))
end

return stage
