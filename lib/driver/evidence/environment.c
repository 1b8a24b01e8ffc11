/* The world outside the program. Each function here asks what its model in unheap asks, in the same order. */
#include <ctype.h>
#include <stdarg.h>
#include <string.h>

/* A replacement goes before a sanitizer's, and shared libraries do not see it. */
#define REPLACES(name, result, parameters)                                                                             \
  result replaced_##name parameters __asm__(#name);                                                                    \
  __attribute__((visibility("hidden"))) result replaced_##name parameters
#define LEAVES(name, result, parameters) __attribute__((unused)) static result replaced_##name parameters

static const struct answer {
  const char *source;
  long long value;
  size_t known;
  const char *bytes;
} answers[] = {ANSWERS{"", 0, 0, 0}}, *next_answer = answers;

static int is_next(const char *source) { return strcmp(next_answer->source, source) == 0; }

static long long answer(const char *source) {
  if (!is_next(source))
    out_of_inputs();
  return next_answer++->value;
}

/* A byte that the failing run never read is 0. */
__attribute__((unused)) static size_t answer_into(const char *source, void *block) {
  const struct answer *given = next_answer;
  size_t size = (size_t)answer(source);
  memcpy(memset(block, 0, size), given->bytes, given->known);
  return size;
}

__attribute__((unused)) static char *answered_string(void) {
  size_t length = (unsigned)answer("length of a string");
  char *text = malloc(length + 1);
  answer_into("string", text);
  return text;
}

__attribute__((unused)) static void misuse(const char *what) {
  dprintf(2, "harness: %s is used after its close\n", what);
  abort();
}

#if ASKS_GETC || ASKS_FREAD || ASKS_SCANF || ASKS_FOPEN
struct file {
  int is_closed, has_end;
  char *pending;
  size_t done, size;
};

static ssize_t end_of_file(long long how) { return how == -2 ? (errno = EIO, -1) : 0; }

/* No stream has a buffer, so the C library asks for a byte when the program does. */
static ssize_t read_file(void *cookie, char *block, size_t size) {
  struct file *file = cookie;
  if (file->is_closed)
    misuse("a stream");
  if (file->done == file->size && !file->has_end && is_next("fread")) {
    answer("fread");
    file->pending = realloc(file->pending, (size_t)next_answer->value + 1);
    file->done = 0, file->size = answer_into("bytes read", file->pending);
    file->has_end = is_next("end of input");
  }
  if (file->done < file->size)
    return *block = file->pending[file->done++], size > 0;
  if (file->has_end)
    return file->has_end = 0, end_of_file(answer("end of input"));
  long long byte = answer("getc");
  return byte < 0 ? end_of_file(byte) : (*block = (char)byte, 1);
}

static ssize_t write_file(void *cookie, const char *block, size_t size) {
  if (((struct file *)cookie)->is_closed)
    misuse("a stream");
  return block ? (ssize_t)size : 0;
}

static struct opened {
  FILE *stream;
  struct file file;
} opened[1024];

static FILE *new_stream(const char *mode) {
  static size_t count;
  struct opened *next = &opened[count++ % 1024];
  next->stream = fopencookie(&next->file, mode, (cookie_io_functions_t){read_file, write_file, 0, 0});
  setvbuf(next->stream, 0, _IONBF, 0);
  return next->stream;
}

__attribute__((constructor(102))) static void replace_stdin(void) { stdin = new_stream("r"); }

REPLACES(fopen, FILE *, (const char *path, const char *mode)) {
  if (strlen(path), answer("fopen"))
    return errno = ENOENT, (FILE *)0;
  if (is_next("open"))
    answer("open");
  return new_stream(mode);
}
REPLACES(fopen64, FILE *, (const char *path, const char *mode)) { return replaced_fopen(path, mode); }
REPLACES(tmpfile, FILE *, (void)) { return replaced_fopen("", "w+"); }
REPLACES(fdopen, FILE *, (int descriptor, const char *mode)) { return descriptor < 0 ? 0 : replaced_fopen("", mode); }

/* The stream stays, so that a later use comes here. */
REPLACES(fclose, int, (FILE *stream)) {
  for (struct opened *each = opened; each->stream; each++)
    if (each->stream == stream && each->file.is_closed++)
      misuse("a stream");
  clearerr(stream);
  return 0;
}

REPLACES(ftell, long, (FILE *stream)) {
  long long offset = answer("position");
  return offset < 0 || !stream ? -1 : (long)offset;
}
REPLACES(fseek, int, (FILE *stream, long offset, int whence)) { return answer("call") ? -1 : (clearerr(stream), 0); }
REPLACES(rewind, void, (FILE *stream)) { clearerr(stream); }
#endif

#if ASKS_SCANF
static void meet_end(FILE *stream, long long how) { stream->_flags |= how == -2 ? _IO_ERR_SEEN : _IO_EOF_SEEN; }

