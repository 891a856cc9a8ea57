#include "compiler/network/trace/search.hpp"

#include <algorithm>
#include <bit>

#include "circuit/base/error.hpp"

namespace tracekc {
namespace {

using Word = std::uint64_t;

/// Where a small number lies in an array of words.
struct BitField {
  std::uint32_t word = 0;
  std::uint32_t shift = 0;
  Word mask = 0;

  void put(Word* words, Word value) const { words[word] |= value << shift; }
  [[nodiscard]] std::uint32_t get(const Word* words) const {
    return static_cast<std::uint32_t>(words[word] >> shift & mask);
  }
};

class BitLayout {
 public:
  BitField add(std::uint32_t largest) {
    const auto bits = static_cast<std::uint32_t>(std::bit_width(largest));
    if (bits == 0) return {};
    if (used_ + bits > 64) {
      ++words_;
      used_ = 0;
    }
    used_ += bits;
    return {words_ - 1, used_ - bits, (Word{1} << bits) - 1};
  }
  [[nodiscard]] std::size_t words() const { return words_; }

 private:
  std::uint32_t words_ = 1;
  std::uint32_t used_ = 0;
};

/// Numbers distinct keys in the order in which they come.
class KeyNumbering {
 public:
  [[nodiscard]] std::uint32_t size() const { return size_; }
  [[nodiscard]] std::size_t memory_bytes() const {
    return (keys_.size() + slots_.size()) * sizeof(Word);
  }

  /// All keys have the same length.
  std::uint32_t number(std::span<const Word> key) {
    if (2 * std::size_t{size_} >= slots_.size()) grow();
    Word mixed = 0;
    for (const Word word : key) mixed = (std::rotl(mixed, 31) ^ word ^ word >> 32U) * kOddConstant;
    const auto hash = static_cast<std::uint32_t>(mixed >> 32U);
    std::size_t at = home(hash);
    for (; slots_[at].number != kFree; at = (at + 1) & (slots_.size() - 1)) {
      const Word* const held = &keys_[slots_[at].number * key.size()];
      if (slots_[at].hash == hash && std::equal(key.begin(), key.end(), held)) {
        return slots_[at].number;
      }
    }
    slots_[at] = {hash, size_};
    keys_.append(key);
    return size_++;
  }

 private:
  static constexpr Word kOddConstant = 0x9E3779B97F4A7C15;
  static constexpr std::uint32_t kFree = UINT32_MAX;
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = kFree;
  };

  [[nodiscard]] std::size_t home(std::uint32_t hash) const { return hash * slots_.size() >> 32U; }

  void grow() {
    if (size_ >= 1U << 30U) throw LimitReached("the circuit has too many nodes");
    std::vector<Slot> old(std::max<std::size_t>(16, 2 * slots_.size()));
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.number == kFree) continue;
      std::size_t at = home(slot.hash);
      while (slots_[at].number != kFree) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = slot;
    }
  }

  std::vector<Slot> slots_;
  Buffer<Word> keys_;
  std::uint32_t size_ = 0;
};

/// For each subproblem of a variable, one of the assignments to its context that lead to it.
class Witnesses {
 public:
  Witnesses(const Network& network, std::span<const VariableId> context) : context_(context) {
    for (const VariableId id : context)
      fields_.push_back(layout_.add(network.variables[id].size - 1));
  }

  [[nodiscard]] std::size_t size() const { return packed_.size() / layout_.words(); }
  [[nodiscard]] std::size_t words() const { return layout_.words(); }
  void pack(const std::vector<State>& assignment, Word* words) const {
    std::fill_n(words, layout_.words(), 0);
    for (std::size_t i = 0; i < fields_.size(); ++i) fields_[i].put(words, assignment[context_[i]]);
  }
  void add(const std::vector<State>& assignment) {
    packed_.resize(packed_.size() + words());
    pack(assignment, packed_.end() - words());
  }
  void load(std::size_t index, std::vector<State>& assignment) const {
    const Word* const packed = &packed_[index * words()];
    for (std::size_t i = 0; i < fields_.size(); ++i)
      assignment[context_[i]] = fields_[i].get(packed);
  }

