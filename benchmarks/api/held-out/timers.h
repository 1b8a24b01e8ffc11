/* Timers in the order of their deadlines. A timer can be cancelled through the pointer that made it. */
typedef struct timers timers;
typedef struct timer timer;
timers *timers_create(void);
timer *timers_add(timers *all, unsigned long deadline, void (*fire)(void *), void *context);
void timers_cancel(timers *all, timer *one);
int timers_advance(timers *all, unsigned long now);
void timers_destroy(timers *all);
