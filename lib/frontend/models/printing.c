/* The printf family, for the formats that the translator does not take apart itself. */

struct conversion {
  _Bool isLeft, isAlternative, padsWithZeros, isSkipped;
  char sign, letter;
  int width, precision;
  int size; /* Of the argument, in bytes; 0 without a length modifier, and 16 for L. */
};

static int parseAmount(const char **format) {
  int amount = 0;
  for (; **format >= '0' && **format <= '9'; ++*format) {
    if (amount > 100000000) __unheap_give_up("a format has a width that is too large");
    amount = amount * 10 + (**format - '0');
  }
  return amount;
}

static const char *parseSizeAndLetter(const char *format, struct conversion *conversion) {
  char first = *format;
  _Bool isDoubled = (first == 'h' || first == 'l') && format[1] == first;
  conversion->size = first == 'h' ? 2 - isDoubled : first == 'L' ? 16 : isDoubled || first == 'q' || first == 'j' ? 8
                     : first == 'l' || first == 'z' || first == 't' ? sizeof(long) : 0;
  format += (conversion->size != 0) + isDoubled;
  conversion->letter = *format;
  return format + 1;
}

static _Bool isFloating(char letter) { return (letter | 32) == 'a' || ((letter | 32) >= 'e' && (letter | 32) <= 'g'); }

static void storeInteger(void *to, int size, uintmax_t value) {
  if (size == 1) *(char *)to = value;
  else if (size == 2) *(short *)to = value;
  else if (size <= 4) *(int *)to = value;
  else *(long long *)to = value;
}

static size_t putInteger(char *to, size_t room, size_t at, const struct conversion *c, uintmax_t bits) {
  _Bool hasSign = c->letter == 'd' || c->letter == 'i';
  long long number = c->size == 1 ? (signed char)bits : c->size == 2 ? (short)bits : c->size <= 4 ? (int)bits : (long long)bits;
  uintmax_t value = hasSign ? (number < 0 ? (uintmax_t)-(number + 1) + 1 : number)
                    : c->size == 1 ? (unsigned char)bits : c->size == 2 ? (unsigned short)bits : bits;
  int base = c->letter == 'o' ? 8 : (c->letter | 32) == 'x' ? 16 : 10, width = c->width, precision = c->precision;
  if (c->isAlternative && base != 10) {
    int digits = __unheap_put_number(0, 0, 0, value, base, 'a', 0, 0, precision, 0);
    if (base == 8 && digits == __unheap_put_number(0, 0, 0, value, base, 'a', 0, 0, 0, 0))
      precision = c->padsWithZeros && precision < 0 && !c->isLeft && width > digits ? width : digits + 1;
    if (base == 16 && value != 0) {
      if (!c->isLeft && !(c->padsWithZeros && precision < 0)) at = pad(to, room, at, ' ', width - 2 - digits), width = 2;
      at = put(to, room, put(to, room, at, '0'), c->letter), width = width > 2 ? width - 2 : 0;
    }
  }
  return __unheap_put_number(to, room, at, value, base, c->letter == 'X' ? 'A' : 'a', !hasSign ? 0 : number < 0 ? '-' : c->sign,
                             c->isLeft ? -width : width, precision, c->padsWithZeros);
}

static size_t putFloat(char *to, size_t room, size_t at, const struct conversion *c, double number) {
#define BYTE(index) (char)__unheap_compute_integer("text", fabs(number), c->letter, c->precision, c->isAlternative, index)
  int length = 1, longest = (c->precision < 0 ? 13 : c->precision) + ((c->letter | 32) == 'f' ? 310 : 10), done = 0;
  while (length < longest && BYTE(length)) length++;
  char sign = __unheap_signbit_d(number) ? '-' : c->sign;
  int padding = c->width - length - (sign != 0);
  _Bool hasZeros = c->padsWithZeros && !c->isLeft && __unheap_isfinite_d(number);
  if (!c->isLeft && !hasZeros) at = pad(to, room, at, ' ', padding);
  if (sign) at = put(to, room, at, sign);
  for (; hasZeros && (c->letter | 32) == 'a' && done < 2; done++) at = put(to, room, at, BYTE(done));
  if (hasZeros) at = pad(to, room, at, '0', padding);
  for (; done < length; done++) at = put(to, room, at, BYTE(done));
  return c->isLeft ? pad(to, room, at, ' ', padding) : at;
}

