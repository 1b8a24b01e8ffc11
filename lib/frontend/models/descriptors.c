/* File descriptors. One that the program has not closed may be open, since a process inherits some. A file has any
 * contents, and any call may fail. */

enum { DESCRIPTORS = 1 << 20, INHERITED = 0, OPENED, CLOSED };
static struct { unsigned char states[DESCRIPTORS]; } descriptors;

/* The contents of files are not kept, so once one is written, what is read is not known to be possible. */
static _Bool hasWrittenFile;
#define OPENS_FILES __unheap_program_uses("fopen fopen64 fdopen freopen tmpfile open open64 openat creat mkstemp")

static void beginReading(void) {
  if (OPENS_FILES && hasWrittenFile) doubt();
  mayChangeErrno(0, 0);
}

static void requireOpen(int descriptor) {
  if (__unheap_program_uses("close fclose") && descriptor >= 0 && descriptor < DESCRIPTORS)
    __unheap_require("a descriptor is used after its close", descriptors.states[descriptor] != CLOSED);
}

static int newDescriptor(void) {
  int choice = __unheap_input("open");
  if (choice < 0) return mayChangeErrno(1, ENOENT), -1;
  int descriptor = 3 + choice % (DESCRIPTORS - 3);
  if (__unheap_program_uses("close fclose")) {
    for (int standard = 2; standard >= 0; standard--)
      if (descriptors.states[standard] == CLOSED) descriptor = standard;
    __unheap_assume(descriptors.states[descriptor] != OPENED);
    descriptors.states[descriptor] = OPENED;
  }
  return descriptor;
}

int open(const char *path, int flags, ...) { return strlen(path), newDescriptor(); }
int open64(const char *path, int flags, ...) { return open(path, flags); }
int openat(int folder, const char *path, int flags, ...) { return requireOpen(folder), open(path, flags); }
int creat(const char *path, unsigned mode) { return open(path, 0); }
int dup(int descriptor) { return requireOpen(descriptor), descriptor < 0 ? (setErrno(EBADF), -1) : newDescriptor(); }

/* Whether output fails. On a standard stream that is a matter for proofs, but no bug that a user could reproduce. */
static _Bool outputFails(_Bool isStandard) {
  _Bool fails = __unheap_unspecified("output fails");
  if (fails && isStandard) doubt();
  mayChangeErrno(fails, EIO);
  return fails;
}

int close(int descriptor) {
  requireOpen(descriptor);
  if (descriptor < 0 || descriptor >= DESCRIPTORS) return setErrno(EBADF), -1;
  descriptors.states[descriptor] = CLOSED;
  return 0;
}
int __unheap_open_close(int descriptor) { return close(descriptor) != 0 || outputFails(descriptor <= 2) ? -1 : 0; }

ssize_t read(int descriptor, void *block, size_t size) {
  requireOpen(descriptor);
  if (descriptor < 0) return setErrno(EBADF), -1;
  beginReading();
  long count = __unheap_input_long("read");
  if (count < 0) return mayChangeErrno(1, EIO), -1;
  if (count > size) count = size;
  memmove(block, __unheap_input_block("bytes read", count, 1), count);
  return count;
}
ssize_t pread(int descriptor, void *block, size_t size, long offset) { return read(descriptor, block, size); }

ssize_t write(int descriptor, const void *block, size_t size) {
  requireOpen(descriptor);
  if (descriptor < 0) return setErrno(EBADF), -1;
  if (size > 0) ((const char *)block)[0], ((const char *)block)[size - 1];
  if (OPENS_FILES && descriptor > 2) hasWrittenFile = 1;
  return size;
}
ssize_t __unheap_open_write(int descriptor, const void *block, size_t size) {
  if (write(descriptor, block, size) < 0) return -1;
  if (!outputFails(descriptor <= 2)) return size;
  size_t done = __unheap_unspecified_size("only a part is written");
  return done > 0 && done < size ? done : -1;
}

static long position(void) {
  long offset = __unheap_input_long("position");
  return offset < 0 ? (mayChangeErrno(1, EINVAL), -1) : offset;
}
long lseek(int descriptor, long offset, int whence) {
  requireOpen(descriptor);
  long reached = position();
  return reached >= 0 && whence == 0 ? (offset < 0 ? -1 : offset) : reached;
}

static int succeedsOrFails(void) { return __unheap_input("call") ? (mayChangeErrno(1, ENOENT), -1) : 0; }
int isatty(int descriptor) { return requireOpen(descriptor), succeedsOrFails() == 0; }
int fsync(int descriptor) { return requireOpen(descriptor), succeedsOrFails(); }
int access(const char *path, int mode) { return strlen(path), succeedsOrFails(); }
int unlink(const char *path) { return strlen(path), succeedsOrFails(); }
int remove(const char *path) { return strlen(path), succeedsOrFails(); }
int rename(const char *from, const char *to) { return strlen(from), strlen(to), succeedsOrFails(); }
