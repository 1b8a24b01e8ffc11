/* Streams. What is read is arbitrary, what is written is not kept, and any call may fail.
 *
 * Most programs only print, or only read stdin to its end. Their streams have no state that a prover must follow. */

struct stream {
  _Bool isClosed, hasEnded, hasFailed, isWriteOnly, isReadOnly, hasPushback;
  unsigned char pushback;
  int descriptor;
};

/* The translator gives stdin, stdout and stderr the values 1, 2 and 3. */
void *__unheap_standard_stream(int descriptor);
#define STDIN __unheap_standard_stream(0)
#define STDOUT __unheap_standard_stream(1)
#define STDERR __unheap_standard_stream(2)
#define IS_STANDARD(stream) ((stream) == STDIN || (stream) == STDOUT || (stream) == STDERR)
#define HAS_STATE (OPENS_FILES || __unheap_program_uses("fclose ungetc feof ferror clearerr fileno fseek ftell rewind"))

static struct stream standardStreams[3] = {{.isReadOnly = 1}, {.isWriteOnly = 1, .descriptor = 1}, {.isWriteOnly = 1, .descriptor = 2}};
static _Bool hasInputEnded; /* Without state. */

static struct stream *stateOf(void *stream) {
  __unheap_require("a stream is null", stream != 0);
  struct stream *state = stream == STDIN ? standardStreams : stream == STDOUT ? standardStreams + 1 : standardStreams + 2;
  if (!IS_STANDARD(stream)) {
    if (!OPENS_FILES || __unheap_size_of_block(stream) != sizeof *state) __unheap_give_up("a stream is not one that fopen returned");
    state = stream;
  }
  __unheap_require("a stream is used after its close", !state->isClosed);
  if (__unheap_program_uses("fileno fdopen") && !IS_STANDARD(stream)) requireOpen(state->descriptor);
  return state;
}

static void requireStream(void *stream) {
  if (HAS_STATE) return (void)stateOf(stream);
  __unheap_require("a stream is null", stream != 0);
  if (!__unheap_externals_are_pure() && !IS_STANDARD(stream)) __unheap_give_up("a stream is not one that fopen returned");
}

void __unheap_begin_output(void *stream) {
  requireStream(stream);
  if (OPENS_FILES && !IS_STANDARD(stream)) hasWrittenFile = 1;
  if (HAS_STATE && stateOf(stream)->isReadOnly) stateOf(stream)->hasFailed = 1, setErrno(EBADF);
}

/* ---- Opening and closing ---- */

static void *streamOn(int descriptor, const char *mode) {
  struct stream *state = __unheap_zeroed_block("stream", sizeof *state, 1);
  _Bool doesBoth = strchr(mode, '+');
  state->isReadOnly = *mode == 'r' && !doesBoth, state->isWriteOnly = *mode != 'r' && !doesBoth;
  state->descriptor = descriptor;
  return state;
}

void *fopen(const char *path, const char *mode) {
  strlen(path);
  if (__unheap_input("fopen")) return mayChangeErrno(1, ENOENT), (void *)0;
  int descriptor = -1;
  if (__unheap_program_uses("fileno")) __unheap_assume((descriptor = newDescriptor()) >= 0);
  return streamOn(descriptor, mode);
}
void *fopen64(const char *path, const char *mode) { return fopen(path, mode); }
void *tmpfile(void) { return hasWrittenFile = 1, fopen("", "w+"); }
void *fdopen(int descriptor, const char *mode) {
  requireOpen(descriptor);
  return descriptor < 0 || __unheap_input("fopen") ? (mayChangeErrno(1, EBADF), (void *)0) : streamOn(descriptor, mode);
}

int fclose(void *stream) {
  struct stream *state = stateOf(stream);
  state->isClosed = 1;
  if (__unheap_program_uses("fileno fdopen") && state->descriptor >= 0) close(state->descriptor);
  return 0;
}
int __unheap_open_fclose(void *stream) { return fclose(stream), outputFails(IS_STANDARD(stream)) ? EOF : 0; }

