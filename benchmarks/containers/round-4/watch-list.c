/* A doubly linked list that is known by its first node, with descriptors stored in its data pointers. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define INT_TO_PTR(i) ((void *)(intptr_t)(i))
#define PTR_TO_INT(p) ((int)(intptr_t)(p))

typedef struct List List;
struct List {
  void *data;
  List *next;
  List *prev;
};

static List *list_last(List *list) {
  while (list && list->next)
    list = list->next;
  return list;
}

static List *list_append(List *list, void *data) {
  List *node = malloc(sizeof(List));
  if (!node)
    abort();
  node->data = data;
  node->next = NULL;
  node->prev = list_last(list);
  if (!node->prev)
    return node;
  node->prev->next = node;
  return list;
}

static List *list_find(List *list, const void *data) {
  while (list && list->data != data)
    list = list->next;
  return list;
}

static List *list_delete_link(List *list, List *link) {
  if (!link)
    return list;
  if (link->prev)
    link->prev->next = link->next;
  if (link->next)
    link->next->prev = link->prev;
  if (link == list)
    list = link->next;
  free(link);
  return list;
}

static List *list_reverse(List *list) {
  List *last = NULL;
  while (list) {
    last = list;
    list = last->next;
    last->next = last->prev;
#ifndef BUG
    last->prev = list;
#endif
  }
  return last;
}

static void list_foreach(List *list, void (*func)(void *, void *), void *user_data) {
  for (; list; list = list->next)
    func(list->data, user_data);
}

static void note_highest(void *data, void *user_data) {
  int *highest = user_data;
  assert(PTR_TO_INT(data) >= 0);
  if (PTR_TO_INT(data) > *highest)
    *highest = PTR_TO_INT(data);
}

int main(void) {
  List *watched = NULL;
  while (__VERIFIER_nondet_int()) {
    int fd = __VERIFIER_nondet_int(), highest = -1;
    switch (__VERIFIER_nondet_int()) {
    case 0:
      watched = list_reverse(watched);
      break;
    case 1:
      watched = list_delete_link(watched, list_find(watched, INT_TO_PTR(fd)));
      break;
    case 2:
      list_foreach(watched, note_highest, &highest);
      assert((highest < 0) == (watched == NULL));
      break;
    default:
      if (fd >= 0 && !list_find(watched, INT_TO_PTR(fd)))
        watched = list_append(watched, INT_TO_PTR(fd));
    }
  }
  while (watched)
    watched = list_delete_link(watched, watched);
  return 0;
}
