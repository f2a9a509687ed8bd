// Run-time choice of vector instructions. A kernel is written once, as plain loops, and compiled
// for each instruction set. No path fuses or reorders arithmetic, so all give the same numbers.
// No path uses hardware gathers, which made the sweeps three to five times slower on Skylake.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string_view>

#if defined(__GNUC__) && defined(__x86_64__)
#define HYPERMATCH_X86 1
#endif

#ifdef __GNUC__
#define HYPERMATCH_KERNEL __attribute__((always_inline))
#else
#define HYPERMATCH_KERNEL
#endif

// Marks a loop whose iterations are independent.
#if defined(__clang__)
#define HYPERMATCH_INDEPENDENT
#elif defined(__GNUC__)
#define HYPERMATCH_INDEPENDENT _Pragma("GCC ivdep") _Pragma("GCC unroll 1")
#else
#define HYPERMATCH_INDEPENDENT
#endif

namespace hypermatch::detail {

enum class Simd : std::uint8_t { plain, avx2 };

/// The best instruction set of this CPU. HYPERMATCH_SIMD=plain asks for the plain path.
inline Simd detect_simd() {
  const char* asked = std::getenv("HYPERMATCH_SIMD");
  if (asked != nullptr && std::string_view(asked) == "plain") return Simd::plain;
#ifdef HYPERMATCH_X86
  if (__builtin_cpu_supports("avx2")) return Simd::avx2;
#endif
  return Simd::plain;
}

#ifdef HYPERMATCH_X86
template <class Kernel>
__attribute__((target("avx2"))) void run_avx2(const Kernel& kernel) {
  kernel();
}
#endif

/// Runs `kernel`, a lambda marked HYPERMATCH_KERNEL, compiled for `simd`.
template <class Kernel>
void vectorised([[maybe_unused]] Simd simd, const Kernel& kernel) {
#ifdef HYPERMATCH_X86
  if (simd == Simd::avx2) {
    run_avx2(kernel);
    return;
  }
#endif
  kernel();
}

}  // namespace hypermatch::detail
