/* The pieces of sprintf. Each takes the length so far, writes what fits in `room` bytes, and returns the new length. */
static size_t put(char *to, size_t room, size_t at, char c) {
  if (at + 1 < room) to[at] = c;
  return at + 1;
}
static size_t pad(char *to, size_t room, size_t at, char c, long long count) {
  for (; count > 0; count--) at = put(to, room, at, c);
  return at;
}
size_t __unheap_put_bytes(char *to, size_t room, size_t at, const char *bytes, size_t length) {
  if (at + 1 < room) memmove(to + at, bytes, at + length < room ? length : room - 1 - at);
  return at + length;
}
size_t __unheap_put_padding(char *to, size_t room, size_t at, int width, size_t length) {
  return pad(to, room, at, ' ', (long long)width - (long long)length);
}
size_t __unheap_put_char(char *to, size_t room, size_t at, char c) { return put(to, room, at, c); }
/* A negative width pads on the right, and a negative precision is none. */
size_t __unheap_put_number(char *to, size_t room, size_t at, uintmax_t value, int base, char ten, char sign, int width,
                           int precision, int padsWithZeros) {
  int digits = 0;
  for (uintmax_t rest = value; rest > 0; rest = base == 10 ? rest / 10 : base == 16 ? rest / 16 : rest / 8) digits++;
  int length = (precision < 0 ? (digits > 0 ? digits : 1) : (digits > precision ? digits : precision)) + (sign != 0);
  if (padsWithZeros && precision < 0 && width > length) length = width;
  at = pad(to, room, at, ' ', width - length);
  if (sign) at = put(to, room, at, sign);
  at = pad(to, room, at, '0', length - digits - (sign != 0));
  for (int i = digits - 1; i >= 0; i--) {
    int digit = base == 10 ? value % 10 : base == 16 ? value % 16 : value % 8;
    put(to, room, at + i, digit < 10 ? '0' + digit : ten + (digit - 10));
    value = base == 10 ? value / 10 : base == 16 ? value / 16 : value / 8;
  }
  return pad(to, room, at + digits, ' ', -width - length);
}
void __unheap_put_end(char *to, size_t room, size_t at) {
  if (room > 0) to[at < room ? at : room - 1] = 0;
}
void __unheap_put_apart(char *to, size_t room, size_t at, const char *text, size_t size) {
  if (room > 0 && size > 0) __unheap_require_apart(to, at < room ? at + 1 : room, text, size);
}
size_t __unheap_plain_format(const char *format) {
  size_t length = 0;
  for (char c; (c = format[length]); length++) {
    if (c != '%') continue;
    char next = format[length + 1];
    __unheap_require("a format has more conversions than the call has arguments", next != 's' && next != 'n');
    __unheap_give_up("a format without arguments has a conversion, and is no string literal");
  }
  return length;
}
