/* The scanf family. A string is parsed. A stream may hold anything, so each conversion from one gives any value that it
 * can, fails to match, or meets the end. */

struct characterSet { const char *first, *end; _Bool isNegated; };

static const char *parseScanConversion(const char *format, struct conversion *c, struct characterSet *set) {
  *c = (struct conversion){.isSkipped = *format == '*'};
  format += c->isSkipped;
  c->width = parseAmount(&format);
  format = parseSizeAndLetter(format, c);
  _Bool isText = c->letter == 'c' || c->letter == 's' || c->letter == '[';
  if (isText ? c->size != 0 : !isFloating(c->letter) && (!c->letter || !strchr("diuoxXn%", c->letter)))
    __unheap_give_up("a format has a conversion that is not modelled");
  if (c->letter != '[') return format;
  set->isNegated = *format == '^';
  set->first = format + set->isNegated;
  if (!*set->first || !(set->end = strchr(set->first + 1, ']'))) __unheap_give_up("a format has no end to its [");
  return set->end + 1;
}

static _Bool matches(const struct conversion *c, const struct characterSet *set, unsigned char character) {
  if (c->letter != '[') return c->letter == 'c' || !isspace(character);
  _Bool isMember = 0;
  for (const unsigned char *member = (const void *)set->first; member != (const void *)set->end; member++) {
    _Bool isRange = member[1] == '-' && member + 2 != (const void *)set->end && member[0] <= member[2];
    isMember |= character >= member[0] && character <= member[isRange ? 2 : 0];
    member += isRange ? 2 : 0;
  }
  return isMember != set->isNegated;
}

static size_t widthOf(const struct conversion *c) { return c->width ? c->width : c->letter == 'c' ? 1 : __SIZE_MAX__; }

/* Returns the number of characters that it takes, and 0 if they are no number. */
static size_t scanInteger(const char *s, const struct conversion *c, void *to) {
  size_t i = 0, limit = widthOf(c);
  _Bool isNegative = AT(0) == '-', hasSign = c->letter == 'd' || c->letter == 'i';
  if (isNegative || AT(0) == '+') i++;
  int base = c->letter == 'i' ? (AT(i) == '0' ? 8 : 10) : c->letter == 'o' ? 8 : (c->letter | 32) == 'x' ? 16 : 10;
  if ((c->letter == 'i' || base == 16) && AT(i) == '0' && (AT(i + 1) | 32) == 'x') {
    if (digitValue(AT(i + 2)) >= 16) __unheap_give_up("a number ends after 0x");
    base = 16, i += 2;
  }
  size_t first = i;
  uintmax_t value = 0, largest = ~0ULL >> (64 - 8 * (c->size == 0 ? 4 : c->size == 16 ? 8 : c->size) + hasSign);
  for (int digit; (digit = digitValue(AT(i))) < base; i++) {
    if (value * base + digit > largest + (hasSign && isNegative)) __unheap_overflow("the number in a string is out of range");
    value = value * base + digit;
  }
  if (i > first && to) storeInteger(to, c->size, isNegative && value > 0 ? ~value + 1 : value);
  return i > first ? i : 0;
}

static size_t scanFloat(const char *s, const struct conversion *c, void *to) {
  struct floatText text;
  parseFloat(s, widthOf(c), &text);
  /* Libraries differ on what they take of a number that is cut short, as in 1e+ or 0x. */
  if (text.length > 0 && text.length < widthOf(c) && s[text.length] && strchr("eEpPxXiI", s[text.length]))
    __unheap_give_up("a number that is scanned may be cut short");
  if (text.length == 0 || !to) return text.length;
  if (c->size == 16) *(long double *)to = valueOfTextl(&text);
  else if (c->size != 0) *(double *)to = valueOfTextd(&text);
  else *(float *)to = valueOfTextf(&text);
  return text.length;
}

int vsscanf(const char *text, const char *format, va_list arguments) {
  const char *s = text;
  int stored = 0;
  _Bool hasConverted = 0;
  while (*format) {
    char first = *format++;
    struct conversion c = {.letter = first};
    struct characterSet set;
    if (first == '%') format = parseScanConversion(format, &c, &set);
    if (first == '%' ? c.letter != 'c' && c.letter != '[' && c.letter != 'n' : isspace((unsigned char)first))
      while (isspace((unsigned char)*s)) s++;
    if (isspace((unsigned char)first)) continue;
    _Bool isLiteral = first != '%' || c.letter == '%';
    char *to = isLiteral || c.isSkipped ? 0 : __builtin_va_arg(arguments, char *);
    __unheap_require("scanf is given a null pointer", to || isLiteral || c.isSkipped);
    if (!isLiteral && c.letter == 'n') {
      if (to) storeInteger(to, c.size, s - text);
      continue;
    }
    if (!*s) {
      if (stored == 0 && hasConverted) doubt(); /* The standard then has 0, and glibc EOF. */
      return stored > 0 || (hasConverted && __unheap_unspecified("scanf returns 0")) ? stored : EOF;
    }
    size_t length = 0;
    if (isLiteral) length = *s == first;
    else if (isFloating(c.letter)) length = scanFloat(s, &c, to);
    else if (c.letter != 'c' && c.letter != 's' && c.letter != '[') length = scanInteger(s, &c, to);
    else {
      for (; length < widthOf(&c) && s[length] && matches(&c, &set, s[length]); length++)
        if (to) to[length] = s[length];
      if (to && length > 0 && c.letter != 'c') to[length] = 0;
    }
    if (length == 0) break;
    s += length, stored += to != 0, hasConverted |= !isLiteral;
  }
  return stored;
}

