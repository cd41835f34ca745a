// Helpers for X-macros. A list is a macro that applies X to each of its entries, and whatever must
// agree with the list, in C, in Lua or in GLSL, is generated from it.
#pragma once

// For the choices of an enum: X(CONSTANT, "its name in Lua", ...).
#define AS_CONSTANT(constant, ...) constant,
#define AS_NAME(constant, ...) [constant] = FIRST_OF(__VA_ARGS__, ),
#define FIRST_OF(first, ...) first

// For the fields of a struct: X(Type, name).
#define AS_MEMBER(Type, name) Type name;