/* Returns the length of the text if that `isNeeded`. Otherwise it only reads what it must. */
static size_t print(char *to, size_t room, _Bool isNeeded, const char *format, va_list arguments) {
  size_t at = 0;
  while (*format) {
    char first = *format++;
    if (first != '%' || *format == '%') {
      at = put(to, room, at, first), format += first == '%';
      continue;
    }
    struct conversion c = {.precision = -1};
    for (char flag; flag = *format, flag == '-' || flag == '+' || flag == ' ' || flag == '#' || flag == '0' || flag == '\''; format++) {
      c.isLeft |= flag == '-', c.isAlternative |= flag == '#', c.padsWithZeros |= flag == '0';
      if (flag == '+' || (flag == ' ' && !c.sign)) c.sign = flag;
    }
    c.width = *format == '*' ? (format++, __builtin_va_arg(arguments, int)) : parseAmount(&format);
    if (c.width < 0) c.isLeft = 1, c.width = abs(c.width);
    if (*format == '.') c.precision = *++format == '*' ? (format++, __builtin_va_arg(arguments, int)) : parseAmount(&format);
    format = parseSizeAndLetter(format, &c);

    if ((c.letter == 's' || c.letter == 'c') && c.size == 0) {
      char character = c.letter == 'c' ? __builtin_va_arg(arguments, int) : 0;
      const char *text = c.letter == 'c' ? &character : __builtin_va_arg(arguments, const char *);
      size_t length = c.letter == 'c' ? 1 : c.precision < 0 ? strlen(text) : strnlen(text, c.precision);
      if (!isNeeded) continue;
      at = __unheap_put_padding(to, room, at, c.isLeft ? 0 : c.width, length);
      at = __unheap_put_bytes(to, room, at, text, length);
      at = __unheap_put_padding(to, room, at, c.isLeft ? c.width : 0, length);
      __unheap_put_apart(to, room, at, text, length);
    } else if (isFloating(c.letter)) {
      if (c.size == 16 && isNeeded) __unheap_give_up("the text of a long double is not modelled");
      double number = c.size == 16 ? (__builtin_va_arg(arguments, long double), 0) : __builtin_va_arg(arguments, double);
      if (isNeeded) at = putFloat(to, room, at, &c, number);
    } else if (c.letter == 'p') {
      void *pointer = __builtin_va_arg(arguments, void *);
      c.letter = 'x', c.isAlternative = 1, c.size = sizeof pointer;
      if (isNeeded && !pointer) __unheap_give_up("the text of a null pointer is not modelled");
      if (isNeeded) at = putInteger(to, room, at, &c, (size_t)pointer);
    } else if (c.letter == 'n') {
      storeInteger(__builtin_va_arg(arguments, void *), c.size, isNeeded ? at : __unheap_unmodelled("the count of %n"));
    } else if (c.letter && strchr("diuoxX", c.letter)) {
      uintmax_t bits = c.size <= 4 ? __builtin_va_arg(arguments, unsigned) : __builtin_va_arg(arguments, uintmax_t);
      if (isNeeded) at = putInteger(to, room, at, &c, bits);
    } else {
      __unheap_give_up("a format has a conversion that is not modelled");
    }
  }
  __unheap_put_end(to, room, at);
  return at;
}

int vsnprintf(char *to, size_t room, const char *format, va_list arguments) { return print(to, room, 1, format, arguments); }
int vsprintf(char *to, const char *format, va_list arguments) { return print(to, __SIZE_MAX__, 1, format, arguments); }

int vasprintf(char **result, const char *format, va_list arguments) {
  va_list again;
  __builtin_va_copy(again, arguments);
  size_t size = print(0, 0, 1, format, again) + 1;
  char *text = malloc(size);
  return text ? (int)print(*result = text, size, 1, format, arguments) : -1;
}

int vfprintf(void *stream, const char *format, va_list arguments) { return __unheap_begin_output(stream), print(0, 0, 0, format, arguments); }
int __unheap_open_vfprintf(void *stream, const char *format, va_list arguments) {
  return __unheap_begin_output(stream), __unheap_printed(stream, print(0, 0, 1, format, arguments));
}
int vprintf(const char *format, va_list arguments) { return vfprintf(STDOUT, format, arguments); }
int __unheap_open_vprintf(const char *format, va_list arguments) { return __unheap_open_vfprintf(STDOUT, format, arguments); }
int vdprintf(int descriptor, const char *format, va_list arguments) {
  int length = print(0, 0, 1, format, arguments);
  return __unheap_open_write(descriptor, "", 0) < 0 ? -1 : length;
}

#define UNPACK(...) __VA_ARGS__
#define VARIADIC(name, listed, parameters, values)                                                                     \
  int name(UNPACK parameters, ...) {                                                                                   \
    va_list arguments;                                                                                                 \
    __builtin_va_start(arguments, format);                                                                             \
    return listed(UNPACK values, arguments);                                                                           \
  }
VARIADIC(printf, vprintf, (const char *format), (format))
VARIADIC(__unheap_open_printf, __unheap_open_vprintf, (const char *format), (format))
VARIADIC(fprintf, vfprintf, (void *stream, const char *format), (stream, format))
VARIADIC(__unheap_open_fprintf, __unheap_open_vfprintf, (void *stream, const char *format), (stream, format))
VARIADIC(dprintf, vdprintf, (int descriptor, const char *format), (descriptor, format))
VARIADIC(sprintf, vsprintf, (char *to, const char *format), (to, format))
VARIADIC(snprintf, vsnprintf, (char *to, size_t room, const char *format), (to, room, format))
VARIADIC(asprintf, vasprintf, (char **result, const char *format), (result, format))
