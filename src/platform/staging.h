// Replaces a set of files in a folder all at once, and touches nothing else there. The new files
// are first written to a hidden folder within it. A process stages for one folder at a time.
#pragma once
#include "base/error.h"

// Waits for any other process that is staging for the folder, and tidies up after a killed one.
// The folder is created if it is missing. On success, follow with staging_end.
bool staging_begin(const char *folder, Error *error);
// The folder, with its final slash, in which to write the new files.
const char *staging_folder(void);
// Adds a name, such as "pictures/1/ours.png", to the set. Call this before writing the file. A name
// for which no file is written is removed by the commit. Returns false if the name leads through a
// symbolic link or onto another disk, where the commit leaves it alone.
bool staging_add(const char *name);
// On failure the earlier files are as they were.
bool staging_commit(Error *error);
// Removes the hidden folder, and lets other processes in. Safe in a signal handler.
void staging_end(void);
