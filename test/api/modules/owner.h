/* A container that takes over handles of another type, and gives them back. */
struct job;
struct pile;
struct job *job_new(int cost);
void job_free(struct job *job);
struct pile *pile_new(void);
void pile_put(struct pile *pile, struct job *job);
struct job *pile_take(struct pile *pile);
void pile_free(struct pile *pile);