static void look_ahead(FILE *stream) {
  long long how = is_next("end after a conversion") ? answer("end after a conversion") : 0;
  if (how != 0)
    meet_end(stream, how);
}

/* `specifier` is a conversion of text, without its width. */
static void scan_text(const char *specifier, size_t width, char *to) {
  size_t length = 0;
  for (char character[2] = "", taken[2]; length < width; to[length++] = *character) {
    long long next = answer("scanned character");
    *character = (char)next;
    if (next < 0 || (specifier[2] != 'c' && (*character ? sscanf(character, specifier, taken) != 1 : specifier[2] == '[' && specifier[3] != '^')))
      break;
  }
  if (specifier[2] != 'c')
    to[length] = 0;
}

static int scan(FILE *stream, const char *format, va_list arguments) {
  int stored = 0;
  while (*format) {
    char first = *format++, letter = '%', specifier[300] = "%1";
    size_t width = 0;
    int stores = first == '%' && *format != '*' && *format != '%';
    if (isspace((unsigned char)first)) {
      look_ahead(stream);
      continue;
    }
    if (first == '%') {
      width = strtoul(format + (*format == '*'), (char **)&format, 10);
      format += strspn(format, "hlLqjzt");
      letter = *format;
      size_t length = letter == '[' ? (size_t)(strchr(format + 2 + (format[1] == '^'), ']') + 1 - format) : 1;
      memcpy(specifier + 2, format, length < 290 ? length : 290);
      format += length;
    }
    char *to = stores ? va_arg(arguments, char *) : 0;
    if (letter == 'n')
      continue;
    long long outcome = feof(stream) ? EOF : answer("scanf");
    if (outcome < 0)
      return meet_end(stream, outcome), stored > 0 ? stored : EOF;
    if (letter != 'c' && letter != 's' && outcome % 4 == 3)
      break;
    if (stores && strchr("cs[", letter))
      scan_text(specifier, width ? width : letter == 'c' ? 1 : (size_t)-1, to);
    else if (stores)
      answer_into("scanned number", to);
    if (letter != 'c' && letter != '%')
      look_ahead(stream);
    stored += stores;
  }
  return stored;
}

