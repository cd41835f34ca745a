-- Random damage to a text, for the fuzzers that are written in Lua.

-- Inserts one of the words, a byte or a piece of the text itself, or deletes a few characters.
return function(text, words)
  local from = math.random(#text + 1)
  local choice = math.random(4)
  local start = math.random(#text + 1)
  local insert = choice == 1 and words[math.random(#words)]
    or choice == 2 and string.char(math.random(0, 255))
    or choice == 3 and text:sub(start, start + math.random(40))
    or ""
  return text:sub(1, from - 1) .. insert .. text:sub(from + math.random(0, choice == 4 and 12 or 1))
end
