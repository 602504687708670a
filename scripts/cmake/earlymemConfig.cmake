# For find_package(earlymem). It finds the rest from its own place, so an install can be moved.
if(TARGET earlymem::earlymem)
	return()
endif()
get_filename_component(earlymem_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(earlymem_lib "${earlymem_prefix}/lib")
set(earlymem_fdt "${earlymem_lib}/earlymem/libfdt.a")

# A RISC-V install has the archives for two ABIs, and the project's flags choose.
if(EXISTS "${earlymem_lib}/lp64d")
	get_directory_property(earlymem_options COMPILE_OPTIONS)
	if("${CMAKE_C_FLAGS} ${earlymem_options} " MATCHES "-mabi=lp64[ ;]")
		string(APPEND earlymem_lib /lp64)
	else()
		string(APPEND earlymem_lib /lp64d)
	endif()
	set(earlymem_fdt "${earlymem_lib}/libfdt.a")
endif()

add_library(earlymem::string STATIC IMPORTED)
set_target_properties(earlymem::string PROPERTIES
	IMPORTED_LOCATION "${earlymem_lib}/libearlymem-string.a")

add_library(earlymem::earlymem STATIC IMPORTED)
set_target_properties(earlymem::earlymem PROPERTIES
	IMPORTED_LOCATION "${earlymem_lib}/libearlymem.a"
	INTERFACE_INCLUDE_DIRECTORIES "${earlymem_prefix}/include/earlymem")

add_library(earlymem::kernel STATIC IMPORTED)
set_target_properties(earlymem::kernel PROPERTIES
	IMPORTED_LOCATION "${earlymem_lib}/libearlymem-kernel.a"
	INTERFACE_INCLUDE_DIRECTORIES "${earlymem_prefix}/include/earlymem")

# A cross install has a libfdt of its own, which is also inside libearlymem-kernel.a. A native
# one has the machine's inside only if that is a static library.
if(EXISTS "${earlymem_fdt}")
	target_link_libraries(earlymem::earlymem INTERFACE "${earlymem_fdt}")
else()
	target_link_libraries(earlymem::earlymem INTERFACE fdt)
	target_link_libraries(earlymem::kernel INTERFACE fdt)
endif()
