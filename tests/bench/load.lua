print(require("matlab").load_obj(...).triangle_count)
