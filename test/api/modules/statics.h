/* A module whose state is in its own variables. */
void table_start(void);
void table_set(int index, int value);
void table_stop(void);