/* Any text that the conversion takes. */
static void scanAnyText(void *stream, const struct conversion *c, const struct characterSet *set, char *to) {
  size_t length = 0;
  for (; length < widthOf(c); length++) {
    int next = __unheap_input("scanned character");
    _Bool isTaken = next >= 0 && matches(c, set, next);
    __unheap_assume(isTaken || (length > 0 && c->letter != 'c'));
    if (!isTaken) break;
    to[length] = next;
  }
  if (c->letter != 'c') to[length] = 0;
}

enum { MATCHES = 0, AT_END = -1 };

/* One directive on a stream: 0 if it matches, negative at the end or on an error, and else positive. */
int __unheap_scan_directive(void *stream, _Bool canMismatch) {
  if (HAS_STATE && stateOf(stream)->hasPushback) doubt(), stateOf(stream)->hasPushback = 0;
  if (!beginInput(stream)) return AT_END;
  int outcome = __unheap_input("scanf");
  return outcome < 0 ? endInput(stream, outcome) : canMismatch && outcome % 4 == 3;
}

/* A conversion looks one character ahead, and may so meet the end of the file. */
void __unheap_scan_ahead(void *stream) {
  if (HAS_STATE && stateOf(stream)->hasPushback) {
    if (!isspace(stateOf(stream)->pushback)) return;
    stateOf(stream)->hasPushback = 0;
  }
  int how = __unheap_program_uses("feof ferror") ? __unheap_input("end after a conversion") : 0;
  if (how != 0) endInput(stream, how);
}

void __unheap_scan_number(void *to, int size) {
  memmove(to, __unheap_input_block("scanned number", size, 1), size);
}

/* With its sign, a number has no more characters than the width allows. */
static void limitToWidth(const void *number, const struct conversion *c) {
  if (isFloating(c->letter)) return doubt();
  long long limit = 1, base = c->letter == 'o' ? 8 : c->letter == 'd' || c->letter == 'u' ? 10 : 16;
  for (int digits = 0; digits < c->width; digits++, limit *= base)
    if (limit > __LONG_LONG_MAX__ / 16) return;
  int bits = c->size == 0 ? 32 : c->size > 8 ? 64 : 8 * c->size;
  long long value = bits == 8 ? *(signed char *)number : bits == 16 ? *(short *)number : bits == 32 ? *(int *)number : *(long long *)number;
  if (limit >> (bits - 1) == 0) __unheap_assume(value < limit && value * base > -limit);
}

int vfscanf(void *stream, const char *format, va_list arguments) {
  int stored = 0;
  requireStream(stream);
  while (*format) {
    char first = *format++;
    struct conversion c = {.letter = '%'};
    struct characterSet set;
    if (first == '%') format = parseScanConversion(format, &c, &set);
    if (isspace((unsigned char)first)) {
      __unheap_scan_ahead(stream);
      continue;
    }
    _Bool stores = c.letter != '%' && !c.isSkipped;
    char *to = stores ? __builtin_va_arg(arguments, char *) : 0;
    if (c.letter == 'n') {
      if (stores) storeInteger(to, c.size, __unheap_unmodelled("the count of %n"));
      continue;
    }
    int outcome = __unheap_scan_directive(stream, c.letter != 'c' && c.letter != 's');
    if (outcome != MATCHES) return outcome < 0 && stored == 0 ? EOF : stored;
    if (stores && (c.letter == 'c' || c.letter == 's' || c.letter == '[')) scanAnyText(stream, &c, &set, to);
    else if (stores) __unheap_scan_number(to, c.size == 0 ? 4 : !isFloating(c.letter) ? (c.size > 8 ? 8 : c.size) : c.size == 16 ? 10 : 8);
    if (stores && c.width != 0 && c.letter != 'c' && c.letter != 's' && c.letter != '[') limitToWidth(to, &c);
    if (c.letter != 'c' && c.letter != '%') __unheap_scan_ahead(stream);
    stored += stores;
  }
  return stored;
}

int vscanf(const char *format, va_list arguments) { return vfscanf(STDIN, format, arguments); }
VARIADIC(sscanf, vsscanf, (const char *text, const char *format), (text, format))
VARIADIC(fscanf, vfscanf, (void *stream, const char *format), (stream, format))
VARIADIC(scanf, vscanf, (const char *format), (format))
