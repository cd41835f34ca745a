-- Prints the man page or a shell's completion, from the table of flags:
--   describe.lua -- man|bash|zsh|fish NAME PREFIX

local groups = require "matlab.cli.flags"
local help = require "matlab.cli.help"

local kind, name, prefix = ...
-- The installer recognises its own files by this text.
local MARK = "matlab-material-lab"

---@type matlab.Flag[]
local flags = {}
for _, group in ipairs(groups) do
  table.move(group.flags, 1, #group.flags, #flags + 1, flags)
end

---@param flag matlab.Flag
---@return string? words that its value may be
local function choices_of(flag)
  local choices = flag.name == "material" and require("matlab.material").PRESET_NAMES or flag.choices
  return choices and table.concat(choices, " ")
end

---@param line string
local function say(line, ...)
  print(line:format(...))
end

---@type table<string, fun()>
local writers = {}

function writers.man()
  local function roff(text) return (text:gsub("\\", "\\e"):gsub("%-", "\\-"):gsub("^[.']", "\\&%0")) end
  say('.\\" %s\n.TH %s 1 "" "matlab %s"', MARK, roff(name:upper()), require("matlab").version)
  say(".SH NAME\n%s \\- material lab: Lua scenes through an OpenGL Phong pipeline\n.SH SYNOPSIS", roff(name))
  for _, usage in ipairs(help.USAGE) do
    say(".B %s\n%s\n.br", roff(name), roff(usage))
  end
  say(".SH DESCRIPTION\n%s\n.PP\nThis program is unrelated to MathWorks' MATLAB.\n.SH OPTIONS", roff(help.SUMMARY))
  for _, group in ipairs(groups) do
    say(".SS %s", group.title)
    for _, flag in ipairs(group.flags) do
      say(".TP\n.B %s\n%s", roff(help.synopsis(flag)), roff(help.description(flag)))
    end
  end
  say(".SH EXIT STATUS\n%s\n.SH EXAMPLES\n.nf", roff(help.STATUSES))
  for _, example in ipairs {
    "--new scene.lua",
    "model.obj -o model.png",
    "scene.lua --compare shading=flat,phong -o report",
    "scene.lua --explain mine.ppm",
  } do
    say("%s", roff(name .. " " .. example))
  end
  say(".fi\n.SH FILES\n.TP\n%s", roff(("%s/share/%s-material-lab"):format(prefix, name)))
  say("The manual (docs), the examples (scripts/examples) and the editor definitions (definitions).")
end

function writers.bash()
  local spellings, action = {}, "_" .. name:gsub("-", "_")
  say("# %s\n%s() {\n  local word=${COMP_WORDS[COMP_CWORD]}\n  case ${COMP_WORDS[COMP_CWORD-1]} in", MARK, action)
  for i, flag in ipairs(flags) do
    spellings[i] = "--" .. flag.name
    if choices_of(flag) then
      say('    --%s) COMPREPLY=($(compgen -W "%s" -- "$word")); return ;;', flag.name, choices_of(flag))
    end
  end
  say('  esac\n  [[ $word == -* ]] && COMPREPLY=($(compgen -W "%s" -- "$word"))\n}', table.concat(spellings, " "))
  say("complete -o default -F %s %s", action, name)
end

function writers.zsh()
  say("#compdef %s\n# %s\n_arguments \\", name, MARK)
  for _, flag in ipairs(flags) do
    local is_path = flag.metavar == "PATH" or flag.metavar == "PICTURE"
    local action = choices_of(flag) and ("(%s)"):format(choices_of(flag)) or is_path and "_files" or " "
    say(
      "  '%s--%s[%s]%s' \\",
      flag.many and "*" or "",
      flag.name,
      flag.help:gsub("'", "'\\''"),
      flag.metavar and ":value:" .. action or ""
    )
  end
  say("  '*:file:_files'")
end

function writers.fish()
  say("# %s", MARK)
  for _, flag in ipairs(flags) do
    local value = choices_of(flag) and (" -x -a '%s'"):format(choices_of(flag)) or flag.metavar and " -r" or ""
    say("complete -c %s -l %s%s -d '%s'", name, flag.name, value, flag.help:gsub("'", "\\'"))
  end
end

writers[kind]()
