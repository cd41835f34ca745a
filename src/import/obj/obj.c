// Reads an OBJ file: parses its blocks on all cores, resolves their indices, and fills polygons.
#include "import/obj/obj.h"

#include "base/input.h"
#include "base/parallel.h"
#include "base/text.h"
#include "geometry/triangulate.h"
#include "import/obj/source.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// Hands out the file's blocks to the threads that parse them.
typedef struct {
    pthread_mutex_t lock;
    TextReader reader;
    Buffer blocks; // ObjBlock *
    uint64_t totals[OBJ_LISTS], triangles;
    ObjRepairs repairs;
    bool stopped, failed;
    Error *error;
} Feed;

static bool check_format(const char *path, const Buffer *text, Error *error) {
    const char *format = input_format(text->data, text->size);
    size_t size = text->size < 1024 ? text->size : 1024;
    const char *bytes = text->data;
    while (size && (bytes[size - 1] == '\0' || bytes[size - 1] == '\n')) size--;
    if (!format && (memchr(bytes, 0, size) || !bytes[0])) format = "binary data";
    return !format || FAIL(error, "%s is not an OBJ file: it is %s", path, format);
}

static bool check_limits(const Feed *feed, Error *error) {
    if (feed->triangles > MESH_MAX_TRIANGLES)
        return FAIL(error, "%s is past the limit of %d triangles", feed->reader.path,
                    MESH_MAX_TRIANGLES);
    for (int list = 0; list < OBJ_LISTS; list++)
        if (feed->totals[list] > MESH_MAX_VERTICES)
            return FAIL(error, "%s is past the limit of %d vertices", feed->reader.path,
                        MESH_MAX_VERTICES);
    return true;
}

// Accounts for the block just parsed, if any, and reads the next one's text.
static ObjBlock *next_block(Feed *feed, const ObjBlock *parsed, Buffer *text) {
    ObjBlock *block = NULL;
    pthread_mutex_lock(&feed->lock);
    if (parsed) {
        for (int list = 0; list < OBJ_LISTS; list++) feed->totals[list] += parsed->counts[list];
        feed->triangles += parsed->triangle_estimate;
        feed->stopped |= parsed->error != NULL;
    }
    feed->failed = feed->failed || !check_limits(feed, feed->error);
    if (!feed->stopped && !feed->failed) {
        feed->failed = !text_read(&feed->reader, text, feed->error) ||
                       (!feed->blocks.size && text->size &&
                        !check_format(feed->reader.path, text, feed->error));
        if (!feed->failed && text->size) {
            block = memory_zeroed(1, sizeof *block);
            block->repairs = feed->repairs;
            *BUFFER_PUSH(feed->blocks, ObjBlock *) = block;
        }
    }
    pthread_mutex_unlock(&feed->lock);
    return block;
}

static void parse_blocks(void *shared, size_t thread) {
    (void)thread;
    Buffer text = {0};
    for (ObjBlock *block = next_block(shared, NULL, &text); block;
         block = next_block(shared, block, &text))
        obj_block_parse(block, text.data, text.size, NULL);
    buffer_free(&text);
}

static bool check_block(const char *path, const ObjBlock *block, Error *error) {
    return !block->error || FAIL(error, "%s:%" PRIu64 ": %s", path,
                                 block->first_line + block->error_line, block->error->message);
}

static bool check_blocks(const ObjSource *source, Error *error) {
    for (size_t i = 0; i < source->block_count; i++)
        if (!check_block(source->path, source->blocks[i], error)) return false;
    return true;
}

static bool parse_file(ObjSource *source, Error *error) {
    Feed feed = {.lock = PTHREAD_MUTEX_INITIALIZER, .repairs = source->repairs, .error = error};
    if (!text_open(&feed.reader, source->path, OBJ_MAX_BYTES, error)) return false;
    parallel_for(feed.reader.small ? 1 : parallel_width(), parse_blocks, &feed);
    text_close(&feed.reader);
    source->blocks = feed.blocks.data;
    source->block_count = BUFFER_COUNT(feed.blocks, ObjBlock *);
    uint64_t line = 1;
    for (size_t i = 0; i < source->block_count; i++) {
        ObjBlock *block = source->blocks[i];
        block->first_line = line;
        line += block->line_count;
        for (int list = 0; list < OBJ_LISTS; list++) {
            block->starts[list] = source->totals[list];
            source->totals[list] += block->counts[list];
        }
    }
    return !feed.failed && check_blocks(source, error);
}

