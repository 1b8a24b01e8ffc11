/* A circular doubly linked list with an allocated sentinel, addressed by position. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct ListNode ListNode;
struct ListNode {
  ListNode *prev;
  ListNode *next;
  void *data;
};

typedef struct {
  ListNode *nil;
  int length;
} List;

static int List_Init(List *self) {
  self->nil = malloc(sizeof(ListNode));
  if (self->nil == NULL) return -1;
  self->nil->prev = self->nil->next = self->nil;
  self->nil->data = NULL;
  self->length = 0;
  return 0;
}

/* Position `length` is the sentinel. Walks from the nearer end. */
static ListNode *List_NodeAt(const List *self, int index) {
  ListNode *node;
  if (index < self->length / 2) {
    for (node = self->nil->next; index > 0; index--) node = node->next;
  } else {
    for (node = self->nil; index < self->length; index++) node = node->prev;
  }
  return node;
}

static int List_Insert(List *self, int index, void *data) {
  if (index < 0 || index > self->length || self->length == 100000) return -1;
  ListNode *after = List_NodeAt(self, index);
  ListNode *node = malloc(sizeof(ListNode));
  if (node == NULL) return -1;
  node->data = data;
  node->next = after;
  node->prev = after->prev;
  node->prev->next = node;
  after->prev = node;
  self->length++;
  return 0;
}

static int List_Remove(List *self, int index, void **out) {
#ifdef BUG
  if (index < 0 || index > self->length || self->length == 0) return -1;
#else
  if (index < 0 || index >= self->length) return -1;
#endif
  ListNode *node = List_NodeAt(self, index);
  node->prev->next = node->next;
  node->next->prev = node->prev;
  *out = node->data;
  free(node);
  self->length--;
  return 0;
}

static void List_Destroy(List *self) {
  ListNode *node = self->nil->next;
  while (node != self->nil) {
    node = node->next;
    free(node->prev);
  }
  free(self->nil);
  self->nil = NULL;
}

int main(void) {
  List tracks;
  if (List_Init(&tracks) != 0) return 1;
  while (__VERIFIER_nondet_int()) {
    int position = __VERIFIER_nondet_int();
    int track = __VERIFIER_nondet_int();
    void *data;
    if (track > 2) {
      if (List_Insert(&tracks, position, (void *)(intptr_t)track) != 0)
        List_Insert(&tracks, tracks.length, (void *)(intptr_t)track);
    } else if (List_Remove(&tracks, position, &data) == 0) {
      assert((intptr_t)data > 2);
    }
  }
  int seen = 0;
  for (ListNode *node = tracks.nil->prev; node != tracks.nil; node = node->prev) seen++;
  assert(seen == tracks.length);
  List_Destroy(&tracks);
  return 0;
}
