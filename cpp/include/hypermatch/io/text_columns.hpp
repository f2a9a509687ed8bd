// The body of a delimited table as columns, each with a number for each of its distinct cells.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hypermatch/core/hypergraph.hpp"
#include "hypermatch/core/parallel.hpp"
#include "hypermatch/io/delimited.hpp"
#include "hypermatch/io/real.hpp"

namespace hypermatch::detail {

class TextColumn {
 public:
  /// A column of numbers may have few cells alike, so it `keeps_all`, and has no codes.
  explicit TextColumn(bool its_keeps_all) : keeps_all(its_keeps_all) {}

  bool keeps_all;
  std::vector<std::int32_t> codes;
  /// The cells, end to end.
  std::vector<std::int64_t> offsets{0};
  std::vector<char> bytes;

  std::size_t num_cells() const { return offsets.size() - 1; }
  std::string_view cell(std::size_t i) const {
    return {bytes.data() + offsets[i], std::size_t(offsets[i + 1] - offsets[i])};
  }

  /// Most of the time would go into waiting for a cell's slot, so that is fetched some cells ahead.
  void add(std::string_view text) {
    if (keeps_all) return store(text);
    if (added_ - codes.size() == waiting_.size()) code_next();
    Waiting& cell = waiting_[added_++ % waiting_.size()];
    cell.text = text;
    cell.hash = hash_of(text);
    prefetch(&slots_[cell.hash & (slots_.size() - 1)]);
  }
  void finish() {
    while (codes.size() < added_) code_next();
  }

  void append(const TextColumn& other) {
    if (keeps_all) {
      const auto shift = std::int64_t(bytes.size());
      bytes.insert(bytes.end(), other.bytes.begin(), other.bytes.end());
      for (std::size_t i = 1; i < other.offsets.size(); ++i)
        offsets.push_back(shift + other.offsets[i]);
      return;
    }
    std::vector<std::int32_t> own(other.num_cells());
    for (std::size_t i = 0; i < other.num_cells(); ++i)
      own[i] = code_of(other.cell(i), hash_of(other.cell(i)));
    for (const std::int32_t code : other.codes) codes.push_back(own[std::size_t(code)]);
  }

  /// Makes room for this many times what it has so far. Room that stays unused takes no memory.
  void expect(double times) {
    const auto reserve = [&](auto& own) { own.reserve(std::size_t(times * double(own.size()))); };
    if (!keeps_all) return reserve(codes);
    reserve(offsets);
    reserve(bytes);
  }

 private:
  /// It has a short cell itself, so that only a long one needs a look at the bytes.
  struct alignas(32) Slot {
    std::uint32_t hash = 0;
    std::int32_t code = -1;
    std::uint32_t size = 0;
    std::array<char, 20> start{};
  };
  struct Waiting {
    std::string text;
    std::uint32_t hash = 0;
  };

  static std::uint32_t hash_of(std::string_view text) {
    return std::uint32_t(std::hash<std::string_view>()(text));
  }
  void code_next() {
    const Waiting& cell = waiting_[codes.size() % waiting_.size()];
    codes.push_back(code_of(cell.text, cell.hash));
  }

  void store(std::string_view text) {
    bytes.insert(bytes.end(), text.begin(), text.end());
    offsets.push_back(std::int64_t(bytes.size()));
  }

  std::int32_t code_of(std::string_view text, std::uint32_t hash) {
    if (2 * num_cells() >= slots_.size()) grow();
    for (std::size_t at = hash;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.code < 0) {
        slot = {hash, std::int32_t(num_cells()), std::uint32_t(text.size())};
        text.copy(slot.start.data(), slot.start.size());
        store(text);
      }
      if (slot.hash != hash) continue;
      const bool is_short = slot.size <= slot.start.size();
      if (text == (is_short ? std::string_view(slot.start.data(), slot.size) : cell(slot.code)))
        return slot.code;
    }
  }

  void grow() {
    const std::size_t mask = 2 * slots_.size() - 1;
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(mask + 1))) {
      std::size_t at = slot.hash;
      while (slot.code >= 0 && slots_[at & mask].code >= 0) ++at;
      if (slot.code >= 0) slots_[at & mask] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(8);
  std::array<Waiting, 8> waiting_{};
  std::size_t added_ = 0;
};

struct TextColumns {
  /// A row that is too short, or that has something outside the columns.
  struct Misfit {
    std::size_t row;
    std::size_t cells;
    std::string outside;
  };

  /// The columns start at this cell of each row.
  std::size_t first = 0;
  std::vector<TextColumn> columns;
  /// Those of the rows. A blank line is no row.
  std::vector<std::int64_t> lines;
  std::vector<Misfit> misfits;
  /// Where the reading ended, and `joined_line` as in `RowScanner`.
  std::size_t position = 0;
  std::int64_t next_line = 0;
  std::int64_t joined_line = 0;

