/*
 * Every function, variable, type, field, constant and macro of the released headers, with
 * the types and values that they have there on a 64-bit host. A later release only adds to this.
 */
#include <drivers/of/cmdline.h>
#include <drivers/of/device.h>
#include <drivers/of/findings.h>
#include <drivers/of/linux.h>
#include <drivers/of/ranges.h>
#include <drivers/of/tree.h>
#include <earlymem.h>
#include <mm/bitmap.h>
#include <mm/bootmem.h>
#include <mm/claims.h>
#include <mm/config.h>
#include <mm/list.h>
#include <mm/log.h>
#include <mm/memblock.h>
#include <mm/memblock_callers.h>
#include <mm/memblock_iter.h>
#include <mm/memblock_types.h>
#include <mm/memory_map.h>
#include <mm/mmzone.h>
#include <mm/page_alloc.h>
#include <mm/pages_init.h>
#include <mm/pfn.h>
#include <mm/port.h>
#include <mm/text.h>

#define SAME(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))
#define HAS(name, ...)                                              \
	_Static_assert(SAME(name, __typeof__(__VA_ARGS__)), #name); \
	__typeof__(name) *const linked_##name = &(name)
#define FIELD(record, name, ...) \
	_Static_assert(SAME(((record *)0)->name, __typeof__(__VA_ARGS__)), #name)
#define TYPE(name) _Static_assert(sizeof(__typeof__(name) *), #name)
#define VALUE(name, value) _Static_assert((unsigned long long)(name) == (value), #name)

HAS(cmdline_next, bool(struct cmdline *, struct cmdline_option *));
HAS(cmdline_parse_size, bool(const char *, const char *, uint64_t *));
HAS(earlymem_vlog, void(const char *, va_list));
HAS(earlymem_panic, void(const char *));
HAS(earlymem_phys_to_virt, void *(phys_addr_t));
HAS(earlymem_virt_to_phys, phys_addr_t(const void *));
HAS(numa_valid_node, bool(int));
HAS(memblock_region_end, phys_addr_t(const struct memblock_region *));
HAS(memblock_is_nomap, bool(const struct memblock_region *));
HAS(memblock_is_hotpluggable, bool(const struct memblock_region *));
HAS(memblock_is_mirror, bool(const struct memblock_region *));
HAS(memblock_get_region_node, int(const struct memblock_region *));
HAS(memblock_add, int(phys_addr_t, phys_addr_t));
HAS(memblock_add_node, int(phys_addr_t, phys_addr_t, int, enum memblock_flags));
HAS(memblock_add_range,
    int(struct memblock_type *, phys_addr_t, phys_addr_t, int, enum memblock_flags));
HAS(memblock_physmem_add, int(phys_addr_t, phys_addr_t));
HAS(memblock_remove, int(phys_addr_t, phys_addr_t));
HAS(memblock_reserve, int(phys_addr_t, phys_addr_t));
HAS(memblock_phys_free, int(phys_addr_t, phys_addr_t));
HAS(memblock_free, void(void *, size_t));
HAS(memblock_mark_hotplug, int(phys_addr_t, phys_addr_t));
HAS(memblock_clear_hotplug, int(phys_addr_t, phys_addr_t));
HAS(memblock_mark_nomap, int(phys_addr_t, phys_addr_t));
HAS(memblock_clear_nomap, int(phys_addr_t, phys_addr_t));
HAS(memblock_mark_mirror, int(phys_addr_t, phys_addr_t));
HAS(memblock_set_node, int(phys_addr_t, phys_addr_t, struct memblock_type *, int));
HAS(memblock_trim_memory, void(phys_addr_t));
HAS(memblock_cap_memory_range, void(phys_addr_t, phys_addr_t));
HAS(memblock_enforce_memory_limit, void(phys_addr_t));
HAS(memblock_mem_limit_remove_map, void(phys_addr_t));
HAS(memblock_allow_resize, void(void));
HAS(memblock_use_array, int(struct memblock_type *, struct memblock_region *, unsigned long));
HAS(get_allocated_memblock_memory_regions_info, phys_addr_t(phys_addr_t *));
HAS(get_allocated_memblock_reserved_regions_info, phys_addr_t(phys_addr_t *));
HAS(memblock_retire, void(void));
HAS(memblock_discard, void(void));
HAS(memblock_reset, void(void));
HAS(memblock_find_in_range, phys_addr_t(phys_addr_t, phys_addr_t, phys_addr_t, phys_addr_t));
HAS(memblock_phys_alloc, phys_addr_t(phys_addr_t, phys_addr_t));
HAS(memblock_phys_alloc_range, phys_addr_t(phys_addr_t, phys_addr_t, phys_addr_t, phys_addr_t));
HAS(memblock_phys_alloc_try_nid, phys_addr_t(phys_addr_t, phys_addr_t, int));
HAS(memblock_alloc_range_nid,
    phys_addr_t(phys_addr_t, phys_addr_t, phys_addr_t, phys_addr_t, int, bool));
HAS(memblock_alloc, void *(phys_addr_t, phys_addr_t));
HAS(memblock_alloc_raw, void *(phys_addr_t, phys_addr_t));
HAS(memblock_alloc_from, void *(phys_addr_t, phys_addr_t, phys_addr_t));
HAS(memblock_alloc_low, void *(phys_addr_t, phys_addr_t));
HAS(memblock_alloc_node, void *(phys_addr_t, phys_addr_t, int));
HAS(memblock_alloc_try_nid, void *(phys_addr_t, phys_addr_t, phys_addr_t, phys_addr_t, int));
HAS(memblock_alloc_try_nid_raw, void *(phys_addr_t, phys_addr_t, phys_addr_t, phys_addr_t, int));
HAS(memblock_alloc_exact_nid_raw, void *(phys_addr_t, phys_addr_t, phys_addr_t, phys_addr_t, int));
HAS(memblock_set_bottom_up, void(bool));
HAS(memblock_bottom_up, bool(void));
HAS(memblock_set_current_limit, void(phys_addr_t));
HAS(memblock_get_current_limit, phys_addr_t(void));
HAS(memblock_set_movable_nodes, void(bool));
HAS(memblock_is_memory, bool(phys_addr_t));
HAS(memblock_is_map_memory, bool(phys_addr_t));
HAS(memblock_is_reserved, bool(phys_addr_t));
HAS(memblock_is_region_memory, bool(phys_addr_t, phys_addr_t));
HAS(memblock_is_region_reserved, bool(phys_addr_t, phys_addr_t));
HAS(memblock_overlaps_region, bool(const struct memblock_type *, phys_addr_t, phys_addr_t));
HAS(memblock_phys_mem_size, phys_addr_t(void));
HAS(memblock_reserved_size, phys_addr_t(void));
HAS(memblock_start_of_DRAM, phys_addr_t(void));
HAS(memblock_end_of_DRAM, phys_addr_t(void));
HAS(memblock_set_debug, void(bool));
HAS(memblock_dump_all, void(void));
HAS(memblock_dump, void(const struct memblock_type *));
HAS(memblock_show, void(const struct memblock_type *));
HAS(memblock_set_caller, void(const char *));
HAS(memblock_next_range,
    phys_addr_t(phys_addr_t, const struct memblock_type *, const struct memblock_type *, int,
		enum memblock_flags, phys_addr_t *, phys_addr_t *, int *));
HAS(memblock_prev_range,
    phys_addr_t(phys_addr_t, const struct memblock_type *, const struct memblock_type *, int,
		enum memblock_flags, phys_addr_t *, phys_addr_t *, int *));
HAS(memblock_next_pfn_range, int(int, int, unsigned long *, unsigned long *, int *));
HAS(text_decode, size_t(const char *, size_t, uint32_t *));
HAS(text_printable_length, size_t(const char *, size_t));
HAS(text_append, void(struct safe_text *, const char *, size_t));
HAS(text_escape, struct safe_text(const char *, size_t));
HAS(memblock_claim, int(phys_addr_t, phys_addr_t, const char *, enum claim_kind));
HAS(claims_add, int(const struct claim *));
HAS(memblock_claim_exclusive, int(phys_addr_t, phys_addr_t, const char *, enum claim_kind));
HAS(memblock_unclaim, int(phys_addr_t, phys_addr_t));
HAS(claims_record, int(const struct claim *));
HAS(claims_forget, int(phys_addr_t, phys_addr_t, enum claim_kind));
HAS(claims_have_room, bool(unsigned long));
HAS(claims_can_forget, bool(phys_addr_t, phys_addr_t, enum claim_kind));
HAS(claims_find,
    const struct claim *(phys_addr_t, phys_addr_t, enum claim_kind, const struct claim *));
HAS(claims_sort, void(void));
HAS(claims_use_array, int(struct claim *, unsigned long));
HAS(claims_reset, void(void));
HAS(claim_owner_text, struct safe_text(struct claim_owner));
HAS(claim_kind_name, const char *(enum claim_kind));
HAS(claim_end, phys_addr_t(const struct claim *));
HAS(of_log_finding, void(const struct of_finding *, const char *, va_list));
HAS(of_finding_severity, enum of_severity(enum of_finding_kind));
HAS(of_finding_name, const char *(enum of_finding_kind));
HAS(of_severity_name, const char *(enum of_severity));
HAS(of_tree_open, int(struct of_tree *, const void *, size_t));
HAS(of_use_tables, int(struct of_tables *));
HAS(of_add_memory, int(struct of_tree *));
HAS(of_reserve_fixed, int(struct of_tree *));
HAS(of_reserve_sized, int(struct of_tree *));
HAS(of_check_claims, void(struct of_tree *));
HAS(of_stdout_pl011, bool(const struct of_tree *, uint64_t *));
HAS(find_next_zero_bit, unsigned long(const unsigned long *, unsigned long, unsigned long));
HAS(find_next_bit, unsigned long(const unsigned long *, unsigned long, unsigned long));
HAS(bitmap_set, void(unsigned long *, unsigned long, unsigned long));
HAS(bitmap_clear, void(unsigned long *, unsigned long, unsigned long));
HAS(test_bit, bool(unsigned long, const unsigned long *));
HAS(INIT_LIST_HEAD, void(struct list_head *));
HAS(list_empty, bool(const struct list_head *));
HAS(list_add, void(struct list_head *, struct list_head *));
HAS(list_del_init, void(struct list_head *));
HAS(NODE_DATA, pg_data_t *(int));
HAS(set_dma_reserve, void(unsigned long));
HAS(free_area_init_node, int(int, const unsigned long *, unsigned long, const unsigned long *));
HAS(zone_log, void(const struct zone *));
HAS(zones_reset, void(void));
HAS(next_populated_zone, struct zone *(const struct zone *));
HAS(pfn_to_page, struct page *(unsigned long));
HAS(zone_pages_from, unsigned long(unsigned long));
HAS(page_field, unsigned int(const struct page *, int));
HAS(set_page_field, void(struct page *, int, unsigned int));
HAS(page_to_nid, int(const struct page *));
HAS(page_zonenum, enum zone_type(const struct page *));
HAS(page_zone, struct zone *(const struct page *));
HAS(page_to_pfn, unsigned long(const struct page *));
HAS(page_block_head, struct page *(struct page *, unsigned int));
HAS(get_pageblock_migratetype, enum migrate_type(struct page *));
HAS(page_order, unsigned int(const struct page *));
HAS(page_count, int(const struct page *));
HAS(PageReserved, bool(const struct page *));
HAS(PageBuddy, bool(const struct page *));
HAS(bootmem_node_after, bootmem_data_t *(const struct list_head *));
HAS(bootmem_bootmap_bytes, unsigned long(unsigned long));
HAS(bootmem_bootmap_pages, unsigned long(unsigned long));
HAS(init_bootmem_node, unsigned long(pg_data_t *, unsigned long, unsigned long, unsigned long));
HAS(free_bootmem, int(phys_addr_t, phys_addr_t));
HAS(free_bootmem_node, int(pg_data_t *, phys_addr_t, phys_addr_t));
HAS(reserve_bootmem, int(phys_addr_t, phys_addr_t, int));
HAS(reserve_bootmem_node, int(pg_data_t *, phys_addr_t, phys_addr_t, int));
HAS(bootmem_phys_alloc,
    int(pg_data_t *, phys_addr_t, phys_addr_t, phys_addr_t, phys_addr_t, phys_addr_t *));
HAS(__alloc_bootmem, void *(phys_addr_t, phys_addr_t, phys_addr_t));
HAS(__alloc_bootmem_nopanic, void *(phys_addr_t, phys_addr_t, phys_addr_t));
HAS(__alloc_bootmem_node, void *(pg_data_t *, phys_addr_t, phys_addr_t, phys_addr_t));
HAS(__alloc_bootmem_node_nopanic, void *(pg_data_t *, phys_addr_t, phys_addr_t, phys_addr_t));
HAS(__alloc_bootmem_low, void *(phys_addr_t, phys_addr_t, phys_addr_t));
HAS(__alloc_bootmem_low_nopanic, void *(phys_addr_t, phys_addr_t, phys_addr_t));
HAS(__alloc_bootmem_low_node, void *(pg_data_t *, phys_addr_t, phys_addr_t, phys_addr_t));
HAS(free_all_bootmem, unsigned long(void));
HAS(bootmem_next_free_run,
    bool(const bootmem_data_t *, unsigned long, unsigned long *, unsigned long *));
HAS(bootmem_free_pages, unsigned long(const bootmem_data_t *));
HAS(bootmem_reset, void(void));
HAS(earlymem_log, void(const char *, ...));
HAS(earlymem_hex, struct number_text(uint64_t, int));
HAS(earlymem_span, struct number_text(uint64_t, uint64_t));
HAS(earlymem_size, struct number_text(uint64_t));
HAS(earlymem_short_size, struct number_text(uint64_t));
HAS(memory_map_walk, void(void (*)(const struct map_row *, void *), void *));
HAS(memory_map_next_bank, bool(phys_addr_t, phys_addr_t *, phys_addr_t *));
HAS(memory_map_ram_in, phys_addr_t(phys_addr_t, phys_addr_t));
HAS(map_row_kind_name, const char *(const struct map_row *));
HAS(map_row_remark, const char *(const struct map_row *));
HAS(map_row_log, void(const struct map_row *, const char *));
HAS(alloc_pages, struct page *(gfp_t, unsigned int));
HAS(__free_pages, int(struct page *, unsigned int));
HAS(split_page, int(struct page *, unsigned int));
HAS(page_is_free, bool(struct page *));
HAS(take_free_page, int(struct page *));
HAS(free_reserved_pages, int(unsigned long, unsigned long));
HAS(nr_free_pages, unsigned long(void));
HAS(show_free_areas, void(void));
HAS(memblock, struct memblock);
HAS(claims_ledger, struct claims_ledger);
HAS(node_data, pg_data_t[16]);
HAS(mem_map, struct page *);
HAS(nr_all_pages, unsigned long);
HAS(nr_kernel_pages, unsigned long);
HAS(bdata_list, struct list_head);
HAS(bootmem_debug, bool);

TYPE(enum cmdline_key);
TYPE(enum monitor_stage);
TYPE(phys_addr_t);
TYPE(enum memblock_flags);
TYPE(enum claim_kind);
TYPE(enum of_finding_kind);
TYPE(enum of_severity);
TYPE(of_report_fn);
TYPE(enum zone_type);
TYPE(enum migrate_type);
TYPE(wait_queue_head_t);
TYPE(bootmem_data_t);
TYPE(pg_data_t);
TYPE(enum map_row_kind);
TYPE(gfp_t);

FIELD(struct cmdline_option, key, enum cmdline_key);
FIELD(struct cmdline_option, word, const char *);
FIELD(struct cmdline_option, length, size_t);
FIELD(struct cmdline_option, usage, const char *);
FIELD(struct cmdline_option, valid, bool);
FIELD(struct cmdline_option, value, uint64_t);
FIELD(struct cmdline_option, base, uint64_t);
FIELD(struct cmdline_option, has_base, bool);
FIELD(struct cmdline, next, const char *);
FIELD(struct cmdline, end, const char *);
FIELD(struct memblock_region, base, phys_addr_t);
FIELD(struct memblock_region, size, phys_addr_t);
FIELD(struct memblock_region, flags, enum memblock_flags);
FIELD(struct memblock_region, nid, int);
FIELD(struct memblock_type, cnt, unsigned long);
FIELD(struct memblock_type, max, unsigned long);
FIELD(struct memblock_type, total_size, phys_addr_t);
FIELD(struct memblock_type, regions, struct memblock_region *);
FIELD(struct memblock_type, name, const char *);
FIELD(struct memblock_type, array, struct memblock_region *);
FIELD(struct memblock_type, array_is_allocated, bool);
FIELD(struct memblock_filter, mask, unsigned int);
FIELD(struct memblock_filter, wanted, unsigned int);
FIELD(struct memblock_filter, nid, int);
FIELD(struct memblock_search, size, phys_addr_t);
FIELD(struct memblock_search, align, phys_addr_t);
FIELD(struct memblock_search, start, phys_addr_t);
FIELD(struct memblock_search, end, phys_addr_t);
FIELD(struct memblock_search, filter, struct memblock_filter);
FIELD(struct memblock_hint, found, phys_addr_t);
FIELD(struct memblock_hint, search, struct memblock_search);
FIELD(struct memblock_hint, bottom_up, bool);
FIELD(struct memblock_hint, lists, uint32_t);
FIELD(struct memblock, bottom_up, bool);
FIELD(struct memblock, current_limit, phys_addr_t);
FIELD(struct memblock, memory, struct memblock_type);
FIELD(struct memblock, reserved, struct memblock_type);
FIELD(struct memblock, physmem, struct memblock_type);
FIELD(struct memblock, can_resize, bool);
FIELD(struct memblock, has_mirror, bool);
FIELD(struct memblock, movable_nodes, bool);
FIELD(struct memblock, retired, bool);
FIELD(struct memblock, caller, const char *);
FIELD(struct memblock, trace, void (*)(const char *, phys_addr_t, phys_addr_t));
FIELD(struct memblock, hint, struct memblock_hint);
FIELD(struct safe_text, text, char[256]);
FIELD(struct claim_owner, name, const char *);
FIELD(struct claim_owner, parent, const char *);
FIELD(struct claim, base, phys_addr_t);
FIELD(struct claim, size, phys_addr_t);
FIELD(struct claim, owner, struct claim_owner);
FIELD(struct claim, kind, enum claim_kind);
FIELD(struct claim, serial, unsigned long);
FIELD(struct claims_ledger, entries, struct claim *);
FIELD(struct claims_ledger, cnt, unsigned long);
FIELD(struct claims_ledger, max, unsigned long);
FIELD(struct claims_ledger, serials, unsigned long);
FIELD(struct claims_ledger, unsorted, bool);
FIELD(struct of_finding, kind, enum of_finding_kind);
FIELD(struct of_finding, owners, struct claim_owner[2]);
FIELD(struct of_finding, claims, const struct claim *[2]);
FIELD(struct of_finding, base, phys_addr_t);
FIELD(struct of_finding, size, phys_addr_t);
FIELD(struct boot_options, vmalloc, uint64_t);
FIELD(struct boot_options, memblock_debug, bool);
FIELD(struct boot_options, bootmem_debug, bool);
FIELD(struct boot_options, test_regions, bool);
FIELD(struct boot_options, memtest, bool);
FIELD(struct boot_options, monitor, enum monitor_stage);
FIELD(struct of_tree, report, of_report_fn *);
FIELD(struct of_tree, append, const char *);
FIELD(struct of_tree, error, const char *);
FIELD(struct of_tree, fdt, const void *);
FIELD(struct of_tree, model, const char *);
FIELD(struct of_tree, bootargs, const char *);
FIELD(struct of_tree, options, struct boot_options);
FIELD(struct of_tree, ranges, unsigned long);
FIELD(struct of_tree, counting, bool);
FIELD(struct of_tree, status, int);
FIELD(struct of_tables, memory, struct memblock_region[8704]);
FIELD(struct of_tables, reserved, struct memblock_region[4352]);
FIELD(struct of_tables, physmem, struct memblock_region[4352]);
FIELD(struct of_tables, claims, struct claim[4352]);
FIELD(struct list_head, next, struct list_head *);
FIELD(struct list_head, prev, struct list_head *);
FIELD(struct page, flags, unsigned long);
FIELD(struct page, _count, int);
FIELD(struct page, lru, struct list_head);
FIELD(wait_queue_head_t, task_list, struct list_head);
FIELD(struct free_area, free_list, struct list_head[3]);
FIELD(struct free_area, nr_free, unsigned long);
FIELD(struct zone, name, const char *);
FIELD(struct zone, zone_start_pfn, unsigned long);
FIELD(struct zone, spanned_pages, unsigned long);
FIELD(struct zone, hole_pages, unsigned long);
FIELD(struct zone, memmap_pages, unsigned long);
FIELD(struct zone, present_pages, unsigned long);
FIELD(struct zone, free_pages, unsigned long);
FIELD(struct zone, wait_table, wait_queue_head_t *);
FIELD(struct zone, wait_table_hash_nr_entries, unsigned long);
FIELD(struct zone, free_area, struct free_area[11]);
FIELD(struct bootmem_data, node_min_pfn, unsigned long);
FIELD(struct bootmem_data, node_low_pfn, unsigned long);
FIELD(struct bootmem_data, node_bootmem_map, unsigned long *);
FIELD(struct bootmem_data, last_end_off, phys_addr_t);
FIELD(struct bootmem_data, hint_idx, unsigned long);
FIELD(struct bootmem_data, list, struct list_head);
FIELD(struct bootmem_data, tail_is_free, bool);
FIELD(struct bootmem_data, nid, int);
FIELD(struct pglist_data, node_id, int);
FIELD(struct pglist_data, bdata, bootmem_data_t *);
FIELD(struct pglist_data, node_start_pfn, unsigned long);
FIELD(struct pglist_data, node_spanned_pages, unsigned long);
FIELD(struct pglist_data, node_present_pages, unsigned long);
FIELD(struct pglist_data, node_mem_map, struct page *);
FIELD(struct pglist_data, node_zones, struct zone[3]);
FIELD(struct pglist_data, map, struct page *);
FIELD(struct pglist_data, map_start_pfn, unsigned long);
FIELD(struct pglist_data, map_pages, unsigned long);
FIELD(struct number_text, text, char[40]);
FIELD(struct map_row, kind, enum map_row_kind);
FIELD(struct map_row, base, phys_addr_t);
FIELD(struct map_row, size, phys_addr_t);
FIELD(struct map_row, claim, const struct claim *);

VALUE(ARCH_LOW_ADDRESS_LIMIT, 0xffffffff);
VALUE(BITS_PER_LONG, 0x40);
VALUE(BOOTMEM_DEFAULT, 0);
VALUE(BOOTMEM_EXCLUSIVE, 0x1);
VALUE(EARLYMEM_PHYS_BITS, 0x40);
VALUE(GFP_DMA, 0x1);
VALUE(GFP_HIGHUSER, 0x2);
VALUE(GFP_HIGHUSER_MOVABLE, 0x6);
VALUE(GFP_KERNEL, 0);
VALUE(INIT_CLAIMS, 0x80);
VALUE(INIT_MEMBLOCK_REGIONS, 0x80);
VALUE(MAX_NUMNODES, 0x10);
VALUE(MAX_ORDER, 0xb);
VALUE(MAX_ORDER_NR_PAGES, 0x400);
VALUE(MEMBLOCK_ALLOC_ACCESSIBLE, 0);
VALUE(MEMBLOCK_ALLOC_ANYWHERE, 0xffffffffffffffff);
VALUE(MEMBLOCK_LOW_LIMIT, 0);
VALUE(NUMA_NO_NODE, 0xffffffffffffffff);
VALUE(OF_MAX_BLOB_SIZE, 0x200000);
VALUE(OF_MAX_RANGES, 0x1000);
VALUE(OF_SPARE_RANGES, 0x100);
VALUE(OF_STATIC_RANGES, 0x20);
VALUE(OF_TABLE_RANGES, 0x1100);
VALUE(PAGE_FIELD_MASK, 0xf);
VALUE(PAGE_MIGRATE_SHIFT, 0x10);
VALUE(PAGE_NODE_SHIFT, 0xc);
VALUE(PAGE_ORDER_SHIFT, 0x4);
VALUE(PAGE_SHIFT, 0xc);
VALUE(PAGE_SIZE, 0x1000);
VALUE(PAGE_ZONE_SHIFT, 0x8);
VALUE(PG_BUDDY, 0x2);
VALUE(PG_RESERVED, 0x1);
VALUE(PHYS_ADDR_MAX, 0xffffffffffffffff);
VALUE(SMP_CACHE_BYTES, 0x40);
VALUE(__GFP_DMA, 0x1);
VALUE(__GFP_HIGHMEM, 0x2);
VALUE(__GFP_MOVABLE, 0x4);
VALUE(__GFP_RECLAIMABLE, 0x8);
VALUE(pageblock_nr_pages, 0x400);
VALUE(pageblock_order, 0xa);
VALUE(OPTION_MEM, 0);
VALUE(OPTION_RESERVE, 0x1);
VALUE(OPTION_VMALLOC, 0x2);
VALUE(OPTION_MEMBLOCK_DEBUG, 0x3);
VALUE(OPTION_BOOTMEM_DEBUG, 0x4);
VALUE(OPTION_TEST_REGIONS, 0x5);
VALUE(OPTION_MEMTEST, 0x6);
VALUE(OPTION_MONITOR, 0x7);
VALUE(MONITOR_OFF, 0);
VALUE(MONITOR_MEMBLOCK, 0x1);
VALUE(MONITOR_BOOTMEM, 0x2);
VALUE(MONITOR_PAGES, 0x3);
VALUE(MEMBLOCK_NONE, 0);
VALUE(MEMBLOCK_HOTPLUG, 0x1);
VALUE(MEMBLOCK_MIRROR, 0x2);
VALUE(MEMBLOCK_NOMAP, 0x4);
VALUE(MEMBLOCK_FLAGS_WIDTH, 0x40000000);
VALUE(CLAIM_RESERVED, 0x1);
VALUE(CLAIM_NOMAP, 0x2);
VALUE(CLAIM_REUSABLE, 0x4);
VALUE(CLAIM_MEMRESERVE, 0x8);
VALUE(CLAIM_LOADED, 0x10);
VALUE(CLAIM_METADATA, 0x20);
VALUE(CLAIM_MARKER, 0x40);
VALUE(CLAIM_ANY, 0x7fffffff);
VALUE(OF_OVERLAP, 0);
VALUE(OF_UNPLACED, 0x1);
VALUE(OF_MALFORMED, 0x2);
VALUE(OF_LINUX_IGNORES, 0x3);
VALUE(OF_NO_RAM, 0x4);
VALUE(OF_BAD_OPTION, 0x5);
VALUE(OF_OUTSIDE_RAM, 0x6);
VALUE(OF_TRIMMED, 0x7);
VALUE(OF_ERROR, 0);
VALUE(OF_WARNING, 0x1);
VALUE(OF_NOTE, 0x2);
VALUE(ZONE_DMA, 0);
VALUE(ZONE_NORMAL, 0x1);
VALUE(ZONE_HIGHMEM, 0x2);
VALUE(MAX_NR_ZONES, 0x3);
VALUE(MIGRATE_UNMOVABLE, 0);
VALUE(MIGRATE_RECLAIMABLE, 0x1);
VALUE(MIGRATE_MOVABLE, 0x2);
VALUE(MIGRATE_TYPES, 0x3);
VALUE(MAP_BANK, 0);
VALUE(MAP_CLAIM, 0x1);
VALUE(MAP_FREE, 0x2);

#if !defined(ADDR_TEXT) || !defined(DRIVERS_OF_CMDLINE_H) || !defined(DRIVERS_OF_FINDINGS_H) ||    \
	!defined(DRIVERS_OF_TREE_H) || !defined(EARLYMEM_VERSION) || !defined(HEX_TEXT) ||         \
	!defined(MEMBLOCK_CALL) || !defined(MEMBLOCK_LOOP) || !defined(MM_BITMAP_H) ||             \
	!defined(MM_BOOTMEM_H) || !defined(MM_CLAIMS_H) || !defined(MM_CONFIG_H) ||                \
	!defined(MM_LIST_H) || !defined(MM_LOG_H) || !defined(MM_MEMBLOCK_CALLERS_H) ||            \
	!defined(MM_MEMBLOCK_H) || !defined(MM_MEMBLOCK_ITER_H) ||                                 \
	!defined(MM_MEMBLOCK_TYPES_H) || !defined(MM_MEMORY_MAP_H) || !defined(MM_MMZONE_H) ||     \
	!defined(MM_PAGE_ALLOC_H) || !defined(MM_PFN_H) || !defined(MM_PORT_H) ||                  \
	!defined(MM_TEXT_H) || !defined(OWNER_TEXT) || !defined(PAGE_ALIGN) ||                     \
	!defined(PFN_DOWN) || !defined(PFN_PHYS) || !defined(PFN_UP) || !defined(SAFE_TEXT) ||     \
	!defined(SHORT_SIZE_TEXT) || !defined(SIZE_TEXT) || !defined(SPAN_TEXT) ||                 \
	!defined(alloc_bootmem) || !defined(alloc_bootmem_align) || !defined(alloc_bootmem_low) || \
	!defined(alloc_bootmem_low_pages) || !defined(alloc_bootmem_low_pages_node) ||             \
	!defined(alloc_bootmem_low_pages_nopanic) || !defined(alloc_bootmem_node) ||               \
	!defined(alloc_bootmem_node_nopanic) || !defined(alloc_bootmem_nopanic) ||                 \
	!defined(alloc_bootmem_pages) || !defined(alloc_bootmem_pages_node) ||                     \
	!defined(alloc_bootmem_pages_node_nopanic) || !defined(alloc_bootmem_pages_nopanic) ||     \
	!defined(claims_add) || !defined(for_each_bootmem_node) || !defined(for_each_claim) ||     \
	!defined(for_each_free_mem_range) || !defined(for_each_free_mem_range_reverse) ||          \
	!defined(for_each_mem_pfn_range) || !defined(for_each_mem_range) ||                        \
	!defined(for_each_mem_range_rev) || !defined(for_each_mem_region) ||                       \
	!defined(for_each_memblock) || !defined(for_each_physmem_range) ||                         \
	!defined(for_each_populated_zone) || !defined(for_each_reserved_mem_region) ||             \
	!defined(list_entry) || !defined(memblock_add) || !defined(memblock_add_node) ||           \
	!defined(memblock_add_range) || !defined(memblock_alloc) ||                                \
	!defined(memblock_alloc_exact_nid_raw) || !defined(memblock_alloc_from) ||                 \
	!defined(memblock_alloc_low) || !defined(memblock_alloc_node) ||                           \
	!defined(memblock_alloc_range_nid) || !defined(memblock_alloc_raw) ||                      \
	!defined(memblock_alloc_try_nid) || !defined(memblock_alloc_try_nid_raw) ||                \
	!defined(memblock_cap_memory_range) || !defined(memblock_claim) ||                         \
	!defined(memblock_claim_exclusive) || !defined(memblock_clear_hotplug) ||                  \
	!defined(memblock_clear_nomap) || !defined(memblock_enforce_memory_limit) ||               \
	!defined(memblock_free) || !defined(memblock_mark_hotplug) ||                              \
	!defined(memblock_mark_mirror) || !defined(memblock_mark_nomap) ||                         \
	!defined(memblock_mem_limit_remove_map) || !defined(memblock_phys_alloc) ||                \
	!defined(memblock_phys_alloc_range) || !defined(memblock_phys_alloc_try_nid) ||            \
	!defined(memblock_phys_free) || !defined(memblock_physmem_add) ||                          \
	!defined(memblock_remove) || !defined(memblock_reserve) || !defined(memblock_set_node) ||  \
	!defined(memblock_trim_memory) || !defined(memblock_unclaim)
#error "a macro has gone"
#endif

/* What commit 6e0207a added. */
FIELD(struct bootmem_data, map_page_is_shared, bool);
FIELD(struct mem_section, start_pfn, unsigned long);
FIELD(struct mem_section, pages, unsigned long);
FIELD(struct mem_section, map, struct page *);
FIELD(struct pglist_data, sections, struct mem_section *);
FIELD(struct pglist_data, nr_sections, unsigned long);
HAS(init_bootmem_bank,
    unsigned long(bootmem_data_t *, int, unsigned long, unsigned long, unsigned long));
HAS(bootmem_alloc_raw, void *(pg_data_t *, phys_addr_t, phys_addr_t));
HAS(memblock_make_room, int(struct memblock_type *, unsigned long));
HAS(memblock_region_above,
    const struct memblock_region *(const struct memblock_type *, phys_addr_t));
HAS(memblock_lowmem_limit, phys_addr_t(void));
HAS(text_join, struct safe_text(const char *, ...));
HAS(earlymem_decimal, struct number_text(uint64_t));
HAS(earlymem_pages_init, int(void));
HAS(page_address, void *(const struct page *));
HAS(earlymem_pages_prepare, int(struct safe_text *));
HAS(earlymem_pages_release, void(void));
HAS(earlymem_alloc_table, void *(phys_addr_t, phys_addr_t, const char *, struct safe_text *));
HAS(earlymem_record_arrays, int(void));
HAS(earlymem_bitmap_owner, const char[]);
HAS(earlymem_array_owner, const char[]);
FIELD(struct cmdline_word, text, const char *);
FIELD(struct cmdline_word, length, size_t);
FIELD(struct cmdline_word, name, const char *);
FIELD(struct cmdline_word, name_end, const char *);
FIELD(struct cmdline_word, value, const char *);
FIELD(struct cmdline_word, value_end, const char *);
HAS(cmdline_next_word, bool(struct cmdline *, struct cmdline_word *));
HAS(cmdline_word_is, bool(const struct cmdline_word *, const char *));
HAS(cmdline_take, bool(struct cmdline *, const char *));
HAS(cmdline_word_option, bool(const struct cmdline_word *, struct cmdline_option *));
HAS(of_ignore_finding, void(const struct of_finding *, const char *, va_list));
HAS(of_finding_advice, const char *(const struct of_finding *));
FIELD(struct of_stretch, path, int[17]);
FIELD(struct of_stretch, depth, int);
FIELD(struct of_stretch, last, int);
FIELD(struct of_index, sound_names, unsigned int);
FIELD(struct of_index, chosen, int);
FIELD(struct of_index, aliases, int);
FIELD(struct of_index, stretches, struct of_stretch[4]);
FIELD(struct of_tree, index, struct of_index);
FIELD(struct of_tree, cma_align, uint64_t);
HAS(of_blob_fault, const char *(const void *, size_t));
FIELD(struct of_cursor, line, struct cmdline);
FIELD(struct of_cursor, lines_begun, int);
HAS(of_next_word, bool(const struct of_tree *, struct of_cursor *, struct cmdline_word *));
HAS(of_write_tree, int(const struct of_tree *, void *, size_t));
HAS(of_write_tree_size, size_t(const struct of_tree *));
FIELD(struct of_range, kind, enum of_range_kind);
FIELD(struct of_range, base, phys_addr_t);
FIELD(struct of_range, size, phys_addr_t);
FIELD(struct of_range, owner, struct claim_owner);
FIELD(struct of_range, claim, enum claim_kind);
FIELD(struct of_range, nid, int);
FIELD(struct of_range, hotpluggable, bool);
HAS(of_for_each_range, void(const struct of_tree *, of_range_fn *, void *));
FIELD(struct of_device, offset, int);
FIELD(struct of_device, enabled, bool);
FIELD(struct of_device, walk, const void *);
FIELD(struct of_path, text, const char *);
FIELD(struct of_path, length, size_t);
HAS(of_for_each_device,
    void(const struct of_tree *, bool (*)(const struct of_device *, void *), void *));
HAS(of_device_match, int(const struct of_device *, const char *const *, int));
HAS(of_device_address, bool(const struct of_device *, uint64_t *));
HAS(of_device_is_at, bool(const struct of_device *, struct of_path));
HAS(of_stdout_path, struct of_path(const struct of_tree *));
HAS(of_alias, struct of_path(const struct of_tree *, const char *, size_t));
VALUE(OF_UNRESERVED, 8);
VALUE(OF_UNUSABLE, 9);
VALUE(OF_SUSPECT, 10);
VALUE(OF_RANGE_RAM, 0);
VALUE(OF_RANGE_NOT_RAM, 1);
VALUE(OF_RANGE_CLAIM, 2);
VALUE(OF_RANGE_IN_USE, 3);
#if !defined(EARLYMEM_BEGIN) || !defined(EARLYMEM_END) || !defined(EARLYMEM_ASSERT) ||             \
	!defined(EARLYMEM_FLAG_SET) || !defined(EPERM) || !defined(E2BIG) || !defined(ENOMEM) ||   \
	!defined(EBUSY) || !defined(EINVAL) || !defined(ENOSPC) || !defined(PAGE_SECTION_SHIFT) || \
	!defined(MAX_SECTIONS) || !defined(OF_MAX_DEPTH)
#error "a macro has gone"
#endif

/* Added by the release 581d343. */
FIELD(struct memblock, ledger, const struct memblock_ledger *);
FIELD(struct memblock_walk, type, const struct memblock_type *);
FIELD(struct memblock_walk, except, const struct memblock_type *);
FIELD(struct memblock_walk, nid, int);
FIELD(struct memblock_walk, flags, enum memblock_flags);
FIELD(struct memblock_walk, start, phys_addr_t);
FIELD(struct memblock_walk, end, phys_addr_t);
FIELD(struct memblock_walk, range_nid, int);
FIELD(struct memblock_walk, type_index, unsigned long);
FIELD(struct memblock_walk, except_index, unsigned long);
HAS(memblock_walk_up, phys_addr_t(struct memblock_walk *, phys_addr_t));
HAS(memblock_walk_down, phys_addr_t(struct memblock_walk *, phys_addr_t));
HAS(memblock_walk_result,
    phys_addr_t(const struct memblock_walk *, phys_addr_t, phys_addr_t *, phys_addr_t *, int *));
HAS(text_set, void(struct safe_text *, ...));
HAS(claim_owner_to_text, void(struct safe_text *, struct claim_owner));
FIELD(struct of_finding, property, const char *);
FIELD(struct of_finding, message, const char *);
FIELD(struct of_kernel, arch, enum of_arch);
FIELD(struct of_kernel, lowmem, uint64_t);
FIELD(struct of_kernel, ram_start, uint64_t);
FIELD(struct of_kernel, image_start, uint64_t);
FIELD(struct of_kernel, image_end, uint64_t);
FIELD(struct of_kernel, initrd_from, uint64_t);
FIELD(struct of_kernel, initrd_to, uint64_t);
FIELD(struct of_index, cpu_arch, enum of_arch);
FIELD(struct of_index, entries, int);
FIELD(struct of_index, ram_end, uint64_t);
FIELD(struct of_index, has_stray_regions, bool);
FIELD(struct of_texts, name, struct safe_text);
FIELD(struct of_tree, kernel, struct of_kernel);
FIELD(struct of_tree, texts, struct of_texts);
HAS(of_use_paths, void(char *, size_t));
HAS(of_check_devices, void(const struct of_tree *));
HAS(of_reserve_resident, int(struct of_tree *, const char *, phys_addr_t, phys_addr_t));
HAS(of_linux_arch, enum of_arch(const struct of_tree *));
HAS(of_linux_vmalloc, uint64_t(const struct of_tree *));
HAS(of_linux_lowmem_size, uint64_t(const struct of_tree *));
HAS(of_linux_lowmem_end, uint64_t(const struct of_tree *));
HAS(of_linux_ram_start, bool(uint64_t, uint64_t *));
HAS(of_linux_initrd, const struct claim *(void));
HAS(of_linux_is_initrd, bool(const struct claim *));
HAS(of_linux_initrd_fault, enum of_fault(const struct of_tree *, const struct claim *));
HAS(of_linux_pool_fault, enum of_fault(const struct of_tree *, const struct claim *));
TYPE(of_range_fn);
TYPE(of_sized_fn);
HAS(of_for_each_sized, void(const struct of_tree *, of_sized_fn *, void *));
HAS(of_empty_bank, bool(const struct of_tree *, uint64_t *));
FIELD(struct earlymem_config, fdt, const void *);
FIELD(struct earlymem_config, image_start, uint64_t);
FIELD(struct earlymem_config, image_end, uint64_t);
FIELD(struct earlymem_config, lowmem_end, uint64_t);
FIELD(struct earlymem_config, virt_offset, uintptr_t);
FIELD(struct earlymem_config, append, const char *);
FIELD(struct earlymem_config, print, void (*)(const char *));
HAS(earlymem_init, int(const struct earlymem_config *));
HAS(earlymem_alloc, void *(unsigned int));
HAS(earlymem_free, int(void *, unsigned int));
HAS(__list_del_entry, void(const struct list_head *));
FIELD(struct zone, managed_pages, unsigned long);
HAS(earlymem_nodes, pg_data_t *[16]);
HAS(earlymem_refuse, int(const char *, int, const char *));
VALUE(OF_RAM_TWICE, 11);
VALUE(OF_RAM_IN_USE, 12);
VALUE(OF_PAST_RAM, 13);
VALUE(OF_ARCH_UNKNOWN, 0);
VALUE(OF_ARCH_ARM, 1);
VALUE(OF_ARCH_ARM64, 2);
VALUE(OF_ARCH_RISCV, 3);
VALUE(OF_ARCH_OTHER, 4);
VALUE(OF_SOUND, 0);
VALUE(OF_NOT_IN_RAM, 1);
VALUE(OF_BELOW_WINDOW, 2);
VALUE(OF_PAST_LOWMEM, 3);
VALUE(OF_SHARED, 4);
VALUE(OF_MISALIGNED, 5);
VALUE(EARLYMEM_PAGE_SHIFT, 12);
VALUE(EARLYMEM_PAGE_SIZE, 4096);
VALUE(OF_LINUX_CMA_ALIGN, 8388608);
VALUE(OF_LINUX_WINDOW, 134217728);
#if !defined(EARLYMEM_PAGE_TEXT) || !defined(MEMBLOCK_JOIN) || !defined(MEMBLOCK_WALK) || \
	!defined(MEMBLOCK_WALK_AS) || !defined(MEMBLOCK_WALK_NAME)
#error "a macro has gone"
#endif

int main(void)
{
	return memblock_phys_mem_size() != 0;
}
