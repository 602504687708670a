/* A circular, doubly linked list whose links live inside the items. */
#ifndef MM_LIST_H
#define MM_LIST_H

#include <stdbool.h>
#include <stddef.h>

struct list_head {
	struct list_head *next;
	struct list_head *prev;
};

#define list_entry(link, type, member) ((type *)((char *)(link)-offsetof(type, member)))

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	head->next = head;
	head->prev = head;
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

/* Insert `link` right after `place`, which may be the head. */
static inline void list_add(struct list_head *link, struct list_head *place)
{
	struct list_head *const next = place->next;

	link->next = next;
	link->prev = place;
	next->prev = link;
	place->next = link;
}

/* Take `link` out of its list. Its own pointers are left as they are. */
static inline void __list_del_entry(const struct list_head *link)
{
	struct list_head *const next = link->next, *const prev = link->prev;

	prev->next = next;
	next->prev = prev;
}

static inline void list_del_init(struct list_head *link)
{
	__list_del_entry(link);
	INIT_LIST_HEAD(link);
}

#endif
