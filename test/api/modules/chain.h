/* A list that is its first node, and null when empty. */
struct cell { int value; struct cell *next; };
struct cell *cons(struct cell *list, int value);
struct cell *reverse(struct cell *list);
void drop(struct cell **list);
struct cell *find(struct cell *list, int value);
void dispose(struct cell *list);
