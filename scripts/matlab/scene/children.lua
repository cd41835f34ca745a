-- A parent's children in order, where adding, removing and reading by position are all cheap.

local children = {}

-- A script that reads `children` gets a copy. A list longer than SHORT is copied in full only FREE_COPIES times
-- between pictures, and lazily after that, so that reading it in a loop does not take quadratic time.
local SHORT, FREE_COPIES = 32, 8

---A removed child leaves a gap, until the gaps are the majority and a new list is made.
---@class matlab.Children
---@field slots (ml.Object|ml.Light|false)[]
---@field slot_of table<table, integer> by the child's data
---@field count integer
---@field removed { [1]: integer, [2]: ml.Object|ml.Light }[] each gap's slot and child, in the order of removal
---@field copies integer
---@field counts integer[]? a Fenwick tree that counts the filled slots; it is extended on demand

---@return matlab.Children
function children.new()
  return { slots = {}, slot_of = {}, count = 0, removed = {}, copies = 0 }
end

---@param list matlab.Children
---@param child ml.Object|ml.Light
---@param node table its data
function children.append(list, child, node)
  local slot = #list.slots + 1
  list.slots[slot], list.slot_of[node], list.count = child, slot, list.count + 1
end

---@param list matlab.Children
---@param node table
---@return matlab.Children list this one, or a new one with no gaps
function children.remove(list, node)
  local slot, slots, counts = list.slot_of[node], list.slots, list.counts
  list.removed[#list.removed + 1] = { slot, slots[slot] }
  slots[slot], list.slot_of[node], list.count = false, nil, list.count - 1
  while counts and counts[slot] do
    counts[slot], slot = counts[slot] - 1, slot + (slot & -slot)
  end
  if #list.removed <= list.count then return list end
  local nodes, packed = {}, children.new()
  for kept, at in next, list.slot_of do
    nodes[at] = kept
  end
  for at = 1, #slots do
    if slots[at] then children.append(packed, slots[at], nodes[at]) end
  end
  packed.copies = list.copies
  return packed
end

---@param list matlab.Children
---@return integer[] counts
local function counts_of(list)
  local counts = list.counts or {}
  for slot = #counts + 1, #list.slots do
    local count, below = list.slots[slot] and 1 or 0, slot - 1
    while below > slot - (slot & -slot) do
      count, below = count + counts[below], below - (below & -below)
    end
    counts[slot] = count
  end
  list.counts = counts
  return counts
end

---@param list matlab.Children
---@param position integer from 1 to its count
---@return ml.Object|ml.Light
local function child_at(list, position)
  if #list.removed == 0 then return list.slots[position] end
  local counts, slot, step = counts_of(list), 0, 1 << math.floor(math.log(#list.slots, 2) + 1)
  while step > 0 do
    local passed = counts[slot + step]
    if passed and passed < position then
      slot, position = slot + step, position - passed
    end
    step = step >> 1
  end
  return list.slots[slot + 1]
end

---Fills a table with the children as they were when the list had `length` slots and `gaps` removals.
---@param copy table
---@param list matlab.Children
---@param length integer
---@param gaps integer
---@return table copy
local function fill(copy, list, length, gaps)
  local since = {}
  for i = gaps + 1, #list.removed do
    since[list.removed[i][1]] = list.removed[i][2]
  end
  for slot = 1, length do
    copy[#copy + 1] = list.slots[slot] or since[slot]
  end
  return copy
end

---A copy that is made only when it is written to, gone through with `pairs` or `next`, or read after a removal.
---@param list matlab.Children
---@return table
local function lazy_copy(list)
  local length, gaps, count = #list.slots, #list.removed, list.count
  local function made(copy) return fill(setmetatable(copy, nil), list, length, gaps) end
  return setmetatable({}, {
    ["matlab.fill"] = made,
    __len = function() return count end,
    __index = function(copy, key)
      if #list.removed ~= gaps then return made(copy)[key] end
      local position = type(key) == "number" and math.tointeger(key)
      return position and position >= 1 and position <= count and child_at(list, position) or nil
    end,
    __newindex = function(copy, key, value) made(copy)[key] = value end,
    __pairs = function(copy) return next, made(copy), nil end,
  })
end

---What a script gets: a list of its own, which later changes do not reach.
---@param list matlab.Children?
---@return (ml.Object|ml.Light)[]
function children.copy(list)
  if not list then return {} end
  if list.count > SHORT then
    if list.copies >= FREE_COPIES then return lazy_copy(list) end
    list.copies = list.copies + 1
  end
  return fill({}, list, #list.slots, #list.removed)
end

return children
