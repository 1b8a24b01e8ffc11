/* The undo and redo stacks of an editor, which copy the text of each edit. */
struct edit;
struct history { struct edit *done, *undone; };
void history_setup(struct history *h);
int history_record(struct history *h, const char *text);
const char *history_undo(struct history *h);
const char *history_redo(struct history *h);
void history_teardown(struct history *h);
