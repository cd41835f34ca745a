-- A seeded sequence of edits, and the description of the scene after each.
local themes = require "edits.themes"

local sequence = {}

local function copy(value)
  if type(value) ~= "table" then return value end
  local made = {}
  for key, item in pairs(value) do
    made[key] = copy(item)
  end
  return made
end

local function same(a, b)
  if type(a) ~= "table" or type(b) ~= "table" then return a == b end
  for key in pairs(b) do
    if a[key] == nil then return false end
  end
  for key, item in pairs(a) do
    if not same(item, b[key]) then return false end
  end
  return true
end

local function next_value(source, old)
  if type(source) == "function" then return source(old) end
  local others = {}
  for _, value in ipairs(source) do
    if value == themes.UNSET and old ~= nil or value ~= themes.UNSET and not same(value, old) then
      others[#others + 1] = value
    end
  end
  local chosen = others[math.random(#others)]
  if chosen ~= themes.UNSET then return chosen end
end

function sequence.shuffled(list)
  for i = #list, 2, -1 do
    local j = math.random(i)
    list[i], list[j] = list[j], list[i]
  end
  return list
end

-- Returns a list of steps. The first has only `plain`, the description; the others also the `name`, `path` and
-- `value` of the edit that led to it. Each round makes every edit of the theme once, in another order.
function sequence.make(theme_name, seed)
  math.randomseed(seed)
  local theme, names = themes.all[theme_name], {}
  for name in pairs(theme.edits) do
    names[#names + 1] = name
  end
  table.sort(names)
  local steps = { { name = "the start", plain = theme.start() } }
  local function edit(name, choose)
    local plain, path = copy(steps[#steps].plain), {}
    for word in name:gmatch "[^.]+" do
      path[#path + 1] = tonumber(word) or word
    end
    local holder = plain
    for i = 1, #path - 1 do
      holder = holder[path[i]]
    end
    local old = holder[path[#path]]
    local value = choose(old)
    holder[path[#path]] = copy(value)
    steps[#steps + 1] = { name = name, path = path, value = value, plain = plain }
    return old
  end
  for _ = 1, theme.rounds or 3 do
    for _, name in ipairs(sequence.shuffled(names)) do
      local source = theme.edits[name]
      local before = edit(name, function(old) return next_value(source, old) end)
      if theme.undone or type(source) == "table" and source.undone then edit(name, function() return before end) end
    end
  end
  return steps
end

return sequence