static void gather_block(void *shared, size_t index) {
    ObjSource *source = shared;
    ObjBlock *block = source->blocks[index];
    const Vector *positions = block->positions.data;
    const size_t first = block->starts[OBJ_POSITION], count = block->counts[OBJ_POSITION];
    for (size_t i = 0; i < count; i++)
        vector_store(vector_sub(positions[i], source->origin), source->positions + 3 * (first + i));
    const float *colors = block->colors.data;
    for (size_t i = 0; source->colors && i < 3 * count; i++)
        source->colors[3 * first + i] = i < BUFFER_COUNT(block->colors, float) ? colors[i] : NAN;
    if (block->uvs.size)
        memcpy(source->uvs + (size_t)2 * block->starts[OBJ_UV], block->uvs.data, block->uvs.size);
    if (block->normals.size)
        memcpy((float *)source->normals.data + (size_t)3 * block->starts[OBJ_NORMAL],
               block->normals.data, block->normals.size);
    buffer_free(&block->positions);
    buffer_free(&block->colors);
    buffer_free(&block->uvs);
    buffer_free(&block->normals);
}

// Some scanners write colours from 0 to 255.
static void rescale_colors(float *colors, size_t count) {
    float full = 1;
    for (size_t i = 0; i < count; i++)
        if (colors[i] > 2) full = 255;
    for (size_t i = 0; i < count; i++) colors[i] = isnan(colors[i]) ? 1 : colors[i] / full;
}

static void gather_lists(ObjSource *source) {
    Box bounds = EMPTY_BOX;
    bool colored = false;
    for (size_t i = 0; i < source->block_count; i++) {
        bounds = box_union(bounds, source->blocks[i]->bounds);
        source->has_lost_positions |= source->blocks[i]->has_lost_positions;
        colored |= source->blocks[i]->colors.size > 0;
    }
    const size_t count = source->totals[OBJ_POSITION];
    if (count) source->origin = mesh_origin_for(bounds);
    source->positions = memory_alloc(count, sizeof(float[3]));
    source->colors = colored ? memory_zeroed(count, sizeof(float[3])) : NULL;
    source->uvs = memory_alloc(source->totals[OBJ_UV], sizeof(float[2]));
    buffer_extend(&source->normals, source->totals[OBJ_NORMAL] * sizeof(float[3]));
    parallel_for(source->block_count, gather_block, source);
    if (colored) rescale_colors(source->colors, 3 * count);
}

static inline bool resolve_index(uint32_t *index, uint32_t start, uint32_t total) {
    if (*index < total || *index == NO_INDEX) return true;
    if (*index < OBJ_INDEX_CEILING) return false;
    const uint32_t resolved = *index + start - OBJ_BACKWARD;
    if (resolved < total) *index = resolved;
    return resolved < total;
}

// Some writers give every corner three indices, though they write no UVs or no normals.
static void drop_idle_indices(const ObjSource *source, ObjBlock *block) {
    const uint32_t no_uv = source->totals[OBJ_UV] ? 0 : NO_INDEX;
    const uint32_t no_normal = source->totals[OBJ_NORMAL] ? 0 : NO_INDEX;
    Corner *corners = block->corners.data;
    for (size_t i = 0; i < BUFFER_COUNT(block->corners, Corner); i++) {
        block->has_idle_indices |= (~corners[i].uv & no_uv) || (~corners[i].normal & no_normal);
        corners[i].uv |= no_uv;
        corners[i].normal |= no_normal;
    }
}

// Indices that are resolved already stay as they are.
static bool resolve_indices(const ObjSource *source, ObjBlock *block) {
    Corner *corners = block->corners.data;
    const uint32_t *starts = block->starts, *totals = source->totals;
    for (size_t i = 0; i < BUFFER_COUNT(block->corners, Corner); i++)
        if (!resolve_index(&corners[i].position, starts[OBJ_POSITION], totals[OBJ_POSITION]) ||
            !resolve_index(&corners[i].uv, starts[OBJ_UV], totals[OBJ_UV]) ||
            !resolve_index(&corners[i].normal, starts[OBJ_NORMAL], totals[OBJ_NORMAL]))
            return false;
    return true;
}

