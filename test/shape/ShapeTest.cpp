#include "unheap/engines/shape/Shape.h"
#include "common/Source.h"
#include "unheap/engines/search/Search.h"
#include "unheap/kernel/check/Checker.h"

#include <gmock/gmock.h>

namespace unheap::shape {
namespace {

using ir::Property;

constexpr ir::PropertySet safety{Property::UnreachCall, Property::ValidDeref, Property::ValidFree,
                                 Property::ValidMemtrack};

/// A program with one `$` in it, which stands for `right` in the safe program and for `wrong` in its buggy twin.
struct Twins {
  const char *name;
  std::string source;
  std::string right;
  std::string wrong;
  ir::PropertySet properties = safety;
  frontend::FrontendOptions options;

  ir::Program with(const std::string &filling) const {
    std::string text = R"(
      void *realloc(void *, __SIZE_TYPE__);
      struct node { struct node *next; int data; };
      static struct node *make(int data, struct node *next) {
        struct node *fresh = malloc(sizeof *fresh);
        fresh->data = data;
        fresh->next = next;
        return fresh;
      }
      static void destroy(struct node *list) {
        while (list) { struct node *next = list->next; free(list); list = next; }
      })" + source;
    text.replace(text.find('$'), 1, filling);
    frontend::FrontendOptions all = options;
    all.clearDeadPointers = properties.contains(Property::ValidMemtrack);
    return test::programOf(text, all);
  }
};

void PrintTo(const Twins &twins, std::ostream *out) { *out << twins.name; }

std::vector<Twins> allTwins() {
  return {
      {"CountedStack", R"(
        int main(void) {
          struct node *top = NULL;
          long size = 0;
          while (nondet()) {
            if (nondet()) { top = make(1, top); size++; }
            else if (size > 0) { struct node *old = top; top = old->next; free(old); $ }
          }
          destroy(top);
        })",
       "size--;", ""},
      {"CountedReferences", R"(
        struct shared { int users; };
        struct user { struct user *next; struct shared *shared; };
        int main(void) {
          struct user *all = NULL;
          for (int made = 0; made < 1000 && nondet(); made++) {
            struct user *user = malloc(sizeof *user);
            if (all && nondet()) user->shared = all->shared;
            else { user->shared = malloc(sizeof *user->shared); user->shared->users = 0; }
            $;
            user->next = all;
            all = user;
          }
          while (all) {
            struct user *user = all;
            all = user->next;
            if (--user->shared->users == 0) free(user->shared);
            free(user);
          }
        })",
       "user->shared->users++", "user->shared->users = 1"},
      {"ListHeldByItsEnd", R"(
        struct link { struct link *next, *previous; };
        int main(void) {
          struct link *first = NULL;
          do {
            struct link *link = malloc(sizeof *link);
            link->next = first;
            link->previous = NULL;
            if (first) first->previous = link;
            first = link;
          } while (nondet());
          while (first->next) { first = first->next; $; }
          while (first) { struct link *before = first->previous; free(first); first = before; }
        })",
       "", "if (nondet() == 7) first->previous = NULL"},
      {"SortedArray", R"(
        int main(void) {
          int *keys = malloc(64 * sizeof *keys), count = 0;
          while (nondet() && count < 64) {
            int key = nondet();
            if (count == 0 || keys[$] <= key) keys[count++] = key;
            assert(count < 3 || keys[1] <= keys[2]);
          }
          free(keys);
        })",
       "count - 1", "0"},
      {"RingOfOwners", R"(
        int main(void) {
          struct node *ring[8];
          int first = 0, used = 0;
          while (nondet()) {
            if (nondet() && used < $) { ring[(first + used) % 8] = malloc(sizeof(struct node)); used++; }
            else if (used > 0) { free(ring[first]); first = (first + 1) % 8; used--; }
          }
          while (used > 0) { free(ring[first]); first = (first + 1) % 8; used--; }
        })",
       "8", "9"},
      {"ManyPathsJoinAfterCalls", R"(
        static void change(struct node **top) { if (nondet()) *top = make(1, *top); }
        static void five(struct node **top) { change(top); change(top); change(top); change(top); change(top); }
        int main(void) {
          struct node *top = NULL;
          five(&top); five(&top); five(&top); five(&top);
          destroy($);
        })",
       "top", "top ? top->next : top"},
      {"QueueWithTail", R"(
        int main(void) {
          struct node *head = NULL, *tail = NULL;
          while (nondet()) {
            if (nondet()) {
              struct node *fresh = make(0, NULL);
              if (tail) tail->next = fresh; else head = fresh;
              tail = fresh;
            } else if (head) {
              struct node *old = head;
              head = old->next;
              $
              free(old);
            }
          }
          destroy(head);
        })",
       "if (!head) tail = NULL;", ""},
      {"Reversal", R"(
        int main(void) {
          struct node *list = NULL, *reversed = NULL;
          while (nondet()) list = make(7, list);
          while (list) { struct node *next = list->next; list->next = $; reversed = list; list = next; }
          for (struct node *p = reversed; p; p = p->next) assert(p->data == 7);
          destroy(reversed);
        })",
       "reversed", "NULL"},
      {"IntrusiveRing", R"(
        struct link { struct link *next, *prev; };
        struct item { int key; struct link link; };
        static void drop(struct link *link) {
          link->prev->next = link->next;
          $
          free((char *)link - __builtin_offsetof(struct item, link));
        }
        int main(void) {
          struct link ring = {&ring, &ring};
          while (nondet()) {
            struct item *item = malloc(sizeof *item);
            item->link.next = &ring;
            item->link.prev = ring.prev;
            ring.prev->next = &item->link;
            ring.prev = &item->link;
          }
          while (ring.next != &ring) drop(ring.next);
        })",
       "link->next->prev = link->prev;", ""},
      {"RecursiveTree", R"(
        struct tree { struct tree *left, *right; int key; };
        static struct tree *insert(struct tree *root, int key) {
          if (!root) { root = calloc(1, sizeof *root); root->key = key; }
          else if (key < root->key) root->left = insert(root->left, key);
          else root->right = insert(root->right, key);
          return root;
        }
        static void fell(struct tree *root) {
          if (root) { fell(root->left); fell(root->$); free(root); }
        }
        int main(void) {
          struct tree *root = NULL;
          while (nondet()) root = insert(root, nondet());
          fell(root);
        })",
       "right", "left"},
      {"TreeWithoutRecursion", R"(
        struct tree { struct tree *left, *right; };
        int main(void) {
          struct tree *root = NULL;
          while (nondet()) {
            struct tree **place = &root;
            while (*place) place = nondet() ? &(*place)->left : &(*place)->right;
            *place = calloc(1, sizeof **place);
          }
          while (root) {
            struct tree *next = root->left;
            if (next) { root->left = $; next->right = root; }
            else { next = root->right; free(root); }
            root = next;
          }
        })",
       "next->right", "NULL"},
      {"ParentPointers", R"(
        struct tree { struct tree *left, *right, *parent; };
        static void fell(struct tree *root, struct tree *parent) {
          if (!root) return;
          assert(root->parent == parent);
          fell(root->left, root);
          fell(root->right, root);
          free(root);
        }
        int main(void) {
          struct tree *root = calloc(1, sizeof *root);
          while (nondet()) {
            struct tree *above = calloc(1, sizeof *above);
            if (nondet()) above->left = root; else above->right = root;
            root->parent = $;
            root = above;
          }
          fell(root, NULL);
        })",
       "above", "root"},
      {"ListOfLists", R"(
        struct row { struct row *next; struct node *cells; };
        int main(void) {
          struct row *rows = NULL;
          while (nondet()) {
            struct row *row = malloc(sizeof *row);
            row->cells = NULL;
            while (nondet()) row->cells = make(0, row->cells);
            row->next = rows;
            rows = row;
          }
          while (rows) { struct row *next = rows->next; destroy(rows->cells); $ free(rows); rows = next; }
        })",
       "", "if (next) next->cells = NULL;"},
      {"TaggedUnion", R"(
        struct value { struct value *next; int isText; union { long number; char *text; }; };
        int main(void) {
          struct value *values = NULL;
          while (nondet()) {
            struct value *value = malloc(sizeof *value);
            if (nondet()) { value->isText = 1; value->text = malloc(4); }
            else { value->isText = $; value->number = 5; }
            value->next = values;
            values = value;
          }
          while (values) {
            struct value *next = values->next;
            if (values->isText) free(values->text);
            free(values);
            values = next;
          }
        })",
       "0", "2"},
      {"ArrayOfOwners", R"(
        int main(void) {
          int size = nondet();
          if (size < 1 || size > 1000) return 0;
          int **items = malloc(size * sizeof *items);
          for (int i = 0; i < size; i++) items[i] = malloc(sizeof(int));
          for (int i = $; i < size; i++) free(items[i]);
          free(items);
        })",
       "0", "1"},
      {"GrowingVector", R"(
        int main(void) {
          int size = 0, capacity = 1;
          int *items = malloc(sizeof *items);
          while (nondet() && size < 1000) {
            if (size $ capacity) { capacity *= 2; items = realloc(items, capacity * sizeof *items); }
            items[size++] = 3;
          }
          free(items);
        })",
       ">=", ">"},
      {"StringsInNodes", R"(
        struct word { struct word *next; int length; char text[]; };
        int main(void) {
          struct word *words = NULL;
          while (nondet()) {
            int length = nondet();
            if (length < 0 || length > 100) continue;
            struct word *word = malloc(sizeof *word + length + 1);
            word->length = length;
            word->text[length] = $;
            word->next = words;
            words = word;
          }
          while (words) {
            struct word *next = words->next;
            assert(words->text[words->length] == 0);
            free(words);
            words = next;
          }
        })",
       "0", "length == 3"},
      {"SortedList", R"(
        int main(void) {
          struct node *list = NULL;
          while (nondet()) {
            int key = nondet();
            if (!list || key $ list->data) list = make(key, list);
          }
          for (struct node *p = list; p && p->next; p = p->next) assert(p->data <= p->next->data);
          destroy(list);
        })",
       "<=", "!="},
      {"HeaderOfTwoSizes", R"(
        static char *create(unsigned room) {
          char *text = room < 200 ? (char *)malloc(2 + room) + 2 : (char *)malloc(5 + room) + 5;
          text[-1] = room >= 200;
          if (text[-1]) *(unsigned *)(text - 5) = room; else *(unsigned char *)(text - 2) = room;
          return text;
        }
        int main(void) {
          char *text = create(1);
          while (nondet()) {
            unsigned at = nondet(), room = text[-1] ? *(unsigned *)(text - 5) : *(unsigned char *)(text - 2);
            if (at < room) text[at] = 1;
            else if (at < 1000) { free(text - (text[-1] ? 5 : 2)); text = create(at); text[$] = 1; }
          }
          free(text - (text[-1] ? 5 : 2));
        })",
       "at - 1", "at"},
      {"BitSet", R"(
        int main(void) {
          unsigned bits = nondet();
          if (bits > 1000) return 0;
          char *set = calloc((bits + $) / 8, 1);
          while (nondet()) { unsigned bit = nondet(); if (bit < bits) set[bit / 8] = 1; }
          free(set);
        })",
       "7", "6"},
      {"WindowInABuffer", R"(
        int main(void) {
          int size = nondet(), start = 0, length = 0;
          if (size < 0 || size > 1000) return 0;
          char *bytes = malloc(size);
          while (nondet()) {
            if (nondet() && $ < size) bytes[start + length++] = 1;
            else if (length > 0) { bytes[start + length - 1] = bytes[start]; start++; length--; }
          }
          free(bytes);
        })",
       "start + length", "length"},
      {"BufferWithALargestSize", R"(
        int main(void) {
          char *start = malloc(8), *end = start + 8;
          while (nondet()) {
            unsigned long size = (end - start) + (unsigned char)nondet();
            if (size > $) continue;
            free(start);
            start = malloc(size);
            end = start + size;
            while (nondet()) assert(end - start <= 5000);
          }
          free(start);
        })",
       "5000", "5001"},
      {"MaskedRing", R"(
        int main(void) {
          unsigned room = 4, first = 0, used = 0, end = 0;
          while (room < 1000 && nondet()) room *= 2;
          int *ring = malloc(room * sizeof *ring);
          while (nondet()) {
            if (nondet() && used < room) { ring[end] = 1; end = (end + 1) & (room - 1); used++; }
            else if (used > 0) { first = (first + $) & (room - 1); used--; }
            assert(used > 0 || first == end);
          }
          free(ring);
        })",
       "1", "2"},
      {"Matrix", R"(
        int main(void) {
          int rows = nondet(), columns = nondet();
          if (rows < 1 || rows > 100 || columns < 1 || columns > 100) return 0;
          int *cells = malloc(rows * columns * sizeof *cells);
          for (int row = 0; row < rows; row++)
            for (int column = 0; column $ columns; column++) cells[row * columns + column] = 0;
          free(cells);
        })",
       "<", "<="},
      {"ZeroedString", R"(
        int main(void) {
          int size = nondet(), length = 0;
          if (size < 1 || size > 1000) return 0;
          char *text = calloc(size + $, 1);
          for (int at = 0; at < size && nondet(); at++) text[at] = 'a';
          while (text[length]) length++;
          free(text);
        })",
       "1", "0"},
      {"SplitString", R"(
        int main(void) {
          int size = nondet();
          if (size < 1 || size > 1000) return 0;
          char *text = malloc(size), *second = text;
          text[size - 1] = 0;
          while (*second && *second != '=') second++;
          if ($) *second++ = 0;
          for (char *p = text; *p; p++) {}
          while (*second) second++;
          free(text);
        })",
       "*second", "1"},
      {"Trie", R"(
        struct trie { struct trie *below[16]; };
        static void fell(struct trie *t) {
          if (!t) return;
          for (int i = $; i < 16; i++) fell(t->below[i]);
          free(t);
        }
        int main(void) {
          struct trie *root = calloc(1, sizeof *root);
          while (nondet()) {
            for (struct trie *at = root; nondet();) {
              struct trie **link = &at->below[nondet() & 15];
              if (!*link) *link = calloc(1, sizeof *at);
              at = *link;
            }
          }
          fell(root);
        })",
       "0", "1"},
      {"VectorsInNodes", R"(
        struct bag { struct bag *next; int **items; int count; };
        int main(void) {
          struct bag *all = NULL;
          while (nondet()) {
            struct bag *bag = calloc(1, sizeof *bag);
            bag->items = malloc(8 * sizeof *bag->items);
            while (bag->count < 8 && nondet()) bag->items[bag->count++] = malloc(4);
            bag->next = all;
            all = bag;
          }
          while (all) {
            struct bag *bag = all;
            for (int i = $; i < bag->count; i++) free(bag->items[i]);
            all = bag->next;
            free(bag->items);
            free(bag);
          }
        })",
       "0", "1"},
      {"TreeWithASentinel", R"(
        struct tree { struct tree *left, *right; } nil;
        static struct tree *grow(struct tree *t) {
          if (t == &nil) { t = malloc(sizeof *t); t->left = &nil; t->right = $; }
          else if (nondet()) t->left = grow(t->left);
          else t->right = grow(t->right);
          return t;
        }
        static void fell(struct tree *t) { if (t != &nil) { fell(t->left); fell(t->right); free(t); } }
        int main(void) { struct tree *t = &nil; while (nondet()) t = grow(t); fell(t); })",
       "&nil", "NULL"},
      {"ChildrenThatKnowTheirLast", R"(
        struct item { struct item *next, *previous, *child; };
        static struct item *parse(void) {
          struct item *parent = calloc(1, sizeof *parent);
          while (nondet()) {
            struct item *item = parse(), *first = parent->child;
            if (!first) parent->child = item->previous = item;
            else { item->previous = first->previous; item->previous->next = item; $; }
          }
          return parent;
        }
        static void drop(struct item *item) {
          while (item) { struct item *next = item->next; drop(item->child); free(item); item = next; }
        }
        int main(void) { drop(parse()); })",
       "first->previous = item", ""},
      {"RecursionThatClimbs", R"(
        struct tree { struct tree *parent, *left, *right; int mark; };
        static void climb(struct tree *t) { t->mark = 1; if ($) climb(t->parent); }
        static void fell(struct tree *t) { if (t) { fell(t->left); fell(t->right); free(t); } }
        int main(void) {
          struct tree *root = NULL;
          while (nondet()) {
            struct tree **link = &root, *parent = NULL;
            while (*link) { parent = *link; link = nondet() ? &parent->left : &parent->right; }
            *link = calloc(1, sizeof *root);
            (*link)->parent = parent;
            climb(*link);
          }
          fell(root);
        })",
       "t->parent", "1"},
      {"PhasesOfAList", R"(
        int main(void) {
          struct node *list = NULL, *p;
          while (nondet()) list = make(0, list);
          while (nondet()) list = make($, list);
          while (nondet()) list = make(0, list);
          for (p = list; p && !p->data; p = p->next) {}
          for (; p && p->data; p = p->next) {}
          for (; p; p = p->next) assert(!p->data);
          destroy(list);
        })",
       "1", "nondet()"},
      {"NarrowPointers",
       R"(
        int main(void) {
          void **list = NULL;
          while (nondet()) { void **pair = malloc($); pair[0] = list; pair[1] = NULL; list = pair; }
          while (list) { void **next = list[0]; free(list[1]); free(list); list = next; }
        })",
       "8",
       "7",
       safety,
       {.dataModel = ir::DataModel::ILP32}},
      {"AllocationsFail",
       R"(
        int main(void) {
          struct node *list = NULL;
          while (nondet()) {
            struct node *fresh = malloc(sizeof *fresh);
            $
            fresh->next = list;
            list = fresh;
          }
          destroy(list);
        })",
       "if (!fresh) continue;",
       "",
       safety,
       {.mallocMayFail = true}},
      {"ItemsCopiedByTheirSize", R"(
        struct item { int id; int *owned; };
        struct vector { char *bytes; unsigned count, room, size; };
        static void *at(struct vector *v, unsigned i) { return v->bytes + i * v->size; }
        int main(void) {
          struct vector v = {NULL, 0, 0, sizeof(struct item)};
          while (nondet() && v.count < 1000) {
            struct item item = {0, malloc(sizeof(int))};
            if (v.count == v.room) v.bytes = realloc(v.bytes, (v.room = 2 * v.room + 4) * v.size);
            __builtin_memcpy(at(&v, v.count++), &item, v.size);
          }
          for (unsigned i = $; i < v.count; i++) free(((struct item *)at(&v, i))->owned);
          free(v.bytes);
        })",
       "0", "1"},
      {"ItemsOfAnUnknownSize", R"(
        int main(void) {
          unsigned long size = nondet(), count = 0, room = 2;
          if (size < 1 || size > 16) return 0;
          char *bytes = malloc(room * size);
          while (nondet() && count < 1000) {
            if (count $ room) bytes = realloc(bytes, (room *= 2) * size);
            __builtin_memcpy(bytes + count++ * size, "0123456789abcdef", size);
          }
          free(bytes);
        })",
       "==", ">"},
      {"HeaderBeforeTheItems", R"(
        struct header { unsigned long count, room; };
        #define HEADER ((struct header *)items - 1)
        int main(void) {
          struct header *first = malloc(sizeof *first + 4 * sizeof(int));
          *first = (struct header){0, 4};
          int *items = (int *)(first + 1);
          while (nondet() && HEADER->count < 1000) {
            if (HEADER->count $ HEADER->room) {
              struct header *grown = realloc(HEADER, sizeof *grown + 2 * HEADER->room * sizeof(int));
              grown->room *= 2;
              items = (int *)(grown + 1);
            }
            items[HEADER->count++] = 1;
          }
          free(HEADER);
        })",
       "==", ">"},
      {"CapacityWithoutALimit", R"(
        int main(void) {
          void **items = NULL;
          unsigned long count = 0, room = 0;
          while (nondet()) {
            if (count == room) {
              unsigned long more = room ? 2 * room : 2;
              if (more > -1UL / sizeof *items) $;
              items = realloc(items, (room = more) * sizeof *items);
            }
            items[count++] = NULL;
          }
          free(items);
        })",
       "break", "break; else more = 2"},
      {"VectorsInAnArray", R"(
        struct row { int **cells; int count; };
        int main(void) {
          struct row *rows = calloc(10, sizeof *rows);
          while (nondet()) {
            struct row *row = &rows[(unsigned)nondet() % 10];
            if (row->count > 100) continue;
            row->cells = realloc(row->cells, (row->count + 1) * sizeof(int *));
            row->cells[row->count++] = malloc(sizeof(int));
          }
          for (int i = 0; i < 10; i++) {
            for (int j = $; j < rows[i].count; j++) free(rows[i].cells[j]);
            free(rows[i].cells);
          }
          free(rows);
        })",
       "0", "1"},
      {"FreeListWithinAnArray", R"(
        int main(void) {
          int count = nondet();
          if (count < 1 || count > 1000) return 0;
          struct node *pool = malloc(count * sizeof *pool), *spare = NULL, *used = NULL;
          for (int i = 0; i < count; i++) { pool[i].next = spare; spare = &pool[$]; }
          while (nondet()) {
            struct node *moved = nondet() ? spare : used;
            if (!moved) continue;
            if (moved == spare) { spare = moved->next; moved->next = used; used = moved; }
            else { used = moved->next; moved->next = spare; spare = moved; }
          }
          free(pool);
        })",
       "i", "i + 1"},
      {"RemovalAtAnIndex", R"(
        int main(void) {
          struct node *list = make(0, NULL);
          unsigned length = 1;
          while (nondet()) {
            unsigned index = nondet();
            if (index == 0 && length < 1000) { list = make(0, list); length++; }
            if (index == 0 || index $ length) continue;
            struct node *before = list;
            for (unsigned left = index - 1; left > 0; left--) before = before->next;
            struct node *gone = before->next;
            before->next = gone->next;
            free(gone);
            length--;
          }
          destroy(list);
        })",
       ">=", ">"},
      {"ShiftedOwners", R"(
        int main(void) {
          int **items = calloc(100, sizeof *items), count = 0;
          while (nondet() && count < 100) {
            int j = count++ - 1;
            for (; j >= 0 && nondet(); j--) items[j + 1] = items[j];
            items[$] = malloc(sizeof(int));
          }
          while (count) free(items[--count]);
          free(items);
        })",
       "j + 1", "j < 0 ? 0 : j"},
      {"NodeTakenOutOfATree", R"(
        struct tree { struct tree *left, *right; };
        static struct tree *grow(struct tree *t) {
          if (!t) return calloc(1, sizeof *t);
          if (nondet()) t->left = grow(t->left); else t->right = grow(t->right);
          return t;
        }
        static struct tree *takeFirst(struct tree *t, struct tree **first) {
          if (!t->left) return *first = t, $;
          t->left = takeFirst(t->left, first);
          return t;
        }
        int main(void) {
          struct tree *root = NULL, *first;
          while (nondet()) root = grow(root);
          while (root) { root = takeFirst(root, &first); free(first); }
        })",
       "t->right", "NULL"},
      {"GlobalListIsFreed",
       R"(
        struct node *list;
        int main(void) {
          while (nondet()) list = make(0, list);
          if (list) destroy($);
        })",
       "list",
       "list->next",
       {Property::ValidMemcleanup}},
      {"BoundedDataDoNotOverflow",
       R"(
        int main(void) {
          struct node *list = NULL;
          while (nondet()) { int data = nondet(); if (data >= 0 && data <= 1000) list = make(data, list); }
          while (list) { int shifted = list->data + $; list->data = shifted; list = list->next; }
        })",
       "2147482647",
       "2147482648",
       {Property::NoOverflow}},
  };
}

