-- The built-in mistakes: those that people make in a Phong renderer. They are applied in the order of this list, and
-- init.lua describes their fields.

local core = require "matlab.core"
local format = require "matlab.base.format"
local material = require "matlab.material"
local reflection = require "matlab.material.reflection"
local tables = require "matlab.base.tables"
local values = require "matlab.mistakes.values"

local BLACK = core.new_vec3(0)

---@param how string
---@param amount number? by default the mistake's value
---@return fun(image: ml.Image, value: any): ml.Image
local function retouch(how, amount)
  return function(image, value) return core.image_retouched(image, how, amount or value) end
end

---@param list "materials"|"lights"
---@param test fun(item: table): any
---@return fun(frame: ml.Frame): boolean
local function any(list, test)
  return function(frame)
    for _, item in ipairs(frame[list]) do
      if test(item) then return true end
    end
    return false
  end
end

---@param list "materials"|"lights"
---@param change fun(item: table, value: any)
---@return fun(frame: ml.Frame, value: any)
local function each(list, change)
  return function(frame, value)
    for _, item in ipairs(frame[list]) do
      change(item, value)
    end
  end
end

---@param change fun(map: table, name: string)
---@return fun(frame: ml.Frame)
local function each_map(change)
  return each("materials", function(m)
    for _, name in ipairs(material.MAPS) do
      if m[name] then change(m[name], name) end
    end
  end)
end

---@param name string of a render option
---@param fixed any? by default the mistake's value
---@return fun(frame: ml.Frame, value: any)
local function set_option(name, fixed)
  return function(frame, value)
    if fixed ~= nil then value = fixed end
    frame.options[name] = value
  end
end

---@param name string of a material's colour
---@return fun(frame: ml.Frame): boolean
local function has_color(name)
  return any("materials", function(m) return m[name] ~= BLACK or name == "specular" and m.fresnel end)
end

---@param ... string names of reflection models
---@return fun(frame: ml.Frame): boolean
local function has_highlight_under(...)
  local names = { ... }
  return any("materials", function(m) return tables.index_of(names, m._used.reflection) and m.specular ~= BLACK end)
end

local has_maps = any("materials", function(m)
  for _, name in ipairs(material.MAPS) do
    if m[name] then return true end
  end
end)

local has_color_maps = any("materials", function(m) return m.diffuse_map or m.emissive_map or m.specular_map end)

local has_smooth_normals = any("materials", function(m) return m._used.shading ~= "flat" end)

---@param frame ml.Frame
---@return boolean
local function in_perspective(frame)
  return not frame.camera.ortho
end

