$(foreach bits,$(WIDTHS),$(eval $(call flavour,test$(bits),$(CC),$(SANITIZE) -DEARLYMEM_PHYS_BITS=$(bits) -DCONFIG_NUMA $(HOST_FDT_INCLUDE),need-host)))
include tests/conformance/rules.mk
include tests/bench/rules.mk
