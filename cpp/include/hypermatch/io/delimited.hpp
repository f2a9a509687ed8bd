// The rows of delimited text in UTF-8: CSV, TSV and their relatives.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "hypermatch/core/error.hpp"

namespace hypermatch::detail {

struct Delimited {
  /// A blank stands for any run of blanks and tabs.
  std::string delimiter = ",";
  /// That of the text's first row.
  std::int64_t line = 1;
  /// If more text follows, a last row that may go on there is left unread.
  bool is_last = true;
  /// Whether a line end within a cell counts as one.
  bool counts_breaks = true;
};

/// Without blanks and invisible characters at its ends.
inline std::string_view trimmed(std::string_view cell) {
  static constexpr std::array<std::string_view, 13> invisible{" ",
                                                              "\t",
                                                              "\r",
                                                              "\n",
                                                              "\f",
                                                              "\v",
                                                              "\x1a",
                                                              "\xc2\xa0",
                                                              "\xe2\x80\x89",
                                                              "\xe2\x80\xaf",
                                                              "\xe2\x80\x8b",
                                                              "\xef\xbb\xbf",
                                                              std::string_view("\0", 1)};
  const auto is_plain = [](char c) { return c > ' ' && c < '\x7f'; };
  for (std::size_t before = 0; before != cell.size() && !cell.empty();) {
    if (is_plain(cell.front()) && is_plain(cell.back())) break;
    before = cell.size();
    for (const std::string_view mark : invisible) {
      if (cell.substr(0, mark.size()) == mark) cell.remove_prefix(mark.size());
      if (cell.size() >= mark.size() && cell.substr(cell.size() - mark.size()) == mark)
        cell.remove_suffix(mark.size());
    }
  }
  return cell;
}

/// A cell is quoted if it starts and ends with a quote. Any other quote is text.
class RowScanner {
 public:
  static constexpr std::size_t longest_cell = 131072;

  RowScanner(std::string_view text, const Delimited& style, std::size_t start = 0)
      : text_(text), style_(&style), at_(start), next_line_(style.line) {
    for (const char c : {'\n', '\r', style.delimiter.at(0), is_blank_run_ ? '\t' : '\n'})
      is_stop_[static_cast<unsigned char>(c)] = true;
  }

  /// Those of the row that was read last. They are trimmed, and last until the next one is read.
  std::vector<std::string_view> cells;
  std::int64_t line = 0;
  /// The first line in which a quoted cell holds what look like further rows, or 0.
  std::int64_t joined_line = 0;

  std::size_t position() const { return at_; }
  std::int64_t next_line() const { return next_line_; }
  bool is_blank() const {
    return std::all_of(cells.begin(), cells.end(), [](auto cell) { return cell.empty(); });
  }

  bool read_row() {
    const std::size_t start = at_;
    if (at_ == text_.size()) return false;
    cells.clear();
    if (!unescaped_.empty()) unescaped_.clear();
    line = next_line_;
    breaks_ = 0;
    for (bool goes_on = true; goes_on;) {
      at_ = after_blanks(at_);
      if (at_ == text_.size() || text_[at_] != '"' || !read_quoted()) read_plain();
      if (cells.back().size() > longest_cell)
        refuse("line ", line, ": a cell is longer than ", longest_cell, " bytes");
      goes_on = !is_line_end(is_blank_run_ ? at_ = after_blanks(at_) : at_);
      at_ += goes_on && !is_blank_run_ ? style_->delimiter.size() : 0;
    }
    if (!style_->is_last && (at_ == text_.size() || text_.substr(at_) == "\r")) {
      at_ = start;
      return false;
    }
    const bool is_pair = at_ + 1 < text_.size() && text_[at_] == '\r' && text_[at_ + 1] == '\n';
    at_ = std::min(at_ + (is_pair ? 2 : 1), text_.size());
    next_line_ += 1 + (style_->counts_breaks ? breaks_ : 0);
    return true;
  }

 private:
  bool is_line_end(std::size_t at) const {
    return at == text_.size() || text_[at] == '\n' || text_[at] == '\r';
  }
  bool is_cell_end(std::size_t at) const {
    if (is_line_end(at)) return true;
    const std::string& mark = style_->delimiter;
    return is_stop_[static_cast<unsigned char>(text_[at])] &&
           (mark.size() == 1 || text_.substr(at, mark.size()) == mark);
  }
  std::size_t after_blanks(std::size_t at) const {
    while (at < text_.size() && (text_[at] == ' ' || (is_blank_run_ && text_[at] == '\t'))) ++at;
    return at;
  }

  void read_plain() {
    std::size_t end = at_;
    for (;; ++end) {
      while (end < text_.size() && !is_stop_[static_cast<unsigned char>(text_[end])]) ++end;
      if (is_cell_end(end)) break;
    }
    cells.push_back(trimmed(text_.substr(at_, end - at_)));
    at_ = end;
  }

  /// Many TSV files know no quoting, so there a quote never takes in further rows.
  bool read_quoted() {
    constexpr std::size_t absent = std::string_view::npos;
    std::size_t close = text_.find('"', at_ + 1);
    const std::size_t first_quote = close;
    while (close != absent && text_.substr(close, 2) == "\"\"") close = text_.find('"', close + 2);
    const std::string_view cell = text_.substr(at_ + 1, close - at_ - 1);
    const bool has_breaks = cell.find('\n') != absent || cell.find('\r') != absent;
    const bool has_rows = has_breaks && cell.find(style_->delimiter) != absent;
    const bool is_tabbed = style_->delimiter == "\t";
    if (has_rows && is_tabbed) return false;
    const std::size_t end = close == absent || is_blank_run_ ? close + 1 : after_blanks(close + 1);
    const bool is_cut = close == absent || end + style_->delimiter.size() > text_.size();
    if (is_cut && !style_->is_last && cell.size() <= longest_cell) {
      cells.emplace_back();
      at_ = text_.size();
      return true;
    }
    if (close == absent || !is_cell_end(end)) {
      if (!is_tabbed && (has_breaks || close == absent))
        refuse("line ", line, ": a quote is not closed");
      return false;
    }
    for (std::size_t i = 0; has_breaks && i < cell.size(); ++i)
      breaks_ += cell[i] == '\n' || (cell[i] == '\r' && cell.substr(i, 2) != "\r\n") ? 1 : 0;
    if (has_rows && joined_line == 0) joined_line = line;
    cells.push_back(trimmed(close == first_quote ? cell : unescaped(cell)));
    at_ = end;
    return true;
  }

  std::string_view unescaped(std::string_view cell) {
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) plain += cell[i];
    return plain;
  }

  std::string_view text_;
  const Delimited* style_;
  bool is_blank_run_ = style_->delimiter == " ";
  std::array<bool, 256> is_stop_{};
  std::size_t at_;
  std::int64_t next_line_;
  std::int64_t breaks_ = 0;
  std::deque<std::string> unescaped_;
};

}  // namespace hypermatch::detail
