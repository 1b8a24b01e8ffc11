/* A command line under construction: owned strings in an array that always ends with a null pointer. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define ARGS_MAX 4096

struct args {
	char **v;
	size_t nr;
	size_t alloc;
};

static char *no_args[] = { NULL };
#define ARGS_INIT { no_args, 0, 0 }

static void *checked(void *p)
{
	if (!p)
		exit(128);
	return p;
}

static int args_push_owned(struct args *a, char *arg)
{
	if (a->nr >= ARGS_MAX) {
		free(arg);
		return -1;
	}
#ifdef BUG
	if (a->nr + 1 > a->alloc) {
#else
	if (a->nr + 2 > a->alloc) {
#endif
		a->alloc = (a->alloc + 3) * 3 / 2;
		a->v = checked(realloc(a->v == no_args ? NULL : a->v, a->alloc * sizeof(*a->v)));
	}
	a->v[a->nr++] = arg;
	a->v[a->nr] = NULL;
	return 0;
}

static int args_push(struct args *a, const char *arg)
{
	return args_push_owned(a, checked(strdup(arg)));
}

static int args_push_option(struct args *a, const char *name, const char *value)
{
	size_t name_len = strlen(name), value_len = strlen(value);
	char *arg = checked(malloc(name_len + value_len + 2));

	memcpy(arg, name, name_len);
	arg[name_len] = '=';
	memcpy(arg + name_len + 1, value, value_len + 1);
	return args_push_owned(a, arg);
}

static void args_pop(struct args *a)
{
	if (!a->nr)
		return;
	free(a->v[--a->nr]);
	a->v[a->nr] = NULL;
}

static void args_clear(struct args *a)
{
	if (a->v != no_args) {
		for (char **p = a->v; *p; p++)
			free(*p);
		free(a->v);
	}
	*a = (struct args)ARGS_INIT;
}

int main(void)
{
	struct args cmd = ARGS_INIT;

	while (__VERIFIER_nondet_int()) {
		switch (__VERIFIER_nondet_int()) {
		case 0:
			args_clear(&cmd);
			break;
		case 1:
			args_pop(&cmd);
			break;
		case 2:
			if (!args_push_option(&cmd, "--color", "never"))
				assert(cmd.v[cmd.nr - 1][0] == '-');
			break;
		default:
			args_push(&cmd, "file");
		}
		assert(cmd.v[cmd.nr] == NULL);
	}
	args_clear(&cmd);
	return 0;
}
