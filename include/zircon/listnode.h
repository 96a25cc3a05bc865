// <zircon/listnode.h>: intrusive lists for C. A list is a ring of nodes, one of which is its head.
// A node in no list has null links.

#ifndef ZIRCON_LISTNODE_H_
#define ZIRCON_LISTNODE_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

typedef struct list_node {
  struct list_node* prev;
  struct list_node* next;
} list_node_t;

// clang-format off
#define LIST_INITIAL_VALUE(head) {&(head), &(head)}
#define LIST_INITIAL_CLEARED_VALUE {NULL, NULL}
// clang-format on

static inline void __list_join(list_node_t* earlier, list_node_t* later) {
  earlier->next = later;
  later->prev = earlier;
}

// Links the run of nodes from `first` to `last` in behind `place`.
static inline void __list_insert(list_node_t* place, list_node_t* first, list_node_t* last) {
  __list_join(last, place->next);
  __list_join(place, first);
}

static inline list_node_t* __list_unless_head(const list_node_t* head, list_node_t* node) {
  return node == head ? NULL : node;
}

static inline void list_initialize(list_node_t* head) { __list_join(head, head); }
static inline void list_clear_node(list_node_t* node) { node->next = node->prev = NULL; }
static inline bool list_in_list(const list_node_t* node) { return node->next || node->prev; }
static inline bool list_is_empty(const list_node_t* head) { return head == head->next; }

static inline size_t list_length(const list_node_t* head) {
  size_t length = 0;
  for (const list_node_t* node = head->next; node != head; node = node->next) {
    length++;
  }
  return length;
}

// Each of these gives null where there is no such node.

static inline list_node_t* list_peek_head(const list_node_t* head) {
  return __list_unless_head(head, head->next);
}
static inline list_node_t* list_peek_tail(const list_node_t* head) {
  return __list_unless_head(head, head->prev);
}
static inline list_node_t* list_next(list_node_t* head, list_node_t* node) {
  return __list_unless_head(head, node->next);
}
static inline list_node_t* list_prev(list_node_t* head, list_node_t* node) {
  return __list_unless_head(head, node->prev);
}
static inline list_node_t* list_next_wrap(list_node_t* head, list_node_t* node) {
  return node->next == head ? list_peek_head(head) : node->next;
}
static inline list_node_t* list_prev_wrap(list_node_t* head, list_node_t* node) {
  return node->prev == head ? list_peek_tail(head) : node->prev;
}

// Adding and removing.

static inline void list_add_after(list_node_t* place, list_node_t* node) {
  __list_insert(place, node, node);
}
static inline void list_add_before(list_node_t* place, list_node_t* node) {
  list_add_after(place->prev, node);
}
static inline void list_add_head(list_node_t* head, list_node_t* node) {
  list_add_after(head, node);
}
static inline void list_add_tail(list_node_t* head, list_node_t* node) {
  list_add_before(head, node);
}

static inline void list_delete(list_node_t* node) {
  __list_join(node->prev, node->next);
  list_clear_node(node);
}

static inline void list_replace_node(list_node_t* leaving, list_node_t* entering) {
  list_add_after(leaving, entering);
  list_delete(leaving);
}

static inline list_node_t* __list_take(list_node_t* node) {
  if (node) {
    list_delete(node);
  }
  return node;
}
static inline list_node_t* list_remove_head(list_node_t* head) {
  return __list_take(list_peek_head(head));
}
static inline list_node_t* list_remove_tail(list_node_t* head) {
  return __list_take(list_peek_tail(head));
}

// Empties `source`, and puts its nodes behind `place`.
static inline void list_splice_after(list_node_t* source, list_node_t* place) {
  if (!list_is_empty(source)) {
    __list_insert(place, source->next, source->prev);
    list_initialize(source);
  }
}

// Makes `rest` the list of the nodes that followed `place`.
static inline void list_split_after(list_node_t* head, list_node_t* place, list_node_t* rest) {
  list_initialize(rest);
  if (place->next != head) {
    __list_insert(rest, place->next, head->prev);
    __list_join(place, head);
  }
}

static inline void list_move(list_node_t* source, list_node_t* target) {
  list_split_after(source, source, target);
}

// The same, in terms of the `type` that has the node as its `field`.

#ifndef containerof
#define containerof(node, type, field) ((type*)((uintptr_t)(node)-offsetof(type, field)))
#endif

static inline void* __list_owner(list_node_t* node, size_t offset) {
  return node ? (char*)node - offset : NULL;
}
#define __LIST_OWNER(node, type, field) ((type*)__list_owner(node, offsetof(type, field)))

#define list_peek_head_type(head, ...) __LIST_OWNER(list_peek_head(head), __VA_ARGS__)
#define list_peek_tail_type(head, ...) __LIST_OWNER(list_peek_tail(head), __VA_ARGS__)
#define list_remove_head_type(head, ...) __LIST_OWNER(list_remove_head(head), __VA_ARGS__)
#define list_remove_tail_type(head, ...) __LIST_OWNER(list_remove_tail(head), __VA_ARGS__)
#define list_next_type(head, node, ...) __LIST_OWNER(list_next(head, node), __VA_ARGS__)
#define list_prev_type(head, node, ...) __LIST_OWNER(list_prev(head, node), __VA_ARGS__)
#define list_next_wrap_type(head, node, ...) __LIST_OWNER(list_next_wrap(head, node), __VA_ARGS__)
#define list_prev_wrap_type(head, node, ...) __LIST_OWNER(list_prev_wrap(head, node), __VA_ARGS__)

// Loops. The safe ones look ahead, so that their body may delete the current node.

#define list_for_every(head, at) for ((at) = (head)->next; (head) != (at); (at) = (at)->next)

#define list_for_every_safe(head, at, ahead) \
  for ((at) = (head)->next; (ahead) = (at)->next, (head) != (at); (at) = (ahead))

#define __LIST_FOLLOWER(node, type, field) containerof((node)->next, type, field)

#define list_for_every_entry(head, at, type, field)                       \
  for ((at) = __LIST_FOLLOWER(head, type, field); (head) != &(at)->field; \
       (at) = __LIST_FOLLOWER(&(at)->field, type, field))

#define list_for_every_entry_safe(head, at, ahead, type, field)                      \
  for ((at) = __LIST_FOLLOWER(head, type, field);                                    \
       (ahead) = __LIST_FOLLOWER(&(at)->field, type, field), (head) != &(at)->field; \
       (at) = (ahead))

#endif  // ZIRCON_LISTNODE_H_
