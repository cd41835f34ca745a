-- The warning for a repair that guesses, which says how to turn the guess off.

local log = require "matlab.host.log"

local guess = {}

guess.ADVICE = " (--strict turns this off)"

---@param where string
---@param message string
---@param ... any
function guess.warn(where, message, ...)
  log.warn(where, message .. guess.ADVICE, ...)
end

return guess
