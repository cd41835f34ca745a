// tinyobjloader's parser alone, without triangulating or indexing.
#include <cstdio>
#include <tiny_obj_loader.h>

int main(int argc, char **argv) {
    tinyobj::ObjReaderConfig config;
    config.triangulate = false;
    config.vertex_color = false;
    tinyobj::ObjReader reader;
    if (argc != 2 || !reader.ParseFromFile(argv[1], config)) return 1;
    std::printf("%zu\n", reader.GetShapes().at(0).mesh.num_face_vertices.size());
}