 private:
  std::span<const VariableId> context_;
  BitLayout layout_;
  std::vector<BitField> fields_;
  Buffer<Word> packed_;
};

std::size_t prefix_of(const SearchPlan& plan, const SearchPlan::PlannedFactor& factor,
                      std::size_t level, const std::vector<State>& assignment) {
  return plan.network->entry({factor.scope.data(), level}, assignment);
}

/// The subproblems of one variable, as the states of its parent lead to them.
class SubproblemCache {
 public:
  SubproblemCache(const SearchPlan& plan, VariableId variable, Witnesses& witnesses)
      : plan_(&plan), parent_(plan.tree.parent(variable)), witnesses_(&witnesses) {
    const auto& open = plan.places[variable].open;
    by_context_ = !open;
    BitLayout layout;
    for (const auto& [index, level] : open.value_or(std::vector<SearchPlan::FactorLevel>())) {
      const SearchPlan::PlannedFactor& factor = plan.factors[index];
      (factor.scope[level - 1] == parent_ ? changing_ : steady_)
          .push_back({&factor, level, layout.add(factor.residuals.num_functions(level))});
    }
    key_.resize(by_context_ ? witnesses.words() : layout.words());
    steady_key_ = key_;
  }

  [[nodiscard]] std::size_t memory_bytes() const {
    return numbering_.memory_bytes() + witnesses_->size() * witnesses_->words() * sizeof(Word);
  }

  /// Does the work that is the same for all the parent's states.
  void enter(const std::vector<State>& assignment) {
    std::ranges::fill(steady_key_, 0);
    for (const Part& part : steady_) {
      part.put(steady_key_.data(), prefix_of(*plan_, *part.factor, part.level, assignment));
    }
    for (Part& part : changing_) {
      part.row = prefix_of(*plan_, *part.factor, part.level - 1, assignment) *
                 plan_->network->variables[parent_].size;
    }
  }

  std::uint32_t subproblem(const std::vector<State>& assignment) {
    if (by_context_) {
      witnesses_->pack(assignment, key_.data());
    } else {
      for (std::size_t i = 0; i < key_.size(); ++i) key_[i] = steady_key_[i];
      for (const Part& part : changing_) part.put(key_.data(), part.row + assignment[parent_]);
    }
    const std::uint32_t known = numbering_.size();
    const std::uint32_t number = numbering_.number(key_);
    if (number == known) witnesses_->add(assignment);
    return number;
  }

 private:
  /// An open factor's share of a key.
  struct Part {
    const SearchPlan::PlannedFactor* factor;
    std::uint32_t level;
    BitField field;
    std::size_t row = 0;

    /// All constants are alike here, as the arc on which a factor became one has recorded it.
    void put(Word* key, std::size_t prefix) const {
      const std::size_t id = factor->residuals.at(level, prefix);
      const std::size_t last_constant = factor->residuals.constants().size() - 1;
      field.put(key, std::max(id, last_constant) - last_constant);
    }
  };

  const SearchPlan* plan_;
  VariableId parent_;
  Witnesses* witnesses_;
  bool by_context_;
  std::vector<Part> steady_;
  std::vector<Part> changing_;
  std::vector<Word> steady_key_;
  std::vector<Word> key_;
  KeyNumbering numbering_;
};

class NetworkSearch {
 public:
  NetworkSearch(const SearchPlan& plan, SearchWatch& watch)
      : plan_(&plan),
        watch_(&watch),
        graph_(plan.tree.size()),
        witnesses_(plan.tree.size()),
        assignment_(plan.tree.size()) {}

