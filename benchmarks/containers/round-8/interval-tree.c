/* Intervals in a search tree ordered by their starts, where each node knows the highest end below it. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct itree {
  int lo, hi, max;
  struct itree *left, *right;
};

static void
update_max (struct itree *t)
{
  t->max = t->hi;
  if (t->left && t->left->max > t->max)
    t->max = t->left->max;
  if (t->right && t->right->max > t->max)
    t->max = t->right->max;
}

static struct itree *
itree_insert (struct itree *t, int lo, int hi)
{
  if (t == NULL)
    {
      t = calloc (1, sizeof *t);
      t->lo = lo;
      t->hi = hi;
    }
  else if (lo < t->lo)
    t->left = itree_insert (t->left, lo, hi);
  else if (lo > t->lo)
    t->right = itree_insert (t->right, lo, hi);
  else if (hi > t->hi)
    t->hi = hi;
  update_max (t);
  return t;
}

static struct itree *
itree_remove (struct itree *t, int lo)
{
  if (t == NULL)
    return NULL;
  if (lo < t->lo)
    t->left = itree_remove (t->left, lo);
  else if (lo > t->lo)
    t->right = itree_remove (t->right, lo);
  else if (t->left && t->right)
    {
      struct itree *succ = t->right;
      while (succ->left)
        succ = succ->left;
      t->lo = succ->lo;
      t->hi = succ->hi;
      t->right = itree_remove (t->right, succ->lo);
    }
  else
    {
#ifdef BUG
      struct itree *child = t->right;
#else
      struct itree *child = t->left ? t->left : t->right;
#endif
      free (t);
      return child;
    }
  update_max (t);
  return t;
}

static const struct itree *
itree_stab (const struct itree *t, int point)
{
  while (t && (point < t->lo || point > t->hi))
    t = t->left && t->left->max >= point ? t->left : t->right;
  return t;
}

static void
itree_free (struct itree *t)
{
  if (t == NULL)
    return;
  assert (t->lo <= t->hi && t->hi <= t->max);
  itree_free (t->left);
  itree_free (t->right);
  free (t);
}

int
main (void)
{
  struct itree *root = NULL;

  while (__VERIFIER_nondet_int ())
    {
      int a = __VERIFIER_nondet_int (), b = __VERIFIER_nondet_int ();
      const struct itree *hit;

      switch (__VERIFIER_nondet_int ())
        {
        case 1:
          /* Starts are minutes of a day, which bounds the depth. */
          if (0 <= a && a <= b && a < 24 * 60)
            {
              root = itree_insert (root, a, b);
              assert (root != NULL);
            }
          break;
        case 2:
          root = itree_remove (root, a);
          break;
        default:
          hit = itree_stab (root, a);
          assert (hit == NULL || (hit->lo <= a && a <= hit->hi));
        }
    }
  itree_free (root);
  return 0;
}