static Vector position_of(const ObjSource *source, Corner corner) {
    return vector_of(source->positions + (size_t)3 * corner.position);
}

static bool is_lost(Vector position) {
    return isnan(position.x + position.y + position.z);
}

static bool has_lost_corner(const ObjSource *source, const Corner *outline, uint32_t size) {
    for (uint32_t i = 0; i < size; i++)
        if (is_lost(position_of(source, outline[i]))) return true;
    return false;
}

// No face uses the NaN positions by now, but computing normals looks at every position.
static void clear_lost_positions(ObjSource *source) {
    for (size_t i = 0; i < (size_t)3 * source->totals[OBJ_POSITION]; i++)
        if (isnan(source->positions[i])) source->positions[i] = 0;
}

typedef struct {
    Buffer points, order, corners;
} Triangulation;

static bool add_polygon(const ObjSource *source, const Corner *outline, uint32_t size,
                        Triangulation *work) {
    work->points.size = work->order.size = 0;
    for (uint32_t i = 0; i < size; i++)
        *BUFFER_PUSH(work->points, Vector) = position_of(source, outline[i]);
    if (!triangulate(work->points.data, size, &work->order)) return false;
    const uint32_t *order = work->order.data;
    for (size_t i = 0; i < BUFFER_COUNT(work->order, uint32_t); i++)
        *BUFFER_PUSH(work->corners, Corner) = outline[order[i]];
    return true;
}

static void triangulate_block(const ObjSource *source, ObjBlock *block) {
    Triangulation work = {0};
    buffer_reserve(&work.corners, block->triangle_estimate * sizeof(Corner[3]));
    const Corner *corner = block->corners.data;
    const ObjPolygon *polygons = block->faces.data;
    ObjEvent *events = block->events.data;
    size_t polygon = 0, event = 0;
    for (uint32_t face = 0;; face++) {
        for (; event < BUFFER_COUNT(block->events, ObjEvent) && events[event].face == face; event++)
            events[event].face = (uint32_t)BUFFER_COUNT(work.corners, Corner[3]);
        if (face == block->face_count) break;
        const bool is_polygon =
            polygon < BUFFER_COUNT(block->faces, ObjPolygon) && polygons[polygon].face == face;
        const uint32_t size = is_polygon ? polygons[polygon++].size : 3;
        const Corner *outline = corner;
        corner += size;
        if (source->has_lost_positions && has_lost_corner(source, outline, size)) continue;
        if (!is_polygon) {
            buffer_append(&work.corners, outline, sizeof(Corner[3]));
        } else if (!add_polygon(source, outline, size, &work)) {
            obj_block_fail(block, polygons[polygon - 1].line,
                           &(Error){"this face's outline is too tangled to triangulate"});
            break;
        }
    }
    buffer_free(&block->corners);
    buffer_free(&work.points);
    buffer_free(&work.order);
    block->corners = work.corners;
}

// Drops the normals that are zero, and reverses each triangle that is wound against its normals.
static void follow_normals(const ObjSource *source, ObjBlock *block) {
    const float *normals = source->normals.data;
    for (size_t i = 0; i < BUFFER_COUNT(block->corners, Corner[3]); i++) {
        Corner *triangle = (Corner *)block->corners.data + 3 * i;
        Vector sum = {0, 0, 0};
        for (Corner *corner = triangle; corner < triangle + 3; corner++) {
            const Vector normal = corner->normal == NO_INDEX
                                      ? (Vector){0, 0, 0}
                                      : vector_of(normals + (size_t)3 * corner->normal);
            sum = vector_add(sum, normal);
            if (vector_dot(normal, normal) > 0) continue;
            corner->normal = NO_INDEX;
            block->lacks_normals = true;
        }
        const Vector facing =
            triangle_area_vector(position_of(source, triangle[0]), position_of(source, triangle[1]),
                                 position_of(source, triangle[2]));
        if (vector_dot(facing, sum) >= 0) continue;
        const Corner second = triangle[1];
        triangle[1] = triangle[2];
        triangle[2] = second;
    }
}

typedef struct {
    const ObjSource *source;
    atomic_bool bad_index;
} Resolving;

