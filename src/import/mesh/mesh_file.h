// What a PLY or STL file holds, and the readers of those two formats.
#pragma once
#include "import/mesh/raw_mesh.h"

typedef struct {
    char *name; // may be empty
    Mesh *mesh;
    const char *texture; // one of the file's `textures`, or NULL
} MeshFilePart;

typedef struct {
    Buffer parts;     // MeshFilePart
    Buffer omissions; // const char *: the name of each thing in the file that is not drawn
    Buffer textures;  // char *: the names of image files
} MeshFile;

// Each takes the bytes of a whole file, which it may change or free. The model starts as all zeros,
// and is to be freed after a failure too. An error does not name the file.
typedef bool MeshFileReader(Buffer *contents, MeshFile *model, Error *error);
MeshFileReader ply_read, stl_read;
void mesh_file_free(MeshFile *model);

// The rest is for the two readers.

// Removes a byte-order mark, decodes UTF-16, and returns the contents with a NUL after them.
const char *mesh_file_text(Buffer *contents);
// Reads a number that ends at white space or a NUL. Returns its end, or NULL if there is none.
const char *mesh_file_number(const char *text, double *value);
// The model takes over the caller's reference to the mesh.
void mesh_file_add_part(MeshFile *model, const char *name, Mesh *mesh, const char *texture);
// `what` must outlive the model.
void mesh_file_omit(MeshFile *model, const char *what);

static inline bool is_white_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}
