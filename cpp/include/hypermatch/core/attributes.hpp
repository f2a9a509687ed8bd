// Hints to the compiler.
#pragma once

// For what is called from many places and is slow anyway: inlining it only costs compile time.
#ifdef __GNUC__
#define HYPERMATCH_OUTLINED __attribute__((noinline))
#else
#define HYPERMATCH_OUTLINED
#endif
