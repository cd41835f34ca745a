// Chooses which of the system's devices draws. The software renderer counts as a device.
#pragma once
#include "platform/headless.h"

typedef struct {
    char renderer[256]; // empty if it does not give OpenGL 3.3
    bool software;
} Gpu;

typedef struct {
    Gpu at[HEADLESS_MAX_DEVICES];
    int count;
} GpuList;

// What --gpu or its environment variable says. All zero leaves the choice to the program.
typedef struct {
    char asker[32]; // which of the two, for messages
    char wanted[256];
} GpuChoice;

// Starts and stops every device to learn its name, so no context may exist yet.
void gpus_list(GpuList *list);
bool gpus_create_context(const GpuChoice *choice, Headless *headless, Error *error);
