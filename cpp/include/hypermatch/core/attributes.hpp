// Hints to the compiler.
#pragma once

// For what is called from many places and is slow anyway: inlining it only costs compile time.
#ifdef __GNUC__
#define HYPERMATCH_OUTLINED __attribute__((noinline))
#else
#define HYPERMATCH_OUTLINED
#endif

// Makes a large function a template in name only, so that a build can declare it `extern` and
// compile it in a file of its own, beside the others.
#define HYPERMATCH_SEPARABLE template <class = void>
