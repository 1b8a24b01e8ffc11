/* Formulas of propositional logic. A constructor takes over its operands. */
typedef struct formula formula;
formula *formula_variable(unsigned char number);
formula *formula_not(formula *operand);
formula *formula_and(formula *left, formula *right);
formula *formula_clone(const formula *f);
int formula_holds(const formula *f, int (*value)(unsigned char number));
void formula_delete(formula *f);
