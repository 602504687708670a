# For FetchContent with SOURCE_SUBDIR scripts/cmake: builds earlymem::kernel, earlymem::earlymem and
# earlymem::string with the project's own toolchain. docs/porting.md has the settings.
cmake_minimum_required(VERSION 3.18)
project(earlymem C ASM)

set(EARLYMEM_PHYS_BITS "" CACHE STRING "32 or 64; by default the width of a pointer")
set(EARLYMEM_PAGE_SHIFT "" CACHE STRING "12, 14 or 16")
option(EARLYMEM_MESSAGES "messages, and the checks that only report" ON)
set(EARLYMEM_LIBFDT_DIR "" CACHE PATH "a folder with libfdt's sources")

get_filename_component(root "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
file(GLOB sources CONFIGURE_DEPENDS "${root}/mm/*/*.c" "${root}/mm/arch/*/*.[cS]"
	"${root}/drivers/of/*/*.c" "${root}/drivers/init/*.c")
add_library(earlymem STATIC ${sources})
add_library(earlymem-string STATIC EXCLUDE_FROM_ALL "${root}/scripts/freestanding/string.c")
add_library(earlymem::earlymem ALIAS earlymem)
add_library(earlymem::string ALIAS earlymem-string)

# In a folder of its own, so that none of our other names can hide one of the project's headers.
configure_file("${root}/drivers/earlymem.h" include/earlymem.h COPYONLY)
target_include_directories(earlymem PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/include" "${root}")
foreach(name PHYS_BITS PAGE_SHIFT)
	if(EARLYMEM_${name})
		target_compile_definitions(earlymem PUBLIC EARLYMEM_${name}=${EARLYMEM_${name}})
	endif()
endforeach()
target_compile_definitions(earlymem PRIVATE EARLYMEM_MESSAGES=$<BOOL:${EARLYMEM_MESSAGES}>)

# The compiler's command as the project has set it up. Its flags can choose the target.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
separate_arguments(project_flags UNIX_COMMAND
	"${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}}")
if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILER_ID MATCHES "Clang")
	list(APPEND project_flags "--target=${CMAKE_C_COMPILER_TARGET}")
endif()
get_directory_property(options COMPILE_OPTIONS)
list(FILTER options INCLUDE REGEX "^-(m|O|f|-target=)[^>]*$")
set(compiler "${CMAKE_C_COMPILER}" ${project_flags} ${options})

set(kind hosted)
if(CMAKE_CROSSCOMPILING)
	set(kind bare)
endif()
execute_process(COMMAND sh "${root}/scripts/toolchain.sh" ${kind} ${compiler}
	OUTPUT_VARIABLE flags OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
if(failed)
	message(FATAL_ERROR "The compiler does not run as: ${compiler}")
endif()
string(REPLACE "\n" ";" flags "${flags}")
# The promise of 2 KiB of stack is for optimised code.
if(NOT CMAKE_BUILD_TYPE AND NOT compiler MATCHES ";-O")
	list(APPEND flags -O2)
endif()
# The assembly must be for the same CPU as the C.
target_compile_options(earlymem PRIVATE "$<$<COMPILE_LANGUAGE:ASM>:${project_flags}>")
target_compile_options(earlymem-string PRIVATE -fno-builtin)
foreach(target earlymem earlymem-string)
	target_compile_options(${target} PRIVATE ${flags})
	set_target_properties(${target} PROPERTIES C_STANDARD 11 C_EXTENSIONS ON)
endforeach()

# earlymem::kernel stands for an archive that a script makes out of the others.
add_library(earlymem-kernel INTERFACE)
add_library(earlymem::kernel ALIAS earlymem-kernel)
set(kernel_archive "${CMAKE_CURRENT_BINARY_DIR}/libearlymem-kernel.a")
target_link_libraries(earlymem-kernel INTERFACE "${kernel_archive}")
target_include_directories(earlymem-kernel INTERFACE "${CMAKE_CURRENT_BINARY_DIR}/include")
target_compile_definitions(earlymem-kernel INTERFACE
	$<TARGET_PROPERTY:earlymem,INTERFACE_COMPILE_DEFINITIONS>)
set(kernel_parts $<TARGET_FILE:earlymem> $<TARGET_FILE:earlymem-string>)

if(EARLYMEM_LIBFDT_DIR)
	file(GLOB fdt_sources "${EARLYMEM_LIBFDT_DIR}/fdt*.c")
	if(NOT fdt_sources)
		message(FATAL_ERROR "EARLYMEM_LIBFDT_DIR does not hold libfdt's sources")
	endif()
	target_sources(earlymem PRIVATE ${fdt_sources})
	target_include_directories(earlymem SYSTEM PRIVATE "${EARLYMEM_LIBFDT_DIR}")
elseif(CMAKE_CROSSCOMPILING)
	# From Debian, as `make install` gets it. Other flags need another build of it.
	set(fdt "${CMAKE_CURRENT_BINARY_DIR}/libfdt")
	if(NOT EXISTS "${fdt}/libfdt.a" OR NOT "${compiler};${flags}" STREQUAL "${EARLYMEM_FDT_COMMAND}")
		execute_process(COMMAND sh "${root}/scripts/libfdt.sh" "${fdt}" ${compiler} ${flags}
			WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" RESULT_VARIABLE failed)
		if(failed)
			message(FATAL_ERROR "No libfdt is to be had: set EARLYMEM_LIBFDT_DIR")
		endif()
		set(EARLYMEM_FDT_COMMAND "${compiler};${flags}" CACHE INTERNAL "")
	endif()
	target_include_directories(earlymem SYSTEM PRIVATE "${fdt}/include")
	target_link_libraries(earlymem PUBLIC "${fdt}/libfdt.a")
	list(APPEND kernel_parts "${fdt}/libfdt.a")
else()
	find_library(EARLYMEM_LIBFDT fdt)
	if(NOT EARLYMEM_LIBFDT)
		message(FATAL_ERROR "libfdt is missing: install libfdt-dev, or set EARLYMEM_LIBFDT_DIR")
	endif()
	target_link_libraries(earlymem PUBLIC "${EARLYMEM_LIBFDT}")
	target_link_libraries(earlymem-kernel INTERFACE "${EARLYMEM_LIBFDT}")
endif()

add_custom_command(OUTPUT "${kernel_archive}" DEPENDS earlymem earlymem-string ${kernel_parts}
	COMMAND sh "${root}/scripts/kernel-archive.sh" "${kernel_archive}" ${kernel_parts} -- ${compiler}
	VERBATIM)
add_custom_target(earlymem-kernel-archive DEPENDS "${kernel_archive}")
add_dependencies(earlymem-kernel earlymem-kernel-archive)
