/* Nested scopes, each with a stack of resources that are released, newest first, when it is left. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct cleanup
{
  struct cleanup *older;
  void (*release) (void *);
  void *resource;
};

struct scope
{
  struct scope *outer;
  struct cleanup *newest;
};

static struct scope *current;

static void *
xmalloc (size_t n)
{
  void *p = malloc (n);
  if (p == NULL)
    abort ();
  return p;
}

static void
scope_enter (void)
{
  struct scope *s = xmalloc (sizeof *s);
  s->outer = current;
  s->newest = NULL;
  current = s;
}

static void
scope_defer (void (*release) (void *), void *resource)
{
  struct cleanup *c = xmalloc (sizeof *c);
  c->release = release;
  c->resource = resource;
  c->older = current->newest;
  current->newest = c;
}

/* Let the newest resource live as long as the enclosing scope.  */
static void
scope_escape (void)
{
  struct cleanup *c = current->newest;
  if (c == NULL || current->outer == NULL)
    return;
  current->newest = c->older;
#ifdef BUG
  c->older = NULL;
#else
  c->older = current->outer->newest;
#endif
  current->outer->newest = c;
}

static void
scope_leave (void)
{
  struct scope *s = current;
  struct cleanup *c;
  while ((c = s->newest) != NULL)
    {
      s->newest = c->older;
      c->release (c->resource);
      free (c);
    }
  current = s->outer;
  free (s);
}

struct stream
{
  int fd;
  char *buffer;
};

static void
stream_close (void *arg)
{
  struct stream *stream = arg;
  assert (stream->fd > 2);
  free (stream->buffer);
  free (stream);
}

int
main (void)
{
  while (__VERIFIER_nondet_int ())
    {
      int op = __VERIFIER_nondet_int ();
      if (current == NULL || op == 0)
        scope_enter ();
      else if (op == 1)
        scope_leave ();
      else if (op == 2)
        scope_escape ();
      else if (op > 4)
        {
          struct stream *stream = xmalloc (sizeof *stream);
          stream->fd = op;
          stream->buffer = xmalloc (64);
          scope_defer (stream_close, stream);
        }
      else
        scope_defer (free, xmalloc (24));
    }
  while (current != NULL)
    scope_leave ();
  return 0;
}
