// Sorts the triangles of an OBJ file into parts, by name and material, and makes their meshes.
#include "base/text.h"
#include "geometry/normals.h"
#include "import/mesh/raw_mesh.h"
#include "import/obj/source.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_WARNINGS = 32 };

// Consecutive triangles of one part and one smoothing group.
typedef struct {
    Corner *corners;
    uint32_t triangle_count, group;
    uint32_t next; // the part's next run
} Run;

typedef struct {
    uint32_t first_run, last_run, triangle_count;
} RunList;

typedef struct {
    ObjModel *model;
    Intern names, parts, groups, libraries, warnings;
    Buffer runs, run_lists;
    uint32_t object, group_name, material, group; // the first three in `names`, where 0 is ""
    uint64_t material_line;
} Walk;

static char *copy_text(const Intern *table, uint32_t number) {
    size_t size = 0;
    const char *text = intern_key(table, number, &size);
    Buffer copy = {0};
    buffer_append(&copy, text, size);
    return buffer_text(&copy);
}

static bool first_time(Intern *seen, const char *text) {
    const uint32_t known = seen->count;
    return intern_add(seen, text, strlen(text)) == known;
}

// Hints for a modeller's display or a ray tracer, which say nothing of the surface.
static bool is_harmless(const char *keyword) {
    static const char *const hints[] = {"mg",       "lod",        "bevel",    "c_interp",
                                        "d_interp", "shadow_obj", "trace_obj"};
    for (size_t i = 0; i < COUNT_OF(hints); i++)
        if (strcasecmp(keyword, hints[i]) == 0) return true;
    return false;
}

static void warn_skipped(Walk *walk, ObjEventKind kind, char *keyword, uint64_t line) {
    if (is_harmless(keyword)) return;
    Buffer message = {0};
    if (kind == OBJ_SHORT_FACE)
        buffer_printf(&message, "skipped the faces that have fewer than three corners");
    else
        buffer_printf(&message, "skipped '%s' statements, which are not drawn", keyword);
    for (char *c = keyword; *c; c++) *c = (char)tolower((unsigned char)*c);
    if (walk->warnings.count < MAX_WARNINGS && first_time(&walk->warnings, keyword))
        *BUFFER_PUSH(walk->model->warnings, ObjNote) = (ObjNote){message.data, line, false};
    else
        buffer_free(&message);
}

static void warn_of_repair(Walk *walk, const char *message, uint64_t line) {
    if (walk->warnings.count < MAX_WARNINGS && first_time(&walk->warnings, message))
        *BUFFER_PUSH(walk->model->warnings, ObjNote) =
            (ObjNote){memory_string(message), line, true};
}

static void add_definition(Walk *walk, const char *statement, uint64_t line) {
    enum { LONGEST_KEYWORD = 40 };
    const size_t length = strcspn(statement, " ");
    Buffer keyword = {0};
    text_append_utf8(&keyword, statement, length < LONGEST_KEYWORD ? length : LONGEST_KEYWORD);
    char *word = buffer_text(&keyword);
    for (char *c = word; *c; c++)
        if (iscntrl((unsigned char)*c)) *c = '?';
    if (!walk->model->definitions.size && strcasecmp(word, "newmtl") != 0)
        warn_skipped(walk, OBJ_SKIPPED, word, line);
    else if (strcasecmp(word, "endmtl") != 0)
        *BUFFER_PUSH(walk->model->definitions, ObjNote) =
            (ObjNote){memory_string(statement), line, false};
    buffer_free(&keyword);
}

static void follow_event(Walk *walk, const ObjBlock *block, const ObjEvent *event) {
    char *text = copy_text(&block->texts, event->text);
    const size_t size = strlen(text);
    const uint64_t line = block->first_line + event->line;
    switch (event->kind) {
    case OBJ_OBJECT:
        walk->object = intern_add(&walk->names, text, size);
        walk->group_name = 0;
        break;
    case OBJ_GROUP: walk->group_name = intern_add(&walk->names, text, size); break;
    case OBJ_MATERIAL:
        walk->material = intern_add(&walk->names, text, size);
        walk->material_line = line;
        break;
    case OBJ_SMOOTHING:
        walk->group = strspn(text, "0") == size || strcasecmp(text, "off") == 0
                          ? GROUP_FLAT
                          : intern_add(&walk->groups, text, size) + 1;
        break;
    case OBJ_LIBRARY:
        if (size && first_time(&walk->libraries, text))
            *BUFFER_PUSH(walk->model->libraries, ObjNote) =
                (ObjNote){memory_string(text), line, false};
        break;
    case OBJ_SKIPPED:
    case OBJ_SHORT_FACE: warn_skipped(walk, event->kind, text, line); break;
    case OBJ_DEFINITION: add_definition(walk, text, line); break;
    case OBJ_ZERO_INDEX:
        warn_of_repair(walk, "indices start at 1, so a UV or normal index of 0 is read as none",
                       line);
        break;
    case OBJ_LOST_POSITION:
        warn_of_repair(walk, "skipped the faces at vertices whose position is not a finite number",
                       line);
        break;
    }
    free(text);
}

