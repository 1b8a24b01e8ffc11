/* An iterator that the caller holds, and a node that a search returns. */
typedef struct list list;
typedef struct entry entry;
typedef struct { entry *next; } walk;
list *list_new(void);
void list_add(list *l, int value);
entry *list_first(list *l);
void list_remove_after(list *l, entry *e);
void walk_start(walk *w, list *l);
int walk_step(walk *w);
void list_free(list *l);
