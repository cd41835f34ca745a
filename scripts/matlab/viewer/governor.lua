-- Chooses how much of the picture a moving frame can afford. It reads no clock: its choice follows
-- from the durations that it is fed.

-- A frame may take this long. It leaves a margin over 25 frames a second.
local FRAME_SECONDS = 1 / 28
-- Each step has PIXELS_PER_STEP times the pixels of the next, and the last has a fifth of the width.
local PIXELS_PER_STEP, STEP_COUNT = 1.25, 16
-- What multisampling multiplies the time by. Each guess errs towards the finer picture.
local SAMPLES_COST_AT_LEAST, SAMPLES_COST_AT_MOST = 1.5, 2.5
-- The median of this many frames is used, so that a single slow frame changes nothing.
local FRAMES_JUDGED = 5
-- Shares of the time allowed. A finer step that fits is tried after `backoff`, and one that fits easily sooner.
local FITS, FITS_EASILY = 0.92, 0.6
-- Seconds of frames before a finer step is tried.
local SHORT_WAIT, FIRST_BACKOFF = 0.4, 1
-- Where even the coarsest step is slow, frames may take this many times as long as they do there.
local OVER_COARSEST = 1.4

---@class matlab.Quality
---@field scale number the share of the width and height that is drawn, with one sample

---@type matlab.Quality[] from 1; step 0 is the exact picture
local QUALITIES = {}
for step = 1, STEP_COUNT do
  QUALITIES[step] = { scale = PIXELS_PER_STEP ^ ((1 - step) / 2) }
end

---A *load* is a frame's drawing time as a share of what it may take.
---@class matlab.Governor
---@field private step integer
---@field private loads number[] the latest at this step
---@field private spare_seconds number seconds for which a finer step has looked affordable
---@field private backoff number how long that must last; it doubles whenever such a step fails
---@field private went_finer boolean whether the last change was to a finer step
---@field private coarsest_load number? the load at the last step, if even that is above 1
local Governor = {}
Governor.__index = Governor

---@return matlab.Governor
function Governor.new()
  local self = { step = 0, loads = {}, spare_seconds = 0, backoff = FIRST_BACKOFF, went_finer = false }
  return setmetatable(self, Governor)
end

---@return matlab.Quality? nil for the exact picture
function Governor:quality()
  return QUALITIES[self.step]
end

---@param step integer
---@param samples_cost number
---@return number
local function work_at(step, samples_cost)
  return step == 0 and samples_cost or QUALITIES[step].scale ^ 2
end

---@param drawing number
---@param other number
---@return number
local function load_of(drawing, other)
  -- If the script alone is slow, drawing may take half as long as the script, since less would gain little.
  return drawing / math.max(FRAME_SECONDS - other, other / 2)
end

---@private
---@param step integer
function Governor:move_to(step)
  if step > self.step and self.went_finer then self.backoff = 2 * self.backoff end
  self.step, self.went_finer, self.loads, self.spare_seconds = step, step < self.step, {}, 0
end

---@private
---@return number? load nil until there is enough to go by
function Governor:typical_load()
  local sorted = { table.unpack(self.loads) }
  table.sort(sorted)
  if #sorted == FRAMES_JUDGED then return sorted[FRAMES_JUDGED // 2 + 1] end
  -- Two very slow frames are enough, so that the user need not wait for five.
  return #sorted > 1 and sorted[1] > 2 * self:limit() and sorted[1] or nil
end

---@private
---@return number load
function Governor:limit()
  return math.max(OVER_COARSEST * (self.coarsest_load or 0), 1)
end

---The finest step that is expected to stay within a share of the limit, or else the last.
---@private
---@param load number at this step
---@param share number
---@return integer
function Governor:finest_within(load, share)
  local fixed = 0.9 * math.min(self.coarsest_load or 0, load)
  local per_work = (load - fixed) / work_at(self.step, SAMPLES_COST_AT_MOST)
  for step = 0, STEP_COUNT - 1 do
    if fixed + per_work * work_at(step, SAMPLES_COST_AT_LEAST) <= share * self:limit() then return step end
  end
  return STEP_COUNT
end

---Takes the durations of a moving frame, which was drawn at the quality that this gave.
---@param drawing number seconds that a lower quality might shorten
---@param other number the rest of the frame
function Governor:record(drawing, other)
  table.insert(self.loads, load_of(drawing, other))
  if #self.loads > FRAMES_JUDGED then table.remove(self.loads, 1) end
  local load = self:typical_load()
  if not load then return end
  if self.coarsest_load and load < 0.8 * self.coarsest_load then self.coarsest_load = nil end
  if self.step == STEP_COUNT and load > 1 then self.coarsest_load = load end
  if load > self:limit() and self.step < STEP_COUNT then
    return self:move_to(math.max(self:finest_within(load, 1), self.step + 1))
  end
  local fitting, easy = self:finest_within(load, FITS), self:finest_within(load, FITS_EASILY)
  self.spare_seconds = fitting < self.step and self.spare_seconds + drawing + other or 0
  if self.spare_seconds >= self.backoff then
    self:move_to(fitting)
  elseif self.spare_seconds >= SHORT_WAIT and easy < self.step then
    self:move_to(easy)
  end
end

---Takes the durations of an exact frame that was drawn at rest. If it was quick, nothing need be dropped.
---@param drawing number
---@param other number
function Governor:record_rest(drawing, other)
  if self.step > 0 and load_of(drawing, other) <= FITS then
    self:move_to(0)
    self.backoff, self.coarsest_load = FIRST_BACKOFF, nil
  end
end

return Governor
