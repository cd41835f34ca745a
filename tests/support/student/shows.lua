-- Whether mistakes show in a scene, judged from the student's pictures alone.
--
-- A picture differs from a base if, of the pixels that the scene covers there away from edges, 1% are 8/255
-- apart in some channel. A pixel is away from edges if it and its eight neighbours show one object, and the base
-- changes by under 48/255 from it to each of the four beside it, which leaves out the hard edges of shadows.
-- A set of mistakes shows if its picture differs from the right one, and from each that lacks one of them.
-- JPEG hides small changes, so there the pixels must be 20/255 apart.
local film = require "student.film"
local student = require "student"
local view = require "student.view"

local abs, byte, max = math.abs, string.byte, math.max

local SHARE, STEP, JPEG_STEP, EDGE = 0.01, 8, 20, 48

local function apart(a, at, b, other)
  local r1, g1, b1 = byte(a, 3 * at + 1, 3 * at + 3)
  local r2, g2, b2 = byte(b, 3 * other + 1, 3 * other + 3)
  return max(abs(r1 - r2), abs(g1 - g2), abs(b1 - b2))
end

local inside_by_view = setmetatable({}, { __mode = "k" })

local function inside_objects(author, made)
  local traced = author:view(made)
  if not inside_by_view[traced] then
    inside_by_view[traced] = {}
    for at = 0, #traced.hits do
      inside_by_view[traced][at] = view.inside_object(traced, at)
    end
  end
  return film.flipped(inside_by_view[traced], author.width, author.height, made)
end

local function differs(bytes, base, width, step)
  local count, changed, b = 0, 0, base.bytes
  for at = 0, #base.inside do
    if
      base.inside[at]
      and max(apart(b, at, b, at - 1), apart(b, at, b, at + 1)) < EDGE
      and max(apart(b, at, b, at - width), apart(b, at, b, at + width)) < EDGE
    then
      count, changed = count + 1, changed + (apart(bytes, at, b, at) >= step and 1 or 0)
    end
  end
  return changed >= max(SHARE * count, 1)
end

-- For a student, a function of a list of mistakes, and of whether their picture is to be a JPEG.
return function(author)
  local pictures = {}
  local function picture(list)
    local mistakes = table.concat(list, "+")
    pictures[mistakes] = pictures[mistakes]
      or { bytes = author:bytes(mistakes), inside = inside_objects(author, student.parse(mistakes)) }
    return pictures[mistakes]
  end
  return function(list, jpeg)
    local bytes, step = picture(list).bytes, jpeg and JPEG_STEP or STEP
    for left_out = 1, #list do
      local rest = { table.unpack(list) }
      table.remove(rest, left_out)
      if not differs(bytes, picture(rest), author.width, step) then return false end
    end
    return #list == 1 or differs(bytes, picture {}, author.width, step)
  end
end
