# For find_package(earlymem). It finds the rest from its own place, so an install can be moved.
if(TARGET earlymem::earlymem)
	return()
endif()
get_filename_component(earlymem_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

add_library(earlymem::string STATIC IMPORTED)
set_target_properties(earlymem::string PROPERTIES
	IMPORTED_LOCATION "${earlymem_prefix}/lib/libearlymem-string.a")

add_library(earlymem::earlymem STATIC IMPORTED)
set_target_properties(earlymem::earlymem PROPERTIES
	IMPORTED_LOCATION "${earlymem_prefix}/lib/libearlymem.a"
	INTERFACE_INCLUDE_DIRECTORIES "${earlymem_prefix}/include/earlymem")

# A cross install has a libfdt of its own.
if(EXISTS "${earlymem_prefix}/lib/earlymem/libfdt.a")
	target_link_libraries(earlymem::earlymem INTERFACE "${earlymem_prefix}/lib/earlymem/libfdt.a")
else()
	target_link_libraries(earlymem::earlymem INTERFACE fdt)
endif()
