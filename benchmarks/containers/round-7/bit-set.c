/* A set of small numbers as an array of words, which grows to hold the largest. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

typedef struct {
    uint64_t *words;
    size_t    size, capacity;
} bitset;

static int bitset_grow(bitset *b, size_t size) {
    if (size > b->capacity) {
        uint64_t *words = realloc(b->words, 2 * size * sizeof *words);

        if (words == NULL) return 0;
        b->words = words;
        b->capacity = 2 * size;
    }
    memset(b->words + b->size, 0, (size - b->size) * sizeof *b->words);
    b->size = size;
    return 1;
}

static void bitset_add(bitset *b, size_t i) {
    if (i >> 6 >= b->size && !bitset_grow(b, (i >> 6) + 1)) return;
    b->words[i >> 6] |= UINT64_C(1) << (i % 64);
}

static int bitset_has(const bitset *b, size_t i) { return i / 64 < b->size && (b->words[i / 64] >> (i % 64) & 1); }

static void bitset_unite(bitset *b, const bitset *other) {
    if (b->size < other->size && !bitset_grow(b, other->size)) return;
    for (size_t k = 0; k < other->size; k++) b->words[k] |= other->words[k];
}

static void bitset_intersect(bitset *b, const bitset *other) {
#ifdef BUG
    size_t common = b->size;
#else
    size_t common = b->size < other->size ? b->size : other->size;
#endif
    size_t k = 0;

    for (; k < common; k++) b->words[k] &= other->words[k];
    for (; k < b->size; k++) b->words[k] = 0;
}

static void bitset_trim(bitset *b) {
    while (b->size > 0 && b->words[b->size - 1] == 0) b->size--;
    if (b->size > 0) return;
    free(b->words);
    b->words = NULL;
    b->capacity = 0;
}

int main(void) {
    bitset live = {0}, seen = {0};

    while (__VERIFIER_nondet_int()) {
        size_t i = (unsigned short)__VERIFIER_nondet_int();

        if (__VERIFIER_nondet_int())
            bitset_add(bitset_has(&live, i) ? &seen : &live, i);
        else if (__VERIFIER_nondet_int())
            bitset_unite(&seen, &live);
        else if (__VERIFIER_nondet_int())
            bitset_intersect(&live, &seen);
        else
            bitset_trim(&live);
    }
    free(live.words);
    free(seen.words);
    return 0;
}
