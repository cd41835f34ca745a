-- Errors that point at the user's own line.

local core = require "matlab.core"
local format = require "matlab.base.format"

local errors = {}

---Raises an error with the prefix `where`, such as "scene.lua:4: ", which may be empty.
---@param where string
---@param message string a format for the remaining arguments
function errors.fail_at(where, message, ...)
  error(where .. message:format(...), 0)
end

---Raises an error at the line of the user's script that is running.
---@param message string
function errors.fail(message, ...)
  errors.fail_at(core.where(), message, ...)
end

---Passes on a result of the core, or raises the message that came in its place.
---@generic T
---@param result T?
---@param message string?
---@return T
function errors.check(result, message)
  if result == nil then errors.fail("%s", message) end
  return result
end

local Usage = { __tostring = function(self) return self.message end }

---Raises an error about the command line, which ends the run with status 2.
---@param message string
function errors.usage(message, ...)
  error(setmetatable({ message = message:format(...) }, Usage), 0)
end

---@param problem any
---@return boolean
function errors.is_usage(problem)
  return getmetatable(problem) == Usage
end

---Calls a function that checks part of the command line, so that its errors count as wrong usage.
---@param context string put before the message
---@param action function
---@return any
function errors.as_usage(context, action, ...)
  local done, result = pcall(action, ...)
  if not done then errors.usage("%s%s", context, tostring(result)) end
  return result
end

---Prints to standard error, naming the program unless the message starts with a file and line.
---@param message string
function errors.print(message)
  local text = message:gsub("[^\n\t]+", format.printable)
  io.stderr:write(text:find("^[^\n]-:%d+: ") and "" or "matlab: ", text, "\n")
end

---The edit distance between two words, where swapping neighbours counts as one edit.
---@param a string
---@param b string
---@return integer
local function distance(a, b)
  local before, above, row = {}, {}, {}
  for j = 0, #b do
    row[j] = j
  end
  for i = 1, #a do
    before, above, row = above, row, before
    row[0] = i
    for j = 1, #b do
      local changed = a:byte(i) == b:byte(j) and 0 or 1
      row[j] = math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + changed)
      if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        row[j] = math.min(row[j], before[j - 2] + 1)
      end
    end
  end
  return row[#b]
end

---@param word any
---@param names string[]
---@return string? nearest the name that was probably meant
function errors.nearest(word, names)
  if type(word) ~= "string" or #word > 60 then return nil end
  word = word:lower()
  local best, best_distance = nil, math.max(1, #word // 3) + 1
  local partial
  for _, name in ipairs(names) do
    local apart = distance(word, name:lower())
    if apart < best_distance then
      best, best_distance = name, apart
    end
    local contained = math.min(#word, #name) >= 3 and (name:find(word, 1, true) or word:find(name, 1, true))
    if contained and (not partial or math.abs(#name - #word) < math.abs(#partial - #word)) then partial = name end
  end
  -- Prefer a name that is one typo away, then a name that contains the word or is contained in it, then more typos.
  return best_distance <= 1 and best or partial or best
end

---The end of a message about an unknown name: it suggests the nearest name, or else lists them all.
---@param word any
---@param names string[]
---@return string
function errors.hint(word, names)
  local nearest = errors.nearest(word, names)
  if nearest then return (" (did you mean '%s'?)"):format(nearest) end
  return #names > 0 and (" (there are: %s)"):format(table.concat(names, ", ")) or ""
end

---A message handler: gives any error the user's file and line, and the calls that led there.
---@param problem any
---@return any
function errors.explain(problem)
  if errors.is_usage(problem) then return problem end
  local message, places = tostring(problem), {}
  for level = 2, 200 do
    local call = debug.getinfo(level, "Sl")
    if not call then break end
    if call.source:sub(1, 1) == "@" and call.currentline > 0 then
      -- Lua cuts a long path short in its own messages.
      if message:sub(1, #call.short_src + 1) == call.short_src .. ":" then
        message = call.source:sub(2) .. message:sub(#call.short_src + 1)
      end
      local place = ("%s:%d"):format(call.source:sub(2), call.currentline)
      if place ~= places[#places] then places[#places + 1] = place end
    end
  end
  if places[1] and (not message:find("^[^\n]-:%d+: ") or message:find("^matlab/[%w_/]+%.lua:")) then
    message = places[1] .. ": " .. message
  end
  if message:find "on a scene value" or message:find ", got scene%)" or message:find "compare %a* ?%a* ?scene" then
    message = message .. " (a callback gets its scene first, so write it with a colon: function scene:update(t))"
  end
  for i = 2, math.min(#places, 6) do
    message = message .. "\n  called from " .. places[i]
  end
  return message
end

return errors
