/* The text of an editor, with a gap at the cursor that typing fills. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define GB_INITIAL 8
#define GB_LIMIT (1u << 24)

struct gapbuf {
    char *text;
    size_t size;
    size_t gap_start, gap_end;
};

static bool gb_init(struct gapbuf *gb)
{
    gb->text = malloc(GB_INITIAL);
    gb->size = gb->gap_end = GB_INITIAL;
    gb->gap_start = 0;
    return gb->text != NULL;
}

static size_t gb_length(const struct gapbuf *gb)
{
    return gb->size - (gb->gap_end - gb->gap_start);
}

static bool gb_grow(struct gapbuf *gb)
{
    size_t after = gb->size - gb->gap_end, size = gb->size * 2;
    char *text;

    if (size > GB_LIMIT || (text = realloc(gb->text, size)) == NULL)
        return false;
    memmove(text + size - after, text + gb->gap_end, after);
    gb->text = text;
    gb->size = size;
    gb->gap_end = size - after;
    return true;
}

static bool gb_insert(struct gapbuf *gb, char c)
{
    if (gb->gap_start == gb->gap_end && !gb_grow(gb))
        return false;
    gb->text[gb->gap_start++] = c;
    return true;
}

static void gb_left(struct gapbuf *gb)
{
    if (gb->gap_start > 0)
        gb->text[--gb->gap_end] = gb->text[--gb->gap_start];
}

static void gb_right(struct gapbuf *gb)
{
#ifdef BUG
    if (gb->gap_start < gb->size)
#else
    if (gb->gap_end < gb->size)
#endif
        gb->text[gb->gap_start++] = gb->text[gb->gap_end++];
}

static bool gb_backspace(struct gapbuf *gb)
{
    if (gb->gap_start == 0)
        return false;
    gb->gap_start--;
    return true;
}

int main(void)
{
    struct gapbuf gb;

    if (!gb_init(&gb))
        return 1;
    while (__VERIFIER_nondet_int()) {
        int key = __VERIFIER_nondet_int();
        size_t expected = gb_length(&gb);

        if (key == 1)
            gb_left(&gb);
        else if (key == 2)
            gb_right(&gb);
        else if (key == 4)
            expected -= gb_backspace(&gb);
        else
            expected += gb_insert(&gb, (char)(key & 0x7f));
        assert(gb_length(&gb) == expected);
    }
    free(gb.text);
    return 0;
}