static void add_run(Walk *walk, const ObjBlock *block, uint32_t first, uint32_t end) {
    if (first == end) return;
    const uint32_t key[2] = {walk->group_name ? walk->group_name : walk->object, walk->material};
    const uint32_t run = (uint32_t)BUFFER_COUNT(walk->runs, Run), known = walk->parts.count;
    const uint32_t part = intern_add(&walk->parts, key, sizeof key);
    *BUFFER_PUSH(walk->runs, Run) = (Run){(Corner *)block->corners.data + (size_t)3 * first,
                                          end - first, walk->group, NO_INDEX};
    if (part == known) {
        *BUFFER_PUSH(walk->run_lists, RunList) = (RunList){run, run, end - first};
        *BUFFER_PUSH(walk->model->parts, ObjPart) =
            (ObjPart){.name = copy_text(&walk->names, key[0]),
                      .material = copy_text(&walk->names, key[1]),
                      .line = walk->material_line};
        return;
    }
    RunList *list = (RunList *)walk->run_lists.data + part;
    ((Run *)walk->runs.data)[list->last_run].next = run;
    list->last_run = run;
    list->triangle_count += end - first;
}

// Computes the missing normals over the whole model at once, so that borders between materials do
// not show.
static void fill_in_normals(ObjSource *source, const Run *runs, size_t run_count) {
    Buffer indices = {0}, groups = {0};
    for (size_t r = 0; r < run_count; r++) {
        for (size_t i = 0; i < (size_t)3 * runs[r].triangle_count; i++) {
            *BUFFER_PUSH(indices, uint32_t) = runs[r].corners[i].position;
            if (i % 3 == 0) *BUFFER_PUSH(groups, uint32_t) = runs[r].group;
        }
    }
    const Surface surface = {.positions = source->positions,
                             .indices = indices.data,
                             .groups = groups.data,
                             .vertex_count = source->totals[OBJ_POSITION],
                             .triangle_count = (uint32_t)BUFFER_COUNT(groups, uint32_t)};
    const Smoothing smoothing = {WEIGHT_BY_ANGLE, DEFAULT_CREASE, .weld = true};
    uint32_t *computed = normals_compute(&surface, smoothing, &source->normals);
    for (size_t r = 0, corner = 0; r < run_count; r++)
        for (size_t i = 0; i < (size_t)3 * runs[r].triangle_count; i++, corner++)
            if (runs[r].corners[i].normal == NO_INDEX) runs[r].corners[i].normal = computed[corner];
    free(computed);
    buffer_free(&indices);
    buffer_free(&groups);
}

static void copy_vertices(const ObjSource *source, const CornerIndex *index, Mesh *mesh) {
    static const float no_uv[2] = {0, 0};
    const float *normals = source->normals.data;
    for (size_t i = 0; i < index->count; i++) {
        const Corner corner = index->entries[i].corner;
        const size_t position = (size_t)3 * corner.position;
        memcpy(mesh->positions + 3 * i, source->positions + position, sizeof(float[3]));
        memcpy(mesh->normals + 3 * i, normals + (size_t)3 * corner.normal, sizeof(float[3]));
        if (mesh->colors) memcpy(mesh->colors + 3 * i, source->colors + position, sizeof(float[3]));
        if (mesh->uvs)
            memcpy(mesh->uvs + 2 * i,
                   corner.uv == NO_INDEX ? no_uv : source->uvs + (size_t)2 * corner.uv,
                   sizeof no_uv);
    }
}

static Mesh *make_mesh(const ObjSource *source, const Run *runs, RunList list, CornerIndex *index) {
    uint32_t *indices = memory_alloc(list.triangle_count, sizeof(uint32_t[3])), *next = indices;
    bool has_uvs = false;
    corner_index_clear(index);
    for (uint32_t r = list.first_run; r != NO_INDEX; r = runs[r].next) {
        const Corner *corners = runs[r].corners;
        for (size_t i = 0, count = (size_t)3 * runs[r].triangle_count; i < count; i++) {
            *next++ = corner_index_add(index, corners[i]);
            has_uvs |= corners[i].uv != NO_INDEX;
        }
    }
    Mesh *mesh = mesh_create(index->count, 0, has_uvs, source->colors);
    mesh_adopt_indices(mesh, indices, list.triangle_count);
    mesh->origin = source->origin;
    copy_vertices(source, index, mesh);
    mesh_measure(mesh);
    return mesh;
}

void obj_make_parts(ObjSource *source, ObjModel *model) {
    Walk walk = {.model = model, .group = GROUP_BY_CREASE};
    intern_add(&walk.names, "", 0);
    bool lacks_normals = false;
    for (size_t b = 0; b < source->block_count; b++) {
        const ObjBlock *block = source->blocks[b];
        const ObjEvent *events = block->events.data;
        uint32_t done = 0;
        for (size_t i = 0; i < BUFFER_COUNT(block->events, ObjEvent); done = events[i++].face) {
            add_run(&walk, block, done, events[i].face);
            follow_event(&walk, block, &events[i]);
        }
        add_run(&walk, block, done, (uint32_t)BUFFER_COUNT(block->corners, Corner[3]));
        if (block->has_idle_indices)
            warn_of_repair(&walk,
                           "faces from here on name UVs or normals, but the file has none; those "
                           "indices are ignored",
                           block->first_line + block->first_face_line);
        lacks_normals |= block->lacks_normals;
    }
    if (lacks_normals) fill_in_normals(source, walk.runs.data, BUFFER_COUNT(walk.runs, Run));

    CornerIndex index = corner_index_create(source->totals[OBJ_POSITION]);
    for (size_t i = 0; i < BUFFER_COUNT(walk.run_lists, RunList); i++)
        ((ObjPart *)model->parts.data)[i].mesh =
            make_mesh(source, walk.runs.data, ((const RunList *)walk.run_lists.data)[i], &index);
    corner_index_free(&index);
    Intern *tables[] = {&walk.names, &walk.parts, &walk.groups, &walk.libraries, &walk.warnings};
    for (size_t i = 0; i < COUNT_OF(tables); i++) intern_free(tables[i]);
    buffer_free(&walk.runs);
    buffer_free(&walk.run_lists);
}
