/* A configuration file in memory: a list of named sections, each with a list of keys and values. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

typedef struct ini_entry {
	char *key;
	char *value;
	struct ini_entry *next;
} ini_entry_t;

typedef struct ini_section {
	char name[16];
	ini_entry_t *entries;
	struct ini_section *next;
} ini_section_t;

typedef struct {
	ini_section_t *sections;
	int dirty;
} ini_t;

static ini_section_t **find_section(ini_t *ini, const char *name)
{
	ini_section_t **sp = &ini->sections;

	while (*sp && strcmp((*sp)->name, name) != 0)
		sp = &(*sp)->next;
	return sp;
}

static void ini_set(ini_t *ini, const char *section, const char *key, const char *value)
{
	ini_section_t **sp = find_section(ini, section);
	ini_entry_t *e;

	if (!*sp) {
		*sp = calloc(1, sizeof(**sp));
		strncpy((*sp)->name, section, sizeof((*sp)->name) - 1);
	}
	for (e = (*sp)->entries; e; e = e->next)
		if (!strcmp(e->key, key))
			break;
	if (!e) {
		e = calloc(1, sizeof(*e));
		e->key = strdup(key);
		e->next = (*sp)->entries;
		(*sp)->entries = e;
	}
#ifndef BUG
	free(e->value);
#endif
	e->value = strdup(value);
	ini->dirty = 1;
}

static const char *ini_get(ini_t *ini, const char *section, const char *key, const char *def)
{
	ini_section_t *s = *find_section(ini, section);
	ini_entry_t *e;

	for (e = s ? s->entries : NULL; e; e = e->next)
		if (!strcmp(e->key, key))
			return e->value;
	return def;
}

static void drop_section(ini_section_t **sp)
{
	ini_section_t *s = *sp;
	ini_entry_t *e, *next;

	assert(s != NULL);
	for (e = s->entries; e; e = next) {
		next = e->next;
		free(e->key);
		free(e->value);
		free(e);
	}
	*sp = s->next;
	free(s);
}

static void read_word(char *buf, size_t size)
{
	size_t n = 0;
	int c;

	while (n + 1 < size && (c = __VERIFIER_nondet_int()) > 0)
		buf[n++] = 'a' + c % 26;
	buf[n] = '\0';
}

int main(void)
{
	ini_t ini = { NULL, 0 };
	ini_section_t **sp;
	char section[8], key[8], value[32];

	while (__VERIFIER_nondet_int()) {
		read_word(section, sizeof(section));
		read_word(key, sizeof(key));
		switch (__VERIFIER_nondet_int()) {
		case 1:
			read_word(value, sizeof(value));
			ini_set(&ini, section, key, value);
			assert(ini.sections && ini.dirty);
			break;
		case 2:
			sp = find_section(&ini, section);
			if (*sp)
				drop_section(sp);
			break;
		default:
			assert(ini_get(&ini, section, key, "") != NULL);
		}
	}
	while (ini.sections)
		drop_section(&ini.sections);
	return 0;
}