static void resolve_block(void *shared, size_t index) {
    Resolving *resolving = shared;
    ObjBlock *block = resolving->source->blocks[index];
    bool sound = resolve_indices(resolving->source, block);
    if (!sound && block->repairs != OBJ_NO_REPAIRS) {
        drop_idle_indices(resolving->source, block);
        sound = block->has_idle_indices && resolve_indices(resolving->source, block);
    }
    if (!sound) {
        resolving->bad_index = true;
        return;
    }
    if (block->faces.size || resolving->source->has_lost_positions)
        triangulate_block(resolving->source, block);
    follow_normals(resolving->source, block);
}

// The fast pass keeps no line numbers for faces, so a bad index is traced by reading again.
static bool explain_bad_index(const ObjSource *source, Error *error) {
    TextReader reader;
    if (!text_open(&reader, source->path, OBJ_MAX_BYTES, error)) return false;
    error_set(error, "%s changed while it was being read", source->path);
    Buffer text = {0};
    bool sound = true;
    for (size_t i = 0; sound && i < source->block_count && text_read(&reader, &text, error); i++) {
        ObjBlock block = {.repairs = source->repairs, .first_line = source->blocks[i]->first_line};
        memcpy(block.starts, source->blocks[i]->starts, sizeof block.starts);
        obj_block_parse(&block, text.data, text.size, source->totals);
        sound = check_block(source->path, &block, error);
        obj_block_free(&block);
    }
    buffer_free(&text);
    text_close(&reader);
    return false;
}

static bool has_statement(const ObjSource *source, const char *keyword) {
    uint32_t number = 0;
    for (size_t i = 0; i < source->block_count; i++)
        if (intern_find(&source->blocks[i]->texts, keyword, strlen(keyword), &number)) return true;
    return false;
}

static bool explain_no_faces(const ObjSource *source, const ObjModel *model, Error *error) {
    const char *cause = "it holds no OBJ geometry at all";
    if (source->totals[OBJ_POSITION]) cause = "it holds only points, which are not drawn";
    if (has_statement(source, "l")) cause = "it holds only lines, which are not drawn";
    if (has_statement(source, "cstype"))
        cause = "it holds only free-form curves or surfaces; export it as polygons";
    if (model->definitions.size || has_statement(source, "newmtl"))
        cause = "it is a material library (.mtl)";
    if (has_statement(source, "f")) cause = "each of its 'f' lines has fewer than three corners";
    for (size_t i = 0; i < source->block_count; i++)
        if (source->blocks[i]->face_count) cause = "none of its polygons has any area";
    if (source->has_lost_positions) cause = "its positions are not finite numbers";
    if (!source->block_count) cause = "the file is empty";
    return FAIL(error, "%s has no faces: %s", source->path, cause);
}

static bool read_model(ObjSource *source, ObjModel *model, Error *error) {
    if (!parse_file(source, error)) return false;
    gather_lists(source);
    Resolving resolving = {.source = source};
    parallel_for(source->block_count, resolve_block, &resolving);
    if (resolving.bad_index) return explain_bad_index(source, error);
    if (!check_blocks(source, error)) return false;
    if (source->has_lost_positions) clear_lost_positions(source);
    if (!source->colors) model->polypaint_line = obj_apply_polypaint(source);
    obj_make_parts(source, model);
    return model->parts.size || explain_no_faces(source, model, error);
}

bool obj_read(const char *path, ObjRepairs repairs, ObjModel *model, Error *error) {
    *model = (ObjModel){0};
    ObjSource source = {.path = path, .repairs = repairs};
    const bool read = read_model(&source, model, error);
    for (size_t i = 0; i < source.block_count; i++) {
        obj_block_free(source.blocks[i]);
        free(source.blocks[i]);
    }
    free(source.blocks);
    free(source.positions);
    free(source.colors);
    free(source.uvs);
    buffer_free(&source.normals);
    return read;
}

static void free_notes(Buffer *notes) {
    for (size_t i = 0; i < BUFFER_COUNT(*notes, ObjNote); i++)
        free(((ObjNote *)notes->data)[i].text);
    buffer_free(notes);
}

void obj_free(ObjModel *model) {
    ObjPart *parts = model->parts.data;
    for (size_t i = 0; i < BUFFER_COUNT(model->parts, ObjPart); i++) {
        free(parts[i].name);
        free(parts[i].material);
        mesh_release(parts[i].mesh);
    }
    buffer_free(&model->parts);
    free_notes(&model->libraries);
    free_notes(&model->warnings);
    free_notes(&model->definitions);
}
