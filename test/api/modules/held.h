/* A struct that the caller holds, with preconditions. */
struct vec { int *data; int length, capacity; };
int vec_init(struct vec *v, int capacity);
/*@ requires v->length < 100000; */
void vec_push(struct vec *v, int value);
/*@ requires 0 <= i < v->length; */
int vec_get(const struct vec *v, int i);
void vec_clear(struct vec *v);
void vec_release(struct vec *v);
