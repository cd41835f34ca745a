-- Guesses the code page of a file from before UTF-8. The file does not name it, so the guess is the code page under
-- which most of the names in the file resolve, for example to textures that exist.

local core = require "matlab.core"

local code_pages = {}

-- The names are iconv's: East Asian, then Windows, Unix, DOS and Mac.
code_pages.ALL = {
  "GB18030", "CP932", "BIG5", "CP949", "EUC-JP",
  "CP1251", "CP1250", "CP1253", "CP1254", "CP1255", "CP1256", "CP1257", "CP1258", "CP874",
  "KOI8-R", "ISO-8859-2", "CP866", "CP850", "CP437", "MACINTOSH",
}
-- The double-byte code pages, with the names that users know them by.
local DOUBLE_BYTE = { GB18030 = "GBK", CP932 = "Shift-JIS", BIG5 = "Big5", CP949 = "EUC-KR" }
local MAX_SAMPLES = 16

---@param bytes string
---@return boolean
function code_pages.is_ascii(bytes)
  return not bytes:find("[\x80-\xFF]")
end

---@param bytes string
---@param page string? if it is nil or does not fit, the text is read as UTF-8, or else as Windows-1252
---@return string
function code_pages.decoded(bytes, page)
  if code_pages.is_ascii(bytes) then return bytes end
  return page and core.decode_text(bytes, page) or core.to_utf8(bytes)
end

---For text that gives no evidence of its own: returns `page`, a companion file's code page, unless the text is UTF-8.
---@param bytes string
---@param page string?
---@return string? page
function code_pages.inherited(bytes, page)
  -- Double-byte text may pass for UTF-8 by chance, but then has none of its three-byte characters.
  local by_chance = DOUBLE_BYTE[page] and not bytes:find("[\xE0-\xEF]")
  return (by_chance or not utf8.len(bytes)) and page or nil
end

---@param samples string[] bytes that are not all ASCII
---@param resolves fun(text: string): any
---@param likely string? the page that wins a tie
---@return string? page nil unless some page resolves more samples than UTF-8 or Windows-1252 does
---@return integer? sample the index of the first sample that needs the page
function code_pages.choose(samples, resolves, likely)
  local count, usual, most = math.min(#samples, MAX_SAMPLES), {}, 0
  for i = 1, count do
    usual[i] = resolves(core.to_utf8(samples[i]))
    most = most + (usual[i] and 1 or 0)
  end
  local best, helped
  for index = likely and 0 or 1, #code_pages.ALL do
    if most == count then break end
    local page, found, first = code_pages.ALL[index] or likely, 0, nil
    for i = 1, count do
      local text = core.decode_text(samples[i], page)
      if text and resolves(text) then
        found, first = found + 1, first or not usual[i] and i
      end
    end
    if found > most then
      best, helped, most = page, first, found
    end
  end
  return best, helped
end

---@param page string
---@return string
function code_pages.warning(page)
  return ("names are not in UTF-8; they are read as %s"):format(DOUBLE_BYTE[page] or page)
end

return code_pages
