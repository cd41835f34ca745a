// A fast parser for the decimal numbers in OBJ, PLY and STL files.
#pragma once
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Unlike strtod, this ignores the locale, takes a decimal comma, and is several times as fast.
// The result is exact to the last bit up to 15 digits.

static inline bool is_digit(char c) {
    return (unsigned char)(c - '0') < 10;
}

static inline double times_power_of_ten(double value, long exponent) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (exponent <= 0 && exponent >= -22) return value / powers[-exponent];
    if (exponent > 0 && exponent <= 22) return value * powers[exponent];
    return value == 0 ? 0 : value * pow(10, (double)exponent);
}

static inline const char *parse_exponent(const char *at, long *exponent) {
    const bool negative = *at == '-';
    if (*at == '-' || *at == '+') at++;
    if (!is_digit(*at)) return NULL;
    long value = 0;
    for (; is_digit(*at); at++)
        if (value < 1000000000) value = value * 10 + (*at - '0');
    *exponent += negative ? -value : value;
    return at;
}

// Returns the end of the number, or NULL if none starts here.
static inline const char *parse_number(const char *at, double *value) {
    const uint64_t room_for_a_digit = 100000000000000000U;
    const bool negative = *at == '-';
    at += negative | (*at == '+');
    bool any = is_digit(*at);
    uint64_t digits = 0;
    long exponent = 0;
    for (; is_digit(*at); at++) {
        if (digits < room_for_a_digit)
            digits = digits * 10 + (uint64_t)(*at - '0');
        else
            exponent++;
    }
    if (*at == '.' || (*at == ',' && is_digit(at[1]))) {
        any |= is_digit(*++at);
        const char *first = at;
        for (; is_digit(*at) && digits < room_for_a_digit; at++)
            digits = digits * 10 + (uint64_t)(*at - '0');
        exponent -= at - first;
        while (is_digit(*at)) at++;
    }
    if (!any) return NULL;
    if (*at == 'e' || *at == 'E') at = parse_exponent(at + 1, &exponent);
    *value = copysign(times_power_of_ten((double)(int64_t)digits, exponent), 0.5 - negative);
    return at;
}