#define SCANS(prefix)                                                                                                  \
  REPLACES(prefix##vfscanf, int, (FILE *stream, const char *format, va_list list)) { return scan(stream, format, list); } \
  REPLACES(prefix##vscanf, int, (const char *format, va_list list)) { return scan(stdin, format, list); }              \
  REPLACES(prefix##fscanf, int, (FILE *stream, const char *format, ...)) {                                             \
    va_list list;                                                                                                      \
    return va_start(list, format), scan(stream, format, list);                                                         \
  }                                                                                                                    \
  REPLACES(prefix##scanf, int, (const char *format, ...)) {                                                            \
    va_list list;                                                                                                      \
    return va_start(list, format), scan(stdin, format, list);                                                          \
  }
SCANS(__isoc99_)
SCANS(__isoc23_)
#endif

#if ASKS_OPEN || ASKS_READ
enum { DESCRIPTORS = 1 << 20 };
static char is_closed[DESCRIPTORS];

static int usable(int descriptor) {
  if (descriptor >= 0 && descriptor < DESCRIPTORS && is_closed[descriptor])
    misuse("a descriptor");
  return descriptor >= 0 && descriptor < DESCRIPTORS ? 1 : (errno = EBADF, 0);
}

REPLACES(open, int, (const char *path)) {
  long long choice = (strlen(path), answer("open"));
  int descriptor = 3 + choice % (DESCRIPTORS - 3);
  for (int standard = 2; standard >= 0; standard--)
    if (is_closed[standard])
      descriptor = standard;
  return choice < 0 ? (errno = ENOENT, -1) : (is_closed[descriptor] = 0, descriptor);
}
REPLACES(open64, int, (const char *path)) { return replaced_open(path); }
REPLACES(creat, int, (const char *path)) { return replaced_open(path); }
REPLACES(openat, int, (int folder, const char *path)) { return usable(folder), replaced_open(path); }
REPLACES(dup, int, (int descriptor)) { return usable(descriptor) ? replaced_open("") : -1; }
REPLACES(close, int, (int descriptor)) { return usable(descriptor) ? (is_closed[descriptor] = 1, 0) : -1; }

REPLACES(read, ssize_t, (int descriptor, void *block)) {
  if (!usable(descriptor))
    return -1;
  return answer("read") < 0 ? (errno = EIO, -1) : (ssize_t)answer_into("bytes read", block);
}
REPLACES(pread, ssize_t, (int descriptor, void *block)) { return replaced_read(descriptor, block); }
REPLACES(write, ssize_t, (int descriptor, const void *block, size_t size)) {
  if (!usable(descriptor))
    return -1;
  free(memcpy(malloc(size + 1), block, size));
  return (ssize_t)size;
}
REPLACES(lseek, long, (int descriptor, long offset, int whence)) {
  long long reached = (usable(descriptor), answer("position"));
  return reached < 0 || (whence == 0 && offset < 0) ? -1 : whence == 0 ? offset : (long)reached;
}
#endif

#if ASKS_MMAP
#include <sys/syscall.h>
REPLACES(mmap, void *, (void *hint, size_t length, int protection, int flags)) {
  enum { READ_AND_WRITE = 3, PRIVATE_AND_ANONYMOUS = 0x22 };
  if (length == 0 || (is_next("mmap") && answer("mmap")))
    return errno = ENOMEM, (void *)-1;
#ifdef SYS_mmap2
  void *block = (void *)syscall(SYS_mmap2, hint, length, READ_AND_WRITE, PRIVATE_AND_ANONYMOUS, -1, 0);
#else
  void *block = (void *)syscall(SYS_mmap, hint, length, READ_AND_WRITE, PRIVATE_AND_ANONYMOUS, -1, 0);
#endif
  if (is_next("mapping"))
    answer_into("mapping", block);
  syscall(SYS_mprotect, block, length, protection);
  return block;
}
#endif

#if ASKS_CALL
static int succeeds_or_fails(void) { return answer("call") ? (errno = ENOENT, -1) : 0; }
REPLACES(isatty, int, (void)) { return succeeds_or_fails() == 0; }
REPLACES(fsync, int, (void)) { return succeeds_or_fails(); }
REPLACES(access, int, (void)) { return succeeds_or_fails(); }
REPLACES(unlink, int, (void)) { return succeeds_or_fails(); }
REPLACES(remove, int, (void)) { return succeeds_or_fails(); }
REPLACES(rename, int, (void)) { return succeeds_or_fails(); }
#endif

#if ASKS_GETENV
REPLACES(getenv, char *, (const char *name)) {
  static struct { char *name, *value; } asked[256];
  static size_t count;
  for (size_t i = 0; i < count; i++)
    if (strcmp(asked[i].name, name) == 0)
      return asked[i].value;
  if (!is_next("getenv") || count == 256)
    return 0;
  asked[count].name = strdup(name);
  return asked[count++].value = answer("getenv") ? answered_string() : 0;
}
REPLACES(secure_getenv, char *, (const char *name)) { return replaced_getenv(name); }
#endif

#if ASKS_TIME
REPLACES(time, long, (long *result)) { return result ? *result = (long)answer("time") : (long)answer("time"); }
static int instant(long *now, unsigned parts) { return now[0] = (long)answer("time"), now[1] = (unsigned)answer("fraction of a second") % parts, 0; }
REPLACES(gettimeofday, int, (long *now)) { return instant(now, 1000000); }
REPLACES(clock_gettime, int, (int which, long *now)) {
  static long latest[8][2];
  long *last = latest[which & 7];
  instant(now, 1000000000);
  if (which != 0 && which != 5 && (now[0] < last[0] || (now[0] == last[0] && now[1] < last[1])))
    memcpy(now, last, sizeof *latest);
  return memcpy(last, now, sizeof *latest), 0;
}
#endif

#if ASKS_CLOCK
REPLACES(clock, long, (void)) {
  static long elapsed;
  long now = (long)answer("clock");
  return elapsed = now > elapsed ? now : elapsed;
}
#endif

#if ASKS_GETPID
REPLACES(getpid, int, (void)) {
  static int number;
  return number ? number : (number = 1 + (unsigned)answer("getpid") % 4194304);
}
#endif

#if ASKS_MEMORY
REPLACES(__VERIFIER_nondet_memory, void, (void *block)) { answer_into("memory", block); }
REPLACES(__CPROVER_havoc_slice, void, (void *block)) { answer_into("memory", block); }
REPLACES(__CPROVER_havoc_object, void, (void *block)) { answer_into("memory", block); }
REPLACES(klee_make_symbolic, void, (void *block)) { answer_into("memory", block); }
REPLACES(memhavoc, void, (void *block)) { answer_into("memory", block); }
#endif

#if ASKS_KLEE_INT || ASKS_KLEE_CHOOSE
REPLACES(klee_int, int, (void)) { return (int)answer("klee_int"); }
REPLACES(klee_range, int, (void)) { return (int)answer("klee_int"); }
REPLACES(klee_choose, size_t, (void)) { return (size_t)answer("klee_choose"); }
#endif

#if ASKS_FUZZER_INPUT
int LLVMFuzzerInitialize(int *, char ***) __attribute__((weak));
int LLVMFuzzerTestOneInput(const void *, size_t);
__attribute__((weak)) int main(int count, char **words) {
  if (LLVMFuzzerInitialize)
    LLVMFuzzerInitialize(&count, &words);
  size_t size = (size_t)answer("size of the input");
  char *block = malloc(size + (size == 0)), *data = block + (size == 0);
  answer_into("fuzzer input", data);
  LLVMFuzzerTestOneInput(data, size);
  free(block);
  return 0;
}
#endif
