-- Unicode normalisation for names. macOS stores "é" as "e" and an accent, where other systems store one letter.

local unicode = {}

-- Each row has a combining mark, and then pairs: a letter with that mark, and the same letter without it.
local ACCENTED = {
  { 0x300, "ÀAÈEÌIÒOÙUàaèeìiòoùuǛÜǜüЀЕЍИѐеѝиẦÂầâẰĂằă" },
  { 0x300, "ỀÊềêỒÔồôỜƠờơỪƯừưỲYỳy" },
  { 0x301, "ÁAÉEÍIÓOÚUÝYáaéeíióoúuýyĆCćcĹLĺlŃNńnŔRŕr" },
  { 0x301, "ŚSśsŹZźzǗÜǘüΆΑΈΕΉΗΊΙΌΟΎΥΏΩΐϊάαέεήηίιΰϋόο" },
  { 0x301, "ύυώωЃГЌКѓгќкẤÂấâẮĂắăẾÊếêỐÔốôỚƠớơỨƯứư" },
  { 0x302, "ÂAÊEÎIÔOÛUâaêeîiôoûuĈCĉcĜGĝgĤHĥhĴJĵjŜSŝs" },
  { 0x302, "ŴWŵwŶYŷyẬẠậạỆẸệẹỘỌộọ" },
  { 0x303, "ÃAÑNÕOãañnõoĨIĩiŨUũuẪÂẫâẴĂẵăẼEẽeỄÊễêỖÔỗô" },
  { 0x303, "ỠƠỡơỮƯữưỸYỹy" },
  { 0x304, "ĀAāaĒEēeĪIīiŌOōoŪUūuǕÜǖü" },
  { 0x306, "ĂAăaĔEĕeĞGğgĬIĭiŎOŏoŬUŭuЎУЙИйиўуẶẠặạ" },
  { 0x307, "ĊCċcĖEėeĠGġgİIŻZżz" },
  { 0x308, "ÄAËEÏIÖOÜUäaëeïiöoüuÿyŸYΪΙΫΥϊιϋυЁЕЇІёеїі" },
  { 0x309, "ẢAảaẨÂẩâẲĂẳăẺEẻeỂÊểêỈIỉiỎOỏoỔÔổôỞƠởơỦUủu" },
  { 0x309, "ỬƯửưỶYỷy" },
  { 0x30A, "ÅAåaŮUůu" },
  { 0x30B, "ŐOőoŰUűu" },
  { 0x30C, "ČCčcĎDďdĚEěeĽLľlŇNňnŘRřrŠSšsŤTťtŽZžzǍAǎa" },
  { 0x30C, "ǏIǐiǑOǒoǓUǔuǙÜǚü" },
  { 0x31B, "ƠOơoƯUưu" },
  { 0x323, "ẠAạaẸEẹeỊIịiỌOọoỢƠợơỤUụuỰƯựưỴYỵy" },
  { 0x326, "ȘSșsȚTțt" },
  { 0x327, "ÇCçcĢGģgĶKķkĻLļlŅNņnŖRŗrŞSşsŢTţt" },
  { 0x328, "ĄAąaĘEęeĮIįiŲUųu" },
  { 0x3099, "がかぎきぐくげけごこざさじしずすぜせぞそだたぢちづつでてどとばは" },
  { 0x3099, "びひぶふべへぼほゔうゞゝガカギキグクゲケゴコザサジシズスゼセゾソ" },
  { 0x3099, "ダタヂチヅツデテドトバハビヒブフベヘボホヴウヷワヸヰヹヱヺヲヾヽ" },
  { 0x309A, "ぱはぴひぷふぺへぽほパハピヒプフペヘポホ" },
}

---@type table<integer, integer[]>
local decomposition = {}
---@type table<integer, integer> by letter << 32 | mark
local composition = {}
for _, row in ipairs(ACCENTED) do
  local codes = { utf8.codepoint(row[2], 1, -1) }
  for i = 1, #codes, 2 do
    decomposition[codes[i]], composition[codes[i + 1] << 32 | row[1]] = { codes[i + 1], row[1] }, codes[i]
  end
end

-- Ranges of unaccented capitals, each with the offset to its lower case.
local CAPITALS =
  { { 0x41, 0x5A, 32 }, { 0xC0, 0xDE, 32 }, { 0x391, 0x3A9, 32 }, { 0x400, 0x40F, 80 }, { 0x410, 0x42F, 32 } }
local FIRST_HANGUL, LAST_HANGUL = 0xAC00, 0xD7A3

---@param code integer
---@return string
local function folded_character(code)
  if decomposition[code] then return folded_character(decomposition[code][1]) .. utf8.char(decomposition[code][2]) end
  if code >= FIRST_HANGUL and code <= LAST_HANGUL then
    local index = code - FIRST_HANGUL
    local final = index % 28 > 0 and utf8.char(0x11A7 + index % 28) or ""
    return utf8.char(0x1100 + index // 588, 0x1161 + index % 588 // 28) .. final
  end
  for _, run in ipairs(CAPITALS) do
    if code >= run[1] and code <= run[2] then return utf8.char(code + run[3]) end
  end
  return utf8.char(code)
end

---Lower-cases and decomposes text, for comparing names in Latin, Greek, Cyrillic, kana and Hangul.
---@param text string UTF-8
---@return string
function unicode.folded(text)
  return (text:gsub(utf8.charpattern, function(character) return folded_character(utf8.codepoint(character)) end))
end

---@param first integer
---@param second integer
---@return integer?
local function joined(first, second)
  if first >= 0x1100 and first <= 0x1112 and second >= 0x1161 and second <= 0x1175 then
    return FIRST_HANGUL + (first - 0x1100) * 588 + (second - 0x1161) * 28
  end
  local is_open_syllable = first >= FIRST_HANGUL and first <= LAST_HANGUL and (first - FIRST_HANGUL) % 28 == 0
  if is_open_syllable and second >= 0x11A8 and second <= 0x11C2 then return first + second - 0x11A7 end
  return composition[first << 32 | second]
end

---Composes marks with their letters, which is the form that fonts have glyphs for.
---@param text string UTF-8
---@return string
function unicode.composed(text)
  local codes = {}
  for _, code in utf8.codes(text) do
    local whole = #codes > 0 and joined(codes[#codes], code)
    codes[#codes + (whole and 0 or 1)] = whole or code
  end
  for i, code in ipairs(codes) do
    codes[i] = utf8.char(code)
  end
  return table.concat(codes)
end

return unicode
