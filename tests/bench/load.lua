-- Reads an OBJ file and draws nothing, for the benchmark to time.
print(require("matlab").load_obj(...).triangle_count)