---@param name "shading"|"reflection"
---@param all fun(): string[]
---@return fun(frame: ml.Frame): string[] the choices that some material does not already use
local function other_choices(name, all)
  return function(frame)
    local others = {}
    for _, choice in ipairs(all()) do
      if any("materials", function(m) return m._used[name] ~= choice end)(frame) then others[#others + 1] = choice end
    end
    return others
  end
end

---@return string[]
local function shadings()
  return { "flat", "gouraud", "phong" }
end

---@param m table
---@param tint ml.Vec3
local function tint_highlight(m, tint)
  m.specular, m.specular_map = tint, m.specular_map or m.diffuse_map
end

---@param frame ml.Frame
---@param number integer
---@return string
local function light_label(frame, number)
  local light = frame.lights[number]
  if not light then return tostring(number) end
  return ("%d (%s)"):format(number, light.name and format.value(light.name) or "a " .. light.kind .. " light")
end

---@type matlab.Mistake[]
return {
  {
    id = "other_shading",
    text = "The shading is %s.",
    advice = "Flat shading lights each triangle, Gouraud's each vertex, and Phong's each pixel.",
    needs = "curved surfaces, or a near light",
    value = values.choice("gouraud", shadings(), other_choices("shading", shadings)),
    frame = set_option "shading",
  },
  {
    id = "other_reflection",
    text = "The reflection model is %s.",
    advice = "Phong's highlight is (R·V)^n, and Blinn's (N·H)^n.",
    needs = "a highlight",
    value = values.model(other_choices("reflection", reflection.names)),
    frame = set_option "reflection",
  },
  {
    id = "other_shininess",
    text = "The highlights have an exponent of %s.",
    advice = "Look for a constant in place of the material's shininess.",
    needs = "a highlight",
    applies = has_color "specular",
    value = values.ratio(8, 1, 2048),
    frame = each("materials", function(m, n) m.shininess = n end),
    ways = {
      {
        way = "times",
        text = "Each material's exponent is multiplied by %s.",
        advice = "Use the shininess as it is, with no factor such as 4 or 128.",
        applies = function(frame)
          local shines = function(m) return m.specular ~= BLACK end
          return any("materials", function(a)
            return shines(a)
              and any("materials", function(b) return shines(b) and a.shininess ~= b.shininess end)(frame)
          end)(frame)
        end,
        value = values.ratio(4, 1 / 16, 16, 1),
        frame = each("materials", function(m, factor) m.shininess = m.shininess * factor end),
      },
    },
  },
  {
    id = "specular_tinted",
    text = "The highlights are multiplied by the diffuse colour.",
    advice = "Multiply the specular term by ks alone, and not the sum of the terms by the object's colour.",
    needs = "a highlight on a surface that is not white",
    applies = has_color "specular",
    frame = each("materials", function(m) tint_highlight(m, m.specular * m.diffuse * m.color) end),
    ways = {
      {
        way = "instead",
        text = "The highlights use the diffuse colour in place of ks.",
        advice = "Multiply the specular term by ks.",
        frame = each("materials", function(m) tint_highlight(m, m.diffuse) end),
      },
    },
  },
  {
    id = "no_emissive",
    text = "The emissive term is missing.",
    advice = "Add ke once, whatever the lights.",
    needs = "an emissive material",
    applies = has_color "emissive",
    omits_term = "emissive",
  },
  {
    id = "no_ambient",
    text = "The ambient term is missing.",
    advice = "Add ka times the ambient light, also where no light reaches.",
    needs = "ambient light",
    applies = has_color "ambient",
    omits_term = "ambient",
  },
  {
    id = "no_diffuse",
    text = "The diffuse term is missing.",
    advice = "Add kd·Ld·max(N·L, 0) for each light.",
    needs = "a lit, diffuse surface",
    omits_term = "diffuse",
  },
  {
    id = "no_specular",
    text = "The highlights are missing.",
    advice = "Add the specular term, and see that ks, the shininess and V reach the shader.",
    needs = "a highlight",
    applies = has_color "specular",
    omits_term = "specular",
  },
  {
    id = "light_missing",
    text = "Light %s is missing.",
    advice = "Check the bounds of the loop over the lights, and that it adds each one and does not assign it.",
    needs = "a light that reaches something",
    value = values.light(light_label),
    frame = function(frame, number)
      local light = values.light_in(frame, number)
      light.ambient, light.diffuse, light.specular = BLACK, BLACK, BLACK
      -- The light stays in the list, so that the shaders and the shadow grids can be reused.
      light._missing = true
    end,
  },
  {
    id = "ambient_per_light",
    text = "The scene's ambient light is added once for each light.",
    advice = "Add it before the loop over the lights.",
    needs = "ambient light and two lights",
    applies = function(frame) return #frame.lights > 1 end,
    frame = function(frame)
      local once = frame.ambient
      frame.ambient = BLACK
      each("lights", function(light) frame.ambient = frame.ambient + (light._missing and 0 or once) end)(frame)
    end,
    ways = {
      {
        way = "attenuated",
        text = "The scene's ambient light is added for each light, and fades with it.",
        applies = any("lights", function(light) return light.position end),
        frame = function(frame)
          each("lights", function(light) light.ambient = light.ambient + (light._missing and 0 or frame.ambient) end)(
            frame
          )
          frame.ambient = BLACK
        end,
      },
    },
  },
  {
    id = "normal_not_normalized",
    text = "Normals are not normalised after interpolation.",
    advice = "They shrink between vertices, so normalise N in the fragment shader.",
    needs = "a coarse, curved mesh under Phong shading",
    applies = any("materials", function(m) return m._used.shading == "phong" end),
    frame = set_option("normals", "raw"),
  },
  {
    id = "normal_by_model_matrix",
    text = "Normals go through the model matrix.",
    advice = "Use its inverse transpose.",
    needs = "an object with uneven scale",
    applies = has_smooth_normals,
    internal_options = { normal_matrix = "model" },
  },
  {
    id = "normal_not_transformed",
    text = "Normals stay in the model's own space.",
    advice = "Multiply them by the inverse transpose of the model matrix.",
    needs = "an object that is turned",
    applies = has_smooth_normals,
    internal_options = { normal_matrix = "none" },
  },
  {
    id = "normal_reversed",
    text = "Normals point inwards.",
    advice = "Check the order of the cross product, and the triangles' winding.",
    needs = "a lit surface",
    glsl = { vectors = "s.N = -s.N;" },
  },
  {
    id = "light_reversed",
    text = "L points away from the light.",
    advice = "L runs from the surface to the light: its position less the surface's, or its direction negated.",
    needs = "a lit surface",
    glsl = { vectors = "L = -L;" },
    ways = {
      {
        way = "directional",
        text = "L points away from the directional lights.",
        advice = "A light's direction is the way that it travels, so negate it to get L.",
        applies = any("lights", function(light) return not light.position end),
        glsl = false,
        frame = each("lights", function(light)
          if not light.position then light.direction = -light.direction end
        end),
      },
    },
  },
  {
    id = "light_not_normalized",
    text = "L is not of unit length.",
    advice = "Normalise the way to the light before taking dot products.",
    needs = "a point or spot light",
    glsl = { vectors = "L *= ml_light_distance;" },
    ways = {
      {
        way = "placed",
        text = "L is not of unit length for point and spot lights.",
        applies = any("lights", function(light) return not light.position end),
        frame = each("lights", function(light) light.direction = light.direction and light.direction:normalized() end),
      },
    },
  },
  {
    id = "distant_viewer",
    text = "V is the same at every pixel.",
    advice = "V is the eye's position less the surface's, normalised at each pixel.",
    needs = "a highlight in perspective",
    applies = has_color "specular",
    frame = set_option("viewer", "distant"),
    ways = {
      {
        way = "z",
        text = "V is (0, 0, 1) in the world at every pixel.",
        frame = false,
        glsl = { vectors = "s.V = vec3(0.0, 0.0, 1.0);" },
      },
    },
  },
  {
    id = "viewer_at_origin",
    text = "V points at the world's origin.",
    advice = "The eye's position is still zero, or V = −P is used outside eye space.",
    needs = "a highlight, and an eye away from the origin",
    applies = has_color "specular",
    glsl = { vectors = "s.V = ml_normalize(-s.position);" },
  },
  {
    id = "reflection_reversed",
    text = "R points into the surface.",
    advice = "GLSL's reflect takes the incoming ray: R = reflect(−L, N).",
    needs = "a highlight under the phong model",
    applies = has_highlight_under("phong", "modified-phong"),
    glsl = { vectors = { phong = "s.V = -s.V;", ["modified-phong"] = "s.V = -s.V;" } },
  },
  {
    id = "diffuse_not_clamped",
    text = "N·L goes below zero, and takes light away.",
    advice = "Use max(N·L, 0).",
    needs = "a surface that faces away from one light, and is lit by something else",
    glsl = { factors = "diffuse += min(dot(s.N, L), 0.0);" },
  },
  {
    id = "specular_on_dark_side",
    text = "Highlights show on surfaces that face away from the light.",
    advice = "Add the specular term only where N·L > 0.",
    needs = "a broad phong or blinn highlight from a light behind an object that takes no shadows",
    applies = has_highlight_under("phong", "blinn"),
    glsl = {
      factors = {
        phong = "specular = vec3(ml_power(dot(reflect(-L, s.N), s.V), s.shininess));",
        blinn = "lit = true; specular = vec3(ml_power(dot(s.N, ml_normalize(L + s.V)), s.shininess));",
      },
    },
  },
  {
    id = "half_not_normalized",
    text = "H is L + V, which is not of unit length.",
    advice = "H = normalize(L + V).",
    needs = "a highlight under the blinn model",
    applies = has_highlight_under "blinn",
    glsl = { factors = { blinn = "if (lit) specular = vec3(ml_power(dot(s.N, L + s.V), s.shininess));" } },
    ways = {
      {
        way = "halved",
        text = "H is (L + V)/2, which is not of unit length.",
        glsl = { factors = { blinn = "if (lit) specular = vec3(ml_power(dot(s.N, L + s.V) / 2.0, s.shininess));" } },
      },
    },
  },
  {
    id = "specular_times_cosine",
    text = "The highlights are multiplied by N·L.",
    advice = "N·L only decides whether there is a highlight; it scales the diffuse term alone.",
    needs = "a highlight from a slanting light",
    applies = has_color "specular",
    glsl = { factors = "specular *= max(dot(s.N, L), 0.0);" },
  },
  {
    id = "no_attenuation",
    text = "Lights do not fade with distance.",
    advice = "Multiply each light by 1/(kc + kl·d + kq·d²).",
    needs = "a light with attenuation",
    applies = any(
      "lights",
      function(light) return light.attenuation and light.attenuation ~= core.new_vec3(1, 0, 0) end
    ),
    frame = each("lights", function(light) light.attenuation = light.attenuation and core.new_vec3(1, 0, 0) end),
  },
  {
    id = "no_spot_cone",
    text = "Spot lights shine in every direction.",
    advice = "Compare the cosine of the angle from the axis with the cosine of the cone's half-angle.",
    needs = "a spot light whose edge is in view",
    applies = any("lights", function(light) return light.outer end),
    frame = each("lights", function(light)
      if light.outer then
        light.inner, light.outer, light.exponent = nil, 180, 0
      end
    end),
  },
  {
    id = "no_shadows",
    text = "The shadows are missing.",
    advice = "Leave out a light's diffuse and specular terms where something lies between it and the surface.",
    needs = "shadows",
    applies = function(frame) return frame.options.shadows end,
    frame = set_option("shadows", false),
  },
  {
    id = "extra_shadows",
    text = "There are shadows, where the scene has none.",
    advice = "Turn yours off, or compare with --shadows.",
    needs = "shadows that are off, and something to cast one",
    applies = function(frame) return not frame.options.shadows end,
    frame = set_option("shadows", true),
  },
  {
    id = "flipped_v",
    text = "The maps are upside down.",
    advice = "An image's first row is its top, and v = 0 its bottom: flip the image as it loads.",
    needs = "a map whose top and bottom differ",
    applies = has_maps,
    frame = each_map(function(map, name)
      map.scale, map.offset = { map.scale[1], -map.scale[2] }, { map.offset[1], 1 - map.offset[2] }
      -- The renderer flips a normal map's green to suit a mirrored scale. A student's would not, so undo that.
      if name == "normal_map" then map.green_down = not map.green_down end
    end),
    ways = {
      {
        way = "uv",
        text = "The UVs have 1 − v in place of v.",
        advice = "Leave the mesh's UVs as they are; v = 0 is the bottom of the image.",
        frame = each_map(function(map)
          map.scale, map.offset = { map.scale[1], -map.scale[2] }, { map.offset[1], map.offset[2] + map.scale[2] }
        end),
      },
    },
  },
  {
    id = "green_down",
    text = "The normal map's green is read the wrong way up.",
    advice = "Negate the map's y, or check the sign of the bitangent.",
    needs = "a normal map",
    applies = any("materials", function(m) return m.normal_map end),
    frame = each_map(function(map, name)
      if name == "normal_map" then map.green_down = not map.green_down end
    end),
  },
  {
    id = "no_perspective_correction",
    text = "UVs are interpolated straight across the screen.",
    advice = "Interpolate u/w, v/w and 1/w, and divide at each pixel.",
    needs = "a large, mapped triangle that recedes",
    applies = function(frame) return in_perspective(frame) and has_maps(frame) end,
    internal_options = { affine = "uvs" },
    ways = {
      {
        way = "all",
        text = "Everything is interpolated straight across the screen.",
        advice = "Interpolate each value over w, and 1/w, and divide at each pixel.",
        applies = in_perspective,
        internal_options = { affine = "all" },
      },
    },
  },
  {
    id = "other_fov",
    text = "The field of view is %s degrees from top to bottom.",
    advice = "The angle is vertical, and whole: use tan(fov/2), in radians.",
    needs = "a camera in perspective",
    applies = in_perspective,
    value = values.fov,
    frame = function(frame, fov) frame.camera.fov = fov end,
  },
  {
    id = "shifted",
    text = "The picture is moved %s.",
    advice = "Pixel x has its centre at x + 0.5, and row y turns over to height − 1 − y.",
    value = values.shift,
    shifts = true,
    frame = function(frame, by) frame.camera.shift = by end,
  },
  {
    id = "scaled_brightness",
    text = "The brightness is multiplied by %s.",
    advice = "Look for a stray factor, such as π, the number of samples, or a light's intensity.",
    value = values.brightness,
    image = retouch "scale",
    unclamped = true,
    ways = {
      {
        way = "clamped",
        text = "The brightness is multiplied by %s after the clamp.",
        image = function(image, factor) return retouch "scale"(retouch "clamp"(image), factor) end,
        unclamped = false,
      },
    },
  },
  {
    id = "srgb_encoded",
    text = "The picture is encoded as sRGB, once too often.",
    advice = "Leave out the gamma, or turn off GL_FRAMEBUFFER_SRGB; or compare with --color-space srgb.",
    image = retouch "encode",
    ways = {
      { way = "2.2", text = "The picture has a gamma of 2.2 applied.", image = retouch("gamma", 2.2) },
      { way = "2", text = "The picture holds the square root of each colour.", image = retouch("gamma", 2) },
      {
        way = "maps",
        text = "The maps are decoded from sRGB and the picture is encoded, where the scene does neither.",
        applies = function(frame) return frame.options.color_space == "classic" and has_color_maps(frame) end,
        frame = set_option("color_space", "srgb"),
        image = false,
      },
    },
  },
  {
    id = "srgb_missing",
    text = "The picture holds linear light, which is not encoded as sRGB.",
    advice = "Encode each colour before it is stored, or turn on GL_FRAMEBUFFER_SRGB.",
    needs = "the srgb colour space",
    applies = function(frame) return frame.options.color_space == "srgb" end,
    image = retouch "decode",
    ways = {
      {
        way = "maps",
        text = "The maps are not decoded from sRGB, and the picture is not encoded.",
        advice = "Decode colour maps as they are read, and encode each colour before it is stored.",
        applies = function(frame) return frame.options.color_space == "srgb" and has_color_maps(frame) end,
        frame = set_option("color_space", "classic"),
        image = false,
      },
    },
  },
  {
    id = "wrapped",
    text = "Values past 255 wrap round to 0.",
    advice = "Clamp each channel to 0 to 1 before it becomes a byte.",
    needs = "something brighter than white",
    image = retouch "wrap",
    unclamped = true,
  },
  {
    id = "swapped_red_blue",
    text = "Red and blue are swapped.",
    advice = "BMP, TGA and OpenCV store blue first.",
    needs = "a colour whose red and blue differ",
    image = retouch "swap",
  },
  {
    id = "flipped_y",
    text = "The picture is upside down.",
    advice = "Rows from glReadPixels start at the bottom.",
    needs = "a top and a bottom that differ",
    image = retouch "flip_y",
    flips = 2,
  },
  {
    id = "flipped_x",
    text = "The picture is mirrored left to right.",
    advice = "The camera's right is forward × up; check the order, and which way it looks along Z.",
    needs = "a left and a right that differ",
    image = retouch "flip_x",
    flips = 1,
  },
}
