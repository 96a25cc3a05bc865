#include <zircon/listnode.h>

#include "test.h"

typedef struct letter {
  char value;
  list_node_t node;
} letter_t;

static letter_t letters[128];

static list_node_t* node(char value) {
  letters[(int)value].value = value;
  return &letters[(int)value].node;
}

static void fill(list_node_t* list, const char* text) {
  list_initialize(list);
  while (*text) {
    list_add_tail(list, node(*text++));
  }
}

static const char* spell(list_node_t* list) {
  static char text[16];
  size_t length = 0;
  letter_t* letter;
  list_for_every_entry (list, letter, letter_t, node) {
    EXPECT_EQ(letter->node.next->prev, &letter->node);
    text[length++] = letter->value;
  }
  text[length] = '\0';
  EXPECT_EQ(list->next->prev, list);
  EXPECT_EQ(list_length(list), length);
  return text;
}

TEST(nodes_are_added_and_removed) {
  list_node_t list = LIST_INITIAL_VALUE(list);
  EXPECT_NULL(list_remove_head_type(&list, letter_t, node));
  fill(&list, "ce");
  list_add_head(&list, node('a'));
  list_add_after(node('a'), node('b'));
  list_add_before(node('e'), node('x'));
  list_replace_node(node('x'), node('d'));
  EXPECT_FALSE(list_in_list(node('x')));
  EXPECT_STREQ(spell(&list), "abcde");
  EXPECT_EQ(list_remove_tail_type(&list, letter_t, node)->value, 'e');
  EXPECT_EQ(list_remove_head(&list), node('a'));

  letter_t *letter, *ahead;
  list_for_every_entry_safe (&list, letter, ahead, letter_t, node) {
    if (letter->value != 'c') {
      list_delete(&letter->node);
    }
  }
  EXPECT_STREQ(spell(&list), "c");
}

TEST(neighbours_stop_or_wrap_at_the_ends) {
  list_node_t list;
  fill(&list, "abc");
  EXPECT_EQ(list_next(&list, node('a')), node('b'));
  EXPECT_NULL(list_next(&list, node('c')));
  EXPECT_NULL(list_prev_type(&list, node('a'), letter_t, node));
  EXPECT_EQ(list_next_wrap(&list, node('c')), node('a'));
  EXPECT_EQ(list_prev_wrap(&list, node('a')), node('c'));
}

TEST(lists_are_split_and_spliced) {
  list_node_t list, rest, moved;
  fill(&list, "abcd");
  list_split_after(&list, node('d'), &rest);
  EXPECT_TRUE(list_is_empty(&rest));
  list_split_after(&list, node('b'), &rest);
  EXPECT_STREQ(spell(&rest), "cd");
  list_splice_after(&rest, node('a'));
  list_splice_after(&rest, node('a'));
  list_move(&list, &moved);
  EXPECT_STREQ(spell(&list), "");
  EXPECT_STREQ(spell(&moved), "acdb");
}