/// The engine may go on for ever. It reports after each share of its work, so counting the reports bounds it.
std::optional<proof::Proof> findProof(const ir::Program &program, ir::PropertySet properties, unsigned mostReports) {
  struct Enough {};
  engine::Progress progress{[&](const std::string &) {
    if (mostReports-- == 0)
      throw Enough();
  }};
  try {
    engine::Answer answer = attempts().front().run({program, properties}, progress);
    const auto *proof = std::get_if<proof::Proof>(&answer);
    return proof != nullptr ? std::optional(*proof) : std::nullopt;
  } catch (const Enough &) {
    return std::nullopt;
  }
}

struct Shapes : testing::TestWithParam<Twins> {};

TEST_P(Shapes, ProveTheProgramButNotItsBuggyTwin) {
  const Twins &twins = GetParam();
  ir::Program safe = twins.with(twins.right), buggy = twins.with(twins.wrong);
  ASSERT_TRUE(search::findCounterexample({buggy, twins.properties}, {}, {200'000, 200'000}));

  std::optional<proof::Proof> found = findProof(safe, twins.properties, 1000);
  ASSERT_TRUE(found);
  proof::Proof saved = proof::parseProof(serialise(*found), "proof");
  EXPECT_EQ(check::checkProof(safe, twins.properties, saved).rejection, std::nullopt);
  EXPECT_NE(check::checkProof(buggy, twins.properties, saved).rejection, std::nullopt);
  EXPECT_FALSE(findProof(buggy, twins.properties, 14));
}

INSTANTIATE_TEST_SUITE_P(, Shapes, testing::ValuesIn(allTwins()), testing::PrintToStringParamName());

TEST(ShownShapes, UseTheProgramsNames) {
  Twins twins = allTwins().front();
  proof::Proof proof = findProof(twins.with(twins.right), twins.properties, 40).value();
  std::string text = show(std::get<proof::ShapeProof>(proof.argument));
  for (const char *name : {"node", "next", "main", "top", "size"})
    EXPECT_THAT(text, testing::HasSubstr(name));
}

} // namespace
} // namespace unheap::shape
