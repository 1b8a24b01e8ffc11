/* The command line, the environment, the clock, and the end of the program. */

static char *anyString(void) {
  unsigned length = __unheap_input_size("length of a string");
  char *text = __unheap_input_block("string", length + 1, 1);
  text[length] = 0;
  return text;
}

/* The arguments of main: strings of any length and contents, then a null pointer. */
char **__unheap_arguments(int count) {
  char **arguments = __unheap_zeroed_block("argv", (count + 1) * sizeof(char *), sizeof(char *));
  for (int i = 0; i < count; i++) arguments[i] = anyString();
  return arguments;
}

/* ---- The environment: each variable is arbitrary until the program has looked at it ---- */

struct variable { struct variable *next; char *name, *value; };
static struct variable *variables;

static char *keptCopy(const char *s) {
  size_t size = strlen(s) + 1;
  return memmove(__unheap_zeroed_block("environment", size, 1), s, size);
}

static void define(const char *name, char *value) {
  struct variable *variable = __unheap_zeroed_block("environment", sizeof *variable, sizeof(char *));
  variable->next = variables, variable->name = keptCopy(name), variable->value = value;
  variables = variable;
}

char *getenv(const char *name) {
  for (struct variable *variable = variables; variable; variable = variable->next)
    if (strcmp(variable->name, name) == 0) return variable->value;
  define(name, __unheap_input("getenv") ? anyString() : 0);
  return variables->value;
}
char *secure_getenv(const char *name) { return getenv(name); }

int unsetenv(const char *name) { return !*name || strchr(name, '=') ? (setErrno(EINVAL), -1) : (define(name, 0), 0); }
int setenv(const char *name, const char *value, int overwrites) {
  if (!overwrites && getenv(name)) return 0;
  return unsetenv(name) != 0 ? -1 : (variables->value = keptCopy(value), 0);
}

/* ---- Options, as glibc finds them: after operands too, unless the list starts with + ---- */

char *optarg;
int optind = 1, opterr = 1, optopt = '?';
static int positionInWord, firstOperand, operands; /* The operands that have been passed lie together. */

struct option { const char *name; int argument; int *flag; int value; };

static void finishOption(int words) { optind += words, positionInWord = 0; }

/* Moves the words that the last option took in front of those operands. */
static void moveOptionForward(char **words) {
  if (operands == 0 || optind < firstOperand + operands) firstOperand = optind, operands = 0;
  for (; firstOperand + operands < optind; firstOperand++) {
    char *word = words[firstOperand + operands];
    for (int i = firstOperand + operands; i > firstOperand; i--) words[i] = words[i - 1];
    words[firstOperand] = word;
  }
}

static int endOptions(void) { return optind = firstOperand, operands = 0, -1; }

static int longOption(int count, char **words, _Bool isQuiet, const struct option *options, int *index) {
  int at = optind, found = -1, prefixes = 0;
  char *name = words[at] + 2;
  size_t length = strcspn(name, "=");
  for (int i = 0; options[i].name; i++) {
    if (strncmp(options[i].name, name, length) != 0) continue;
    found = i, prefixes = options[i].name[length] ? prefixes + 1 : 1;
    if (!options[i].name[length]) break;
  }
  if (prefixes > 1) doubt(); /* glibc accepts an abbreviation of several options that mean the same. */
  optopt = prefixes == 1 ? options[found].value : 0;
  if (prefixes != 1 || (name[length] && options[found].argument == 0)) return finishOption(1), '?';
  _Bool takesNext = !name[length] && options[found].argument == 1;
  if (takesNext && at + 1 == count) return finishOption(1), isQuiet ? ':' : '?';
  optarg = takesNext ? words[at + 1] : name[length] ? name + length + 1 : 0;
  finishOption(1 + takesNext);
  if (index) *index = found;
  return options[found].flag ? (*options[found].flag = options[found].value, 0) : options[found].value;
}

