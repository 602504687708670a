# For FetchContent with SOURCE_SUBDIR scripts/cmake: builds earlymem::earlymem and earlymem::string
# with the project's own toolchain. docs/porting.md has the settings.
cmake_minimum_required(VERSION 3.18)
project(earlymem C ASM)

set(EARLYMEM_PHYS_BITS "" CACHE STRING "32 or 64; by default the width of a pointer")
set(EARLYMEM_PAGE_SHIFT "" CACHE STRING "12, 14 or 16")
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

# The library may run before the FPU is on, and before the MMU allows unaligned access.
execute_process(COMMAND "${CMAKE_C_COMPILER}" -dumpmachine OUTPUT_VARIABLE machine)
set(flags -ffunction-sections -fdata-sections -fomit-frame-pointer)
if(CMAKE_CROSSCOMPILING)
	execute_process(COMMAND "${CMAKE_C_COMPILER}" -print-file-name=include
		OUTPUT_VARIABLE own_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
	list(APPEND flags -ffreestanding -fno-stack-protector -nostdinc
		"-isystem${root}/scripts/freestanding" "-isystem${own_headers}")
	if(machine MATCHES "^aarch64")
		list(APPEND flags -mgeneral-regs-only -mstrict-align)
		set(debian_builds arm64)
	elseif(machine MATCHES "^arm")
		list(APPEND flags -mgeneral-regs-only -mno-unaligned-access)
		set(debian_builds "armel armhf")
		if(CMAKE_C_FLAGS MATCHES "-mfloat-abi=hard" OR machine MATCHES "hf")
			set(debian_builds armhf)
		endif()
		target_link_options(earlymem INTERFACE LINKER:--no-enum-size-warning)
	elseif(machine MATCHES "^riscv")
		list(APPEND flags -mcmodel=medany)
	endif()
endif()
# The promise of 2 KiB of stack is for optimised code.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_C_FLAGS MATCHES "-O")
	list(APPEND flags -O2)
endif()
# The assembly must be for the same CPU as the C.
separate_arguments(project_flags UNIX_COMMAND "${CMAKE_C_FLAGS}")
target_compile_options(earlymem PRIVATE "$<$<COMPILE_LANGUAGE:ASM>:${project_flags}>")
foreach(target earlymem earlymem-string)
	target_compile_options(${target} PRIVATE ${flags})
	set_target_properties(${target} PROPERTIES C_STANDARD 11 C_EXTENSIONS ON)
endforeach()

if(EARLYMEM_LIBFDT_DIR)
	file(GLOB fdt_sources "${EARLYMEM_LIBFDT_DIR}/fdt*.c")
	if(NOT fdt_sources)
		message(FATAL_ERROR "EARLYMEM_LIBFDT_DIR does not hold libfdt's sources")
	endif()
	target_sources(earlymem PRIVATE ${fdt_sources})
	target_include_directories(earlymem SYSTEM PRIVATE "${EARLYMEM_LIBFDT_DIR}")
elseif(CMAKE_CROSSCOMPILING)
	# From Debian, as `make install` gets it.
	set(fdt "${CMAKE_CURRENT_BINARY_DIR}/libfdt")
	if(NOT EXISTS "${fdt}/libfdt.a")
		execute_process(COMMAND sh "${root}/scripts/libfdt.sh" "${fdt}" "${debian_builds}"
			"${CMAKE_C_COMPILER}" ${project_flags} ${flags}
			WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" RESULT_VARIABLE failed)
		if(failed)
			message(FATAL_ERROR "No libfdt is to be had: set EARLYMEM_LIBFDT_DIR")
		endif()
	endif()
	target_include_directories(earlymem SYSTEM PRIVATE "${fdt}/include")
	target_link_libraries(earlymem PUBLIC "${fdt}/libfdt.a")
else()
	find_library(EARLYMEM_LIBFDT fdt)
	if(NOT EARLYMEM_LIBFDT)
		message(FATAL_ERROR "libfdt is missing: install libfdt-dev, or set EARLYMEM_LIBFDT_DIR")
	endif()
	target_link_libraries(earlymem PUBLIC "${EARLYMEM_LIBFDT}")
endif()
