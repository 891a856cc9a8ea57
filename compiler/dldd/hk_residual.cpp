#include "compiler/dldd/hk_residual.hpp"

#include <utility>

namespace tracekc::dldd {
namespace {

/// A largest matching of rows to columns, by augmenting paths.
class RowMatching {
 public:
  /// `edges[i * n + j]` joins row i to column j.
  RowMatching(std::uint32_t n, std::vector<bool> edges)
      : n_(n), edges_(std::move(edges)), column_of_(n, kFree), row_of_(n, kFree) {
    while (augment()) {
    }
  }

  /// The last search found no path, and what it reached gives a smallest vertex cover.
  [[nodiscard]] bool covers_row(std::uint32_t row) const {
    return column_of_[row] != kFree && !covers_column(column_of_[row]);
  }
  [[nodiscard]] bool covers_column(std::uint32_t column) const {
    return reached_from_[column] != kFree;
  }

 private:
  static constexpr std::uint32_t kFree = UINT32_MAX;

  bool augment() {
    reached_from_.assign(n_, kFree);
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < n_; ++row) {
      if (column_of_[row] == kFree) rows.push_back(row);
    }
    while (!rows.empty()) {
      const std::uint32_t row = rows.back();
      rows.pop_back();
      for (std::uint32_t column = 0; column < n_; ++column) {
        if (!edges_[row * n_ + column] || reached_from_[column] != kFree) continue;
        reached_from_[column] = row;
        if (row_of_[column] == kFree) {
          flip_path_to(column);
          return true;
        }
        rows.push_back(row_of_[column]);
      }
    }
    return false;
  }

  void flip_path_to(std::uint32_t column) {
    while (column != kFree) {
      const std::uint32_t row = reached_from_[column];
      row_of_[column] = row;
      column = std::exchange(column_of_[row], column);
    }
  }

  std::uint32_t n_;
  std::vector<bool> edges_;
  std::vector<std::uint32_t> column_of_;
  std::vector<std::uint32_t> row_of_;
  std::vector<std::uint32_t> reached_from_;
};

}  // namespace

HkResidual::HkResidual(const HkTuples& tuples, const PartialAssignment& theta)
    : tuples_(tuples), support_(tuples.count() + 1) {
  bits_.resize(pair_bit(tuples.k() + 1, 0, 0));
  const std::uint32_t n = tuples.n();
  for (std::uint32_t l = 0; l <= tuples.k(); ++l) {
    bool holds = false;
    for (std::uint32_t i = 0; i < n; ++i) {
      for (std::uint32_t j = 0; j < n && !holds; ++j) {
        holds = theta[tuples.chain(i, j, l)] == true && theta[tuples.chain(i, j, l + 1)] == true;
      }
    }
    bits_[l] = holds;
    if (holds) continue;
    add_units(theta, l);
    add_pairs(theta, l);
  }
}

void HkResidual::add_units(const PartialAssignment& theta, std::uint32_t l) {
  for (std::uint32_t i = 0; i < tuples_.n(); ++i) {
    for (std::uint32_t j = 0; j < tuples_.n(); ++j) {
      const Var first = tuples_.chain(i, j, l);
      const Var second = tuples_.chain(i, j, l + 1);
      const Var unit = theta[first] == true ? second : first;
      if (theta[unit].has_value() || (unit == first && theta[second] != true)) continue;
      bits_[unit_bit(unit, unit == second)] = true;
      support_[unit] = true;
      constant_ = false;
    }
  }
}

void HkResidual::add_pairs(const PartialAssignment& theta, std::uint32_t l) {
  for (std::uint32_t i = 0; i < tuples_.n(); ++i) {
    for (std::uint32_t j = 0; j < tuples_.n(); ++j) {
      const Var first = tuples_.chain(i, j, l);
      const Var second = tuples_.chain(i, j, l + 1);
      if (theta[first].has_value() || theta[second].has_value()) continue;
      if (bits_[unit_bit(first, false)] || bits_[unit_bit(second, true)]) continue;
      bits_[pair_bit(l, i, j)] = true;
      support_[first] = true;
      support_[second] = true;
      constant_ = false;
    }
  }
}

Var HkResidual::first_unit() const {
  for (Var variable = 1; variable <= tuples_.count(); ++variable) {
    if (bits_[unit_bit(variable, false)] || bits_[unit_bit(variable, true)]) return variable;
  }
  return 0;
}

std::uint32_t HkResidual::intact_terms(std::uint32_t i, std::uint32_t j) const {
  std::uint32_t l = 0;
  while (l <= tuples_.k() && bits_[pair_bit(l, i, j)]) ++l;
  return l;
}

std::vector<Var> HkResidual::transversal_cover() const {
  const std::uint32_t n = tuples_.n();
  std::vector<bool> transversals;
  transversals.reserve(std::size_t{n} * n);
  for (std::uint32_t cell = 0; cell < n * n; ++cell) {
    transversals.push_back(intact_terms(cell / n, cell % n) > tuples_.k());
  }
  const RowMatching matching(n, std::move(transversals));
  std::vector<Var> cover;
  for (std::uint32_t index = 0; index < n; ++index) {
    if (matching.covers_row(index)) cover.push_back(tuples_.chain(index, 0, 0));
    if (matching.covers_column(index)) cover.push_back(tuples_.chain(0, index, tuples_.k() + 1));
  }
  return cover;
}

std::vector<Var> HkResidual::narrow_order(const std::vector<Var>& cover) const {
  std::vector<Var> order;
  std::vector<bool> waiting = support_;
  const auto place = [&](Var variable) {
    if (waiting[variable]) order.push_back(variable);
    waiting[variable] = false;
  };
  const std::uint32_t n = tuples_.n();
  for (const Var variable : cover) place(variable);
  for (std::uint32_t i = 0; i < n; ++i) {
    if (!waiting[tuples_.chain(i, 0, 0)]) continue;
    for (std::uint32_t j = 0; j < n; ++j) {
      const std::uint32_t last = intact_terms(i, j);
      for (std::uint32_t step = 0; step <= last; ++step) place(tuples_.chain(i, j, step));
    }
  }
  for (std::uint32_t j = 0; j < n; ++j) {
    place(tuples_.chain(0, j, tuples_.k() + 1));
    for (std::uint32_t i = 0; i < n; ++i) {
      for (std::uint32_t step = 1; step <= tuples_.k(); ++step) place(tuples_.chain(i, j, step));
    }
  }
  return order;
}

}  // namespace tracekc::dldd
