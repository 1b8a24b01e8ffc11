/* Two handles at once, of which a call consumes one. */
typedef struct bag bag;
bag *bag_new(void);
void bag_add(bag *b, int value);
void bag_absorb(bag *into, bag *from);
void bag_free(bag *b);
