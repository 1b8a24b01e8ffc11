/* The latest readings of a sensor, in a circular window whose length can change, with their mean and peak. */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define WINDOW_MAX_LENGTH (512U)

typedef struct
{
    int16_t *samples;
    uint16_t length;
    uint16_t count;
    uint16_t next;
} Window_t;

static bool Window_Init(Window_t *w, uint16_t length)
{
    if ((length == 0U) || (length > WINDOW_MAX_LENGTH))
    {
        return false;
    }
    w->samples = malloc(length * sizeof(int16_t));
    w->length = length;
    w->count = 0U;
    w->next = 0U;
    return w->samples != NULL;
}

static void Window_Add(Window_t *w, int16_t sample)
{
    w->samples[w->next] = sample;
    if (++w->next == w->length)
    {
        w->next = 0U;
    }
    if (w->count < w->length)
    {
        w->count++;
    }
}

/* Age zero is the newest sample. */
static int16_t Window_Get(const Window_t *w, uint16_t age)
{
    assert(age < w->count);
#ifdef BUG
    return w->samples[(w->next - 1 - age) % w->length];
#else
    return w->samples[(w->next + w->length - 1 - age) % w->length];
#endif
}

static bool Window_Stats(const Window_t *w, int16_t *mean, int16_t *peak)
{
    int32_t sum = 0;

    *peak = INT16_MIN;
    if (w->count == 0U)
    {
        return false;
    }
    for (uint16_t i = 0U; i < w->count; i++)
    {
        sum += w->samples[i];
        if (w->samples[i] > *peak)
        {
            *peak = w->samples[i];
        }
    }
    *mean = (int16_t)(sum / w->count);
    return true;
}

static void Window_SetLength(Window_t *w, uint16_t length)
{
    Window_t resized;

    if (Window_Init(&resized, length))
    {
        uint16_t keep = (w->count < length) ? w->count : length;
        while (keep > 0U)
        {
            Window_Add(&resized, Window_Get(w, --keep));
        }
        free(w->samples);
        *w = resized;
    }
}

int main(void)
{
    Window_t window;
    int16_t mean, peak;

    if (!Window_Init(&window, 4U))
    {
        return 1;
    }
    while (__VERIFIER_nondet_int())
    {
        switch (__VERIFIER_nondet_int())
        {
        case 1:
            Window_Add(&window, (int16_t)__VERIFIER_nondet_int());
            break;
        case 2:
            Window_SetLength(&window, (uint16_t)__VERIFIER_nondet_int());
            break;
        default:
            if (!Window_Stats(&window, &mean, &peak))
            {
                assert(window.next == 0U);
            }
            break;
        }
        assert(window.count <= window.length);
    }
    free(window.samples);
    return 0;
}
