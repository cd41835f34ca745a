-- Trees of objects and lights, and lights that follow the camera, against the CPU reference.
local agreement = require "agreement"
local check = require "check"
local nesting = require "random.nesting"
local random_scene = require "random_scene"

-- One light of each kind.
local function scene_of(seed) return random_scene.alike(random_scene.make(seed, 3), { colors = true }) end

check.test("objects and lights move with their parents", function()
  for seed = 701, 704 do
    agreement.with_cpu(nesting.tree(scene_of(seed), {}), {})
  end
end)

-- What the tree sets always differs from the render options, so that an option that is lost shows.
check.test("a child with one option of its own inherits the other three", function()
  local outer = { shading = "phong", reflection = "blinn", normals = "raw", terms = "diffuse+specular" }
  for seed = 711, 712 do
    local plain = nesting.tree(scene_of(seed), {
      outer = outer,
      child = { shading = "gouraud" },
      sibling = { reflection = "phong" },
      inner = { terms = "ambient+specular" },
      leaf = { normals = "nlerp" },
    })
    agreement.with_cpu(plain, { shading = "flat", reflection = "lambert", terms = "emissive+ambient" })
  end
end)

check.test("an option that no ancestor sets comes from the render options, or else the material", function()
  local plain = scene_of(721)
  for _, object in ipairs(plain.objects) do
    object.material.reflection = "blinn"
  end
  nesting.tree(plain, { parent = { normals = "raw" }, inner = { shading = "gouraud" } })
  agreement.with_cpu(plain, { terms = "diffuse+specular" }, { reflection = "phong" })
end)

check.test("a hidden object takes its children and lights with it", function()
  local plain, hidden = scene_of(731), scene_of(732)
  plain.objects[5] = { objects = hidden.objects, lights = hidden.lights, visible = false }
  agreement.with_cpu(plain, {})
end)

check.test("lights of every kind follow the camera, perspective or orthographic", function()
  for seed = 741, 744 do
    agreement.with_cpu(nesting.follow_camera(scene_of(seed)), {})
  end
end)

check.test("a light that follows the camera ignores its parent", function()
  agreement.with_cpu(nesting.tree(nesting.follow_camera(scene_of(751)), {}), {})
end)
