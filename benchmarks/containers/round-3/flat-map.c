/* A map as a sorted array of pairs, searched by bisection. */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

typedef struct {
    int32_t key;
    int32_t value;
} pair_t;

typedef struct {
    pair_t *pairs;
    uint16_t size;
    uint16_t allocated;
} flatmap_t;

/* The position of the first key that is not less than `key`. */
static uint16_t flatmap_lower_bound(const flatmap_t *map, int32_t key) {
    uint16_t low = 0, high = map->size;
    while (low < high) {
        uint16_t middle = (uint16_t)(low + (high - low) / 2);
        if (map->pairs[middle].key < key) {
            low = (uint16_t)(middle + 1);
        } else {
            high = middle;
        }
    }
    return low;
}

static bool flatmap_set(flatmap_t *map, int32_t key, int32_t value) {
    const uint16_t at = flatmap_lower_bound(map, key);
    if (at == map->size || map->pairs[at].key != key) {
        if (map->size == map->allocated) {
            if (map->allocated > UINT16_MAX - 4) return false;
            pair_t *pairs = realloc(map->pairs, (map->allocated + 4u) * sizeof(pair_t));
            if (!pairs) return false;
            map->pairs = pairs;
            map->allocated += 4;
        }
        for (uint16_t i = map->size; i > at; --i) {
            map->pairs[i] = map->pairs[i - 1];
        }
        map->pairs[at].key = key;
        ++map->size;
    }
    map->pairs[at].value = value;
    return true;
}

static bool flatmap_erase(flatmap_t *map, int32_t key) {
    const uint16_t at = flatmap_lower_bound(map, key);
    if (at == map->size || map->pairs[at].key != key) return false;
#ifdef BUG
    memmove(&map->pairs[at], &map->pairs[at + 1], (size_t)(map->size - at) * sizeof(pair_t));
#else
    memmove(&map->pairs[at], &map->pairs[at + 1], (size_t)(map->size - at - 1) * sizeof(pair_t));
#endif
    --map->size;
    return true;
}

int main(void) {
    flatmap_t map = {0};
    while (__VERIFIER_nondet_int()) {
        const int32_t key = __VERIFIER_nondet_int();
        const int32_t value = __VERIFIER_nondet_int();
        const uint16_t before = map.size;
        if (value > 1) {
            if (flatmap_set(&map, key, value)) assert(map.size > 0 && map.size >= before);
        } else if (value == 1) {
            if (flatmap_erase(&map, key)) assert(map.size == before - 1);
        } else {
            const uint16_t at = flatmap_lower_bound(&map, key);
            assert(at == map.size || map.pairs[at].key >= key);
        }
    }
    free(map.pairs);
    return 0;
}
