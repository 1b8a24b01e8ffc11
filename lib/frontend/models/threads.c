/* Locks and thread-specific data in a program with one thread. The first words of each object hold its state, and are 0
 * after a static initialiser. */

enum { EPERM = 1, EDEADLK = 35, RECURSIVE = 1, ERROR_CHECKING = 2 };

/* glibc's initialisers put the kind here. */
struct mutex { int depth, isDestroyed, unused[sizeof(long) == 8 ? 2 : 1], kind; };

/* The library writes the whole object, which on x86 has this many bytes. */
static void requireBytes(const void *object, int underLp64, int underIlp32) {
  ((const char *)object)[(sizeof(long) == 8 ? underLp64 : underIlp32) - 1];
}

static int *depthOf(struct mutex *mutex) {
  __unheap_require("a mutex is used after it is destroyed", !mutex->isDestroyed);
  return &mutex->depth;
}
static void deadlock(void) { __unheap_give_up("the only thread waits for ever"); }

int pthread_mutexattr_init(int *kind) { return *kind = 0; }
int pthread_mutexattr_settype(int *kind, int chosen) { return chosen < 0 || chosen > 3 ? EINVAL : (*kind = chosen, 0); }
int pthread_mutexattr_destroy(int *kind) { return 0; }

int pthread_mutex_init(struct mutex *mutex, const int *kind) {
  requireBytes(mutex, 40, 24);
  mutex->depth = mutex->isDestroyed = 0, mutex->kind = kind ? *kind : 0;
  return 0;
}
int pthread_mutex_destroy(struct mutex *mutex) { return *depthOf(mutex) ? EBUSY : (mutex->isDestroyed = 1, 0); }

int pthread_mutex_trylock(struct mutex *mutex) {
  if (*depthOf(mutex) && mutex->kind != RECURSIVE) return EBUSY;
  if (mutex->depth == __INT_MAX__) return 11;
  return mutex->depth++, 0;
}
int pthread_mutex_lock(struct mutex *mutex) {
  int result = pthread_mutex_trylock(mutex);
  if (result == EBUSY && mutex->kind != ERROR_CHECKING) deadlock();
  return result == EBUSY ? EDEADLK : result;
}
int pthread_mutex_unlock(struct mutex *mutex) {
  if (*depthOf(mutex)) return mutex->depth--, 0;
  if (mutex->kind != RECURSIVE && mutex->kind != ERROR_CHECKING) __unheap_give_up("a mutex is unlocked that is not locked");
  return EPERM;
}

int mtx_init(struct mutex *mutex, int kind) { return kind &= RECURSIVE, pthread_mutex_init(mutex, &kind); }
int mtx_lock(struct mutex *mutex) { return pthread_mutex_lock(mutex) ? 2 : 0; }
int mtx_trylock(struct mutex *mutex) { return pthread_mutex_trylock(mutex) != 0; }
int mtx_unlock(struct mutex *mutex) { return pthread_mutex_unlock(mutex) ? 2 : 0; }
void mtx_destroy(struct mutex *mutex) { pthread_mutex_destroy(mutex); }

/* The number of readers, or -1 for a writer. */
int pthread_rwlock_init(int *holders, const void *attributes) { return requireBytes(holders, 56, 32), *holders = 0; }
int pthread_rwlock_destroy(int *holders) { return *holders, 0; }
int pthread_rwlock_tryrdlock(int *holders) { return *holders < 0 ? EBUSY : *holders == __INT_MAX__ ? 11 : (++*holders, 0); }
int pthread_rwlock_trywrlock(int *holders) { return *holders != 0 ? EBUSY : (*holders = -1, 0); }
int pthread_rwlock_rdlock(int *holders) { return *holders < 0 ? deadlock() : (void)0, pthread_rwlock_tryrdlock(holders); }
int pthread_rwlock_wrlock(int *holders) { return *holders != 0 ? deadlock() : (void)0, pthread_rwlock_trywrlock(holders); }
int pthread_rwlock_unlock(int *holders) {
  if (*holders == 0) __unheap_give_up("a lock is unlocked that is not locked");
  return *holders = *holders < 0 ? 0 : *holders - 1, 0;
}

int pthread_spin_init(int *holders, int isShared) { return *holders = 0; }
int pthread_spin_destroy(int *holders) { return pthread_rwlock_destroy(holders); }
int pthread_spin_trylock(int *holders) { return pthread_rwlock_trywrlock(holders); }
int pthread_spin_lock(int *holders) { return pthread_rwlock_wrlock(holders); }
int pthread_spin_unlock(int *holders) { return pthread_rwlock_unlock(holders); }

int pthread_cond_init(int *condition, const void *attributes) { return requireBytes(condition, 48, 48), *condition = 0; }
int pthread_cond_destroy(int *condition) { return *condition, 0; }
int pthread_cond_signal(int *condition) { return *condition, 0; }
int pthread_cond_broadcast(int *condition) { return *condition, 0; }

int pthread_once(int *isDone, void run(void)) {
  if (!*isDone) *isDone = 1, run();
  return 0;
}
void call_once(int *isDone, void run(void)) { pthread_once(isDone, run); }

unsigned long pthread_self(void) {
  static unsigned long self;
  return self ? self : (self = __unheap_unspecified_size("the thread has another identity") | 1);
}
int pthread_equal(unsigned long left, unsigned long right) { return left == right; }
int sched_yield(void) { return 0; }

/* The main thread's values are not destroyed at exit. */
static struct { unsigned count; void *values[128]; } keys;
int pthread_key_create(unsigned *key, void destroy(void *)) {
  if (keys.count == 128) __unheap_give_up("there are more than 128 keys");
  return *key = keys.count++, 0;
}
int pthread_key_delete(unsigned key) { return keys.values[key] = 0, 0; }
void *pthread_getspecific(unsigned key) { return keys.values[key]; }
int pthread_setspecific(unsigned key, void *value) { return keys.values[key] = value, 0; }