  /// Reads the rows that start before `end`, of a text with the size `whole`.
  void read(RowScanner scanner, std::size_t end, std::size_t whole, Control& control) {
    const std::size_t start = scanner.position();
    const std::vector<std::string_view>& cells = scanner.cells;
    while (scanner.position() < end && scanner.read_row()) {
      if (scanner.is_blank()) continue;
      if (lines.size() % block_size == 0) control.check();
      for (std::size_t j = 0; j < columns.size(); ++j)
        columns[j].add(first + j < cells.size() ? cells[first + j] : std::string_view());
      std::string_view outside;
      for (std::size_t j = cells.size(); j-- > 0;) {
        if (j - first >= columns.size() && !cells[j].empty()) outside = cells[j];
      }
      if (!outside.empty() || cells.size() < first + columns.size())
        misfits.push_back({lines.size(), cells.size(), std::string(outside)});
      lines.push_back(scanner.line);
      if (lines.size() != block_size) continue;
      // The first piece will take in all others.
      const double times =
          1.1 * double(start == 0 ? whole : end - start) / double(scanner.position() - start);
      lines.reserve(std::size_t(times * double(lines.size())));
      for (TextColumn& column : columns) column.expect(times);
    }
    for (TextColumn& column : columns) column.finish();
    position = scanner.position();
    next_line = scanner.next_line();
    joined_line = scanner.joined_line;
  }

  /// All but the columns of a later piece, whose lines count from the same number as these.
  void append_rows(const TextColumns& other, std::int64_t first_line) {
    const std::int64_t shift = next_line - first_line;
    for (const Misfit& misfit : other.misfits)
      misfits.push_back({lines.size() + misfit.row, misfit.cells, misfit.outside});
    for (const std::int64_t line : other.lines) lines.push_back(line + shift);
    if (joined_line == 0 && other.joined_line > 0) joined_line = other.joined_line + shift;
    position = other.position;
    next_line = other.next_line + shift;
  }
};

/// Each thread starts after a line end. That may lie within a quoted cell, and then the piece
/// before does not end there. One thread reads it all in that case, and after an error, to name its
/// line.
inline TextColumns read_columns(std::string_view text, const Delimited& style, TextColumns empty,
                                Control& control) {
  constexpr std::size_t least_piece = 1 << 20;
  const std::size_t count = std::min(std::size_t(control.threads()), text.size() / least_piece);
  std::vector<std::size_t> starts{0};
  for (std::size_t i = 1; i < count; ++i)
    starts.push_back(std::min(text.find('\n', text.size() / count * i), text.size() - 1) + 1);
  starts.push_back(text.size());
  std::vector<TextColumns> pieces(count > 1 ? count : 0, empty);
  bool is_sound = count > 1;
  try {
    parallel_tasks(control, pieces.size(), [&](std::size_t i) {
      pieces[i].read({text, style, starts[i]}, starts[i + 1], text.size(), control);
    });
  } catch (const InputError&) {
    is_sound = false;
  }
  for (std::size_t i = 1; i < pieces.size(); ++i)
    is_sound = is_sound && pieces[i - 1].position == starts[i];
  if (!is_sound) {
    pieces.clear();
    empty.read({text, style}, text.size(), text.size(), control);
    return empty;
  }
  parallel_tasks(control, 1 + empty.columns.size(), [&](std::size_t j) {
    for (std::size_t i = 1; i < count; ++i) {
      j == 0 ? pieces[0].append_rows(pieces[i], style.line)
             : pieces[0].columns[j - 1].append(pieces[i].columns[j - 1]);
    }
  });
  return std::move(pieces[0]);
}

/// NaN for an empty cell. There is nothing unless every other cell is a plain number below 2^53.
inline std::optional<Array<double>> plain_numbers(std::string_view bytes,
                                                  const std::int64_t* offsets, std::size_t count,
                                                  Control& control) {
  Array<double> numbers(count);
  std::atomic<bool> is_plain{true};
  parallel_blocks(control, count, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end && is_plain; ++i) {
      const std::string_view cell =
          bytes.substr(std::size_t(offsets[i]), std::size_t(offsets[i + 1] - offsets[i]));
      numbers[i] = std::numeric_limits<double>::quiet_NaN();
      if (!cell.empty() && !(parse_real(cell, numbers[i]) && std::abs(numbers[i]) < 0x1p53))
        is_plain = false;
    }
  });
  return is_plain ? std::optional(std::move(numbers)) : std::nullopt;
}

}  // namespace hypermatch::detail
