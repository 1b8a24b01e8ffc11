/* Sections that each hold a list of options. A section goes when its last option does. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct option_s {
    int key, value;
    struct option_s *next;
} option_t;

typedef struct section_s {
    int id;
    option_t *options;
    struct section_s *next;
} section_t;

typedef struct {
    section_t *sections;
} config_t;

static void *xcalloc(size_t size) {
    void *p = calloc(1, size);
    if (p == NULL) exit(EXIT_FAILURE);
    return p;
}

static section_t **find_section(config_t *cfg, int id) {
    section_t **s = &cfg->sections;
    while (*s != NULL && (*s)->id != id) s = &(*s)->next;
    return s;
}

static option_t **find_option(section_t *section, int key) {
    option_t **o = &section->options;
    while (*o != NULL && (*o)->key != key) o = &(*o)->next;
    return o;
}

static void config_set(config_t *cfg, int id, int key, int value) {
    section_t **s = find_section(cfg, id);
    if (*s == NULL) {
        *s = xcalloc(sizeof **s);
        (*s)->id = id;
    }
    option_t **o = find_option(*s, key);
    if (*o == NULL) {
        *o = xcalloc(sizeof **o);
        (*o)->key = key;
    }
    (*o)->value = value;
}

static int config_get(config_t *cfg, int id, int key, int fallback) {
    section_t *section = *find_section(cfg, id);
    option_t *option = section != NULL ? *find_option(section, key) : NULL;
    return option != NULL ? option->value : fallback;
}

static void config_unset(config_t *cfg, int id, int key) {
    section_t **s = find_section(cfg, id), *section = *s;
    if (section == NULL) return;
    option_t **o = find_option(section, key), *option = *o;
    if (option == NULL) return;
    *o = option->next;
    free(option);
#ifdef BUG
    if (*o == NULL) {
#else
    if (section->options == NULL) {
#endif
        *s = section->next;
        free(section);
    }
}

static void config_free(config_t *cfg) {
    for (section_t *section = cfg->sections, *next_section; section != NULL; section = next_section) {
        next_section = section->next;
        assert(section->options != NULL);
        for (option_t *option = section->options, *next; option != NULL; option = next) {
            next = option->next;
            free(option);
        }
        free(section);
    }
    free(cfg);
}

int main(void) {
    config_t *cfg = xcalloc(sizeof *cfg);
    while (__VERIFIER_nondet_int()) {
        int id = __VERIFIER_nondet_int();
        int key = __VERIFIER_nondet_int();
        int value = __VERIFIER_nondet_int();
        if (value > 1) config_set(cfg, id, key, value);
        else if (value == 1) config_unset(cfg, id, key);
        else assert(config_get(cfg, id, key, 2) > 1);
    }
    config_free(cfg);
    return 0;
}
