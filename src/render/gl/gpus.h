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
// May change the environment, so it is for the main thread, before any device is started.
void gpus_choose(GpuChoice *choice, const char *asker, const char *wanted);
bool gpus_create_context(const GpuChoice *choice, Headless *headless, Error *error);
// For when the choice was left to the program and no GPU would do. It changes the environment too.
bool gpus_fall_back_to_software(Headless *headless);
