/* A document of elements and text, linked by first child, next sibling and parent, and edited at a cursor. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

typedef enum { NODE_ELEMENT, NODE_TEXT } node_type;

typedef struct node {
  node_type type;
  struct node *parent;
  struct node *sibling;
  union {
    struct node *child;
    char *text;
  } u;
} node;

static node *node_new(node_type type) {
  node *n = calloc(1, sizeof(node));
  if (!n) abort();
  n->type = type;
  return n;
}

static node *text_new(const char *text) {
  node *n = node_new(NODE_TEXT);
  n->u.text = strdup(text);
  if (!n->u.text) abort();
  return n;
}

static void node_append(node *parent, node *n) {
  assert(parent->type == NODE_ELEMENT);
  n->parent = parent;
  if (!parent->u.child) {
    parent->u.child = n;
    return;
  }
  node *last = parent->u.child;
  while (last->sibling) last = last->sibling;
  last->sibling = n;
}

static void node_unlink(node *n) {
  node **link = &n->parent->u.child;
  while (*link != n) link = &(*link)->sibling;
  *link = n->sibling;
  n->parent = NULL;
#ifndef BUG
  n->sibling = NULL;
#endif
}

/* Frees the node, what it holds, and the siblings after it. */
static void node_free(node *n) {
  while (n) {
    node *sibling = n->sibling;
    if (n->type == NODE_TEXT)
      free(n->u.text);
    else
      node_free(n->u.child);
    free(n);
    n = sibling;
  }
}

int main(void) {
  node *root = node_new(NODE_ELEMENT), *cursor = root;
  while (__VERIFIER_nondet_int()) {
    int key = __VERIFIER_nondet_int();
    if (key == 0) {
      if (cursor->parent) cursor = cursor->parent;
    } else if (key == 1) {
      if (cursor->type == NODE_ELEMENT && cursor->u.child) cursor = cursor->u.child;
    } else if (key == 2) {
      if (cursor->sibling) cursor = cursor->sibling;
    } else if (key == 4 && cursor != root) {
      node *doomed = cursor;
      cursor = cursor->parent;
      node_unlink(doomed);
      node_free(doomed);
    } else if (cursor->type == NODE_ELEMENT) {
      node_append(cursor, key == 5 ? text_new("text") : node_new(NODE_ELEMENT));
    }
    assert(cursor == root || cursor->parent->type == NODE_ELEMENT);
  }
  node_free(root);
  return 0;
}
