/* Objects that can only be given back to their pool. */
typedef struct pool pool;
typedef struct object { int value; struct object *next; } object;
pool *pool_new(void);
object *pool_get(pool *p);
void pool_put(pool *p, object *o);
void pool_free(pool *p);
