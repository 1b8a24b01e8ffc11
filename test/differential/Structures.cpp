// Programs that build a list, a tree or an array, change it, check it and free it.
#include "Writer.h"

namespace unheap::differential {
namespace {

/// What is stored in each element, and a condition on `p->data` that follows.
struct Data {
  std::string value;
  std::string invariant;
};

Data chooseData(Writer &w) {
  std::string c = w.number(1, 5);
  std::string rare = "(i == " + w.number(0, 6) + " ? -1 : ";
  switch (w.below(5)) {
  case 0:
    return {w.site(c, {rare + c + ")", "(nondet() == 41 ? 0 : " + c + ")"}), "p->data == " + c};
  case 1:
    return {w.site("i", {"i - 1", rare + "i)", "2147483645 + i"}), "p->data >= 0"};
  case 2:
    return {w.site("(nondet() ? " + c + " : 7)", {"(nondet() ? " + c + " : 8)", "nondet()"}),
            "p->data == " + c + " || p->data == 7"};
  case 3:
    w.line({"int k = nondet();"});
    return {w.site("k", {rare + "k)", "k + (i > 1)"}), "p->data == k"};
  default:
    return {w.site("(unsigned char)nondet()", {"(signed char)nondet()", "(unsigned short)nondet()"}),
            "p->data >= 0 && p->data < 256"};
  }
}

std::string allocation(Writer &w) {
  return w.site(w.pick({"malloc(sizeof *p)", "malloc(sizeof(struct node@))", "calloc(1, sizeof *p)"}),
                {"malloc(sizeof p)", "malloc(sizeof *p - 8)"});
}

void buildList(Writer &w, const Data &data, bool isDouble) {
  w.line({writeLoopHead(w), " {"});
  w.line({"  p = ", allocation(w), ";"});
  w.line({"  p->data = ", data.value, ";"});
  if (w.oneIn(2)) {
    w.line({"  p->next = ", w.site("head", {"0", "i == 2 ? 0 : head"}), ";"});
    if (isDouble)
      w.line(
          {"  p->prev = 0; ", w.site("if (head) head->prev = p;", {"head->prev = p;", "if (i == 1) head->prev = p;"})});
    w.line({"  head = p;"});
  } else {
    w.line({"  p->next = 0;", isDouble ? " p->prev = " + w.site("q", {"head"}) + ";" : ""});
    w.line({"  ", w.site("if (q) q->next = p; else head = p;", {"if (q) head->next = p; else head = p;"})});
    w.line({"  q = p;"});
  }
  w.line({"}"});
}

void changeList(Writer &w, bool isDouble) {
  auto ifDouble = [&](const std::string &text) { return isDouble ? text : ""; };
  switch (w.below(5)) {
  case 0:
    w.line({"for (q = 0; head; head = r) {"});
    w.line({"  r = head->next; head->next = q;", ifDouble(" head->prev = r;"), " q = head;"});
    w.line({"}"});
    return w.line({"head = ", w.site("q", {"q ? q->next : 0", "head"}), ";"});
  case 1:
    w.line({"if (", w.site("head && nondet()", {"nondet()"}), ") {"});
    w.line({"  p = head; ",
            w.site("head = p->next; free(p);", {"free(p); head = p->next;", "head = p->next;", "free(p);"})});
    return w.line({ifDouble("  if (head) head->prev = 0; "), "}"});
  case 2:
    w.line({"for (struct node@ **link = &head; *link;) {"});
    w.line({"  p = *link;"});
    w.line({"  if (nondet()) { link = &p->next; continue; }"});
    w.line({"  ", w.site("*link = p->next;", {"link = &p->next;", "*link = 0;"}),
            ifDouble(" if (p->next) p->next->prev = p->prev;")});
    w.line({"  ", w.site("free(p);", {"", "free(p->next);"})});
    return w.line({"}"});
  case 3:
    w.line({"for (p = head; ", w.site("p && p->next", {"p && p->next->next"}), " && nondet();) p = p->next;"});
    w.line({"if (p) {"});
    w.line({"  q = malloc(sizeof *q);"});
    w.line({"  ", w.pick({"*q = *p;", "memmove(q, p, sizeof *q);", "q->data = p->data; q->next = p->next;"})});
    w.line({"  ", w.site("p->next = q;", {"p->next = q; q->data = -3;", "p->next = q; q->next = 0;"}),
            ifDouble(" q->prev = p; if (q->next) q->next->prev = q;")});
    return w.line({"}"});
  default:
    w.line({"for (p = head; p && p->next; p = p->next) {"});
    w.line({"  int saved = p->data; p->data = p->next->data; p->next->data = ", w.site("saved", {"saved - 1", "-9"}),
            ";"});
    return w.line({"}"});
  }
}

void freeList(Writer &w) {
  if (w.oneIn(4)) {
    w.declare({"static void dispose@(struct node@ *p) { if (p) { ",
               w.site("dispose@(p->next); free(p);", {"free(p); dispose@(p->next);", "dispose@(p->next);"}), " } }"});
    return w.line({"dispose@(head);"});
  }
  w.line({"while (", w.site("head", {"head && head->next"}), ") {"});
  w.line({"  p = head; head = head->next;"});
  w.line({"  ", w.site("free(p);", {"if (p->data != 2) free(p);", "free(p); if (!head) free(p);", "free(&p->next);"})});
  w.line({"}"});
}

} // namespace

void writeListProgram(Writer &w) {
  bool isDouble = w.oneIn(3);
  w.declare({"struct node@ { int data; struct node@ *next", isDouble ? ", *prev" : "", "; };"});
  w.line({"struct node@ *head = 0, *p = 0, *q = 0, *r = 0;"});
  w.line({"int i;"});
  Data data = chooseData(w);
  buildList(w, data, isDouble);
  for (unsigned changes = w.below(3); changes > 0; --changes)
    changeList(w, isDouble);
  w.line({"for (p = head; p; p = p->next) {"});
  w.line({"  check(", data.invariant, ");"});
  if (isDouble)
    w.line({"  check(", w.site("!p->next || p->next->prev == p", {"p->next->prev == p", "p->prev != head"}), ");"});
  w.line({"}"});
  freeList(w);
}

void writeTreeProgram(Writer &w) {
  w.declare({"struct node@ { int data; struct node@ *left, *right; };"});
  w.line({"struct node@ *root = 0, *p, *q, **link;"});
  w.line({"int i;"});
  Data data = chooseData(w);
  w.line({writeLoopHead(w), " {"});
  w.line({"  p = ", allocation(w), ";"});
  w.line({"  p->data = ", data.value, "; p->left = 0; p->right = ", w.site("0", {"root"}), ";"});
  w.line({"  for (link = &root; ", w.site("*link", {"*link && (*link)->left"}), ";)"});
  w.line({"    link = ", w.pick({"nondet()", "p->data < (*link)->data"}), " ? &(*link)->left : &(*link)->right;"});
  w.line({"  *link = p;"});
  w.line({"}"});
  w.line({"for (p = root; ", w.site("p", {"p && p->left->data != 99"}), "; p = nondet() ? p->left : p->right)"});
  w.line({"  check(", data.invariant, ");"});
  if (w.oneIn(2)) {
    w.declare({"static void dispose@(struct node@ *p) {\n  if (!p) return;\n  dispose@(p->left);\n  ",
               w.site("dispose@(p->right); free(p);", {"free(p); dispose@(p->right);", "dispose@(p->left); free(p);"}),
               "\n}"});
    return w.line({"dispose@(root);"});
  }
  w.line({"while (root) {"});
  w.line({"  q = root->left;"});
  w.line({"  if (q) { root->left = ", w.site("q->right", {"0"}), "; q->right = root; }"});
  w.line({"  else { q = root->right; ", w.site("free(root);", {"if (q) free(root);", "free(q);"}), " }"});
  w.line({"  root = q;"});
  w.line({"}"});
}

void writeArrayProgram(Writer &w) {
  std::string type = w.pick({"int", "int", "long", "short", "unsigned char"});
  std::string c = w.number(1, 9);
  unsigned storage = w.below(4);
  bool isOnHeap = storage >= 2;
  std::string length = w.number(2, 5);
  w.line({"int i, n = ", storage == 3 ? "nondet()" : length, ";"});
  if (storage == 0)
    w.declare({"static ", type, " cells@[", length, "];"});
  if (storage == 1)
    w.line({type, " cells@[", length, "];"});
  if (storage == 3)
    w.line({"if (n < 1 || n > ", w.pick({"3", "100000"}), ") return 0;"});
  w.line({type, " *a = ",
          isOnHeap ? "malloc(" + w.site("n * sizeof *a", {"n", "n * sizeof *a - (n > 1)"}) + ")" : "cells@", ";"});

  bool isUniform = w.oneIn(2);
  w.line({"for (i = 0; ", w.site("i < n", {"i <= n"}), "; i++) a[i] = ", isUniform ? c : "i % 100", ";"});
  if (w.oneIn(3)) {
    w.line({"i = nondet();"});
    w.line({"if (i >= 0 && ", w.site("i < n", {"i <= n"}), ") a[i] = ", w.site("a[i] / 1", {"a[i] + 1", "101"}), ";"});
  }
  if (isUniform && w.oneIn(3))
    w.line({"memmove(a, a + 1, ", w.site("(n - 1)", {"n"}), " * sizeof *a);"});
  if (isOnHeap && w.oneIn(3)) {
    w.line({type, " *old = a;"});
    w.line({"a = realloc(a, (n + 1) * sizeof *a);"});
    w.line({"a[", w.site("n", {"n + 1"}), "] = ", w.site("a", {"old"}), "[0];"});
  }
  if (isUniform && w.oneIn(2))
    w.line({"for (", type, " *p = a; ", w.site("p < a + n", {"p <= a + n"}), "; p++) check(*p == ", c, ");"});
  else
    w.line({"for (i = 0; i < n; i++) check(a[i] == ", w.site(isUniform ? c : "i % 100", {"a[0] + (i == 2)"}), ");"});
  w.line({isOnHeap ? w.site("free(a);", {"if (n != 2) free(a);", "free(a + 1);", "free(a); a[0] = 0;"})
                   : w.site("", {"free(a);"})});
}

} // namespace unheap::differential