int fileno(void *stream) { return stateOf(stream)->descriptor; }
int feof(void *stream) { return stateOf(stream)->hasEnded; }
void clearerr(void *stream) { stateOf(stream)->hasEnded = stateOf(stream)->hasFailed = 0; }
int ferror(void *stream) {
  struct stream *state = stateOf(stream);
  if (!state->hasFailed && !state->isReadOnly) state->hasFailed = outputFails(IS_STANDARD(stream));
  return state->hasFailed;
}

int setvbuf(void *stream, char *buffer, int mode, size_t size) {
  if (buffer) __unheap_give_up("a stream is given a buffer of the program's");
  return requireStream(stream), mode < 0 || mode > 2 ? EOF : 0;
}
void setbuf(void *stream, char *buffer) { setvbuf(stream, buffer, 0, 0); }
void setlinebuf(void *stream) { setvbuf(stream, 0, 0, 0); }

long ftell(void *stream) { return stateOf(stream), position(); }
void rewind(void *stream) { clearerr(stream), stateOf(stream)->hasPushback = 0; }
int fseek(void *stream, long offset, int whence) {
  struct stream *state = stateOf(stream);
  if (succeedsOrFails() != 0) return -1;
  state->hasEnded = state->hasPushback = 0;
  return 0;
}

/* ---- Output ---- */

static _Bool streamFails(void *stream) {
  _Bool fails = (HAS_STATE && stateOf(stream)->isReadOnly) || outputFails(!OPENS_FILES || IS_STANDARD(stream));
  if (HAS_STATE && fails) stateOf(stream)->hasFailed = 1;
  return fails;
}

/* What puts and fputs return: EOF, or any number that is not negative. */
static int textResult(void *stream) {
  int number = __unheap_unspecified("puts or fputs returns another number than 1");
  return streamFails(stream) ? EOF : number == 0 ? 1 : number < 0 ? 0 : number;
}

int fputc(int c, void *stream) { return __unheap_begin_output(stream), (unsigned char)c; }
int putc(int c, void *stream) { return fputc(c, stream); }
int putchar(int c) { return HAS_STATE ? fputc(c, STDOUT) : (unsigned char)c; }
int fputs(const char *s, void *stream) { return __unheap_begin_output(stream), strlen(s), 1; }
int puts(const char *s) { return HAS_STATE ? fputs(s, STDOUT) : (strlen(s), 1); }

int fflush(void *stream) {
  if (stream) requireStream(stream);
  if (HAS_STATE && stream && stateOf(stream)->hasPushback) __unheap_give_up("a stream is flushed after ungetc");
  return 0;
}

void perror(const char *s) {
  if (s) strlen(s);
  mayChangeErrno(0, 0);
}

size_t fwrite(const void *block, size_t size, size_t count, void *stream) {
  const char *bytes = block;
  __unheap_begin_output(stream);
  if (size == 0 || count == 0) return 0;
  bytes[0], bytes[size * count - 1];
  return count;
}

int __unheap_open_fputc(int c, void *stream) { return fputc(c, stream), streamFails(stream) ? EOF : (unsigned char)c; }
int __unheap_open_putc(int c, void *stream) { return __unheap_open_fputc(c, stream); }
int __unheap_open_putchar(int c) { return __unheap_open_fputc(c, STDOUT); }
int __unheap_open_fputs(const char *s, void *stream) { return fputs(s, stream), textResult(stream); }
int __unheap_open_puts(const char *s) { return __unheap_open_fputs(s, STDOUT); }
int __unheap_open_fflush(void *stream) { return fflush(stream), outputFails(!stream || IS_STANDARD(stream)) ? EOF : 0; }

size_t __unheap_open_fwrite(const void *block, size_t size, size_t count, void *stream) {
  size_t items = fwrite(block, size, count, stream);
  if (items == 0 || !streamFails(stream)) return items;
  size_t done = __unheap_unspecified_size("only a part is written");
  return done < items ? done : 0;
}

