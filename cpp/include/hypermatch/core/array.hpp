// Storage for the large arrays, and a view of a run of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "hypermatch/core/attributes.hpp"

namespace hypermatch {
namespace detail {

/// Leaves numbers uninitialised, so that threads touch their own pages first, and asks for huge
/// pages, without which random access to a large array mostly waits for address translation.
template <class T>
struct Allocator {
  using value_type = T;
  static constexpr std::size_t huge_page = std::size_t{1} << 21U;

  Allocator() = default;
  template <class U>
  Allocator(const Allocator<U>& /*other*/) {}

  HYPERMATCH_OUTLINED T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    if (bytes < huge_page) return static_cast<T*>(::operator new(bytes));
    void* memory = ::operator new(bytes, std::align_val_t{huge_page});
#ifdef MADV_HUGEPAGE
    madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return static_cast<T*>(memory);
  }
  HYPERMATCH_OUTLINED void deallocate(T* memory, std::size_t count) {
    if (count * sizeof(T) < huge_page) {
      ::operator delete(memory);
    } else {
      ::operator delete(memory, std::align_val_t{huge_page});
    }
  }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  template <class U, class... Arguments>
  void construct(U* place, Arguments&&... arguments) {
    ::new (static_cast<void*>(place)) U(std::forward<Arguments>(arguments)...);
  }
  bool operator==(const Allocator& /*other*/) const { return true; }
  bool operator!=(const Allocator& /*other*/) const { return false; }
};

/// What one core can keep to itself.
inline constexpr std::size_t cache_bytes = std::size_t{1} << 20U;

inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
#endif
}

}  // namespace detail

/// A vector whose `Array<int>(n)` and `resize(n)` leave the new numbers uninitialised.
template <class T>
using Array = std::vector<T, detail::Allocator<T>>;

template <class T>
struct Span {
  T* first = nullptr;
  T* last = nullptr;

  T* begin() const { return first; }
  T* end() const { return last; }
  std::size_t size() const { return static_cast<std::size_t>(last - first); }
  bool empty() const { return first == last; }
  T& operator[](std::size_t i) const { return first[i]; }
};

}  // namespace hypermatch
