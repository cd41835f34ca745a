-- The pictures of the trial. A case has the `truth`, a list of mistakes, the picture's `path`, and `jpeg`.
-- Each follows from its scene's seed and its own name, so that a part of the trial has the pictures of the whole.
local catalogue = require "student.catalogue"
local student = require "student"

local cases = {}

local function seed_dice(stage, name)
  local hash = 0
  for _, byte in ipairs { name:byte(1, -1) } do
    hash = hash * 31 + byte
  end
  math.randomseed(stage.seed, hash)
end

local function any(list) return list[math.random(#list)] end

local ROUNDINGS = { "nearest", "truncated", "times_256" }
local EDGES = { false, false, false, false, "grown", "shrunk", "box", "tent" }
local BACKGROUNDS = { false, false, false, false, false, false, { 1, 1, 1 }, { 0.2, 0.3, 0.3 }, { 0.5, 0.7, 1 } }
local JPEGS = { "saved", "fine", "usual", "coarse" }

local function any_habits(stage, jpeg)
  local habits = { rounding = any(ROUNDINGS), edges = any(EDGES) or nil, background = any(BACKGROUNDS) or nil }
  habits.jpeg = jpeg and any(JPEGS) or nil
  if stage.hasty and (habits.edges == "box" or habits.edges == "tent") then habits.edges = nil end
  return habits
end

local function case_of(stage, truth, habits)
  return { truth = truth, path = stage:picture(truth, habits), jpeg = habits.jpeg ~= nil }
end

-- Adds a picture with a mixture of habits if the mistakes show, and for one in five a JPEG as well.
local function add_wrong(list, stage, truth)
  if not stage:shows(truth) then return false end
  seed_dice(stage, table.concat(truth, "+"))
  local habits, jpeg_habits = any_habits(stage), math.random(5) == 1 and any_habits(stage, true)
  list[#list + 1] = case_of(stage, truth, habits)
  if jpeg_habits and not stage.hasty and stage:shows(truth, true) then
    list[#list + 1] = case_of(stage, truth, jpeg_habits)
  end
  return true
end

-- Each entry once, in the first of its forms that shows. The seed says which form is tried first.
local function each_once(stage, entries)
  local list = {}
  for _, entry in ipairs(entries) do
    for i = 1, #entry.forms do
      -- Seeds in a row differ in their options too, and a form should meet them all.
      local turn = stage.seed + (stage.seed - 1) // 4 + i - 2
      if add_wrong(list, stage, { entry.forms[turn % #entry.forms + 1] }) then break end
    end
  end
  return list
end

function cases.singles(stage, entries) return each_once(stage, entries or catalogue.KNOWN) end
function cases.foreign(stage, entries) return each_once(stage, entries or catalogue.FOREIGN) end

-- Together these are fewer mistakes, which is the right answer: the first two undo each other, and the
-- others leave N·L as it was and reverse R.
local function collapses(made)
  return made.srgb_missing and made.srgb_encoded or made.normal_reversed and made.light_reversed
end

local function any_set(size)
  local chosen, set = {}, {}
  while #set < size do
    local entry = any(catalogue.KNOWN)
    if not chosen[entry] then
      chosen[entry], set[#set + 1] = true, any(entry.forms)
    end
  end
  table.sort(set)
  return set
end

local function sets(stage, size, count)
  local list, tried, draw = {}, {}, 0
  while count > 0 do
    draw = draw + 1
    seed_dice(stage, ("%d of %d"):format(draw, size))
    local set = any_set(size)
    local name = table.concat(set, "+")
    if not tried[name] and not collapses(student.parse(name)) and add_wrong(list, stage, set) then count = count - 1 end
    tried[name] = true
  end
  return list
end

function cases.pairs(stage, count) return sets(stage, 2, count) end
function cases.triples(stage, count) return sets(stage, 3, count) end

local HABITS = {
  {},
  { rounding = "truncated" },
  { rounding = "times_256" },
  { edges = "box" },
  { edges = "tent" },
  { edges = "grown" },
  { edges = "shrunk" },
  { background = { 1, 1, 1 } },
  { jpeg = "saved" },
  { jpeg = "fine" },
  { jpeg = "usual" },
  { jpeg = "coarse" },
}

-- Each habit alone, and then so many mixtures, of which every other is a JPEG.
function cases.right(stage, mixtures)
  local list = {}
  for i, habits in ipairs(HABITS) do
    list[i] = case_of(stage, {}, habits)
  end
  for i = 1, mixtures do
    seed_dice(stage, "right " .. i)
    local habits = any_habits(stage, i % 2 == 0)
    habits.edges = habits.edges or any { "grown", "shrunk", "box", "tent" }
    list[#list + 1] = case_of(stage, {}, habits)
  end
  return list
end

return cases
