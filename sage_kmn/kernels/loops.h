/* The inner loops of _loops.pyx, once for each size of integer. The callers rule out overflow. */

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The loader picks a clone for the processor at hand, so one build serves every machine. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#endif
#endif
#ifndef VECTORISED
#define VECTORISED
#endif

enum { ADD, SUB, MAX, MIN, HALF };
enum { REGISTER_BYTES = 256, TILE_BYTES = 128, CACHE_BYTES = 24 << 10 };

typedef struct {
    int32_t operation, target, a, b;
} Step;

#define EACH(count) for (size_t j = 0; j < (count); j++)

/* Runs the steps on registers of LANES values each. */
#define RUN(T, LANES)                                                    \
    for (const Step *step = steps; step < steps + count; step++) {       \
        T *restrict t = (T *)registers + (size_t)step->target * (LANES); \
        const T *restrict a = (T *)registers + (size_t)step->a * (LANES); \
        const T *restrict b = (T *)registers + (size_t)step->b * (LANES); \
        switch (step->operation) {                                       \
        case ADD: EACH(LANES) t[j] = a[j] + b[j]; break;                 \
        case SUB: EACH(LANES) t[j] = a[j] - b[j]; break;                 \
        case MAX: EACH(LANES) t[j] = a[j] > b[j] ? a[j] : b[j]; break;   \
        case MIN: EACH(LANES) t[j] = a[j] < b[j] ? a[j] : b[j]; break;   \
        default: EACH(LANES) t[j] = a[j] >> 1;                           \
        }                                                                \
    }

static void run_once(const Step *steps, size_t count, int64_t *registers) { RUN(int64_t, 1) }

/* table[i][j] = max over k of left[k][i] + right[k][j]. The steps between rows count entries. */
typedef struct {
    void *table;
    const void *left, *right;
    size_t table_step, left_step, right_step, height, breadth, depth;
} Product;

#define FILL(T, WIDTH, at)                                                       \
    {                                                                            \
        T best[TILE_BYTES / sizeof(T)];                                          \
        EACH(WIDTH) best[j] = left[i] + right[(at) + j];                         \
        for (size_t k = 1; k < p.depth; k++) {                                   \
            const T a = left[k * p.left_step + i], *b = right + k * p.right_step + (at); \
            EACH(WIDTH) {                                                        \
                T sum = a + b[j];                                                \
                best[j] = sum > best[j] ? sum : best[j];                         \
            }                                                                    \
        }                                                                        \
        T *target = (T *)p.table + i * p.table_step + (at);                      \
        EACH(WIDTH) target[j] = best[j];                                         \
    }

#define LOOPS(T)                                                                          \
    VECTORISED static void run_##T(const Step *steps, size_t count, void *registers) {    \
        RUN(T, REGISTER_BYTES / sizeof(T))                                                \
    }                                                                                     \
    VECTORISED static void fill_##T(Product p) {                                          \
        const T *left = p.left, *right = p.right;                                         \
        const size_t tile = TILE_BYTES / sizeof(T);                                       \
        /* A strip of `right` stays in the first cache for all the rows. */              \
        const size_t strip = tile * (1 + CACHE_BYTES / TILE_BYTES / p.depth);             \
        for (size_t start = 0; start < p.breadth; start += strip)                         \
            for (size_t i = 0; i < p.height; i++)                                         \
                for (size_t at = start; at < start + strip && at < p.breadth; at += tile) \
                    if (p.breadth < tile) FILL(T, p.breadth, 0)                           \
                    else { /* the last tile overlaps the one before */                    \
                        size_t from = at + tile > p.breadth ? p.breadth - tile : at;      \
                        FILL(T, TILE_BYTES / sizeof(T), from)                             \
                    }                                                                     \
    }

LOOPS(int8_t)
LOOPS(int16_t)
LOOPS(int32_t)
LOOPS(int64_t)

#define OF_SIZE(size, name) \
    ((size) == 1 ? name##_int8_t : (size) == 2 ? name##_int16_t : (size) == 4 ? name##_int32_t : name##_int64_t)

static void run_block(size_t size, const Step *steps, size_t count, void *registers) {
    OF_SIZE(size, run)(steps, count, registers);
}

static void fill_table(size_t size, Product product) { OF_SIZE(size, fill)(product); }

VECTORISED static void add_words(uint64_t *restrict sums, const uint32_t *restrict words,
                                 size_t count) {
    EACH(count) sums[j] += words[j];
}
