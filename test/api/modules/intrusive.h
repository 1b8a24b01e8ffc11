/* The caller's own structs, which the module links and never frees. */
struct task { int id; struct task *next; };
struct ready { struct task *first; };
void ready_init(struct ready *r);
void ready_push(struct ready *r, struct task *t);
struct task *ready_pop(struct ready *r);
