#include "formula.h"

#include <stdlib.h>

struct formula { unsigned char number; formula *left, *right; };

static formula *make(unsigned char number, formula *left, formula *right) {
  formula *f = malloc(sizeof *f);
  f->number = number;
  f->left = left;
  f->right = right;
  return f;
}

formula *formula_variable(unsigned char number) { return make(number, NULL, NULL); }
formula *formula_not(formula *operand) { return make(0, operand, NULL); }
formula *formula_and(formula *left, formula *right) { return make(0, left, right); }

formula *formula_clone(const formula *f) {
  formula *left = f->left ? formula_clone(f->left) : NULL;
#ifdef BUG
  return make(f->number, left, f->right);
#else
  return make(f->number, left, f->right ? formula_clone(f->right) : NULL);
#endif
}

int formula_holds(const formula *f, int (*value)(unsigned char number)) {
  if (!f->left)
    return value(f->number);
  if (!f->right)
    return !formula_holds(f->left, value);
  return formula_holds(f->left, value) && formula_holds(f->right, value);
}

void formula_delete(formula *f) {
  if (f->left)
    formula_delete(f->left);
  if (f->right)
    formula_delete(f->right);
  free(f);
}