int getopt_long(int count, char **words, const char *letters, const struct option *options, int *index) {
  if (*letters == '-') __unheap_give_up("getopt is asked to return operands as options");
  if (optind == 0) optind = 1, positionInWord = operands = 0;
  _Bool stopsAtOperand = *letters == '+', isQuiet = letters[stopsAtOperand] == ':';
  optarg = 0;
  if (positionInWord == 0) {
    moveOptionForward(words);
    for (; optind < count && (words[optind][0] != '-' || !words[optind][1]); optind++, operands++)
      if (stopsAtOperand || (operands == 0 && __unheap_unspecified("getopt stops at an operand, as POSIX has it"))) return -1;
    if (optind >= count) return endOptions();
    if (words[optind][1] == '-' && !words[optind][2]) return finishOption(1), moveOptionForward(words), endOptions();
    positionInWord = 1;
    if (words[optind][1] == '-' && options) return longOption(count, words, isQuiet, options, index);
  }
  int at = optind;
  char letter = words[at][positionInWord++], *rest = words[at] + positionInWord;
  const char *listed = letter == ':' || letter == ';' ? 0 : strchr(letters + stopsAtOperand, letter);
  if (!listed || listed[1] != ':') {
    if (!*rest) finishOption(1);
    return listed ? letter : (optopt = letter, '?');
  }
  _Bool takesNext = !*rest && listed[2] != ':';
  if (takesNext && at + 1 == count) return finishOption(1), optopt = letter, isQuiet ? ':' : '?';
  optarg = takesNext ? words[at + 1] : *rest ? rest : 0;
  finishOption(1 + takesNext);
  return letter;
}
int getopt(int count, char **words, const char *letters) { return getopt_long(count, words, letters, 0, 0); }

/* ---- Time ---- */

long time(long *result) {
  long now = __unheap_input_long("time");
  return result ? *result = now : now;
}
long clock(void) {
  static long elapsed;
  long now = __unheap_input_long("clock");
  return elapsed = now > elapsed ? now : elapsed;
}
double difftime(long later, long earlier) { return (long double)later - earlier; }

struct instant { long seconds, fraction; };
int gettimeofday(struct instant *now, void *zone) {
  if (zone) __unheap_give_up("gettimeofday is asked for the time zone");
  now->seconds = time(0), now->fraction = (unsigned)__unheap_input("fraction of a second") % 1000000;
  return 0;
}
int clock_gettime(int which, struct instant *now) {
  static struct instant latest[8]; /* Of each clock that never goes back, which all but 0 and 5 are. */
  if (which < 0 || which >= 8) __unheap_give_up("this clock is not modelled");
  now->seconds = time(0), now->fraction = (unsigned)__unheap_input("fraction of a second") % 1000000000;
  struct instant *last = latest + which;
  if (which != 0 && which != 5 && (now->seconds < last->seconds || (now->seconds == last->seconds && now->fraction < last->fraction))) *now = *last;
  *last = *now;
  return 0;
}
unsigned sleep(unsigned seconds) { return 0; }
int usleep(unsigned microseconds) { return 0; }
int getpid(void) {
  static int number;
  return number ? number : (number = 1 + (unsigned)__unheap_input("getpid") % 4194304);
}

/* Its words depend on the library, and must not be changed. */
char *strerror(int number) {
  uintmax_t words[8] = {};
  for (int i = 0; i < 7; i++) words[i] = __unheap_unspecified_word("strerror has other words");
  words[0] ^= 0x726f727245; /* Error */
  char *message = memmove(__unheap_zeroed_block("message", sizeof words, 1), words, sizeof words);
  return __unheap_protect(message), message;
}

/* ---- The end ---- */

struct handler { struct handler *next; void (*run)(void); };
static struct handler *exitHandlers;

int atexit(void run(void)) {
  struct handler *handler = __unheap_zeroed_block("exit handler", sizeof *handler, sizeof(void *));
  handler->next = exitHandlers, handler->run = run;
  exitHandlers = handler;
  return 0;
}

void __unheap_run_exit_handlers(void) {
  for (struct handler *handler; (handler = exitHandlers); handler->run()) exitHandlers = handler->next;
}
