/* What lets every installed header serve C and C++, with or without a C library. */
#ifndef MM_COMPILER_H
#define MM_COMPILER_H

#ifdef __cplusplus
#define EARLYMEM_BEGIN extern "C" {
#define EARLYMEM_END }
#define EARLYMEM_ASSERT static_assert

/* C++ makes an int of two flags joined, and will not pass that for the enum. */
#define EARLYMEM_FLAG_SET(type)                                  \
	extern "C++" {                                           \
	constexpr enum type operator|(enum type a, enum type b)  \
	{                                                        \
		return static_cast<enum type>(+a | +b);          \
	}                                                        \
	constexpr enum type operator&(enum type a, enum type b)  \
	{                                                        \
		return static_cast<enum type>(+a & +b);          \
	}                                                        \
	constexpr enum type operator~(enum type a)               \
	{                                                        \
		return static_cast<enum type>(~+a & 0x7fffffff); \
	}                                                        \
	}
#else
#define EARLYMEM_BEGIN
#define EARLYMEM_END
#define EARLYMEM_ASSERT _Static_assert
#define EARLYMEM_FLAG_SET(type)
#endif

#endif
