/* A struct whose last call may also be made in the middle, and a string that changes hands. */
struct fifo { struct link *head, *tail; int is_sealed; };
void fifo_init(struct fifo *f);
void fifo_put(struct fifo *f, char *owned);
char *fifo_take(struct fifo *f);
void fifo_clear(struct fifo *f);
