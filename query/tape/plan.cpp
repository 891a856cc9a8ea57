#include <algorithm>
#include <bit>
#include <cstdlib>
#include <limits>

#include "circuit/base/error.hpp"
#include "query/detail/setting.hpp"
#include "query/tape/program.hpp"

namespace tracekc::tape {
namespace {

/// A column, or after those the result of a step.
using ValueId = std::uint32_t;
constexpr ValueId kNoValue = std::numeric_limits<ValueId>::max();

struct Product {
  Real constant = Real::one();
  std::vector<ValueId> operands = {};
};

/// Collects steps on values, and gives the values their slots at the end.
class Assembler {
 public:
  explicit Assembler(std::uint32_t columns) : spans_(columns, 1) { program_.columns = columns; }

  ValueId product(Product& only) { return add_step(shortened(only), nullptr); }
  ValueId sum(Product& first, Product& second) {
    return add_step(shortened(first), &shortened(second));
  }

  Program finish() && {
    const std::uint32_t columns = program_.columns;
    std::vector<std::uint32_t> reads_left(spans_.size());
    for (const ValueId value : operands_) ++reads_left[value];
    for (ValueId column = 0; column < columns; ++column) {
      program_.used.push_back(reads_left[column] != 0);
    }
    program_.slots = columns;
    program_.operands.reserve(operands_.size());
    std::vector<std::uint32_t> free_slots;
    const ValueId* next = operands_.data();
    for (Step& step : program_.steps) {
      for (const ValueId* end = next + step.operands[0] + step.operands[1]; next != end; ++next) {
        if (*next < columns) {
          program_.operands.push_back({*next, 0});
          continue;
        }
        const Step& source = program_.steps[*next - columns];
        program_.operands.push_back({source.target, source.level});
        if (--reads_left[*next] == 0) free_slots.push_back(source.target);
      }
      if (free_slots.empty()) free_slots.push_back(program_.slots++);
      step.target = free_slots.back();
      free_slots.pop_back();
    }
    if (program_.slots > Operand::kMaxSlots) {
      throw LimitReached("the circuit needs more than 2^28 values at a time to be evaluated");
    }
    return std::move(program_);
  }

 private:
  static constexpr std::uint64_t kEndlessSpan = std::uint64_t{1} << 40U;

  const Product& shortened(Product& whole) {
    while (whole.operands.size() > kMaxOperands) {
      std::vector<ValueId> parts;
      for (auto at = whole.operands.begin(); at != whole.operands.end();) {
        const auto end = at + std::min<std::ptrdiff_t>(kMaxOperands, whole.operands.end() - at);
        parts.push_back(add_step({.operands = {at, end}}, nullptr));
        at = end;
      }
      whole.operands = std::move(parts);
    }
    return whole;
  }

  ValueId add_step(const Product& first, const Product* second) {
    Step step{};
    step.is_sum = second != nullptr;
    std::uint64_t span = 1;
    for (const std::size_t side : {0, 1}) {
      const Product* const part = side == 0 ? &first : second;
      program_.constants.push_back(part != nullptr ? part->constant : Real());
      if (part == nullptr) continue;
      step.constants[side] = part->constant.to_double();
      step.operands[side] = static_cast<std::uint8_t>(part->operands.size());
      operands_.insert(operands_.end(), part->operands.begin(), part->operands.end());
      span = std::max(span, span_of(*part));
    }
    step.level = static_cast<Level>(std::min<int>(1 + std::bit_width(span) / 2, kNeverPlain));
    program_.sums += step.is_sum ? 1 : 0;
    program_.steps.push_back(step);
    spans_.push_back(span);
    return static_cast<ValueId>(spans_.size() - 1);
  }

  [[nodiscard]] std::uint64_t span_of(const Product& part) const {
    const auto bits = static_cast<std::uint64_t>(std::abs(part.constant.exponent()));
    std::uint64_t span = bits > 1000 ? kEndlessSpan : bits / 2;
    for (const ValueId operand : part.operands) span += spans_[operand];
    return std::min(span, kEndlessSpan);
  }

  Program program_;
  std::vector<ValueId> operands_;
  /// By value: how many weights meet in one product, at most. Two bits of a constant count as one.
  std::vector<std::uint64_t> spans_;
};

class Planner {
 public:
  Planner(const Circuit& smooth, std::span<const Lit> columns, std::span<const Real> factors)
      : circuit_(smooth),
        factors_(factors),
        columns_(factors.size(), kNoValue),
        nodes_(smooth.num_nodes()),
        assembler_(static_cast<std::uint32_t>(columns.size())) {
    for (ValueId column = 0; column < columns.size(); ++column) {
      columns_[columns[column].code()] = column;
    }
  }

  Program run(const Budget& budget) && {
    for (NodeId node = 0; node < circuit_.num_nodes(); ++node) {
      detail::check_now_and_then(budget, node);
      fold_constants(node);
    }
    count_readers();
    for (NodeId node = 0; node < circuit_.num_nodes(); ++node) {
      detail::check_now_and_then(budget, node);
      if (nodes_[node].varies && nodes_[node].readers != 0) emit(node);
    }
    assembler_.product(gather(circuit_.root(), first_));
    return std::move(assembler_).finish();
  }

 private:
  struct NodePlan {
    /// The node's value, unless it varies.
    Real constant = {};
    /// None where its readers multiply its factors themselves.
    ValueId value = kNoValue;
    std::uint32_t readers = 0;
    /// How many operands it costs a reader.
    std::uint32_t operands = 0;
    bool varies = false;
  };

