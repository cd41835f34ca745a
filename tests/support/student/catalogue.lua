-- The mistakes that the student can make. Each has its `id`, the `forms` in which the tests make it, as the
-- option `mistakes` spells them, and whether what follows the colon is a value (`valued`) or a way.
local catalogue = {}

local function entries(text)
  local list = {}
  for id, kind, choices in text:gmatch "([%w_]+)([=~]?)(%S*)" do
    local entry = { id = id, valued = kind == "=", forms = { kind ~= "=" and id or nil } }
    for choice in choices:gmatch "[^|]+" do
      table.insert(entry.forms, id .. ":" .. choice)
    end
    list[#list + 1], list[id] = entry, entry
  end
  return list
end

-- Values follow `=`, and other ways to make the same mistake follow `~`.
catalogue.KNOWN = entries [[
  flipped_y flipped_x swapped_red_blue srgb_encoded~2.2 srgb_missing wrapped
  shifted=0.5,0.5|-1,0|3,-2|-0.5,0.5|0,1|-6.5,4 scaled_brightness=0.5|1.3|0.8|2|0.318
  no_emissive no_ambient no_diffuse no_specular ambient_per_light specular_tinted
  other_shading=flat|gouraud other_reflection=blinn|phong|modified-phong|ggx|phong|blinn|modified-blinn|cook-torrance
  other_shininess=64|5|32|100|1|12.5
  normal_not_normalized normal_by_model_matrix normal_not_transformed normal_reversed
  light_reversed light_not_normalized reflection_reversed half_not_normalized~halved distant_viewer viewer_at_origin
  diffuse_not_clamped specular_on_dark_side specular_times_cosine
  light_missing=1|2|3 no_attenuation no_spot_cone no_shadows extra_shadows
  flipped_v green_down no_perspective_correction~all
  other_fov=45|30|60|34.5|51.3
]]

-- These are not in the program's catalogue, so it must never claim to have explained one.
catalogue.FOREIGN = entries [[
  light_moved=2|3 light_recolored=1|2|3 attenuation_not_squared diffuse_absolute half_lambert diffuse_over_pi
  swapped_u_v object_missing=5|2|3 object_moved=4|3|5 no_depth_test wrong_aspect swapped_green_blue
]]

return catalogue