/* What printf returns for a text of this length. */
int __unheap_printed(void *stream, int length) {
  if (!streamFails(stream)) return length;
  int failure = __unheap_unspecified("printf returns another negative number than -1");
  return failure < 0 ? failure : -1;
}

/* ---- Input ---- */

/* Whether there may be more to read. */
static _Bool beginInput(void *stream) {
  if (!HAS_STATE) return requireStream(stream), beginReading(), stream != STDOUT && stream != STDERR && !hasInputEnded;
  struct stream *state = stateOf(stream);
  beginReading();
  state->hasFailed |= state->isWriteOnly;
  return !state->isWriteOnly && !state->hasEnded;
}

/* `how` is -2 for an error, and otherwise the end of the file. */
static int endInput(void *stream, int how) {
  if (how == -2) mayChangeErrno(1, EIO);
  if (HAS_STATE) how == -2 ? (stateOf(stream)->hasFailed = 1) : (stateOf(stream)->hasEnded = 1);
  else if (how != -2) hasInputEnded = 1;
  return how == -2 ? -2 : EOF;
}

/* A byte, EOF, or -2 for an error. */
static int nextByte(void *stream) {
  if (HAS_STATE && stateOf(stream)->hasPushback) return stateOf(stream)->hasPushback = 0, stateOf(stream)->pushback;
  if (!beginInput(stream)) return EOF;
  int next = __unheap_input("getc");
  return next < 0 ? endInput(stream, next) : (unsigned char)next;
}

int fgetc(void *stream) {
  int next = nextByte(stream);
  return next < 0 ? EOF : next;
}
int getc(void *stream) { return fgetc(stream); }
int getchar(void) { return fgetc(STDIN); }

int ungetc(int c, void *stream) {
  struct stream *state = stateOf(stream);
  if (c == EOF) return EOF;
  if (state->hasPushback) __unheap_give_up("a second character is pushed back");
  state->hasPushback = 1, state->hasEnded = 0;
  return state->pushback = c;
}

char *fgets(char *line, int size, void *stream) {
  if (size <= 0) __unheap_give_up("fgets is given no room");
  if (size == 1) beginInput(stream);
  int length = 0;
  for (int c = 0; c != '\n' && length < size - 1; length++) {
    if ((c = nextByte(stream)) < 0) {
      if (length == 0 || c != EOF) return 0;
      break;
    }
    line[length] = c;
  }
  line[length] = 0;
  return line;
}

size_t fread(void *block, size_t size, size_t count, void *stream) {
  char *bytes = block;
  size_t done = 0;
  if (size * count > __SIZE_MAX__) __unheap_give_up("fread is asked for more bytes than there can be");
  if (size * count == 0) return beginInput(stream), 0;
  if (HAS_STATE && stateOf(stream)->hasPushback) bytes[done++] = nextByte(stream);
  if (done < size * count && beginInput(stream)) {
    size_t more = __unheap_input_size("fread");
    if (more > size * count - done) more = size * count - done;
    memmove(bytes + done, __unheap_input_block("bytes read", more, 1), more);
    if ((done += more) < size * count) endInput(stream, __unheap_input("end of input"));
  }
  return done / size;
}

ssize_t getdelim(char **line, size_t *room, int delimiter, void *stream) {
  size_t length = 0;
  if (!*line) *room = 0;
  for (int c = EOF - 2; c != (unsigned char)delimiter; (*line)[length++] = c) {
    if (length + 2 > *room) {
      size_t size = length < 60 ? 120 : 2 * length;
      char *larger = realloc(*line, size);
      if (!larger) return -1;
      *line = larger, *room = size;
    }
    if ((c = nextByte(stream)) < 0) break;
  }
  if (length == 0) return -1;
  (*line)[length] = 0;
  return length;
}
ssize_t getline(char **line, size_t *room, void *stream) { return getdelim(line, room, '\n', stream); }
