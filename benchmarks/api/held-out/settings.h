/* The settings of a process, which the module keeps itself. */
int settings_put(const char *name, long value);
int settings_get(const char *name, long *value);
int settings_unset(const char *name);
void settings_reset(void);
