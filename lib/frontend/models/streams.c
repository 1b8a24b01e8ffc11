/* The standard streams. The program cannot read its output back, and any call may fail. */
static _Bool streamFails(void) {
  _Bool fails = __unheap_unspecified("output fails");
  mayChangeErrno(fails, 5);
  return fails;
}
/* What puts and fputs return: EOF, or any number that is not negative. */
static int textResult(void) {
  int number = __unheap_unspecified("puts or fputs returns another number than 1");
  return streamFails() ? EOF : number == 0 ? 1 : number < 0 ? 0 : number;
}

int putchar(int c) { return (unsigned char)c; }
int fputc(int c, void *stream) { return __unheap_require_stream(stream), (unsigned char)c; }
int putc(int c, void *stream) { return fputc(c, stream); }
int puts(const char *s) { return strlen(s), 1; }
int fputs(const char *s, void *stream) { return __unheap_require_stream(stream), strlen(s), 1; }
int fflush(void *stream) {
  if (stream) __unheap_require_stream(stream);
  return 0;
}
void perror(const char *s) {
  if (s) strlen(s);
  mayChangeErrno(0, 0);
}
size_t fwrite(const void *block, size_t size, size_t count, void *stream) {
  const char *bytes = block;
  __unheap_require_stream(stream);
  if (size == 0 || count == 0) return 0;
  bytes[0], bytes[size * count - 1];
  return count;
}

int __unheap_open_putchar(int c) { return streamFails() ? EOF : putchar(c); }
int __unheap_open_fputc(int c, void *stream) { return fputc(c, stream), __unheap_open_putchar(c); }
int __unheap_open_putc(int c, void *stream) { return __unheap_open_fputc(c, stream); }
int __unheap_open_puts(const char *s) { return puts(s), textResult(); }
int __unheap_open_fputs(const char *s, void *stream) { return fputs(s, stream), textResult(); }
int __unheap_open_fflush(void *stream) { return fflush(stream), streamFails() ? EOF : 0; }
size_t __unheap_open_fwrite(const void *block, size_t size, size_t count, void *stream) {
  size_t items = fwrite(block, size, count, stream), lost = __unheap_unspecified_size("output fails");
  mayChangeErrno(lost > 0 && items > 0, 5);
  return lost < items ? items - lost : 0;
}
/* What printf returns for a text of this length. */
int __unheap_printed(int length) {
  int failure = __unheap_unspecified("output fails");
  mayChangeErrno(failure != 0, 5);
  return failure == 0 ? length : failure < 0 ? failure : -1;
}

/* A stream that is read usually is at its end, and otherwise has any contents. */
void __unheap_read(void) { mayChangeErrno(0, 0); }
int fgetc(void *stream) {
  __unheap_require_stream(stream);
  int next = __unheap_unspecified("a stream gives a character");
  __unheap_read();
  return next == 0 ? EOF : (unsigned char)next;
}
int getc(void *stream) { return fgetc(stream); }
char *fgets(char *line, int size, void *stream) {
  __unheap_require_stream(stream);
  if (size <= 0) __unheap_give_up("fgets is given no room");
  int length = 0;
  for (int c = 0; c != '\n' && length < size - 1; length++) {
    if ((c = fgetc(stream)) == EOF) {
      if (length == 0 || __unheap_unspecified("input fails")) return 0;
      break;
    }
    line[length] = c;
  }
  line[length] = 0;
  return line;
}
size_t fread(void *block, size_t size, size_t count, void *stream) {
  __unheap_require_stream(stream);
  size_t done = 0;
  for (int c; done < size * count && (c = fgetc(stream)) != EOF; done++) ((char *)block)[done] = c;
  return size == 0 ? 0 : done / size;
}