  std::optional<SearchGraph> run(double max_steps) && {
    for (const VariableId root : plan_->tree.roots()) {
      witnesses_[root].emplace(*plan_->network, plan_->tree.context(root)).add(assignment_);
    }
    double steps = 0;
    for (auto it = plan_->tree.order().rbegin(); it != plan_->tree.order().rend(); ++it) {
      const std::size_t operands =
          plan_->places[*it].touched.size() + plan_->tree.children(*it).size();
      steps += static_cast<double>(witnesses_[*it]->size()) * plan_->network->variables[*it].size *
               std::max(1.0, static_cast<double>(operands) / 4);
      if (steps > max_steps) return std::nullopt;
      search(*it);
    }
    return std::move(graph_);
  }

 private:
  /// A factor of the variable at hand that is not yet constant, and where its residuals start.
  struct Live {
    const SearchPlan::PlannedFactor* factor;
    std::size_t level;
    std::size_t row;
  };

  void search(VariableId variable) {
    CompileStatistics& statistics = watch_->statistics;
    statistics.width =
        std::max<std::uint32_t>(statistics.width, plan_->tree.context(variable).size());
    caches_.clear();
    for (const VariableId child : plan_->tree.children(variable)) {
      caches_.emplace_back(*plan_, child,
                           witnesses_[child].emplace(*plan_->network, plan_->tree.context(child)));
    }
    Buffer<std::uint32_t>& words = graph_[variable];
    for (std::size_t index = 0; index < witnesses_[variable]->size(); ++index) {
      if (index % 4096 == 0) check_budget(words);
      witnesses_[variable]->load(index, assignment_);
      expand(variable, words);
    }
    for (const VariableId child : plan_->tree.children(variable)) {
      statistics.cache_hits -= witnesses_[child]->size();
    }
    witnesses_[variable].reset();
    words.shrink_to_fit();
    finished_bytes_ += words.size() * sizeof(std::uint32_t);
  }

  void check_budget(const Buffer<std::uint32_t>& words) const {
    std::size_t bytes = finished_bytes_ + words.size() * sizeof(std::uint32_t);
    for (const SubproblemCache& cache : caches_) bytes += cache.memory_bytes();
    watch_->check(bytes);
  }

  void expand(VariableId variable, Buffer<std::uint32_t>& words) {
    const State size = plan_->network->variables[variable].size;
    live_.clear();
    for (const auto& [index, level] : plan_->places[variable].touched) {
      const SearchPlan::PlannedFactor& factor = plan_->factors[index];
      const std::size_t prefix = prefix_of(*plan_, factor, level, assignment_);
      if (factor.residuals.is_constant(factor.residuals.at(level, prefix))) continue;
      live_.push_back({&factor, level + 1, prefix * size});
    }
    for (SubproblemCache& cache : caches_) cache.enter(assignment_);

    const std::size_t header = words.size();
    words.push_back(0);
    for (State state = 0; state < size; ++state) {
      const auto residual = [&](const Live& live) {
        return live.factor->residuals.at(live.level, live.row + state);
      };
      if (std::ranges::find(live_, FactorResiduals::kZero, residual) != live_.end()) continue;
      ++words[header];
      words.push_back(state);
      const std::size_t constants = words.size();
      words.push_back(0);
      for (const Live& live : live_) {
        if (!live.factor->residuals.is_constant(residual(live))) continue;
        ++words[constants];
        words.push_back(live.factor->first_constant + residual(live));
      }
      assignment_[variable] = state;
      for (SubproblemCache& cache : caches_) words.push_back(cache.subproblem(assignment_));
    }
    // Every look-up counts as a hit for now; `search` takes the new subproblems off.
    watch_->statistics.decisions += size;
    watch_->statistics.conflicts += size - words[header];
    watch_->statistics.cache_hits += words[header] * caches_.size();
  }

  const SearchPlan* plan_;
  SearchWatch* watch_;
  SearchGraph graph_;
  std::vector<std::optional<Witnesses>> witnesses_;
  std::vector<State> assignment_;
  std::vector<SubproblemCache> caches_;
  std::vector<Live> live_;
  std::size_t finished_bytes_ = 0;
};

}  // namespace

std::optional<SearchGraph> search_network(const SearchPlan& plan, double max_steps,
                                          SearchWatch& watch) {
  return NetworkSearch(plan, watch).run(max_steps);
}

}  // namespace tracekc