  [[nodiscard]] bool is_zero(NodeId node) const {
    return !nodes_[node].varies && nodes_[node].constant.is_zero();
  }
  /// The literal on the way to the child at `index` of a Decision.
  [[nodiscard]] Lit guard(NodeId node, std::size_t index) const {
    return {circuit_.variable(node), index == 1};
  }
  /// Whether the child at `index` adds anything to its parent, which is not zero.
  [[nodiscard]] bool is_live(NodeId node, std::size_t index) const {
    return !is_zero(circuit_.children(node)[index]) &&
           (circuit_.kind(node) != Kind::Decision ||
            !factors_[guard(node, index).code()].is_zero());
  }

  void fold_constants(NodeId node) {
    NodePlan& own = nodes_[node];
    const Kind kind = circuit_.kind(node);
    const auto children = circuit_.children(node);
    if (kind == Kind::Literal) {
      own.constant = factors_[circuit_.literal(node).code()];
      own.varies = !own.constant.is_zero() && columns_[circuit_.literal(node).code()] != kNoValue;
    } else if (kind == Kind::And || kind == Kind::True) {
      if (std::ranges::any_of(children, [&](NodeId child) { return is_zero(child); })) return;
      own.constant = Real::one();
      for (const NodeId child : children) {
        own.varies = own.varies || nodes_[child].varies;
        if (!own.varies) own.constant *= nodes_[child].constant;
      }
    } else {
      for (std::size_t index = 0; index < children.size(); ++index) {
        if (!is_live(node, index)) continue;
        Real term = nodes_[children[index]].constant;
        own.varies = own.varies || nodes_[children[index]].varies;
        if (kind == Kind::Decision) {
          term *= factors_[guard(node, index).code()];
          own.varies = own.varies || columns_[guard(node, index).code()] != kNoValue;
        }
        if (!own.varies) own.constant += term;
      }
    }
  }

  void count_readers() {
    nodes_[circuit_.root()].readers = 1;
    for (NodeId node = circuit_.root(); node > kTrue; --node) {
      if (!nodes_[node].varies || nodes_[node].readers == 0) continue;
      const auto children = circuit_.children(node);
      for (std::size_t index = 0; index < children.size(); ++index) {
        if (is_live(node, index)) ++nodes_[children[index]].readers;
      }
    }
  }

  void emit(NodeId node) {
    // A step costs about as much as this many operands.
    constexpr std::uint64_t kStepCost = 4;
    NodePlan& own = nodes_[node];
    const auto children = circuit_.children(node);
    live_.clear();
    std::uint64_t operands = circuit_.kind(node) == Kind::Decision || children.empty() ? 1 : 0;
    for (std::size_t index = 0; index < children.size(); ++index) {
      if (!is_live(node, index)) continue;
      live_.push_back(index);
      operands += nodes_[children[index]].operands;
    }
    if (circuit_.kind(node) == Kind::And || live_.size() <= 1) {
      // The number of children is bounded too, since constants cost time here but no operands.
      const bool cheap = own.readers * operands <= operands + own.readers + kStepCost &&
                         operands > 1 && children.size() <= kMaxOperands;
      if (own.readers == 1 || children.empty() || cheap) {
        own.operands = static_cast<std::uint32_t>(operands);
        return;
      }
      own.value = assembler_.product(gather(node, first_));
    } else {
      ValueId sum = assembler_.sum(branch(node, live_[0], first_), branch(node, live_[1], second_));
      for (const std::size_t index : std::span(live_).subspan(2)) {
        first_ = {.operands = {sum}};
        sum = assembler_.sum(first_, branch(node, index, second_));
      }
      own.value = sum;
    }
    own.operands = 1;
  }

  Product& branch(NodeId node, std::size_t index, Product& product) {
    gather(circuit_.children(node)[index], product);
    if (circuit_.kind(node) == Kind::Decision) multiply(product, guard(node, index));
    return product;
  }

  void multiply(Product& product, Lit literal) const {
    product.constant *= factors_[literal.code()];
    if (columns_[literal.code()] != kNoValue) product.operands.push_back(columns_[literal.code()]);
  }

  /// Sets `product` to the factors of `top`, opening up the nodes that have no value.
  Product& gather(NodeId top, Product& product) {
    product.constant = Real::one();
    product.operands.clear();
    for (pending_ = {top}; !pending_.empty();) {
      const NodeId node = pending_.back();
      pending_.pop_back();
      if (!nodes_[node].varies) {
        product.constant *= nodes_[node].constant;
      } else if (nodes_[node].value != kNoValue) {
        product.operands.push_back(nodes_[node].value);
      } else if (circuit_.kind(node) == Kind::Literal) {
        multiply(product, circuit_.literal(node));
      } else {
        const auto children = circuit_.children(node);
        for (std::size_t index = 0; index < children.size(); ++index) {
          if (!is_live(node, index)) continue;
          pending_.push_back(children[index]);
          if (circuit_.kind(node) == Kind::Decision) multiply(product, guard(node, index));
        }
      }
    }
    return product;
  }

  const Circuit& circuit_;
  std::span<const Real> factors_;
  /// By literal code.
  std::vector<ValueId> columns_;
  std::vector<NodePlan> nodes_;
  Assembler assembler_;
  Product first_;
  Product second_;
  std::vector<std::size_t> live_;
  std::vector<NodeId> pending_;
};

}  // namespace

Program plan(const Circuit& smooth, std::span<const Lit> columns, std::span<const Real> factors,
             const Budget& budget) {
  return Planner(smooth, columns, factors).run(budget);
}

}  // namespace tracekc::tape
