-- The settings from the command line, and the state of the current run.

local ordered = require "matlab.base.ordered"

---@class matlab.Settings
---@field command string as it could be typed again
---@field quiet boolean
---@field flags table<string, any> render options
---@field late_flags table<string, string> render options, still as text, that can be checked only after the script
---@field params table<string, string>
---@field before_early_end fun()? called when a script ends the run with os.exit, and claims success

---Everything that running a script leaves behind in the library.
---@class matlab.Run
---@field folder string? the script's folder, where inputs are looked for first
---@field typed table<string, boolean> the arguments and parameters that were given to the script
---@field varied table<string, string> parameters that a comparison sets, over those of the command line
---@field params_read table<string, boolean>
---@field parameters table<string, matlab.Parameter> in the order in which they were first read
---@field watched table<string, string|false> each file that was asked for, and its stamp then
---@field warned table<string, boolean>
---@field deferred_warnings table deferred warnings: a list of their topics, and each warning's function by topic
---@field shown { any: boolean?, by_default_light: boolean?, changing: boolean? } what kinds of scene have been recorded
---@field models table<string, table> the data of the script's own reflection models, by name
---@field mistakes matlab.Mistake[] the script's own
---@field brdf_files table<string, matlab.BrdfFile> those already read, by identity
---@field epoch table replaced whenever a scene is framed, so that a refit need not repeat an earlier one
---@field random fun(limit: integer): integer the script's generator
---@field randomseed fun(seed: integer)
---@field kept_geometry table<string, table>? OBJ files already read, for a comparison or the window
---@field tune (fun(name: string, given: any, is_first: boolean): any)? gives a parameter the value of its slider

local run = { VERSION = "0.1.0" }

---@type matlab.Settings
run.settings = { command = "matlab", quiet = false, flags = {}, late_flags = {}, params = {} }

---Replaces `run.current`, as a reload does.
function run.start()
  ---@type matlab.Run
  run.current = {
    typed = {},
    varied = {},
    params_read = {},
    parameters = ordered.by_arrival(),
    watched = {},
    warned = {},
    deferred_warnings = {},
    shown = {},
    models = {},
    mistakes = {},
    brdf_files = {},
    epoch = {},
    random = math.random,
    randomseed = math.randomseed,
  }
end

run.start()

return run
