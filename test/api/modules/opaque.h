/* An opaque pointer, whose functions have names that say nothing. */
typedef struct stack stack_t;
int f1(stack_t *s, int *top);
void f2(stack_t *s);
void f3(stack_t *s, int value);
stack_t *f4(void);
