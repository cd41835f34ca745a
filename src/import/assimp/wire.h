#pragma once
#include "base/error.h"
#include "geometry/mesh.h"

// What the child that runs assimp writes to its parent: a run of records, each a header, a name
// and a body. A damaged file may have taken the child over, so the reader trusts none of it.

typedef enum {
    RECORD_FAULT,    // the name says why the file cannot be read
    RECORD_PART,     // `owner` is its material, and the body its mesh
    RECORD_PROPERTY, // of the material `owner`, by assimp's key and `map`, its texture type
    RECORD_IMAGE,    // the body is the file of embedded texture number `owner`
    RECORD_OMISSION, // the name is something that is not drawn
    RECORD_END,
    RECORD_KINDS,
} RecordKind;

typedef struct {
    const char *bytes;
    size_t size;
} Span;

typedef struct {
    RecordKind kind;
    uint32_t owner, map;
    Span name, body;
} Record;

// These write to standard output.
void wire_write(Record record);
void wire_write_text(RecordKind kind, const char *text);
void wire_write_part(Span name, uint32_t material, const Mesh *mesh);

// Takes a record from the front of `rest`. False if there is no whole one.
bool wire_read(Span *rest, Record *record);
// NULL unless the body is a sound mesh.
Mesh *wire_read_mesh(Span body);
