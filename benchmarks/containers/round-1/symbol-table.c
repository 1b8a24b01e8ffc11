/* A table of names with a fixed number of chains. It keeps its own copy of each name. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define NBUCKETS 13

struct symbol {
  char *name;
  int value;
  struct symbol *chain;
};

struct symtab {
  struct symbol *bucket[NBUCKETS];
  unsigned nsyms;
};

static unsigned
hash_name (const char *name)
{
  unsigned h = 5381;
  while (*name)
    h = h * 33 + (unsigned char) *name++;
  return h % NBUCKETS;
}

static struct symbol *
symtab_lookup (struct symtab *tab, const char *name)
{
  struct symbol *sym;
  for (sym = tab->bucket[hash_name (name)]; sym; sym = sym->chain)
    if (strcmp (sym->name, name) == 0)
      return sym;
  return NULL;
}

static struct symbol *
symtab_define (struct symtab *tab, const char *name, int value)
{
  struct symbol *sym = symtab_lookup (tab, name);
  if (!sym)
    {
      unsigned h = hash_name (name);
      sym = malloc (sizeof *sym);
      if (!sym || !(sym->name = strdup (name)))
        abort ();
      sym->chain = tab->bucket[h];
      tab->bucket[h] = sym;
      tab->nsyms++;
    }
  sym->value = value;
  return sym;
}

static int
symtab_undefine (struct symtab *tab, const char *name)
{
  unsigned h = hash_name (name);
  struct symbol *sym, *prev = NULL;
  for (sym = tab->bucket[h]; sym; prev = sym, sym = sym->chain)
    if (strcmp (sym->name, name) == 0)
      {
#ifdef BUG
        prev = NULL;
#endif
        if (prev)
          prev->chain = sym->chain;
        else
          tab->bucket[h] = sym->chain;
        free (sym->name);
        free (sym);
        tab->nsyms--;
        return 1;
      }
  return 0;
}

static void
symtab_clear (struct symtab *tab)
{
  for (int i = 0; i < NBUCKETS; i++)
    while (tab->bucket[i])
      {
        struct symbol *sym = tab->bucket[i];
        tab->bucket[i] = sym->chain;
        free (sym->name);
        free (sym);
      }
  tab->nsyms = 0;
}

int
main (void)
{
  struct symtab tab = { { NULL }, 0 };
  while (__VERIFIER_nondet_int ())
    {
      char name[3];
      name[0] = 'a' + (__VERIFIER_nondet_int () & 15);
      name[1] = '0' + (__VERIFIER_nondet_int () & 7);
      name[2] = '\0';
      int value = __VERIFIER_nondet_int ();
      if (value > 2)
        {
          struct symbol *sym = symtab_define (&tab, name, value);
          assert (sym->value == value);
        }
      else if (value == 2)
        symtab_undefine (&tab, name);
      else
        {
          struct symbol *sym = symtab_lookup (&tab, name);
          assert (!sym || sym->value > 2);
        }
    }
  symtab_clear (&tab);
  return 0;
}
