-- What students' renderers and their shells do to a PPM.
local check = require "check"
local image_bytes = require "image_bytes"
local ml = require "matlab"

local test, equal, near, contains = check.test, check.equal, check.near, check.contains
local load, refused = image_bytes.load, image_bytes.refused

local function reads(bytes, reds, ...)
  local image, said = load(bytes)
  equal(image.width * image.height, #reds)
  near(image_bytes.reds(image), reds, 1e-4)
  if ... then return contains(said, "picture", "warning", ...) end
  equal(said, "")
end

test("text is read in UTF-16 of either order, and after a byte-order mark", function()
  local text = "P3\r\n2 1\r\n255\r\n7 8 9\r\n200 0 0\r\n"
  local little, big = text:gsub(".", "%0\0"), text:gsub(".", "\0%0")
  for _, bytes in ipairs { "\xFF\xFE" .. little, "\xFE\xFF" .. big, little, big, "\xEF\xBB\xBF" .. text } do
    reads(bytes, { 7, 200 })
  end
end)

test("binary pixels that were recoded are refused", function()
  refused("\xFF\xFE" .. ("P5\r\n2 1\r\n255\r\nab"):gsub(".", "%0\0"), "PowerShell")
  refused("P5\r\n3 1\r\n255\r\n\u{FFFD}a\u{FFFD}\r\n", "PowerShell")
end)

test("Windows' text mode is undone, and true CRLFs among the pixels are kept", function()
  local function text_mode(bytes) return (bytes:gsub("\n", "\r\n")) end
  reads(text_mode "P5\n5 1\n255\n\10\13\10\13\9", { 10, 13, 10, 13, 9 }, "text mode")
  reads(text_mode "P5 2 1 255 \1\10", { 1, 10 }, "text mode")
  reads(text_mode "Pf\n1 1\n-1\n\0\10\0\63", { 255 * (0.5 + 10 * 2 ^ -16) }, "text mode")
  reads(text_mode "P5\n2 1\n255\n\1\2\n", { 1, 2 })
  reads("P5\r\n3 1\r\n255\r\n\13\10\5", { 13, 10, 5 })
  refused(text_mode "P5\n4 1\n255\n\10\10\10", "cut short")
end)

test("a broken number is repaired, and its pixel named", function()
  for _, case in ipairs {
    { "NaN", 0, "nan -nan -nan(ind) -1.#IND 1.#QNAN -2147483648 2147483648 -9223372036854775808" },
    { "negative", 0, "-3 -inf" },
    { "maximum", 255, "256 inf 1.#INF 1e30" },
    { "whole", 13, "12.75" },
  } do
    for token in case[3]:gmatch "%S+" do
      reads(("P2 2 2 255 1 2 %s 4"):format(token), { 1, 2, case[2], 4 }, "pixel (0, 1) has " .. token, case[1])
    end
  end
end)

test("a binary sample above the maximum is clamped, and its pixel named", function()
  reads("P5 2 2 5 \1\5\6\200", { 51, 255, 255, 255 }, "pixel (0, 1)", "maximum")
  reads("P5 2 1 5 \1\5", { 51, 255 })
end)

test("progress messages are left out, where the count of numbers proves it right", function()
  reads("P3\n1 2\n255\n\rLines left: 2 11 0 0\n\rLines left: 1 22 0 0\n\rDone.\n", { 11, 22 }, "progress")
  reads("P2\n1 2\n255\nrow 1 of 2\n11\n50% done\n22\n", { 11, 22 }, "progress")
  reads("Rendering 1 by 1\nP2 1 1 255 9\nDone\n", { 9 }, "before its header")
  refused("P2\n3 1\n255\n11\noops\n22\n", "line 5", "oops")
  reads("P2 1 1 255 9 8 7", { 9 }, "2 numbers more")
  reads("P5 1 1 255 \9\8\7", { 9 }, "2 bytes more")
end)

test("PBM and PAM", function()
  reads("P1\n3 1\n10 1", { 0, 255, 0 })
  reads("P4\n2 2\n\x80\x40", { 0, 255, 255, 0 })
  local pam = load "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n\51\102"
  near({ pam:pixel(0, 0) }, { 0.2, 0.2, 0.2, 0.4 }, 1e-9)
end)

test("a warning comes once in a run, also from the cache and from a library", function()
  check.write("odd%s.pgm", "P2 1 1 255 nan")
  check.write("odd.mtl", "newmtl a\nmap_Kd odd%s.pgm\nnewmtl b\nmap_Kd ./odd%s.pgm\n")
  local first, kept = check.warnings(function() return { ml.load_image "odd%s.pgm", ml.load_image "./odd%s.pgm" } end)
  equal(check.count(first, "odd%s.pgm: warning"), 1)
  equal(check.count(check.warnings(function() return ml.load_mtl "odd.mtl", kept end), "NaN"), 1)
end)

test("blanks after the maximum shift no pixel, and colours of 0 to 1 get a hint", function()
  reads("P5\n2 1\n255 \n\7\32", { 7, 32 })
  reads("P5\n2 1\n255\t \r\n\7\9", { 7, 9 })
  reads("P5 2 1 255 \10\7", { 10, 7 })
  reads("P2 2 1 255 0.25 1", { 0, 1 }, "multiplying by the maximum")
  equal(select(2, load "P2 2 1 255 0.25 2"):find "multiplying", nil)
end)

test("a diff says when a float file is the other in linear light", function()
  local function said(value)
    local linear = check.write(value .. ".pfm", "Pf\n1 1\n-1\n" .. ("<f"):pack(value))
    return (check.warnings(function() ml.diff(check.write("grey.pgm", "P2 1 1 2 1"), linear) end))
  end
  contains(said(0.2140411), "0.2140411.pfm seems to hold linear light", "MAE would be 0.0000")
  equal(said(0.45) .. said(0.9), "")
end)
