struct stack *stack_new(void);
void stack_push(struct stack *stack, int value);
int stack_is_empty(const struct stack *stack);
/*@ requires !stack_is_empty(stack); */
int stack_pop(struct stack *stack);
void stack_free(struct stack *stack);
