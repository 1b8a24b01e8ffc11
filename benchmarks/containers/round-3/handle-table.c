/* Small integers that stand for objects. The unused slots form a free list by index. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define HT_NONE (-1)
#define HT_CAPACITY 64

typedef enum { SLOT_FREE, SLOT_USED } SlotState;

typedef struct {
    SlotState state;
    union {
        int nextFree;
        void* object;
    };
} Slot;

typedef struct {
    int firstFree;
    int highWater; /* the slots from here on have never been used */
    int liveCount;
    void (*finalize)(void* object);
    Slot slots[HT_CAPACITY];
} HandleTable;

static HandleTable* htCreate(void (*finalize)(void*))
{
    HandleTable* table = (HandleTable*)malloc(sizeof(HandleTable));
    if (table) {
        table->firstFree = HT_NONE;
        table->highWater = 0;
        table->liveCount = 0;
        table->finalize = finalize;
    }
    return table;
}

static int htOpen(HandleTable* table, void* object)
{
    int handle = table->firstFree;
    if (handle != HT_NONE) {
        assert(table->slots[handle].state == SLOT_FREE);
        table->firstFree = table->slots[handle].nextFree;
    } else if (table->highWater < HT_CAPACITY) {
        handle = table->highWater++;
    } else {
        return HT_NONE;
    }
    table->slots[handle].state = SLOT_USED;
    table->slots[handle].object = object;
    table->liveCount++;
    return handle;
}

static void* htGet(const HandleTable* table, int handle)
{
    if (handle < 0 || handle >= table->highWater || table->slots[handle].state != SLOT_USED)
        return NULL;
    return table->slots[handle].object;
}

static void htClose(HandleTable* table, int handle)
{
    void* object = htGet(table, handle);
#ifdef BUG
    if (handle < 0 || handle >= table->highWater)
#else
    if (!object)
#endif
        return;
    table->finalize(object);
    table->slots[handle].state = SLOT_FREE;
    table->slots[handle].nextFree = table->firstFree;
    table->firstFree = handle;
    table->liveCount--;
}

static void htDestroy(HandleTable* table)
{
    for (int handle = 0; handle < table->highWater; handle++)
        htClose(table, handle);
    free(table);
}

typedef struct {
    int width;
} Texture;

int main(void)
{
    HandleTable* textures = htCreate(free);
    if (!textures)
        return 1;
    while (__VERIFIER_nondet_int()) {
        int op = __VERIFIER_nondet_int();
        Texture* texture;
        if (op == 1) {
            htClose(textures, __VERIFIER_nondet_int());
        } else if (op == 2) {
            texture = (Texture*)htGet(textures, __VERIFIER_nondet_int());
            assert(!texture || texture->width > 0);
        } else if (op > 0 && (texture = (Texture*)malloc(sizeof(Texture))) != NULL) {
            texture->width = op;
            int handle = htOpen(textures, texture);
            if (handle == HT_NONE)
                free(texture);
            else
                assert(htGet(textures, handle) == texture);
        }
    }
    htDestroy(textures);
    return 0;
}
