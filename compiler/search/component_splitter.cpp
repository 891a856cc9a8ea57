#include "compiler/search/component_splitter.hpp"

#include <algorithm>

#include "circuit/base/bits.hpp"

namespace tracekc::search {
namespace {

bool contains(Component component, std::uint32_t item) {
  const Chunk* chunk = component.data();
  for (std::size_t size = component.size(); size > 1; size -= size / 2) {
    chunk += chunk[size / 2].word <= item / 64 ? size / 2 : 0;
  }
  return item / 64 - chunk->word < chunk->words && (chunk->bits & bit_of(item)) != 0;
}

/// How many items an exploration may expand before it first gives way.
constexpr std::size_t kFirstSteps = 6;
/// The open part keeps what it explores and a paused seed does not, so it gets more steps.
constexpr std::size_t kOpenPartShare = 4;

}  // namespace

ComponentSplitter::ComponentSplitter(const Incidence& incidence, Obstacles obstacles,
                                     DenseGraph dense)
    : incidence_(&incidence),
      obstacles_(std::move(obstacles)),
      dense_(std::move(dense)),
      queue_(64 * incidence.all().size() + 1),
      notes_(incidence.all().size()),
      noted_words_(incidence.all().size() + 1) {}

void ComponentSplitter::start(std::span<const Bits> items) {
  restore({0, 0});
  words_.clear();
  for (const Bits bits : items) {
    push_chunk({static_cast<std::uint32_t>(words_.size()), 1, bits}, 0);
    words_.push_back({bits, 0});
  }
  everything_ = handle_from(0);
}

void ComponentSplitter::split(Handle parent, std::span<const Lit> literals,
                              std::vector<Handle>& parts) {
  first_removed_ = removed_.size();
  take_out((*this)[parent], literals);
  seeds_.clear();
  free_variables_.clear();
  std::size_t examined = first_removed_;
  for (bool wanted = dense_.empty() || !obstacles_.empty(); wanted;
       wanted = examined < removed_.size()) {
    const std::size_t first_seed = seeds_.size();
    find_seeds((*this)[parent], parent.first != everything_.first || first_seed > 0, examined);
    examined = removed_.size();
    if (!obstacles_.empty()) drop_idle_hidden_variables(first_seed);
  }
  if (!dense_.empty()) {
    separate_densely(parent, parts);
    return;
  }
  separate(parts);
  if (queued_ > 0) {
    for (const Cell& cell : std::span(queue_).first(queued_)) {
      words_[cell.word].unseen |= cell.bits;
      words_[cell.word].open = 0;
    }
    push_rest(parent, parts);
  }
  for (const Cell& cell : closed_) words_[cell.word].unseen |= cell.bits;
}

void ComponentSplitter::restore(Mark mark) {
  for (; removed_.size() > mark.removed; removed_.pop_back()) {
    words_[removed_.back().word].unseen |= removed_.back().bits;
  }
  chunks_.resize(mark.chunks);
}

void ComponentSplitter::take_out(Component parent, std::span<const Lit> literals) {
  own_literals_.clear();
  if (parent.empty()) return;
  for (const Lit literal : literals) {
    if (!contains(parent, literal.var())) continue;
    own_literals_.push_back(literal);
    note(literal.var() / 64, bit_of(literal.var()));
    const auto satisfied = incidence_->satisfied_by(literal);
    for (const Cell& cell : satisfied) note(cell.word, cell.bits & words_[cell.word].unseen);
    ticks_ += 2 + satisfied.size() / 2;
  }
  remove_noted();
}

void ComponentSplitter::drop_idle_hidden_variables(std::size_t first_seed) {
  const auto is_left = [&](const Cell& cell) { return (cell.bits & left(cell.word)) != 0; };
  for (const Cell& seeds : std::span(seeds_).subspan(first_seed)) {
    const Bits hidden = seeds.bits & left(seeds.word) & ~incidence_->shown(seeds.word);
    each_item(seeds.word, hidden, [&](Var variable) {
      ticks_ += 2;
      for (std::uint32_t way = 0; way < Obstacles::kWays; ++way) {
        if (std::ranges::any_of(obstacles_.against(variable, way), is_left)) continue;
        note(seeds.word, bit_of(variable));
        for (const Cell& cell : incidence_->neighbours(variable)) {
          if (cell.word >= incidence_->variable_words())
            note(cell.word, cell.bits & left(cell.word));
        }
        remove_noted();
        return;
      }
    });
  }
}

inline void ComponentSplitter::remove_noted() {
  for (; noted_ > 0; --noted_) {
    const std::uint32_t word = noted_words_[noted_ - 1];
    words_[word].unseen ^= notes_[word];
    removed_.push_back({std::exchange(notes_[word], 0), word});
  }
}

/// Adds the seeds for what was removed from `first_removed` on.
void ComponentSplitter::find_seeds(Component parent, bool connected, std::size_t first_removed) {
  const std::uint32_t variable_words = incidence_->variable_words();
  std::size_t variables = 0;
  for (const Chunk& chunk : parent) {
    if (chunk.word >= variable_words) break;
    variables += std::size_t{chunk.words} * count_bits(chunk.bits);
  }
  // Where a branch touches much of the component, it is cheaper to take every variable as a seed.
  const bool local = connected && 5 * own_literals_.size() < variables &&
                     note_neighbours(first_removed, variables / 2);
  for (; noted_ > 0; --noted_) {
    const std::uint32_t word = noted_words_[noted_ - 1];
    seeds_.push_back({std::exchange(notes_[word], 0), word});
  }
  if (local) return;
  each_word(parent, variable_words, [&](std::uint32_t word, Bits bits) {
    seeds_.push_back({bits, word});
    return true;
  });
}

/// Notes the variables that share a clause with what was removed. False where it gave up.
inline bool ComponentSplitter::note_neighbours(std::size_t first_removed, std::size_t max_clauses) {
  const std::uint32_t variable_words = incidence_->variable_words();
  std::size_t clauses = 0;
  const auto note_variables = [&](std::uint32_t clause) {
    for (const Cell& cell : incidence_->neighbours(clause)) {
      note(cell.word, cell.bits & left(cell.word));
    }
    ++clauses;
  };
  for (std::size_t at = first_removed; at < removed_.size() && clauses <= max_clauses; ++at) {
    const Cell gone = removed_[at];
    if (gone.word >= variable_words) {
      each_item(gone.word, gone.bits, note_variables);
      continue;
    }
    each_item(gone.word, gone.bits, [&](Var variable) {
      for (const Cell& cell : incidence_->neighbours(variable)) {
        const Bits bits = cell.bits & left(cell.word);
        cell.word < variable_words ? note(cell.word, bits)
                                   : each_item(cell.word, bits, note_variables);
      }
    });
  }
  ticks_ += clauses;
  return clauses <= max_clauses;
}

void ComponentSplitter::separate_densely(Handle parent, std::vector<Handle>& parts) {
  DenseGraph::Set rest{};
  DenseGraph::Set part;
  each_word((*this)[parent], UINT32_MAX, [&](std::uint32_t word, Bits bits) {
    rest[word] = bits & left(word);
    return true;
  });
  for (std::uint32_t word = 0; word < incidence_->variable_words(); ++word) {
    while (rest[word] != 0) {
      const Var seed = lowest_item(word, rest[word]);
      if (!dense_.take_component(seed, rest, part)) {
        free_variables_.push_back(seed);
        continue;
      }
      const std::size_t first = chunks_.size();
      for (std::uint32_t at = word; at < words_.size(); ++at) push_chunk({at, 1, part[at]}, first);
      parts.push_back(handle_from(first));
      ticks_ += 4 * words_.size();
    }
  }
}

// Each seed is explored for a few steps. If it is neither closed off nor joined to the open part by
// then, the open part grows too, and the allowance doubles: whichever of the two is the
// smaller ends first.
void ComponentSplitter::separate(std::vector<Handle>& parts) {
  closed_.clear();
  queued_ = 0;
  std::size_t open_head = 0;
  std::size_t steps = kFirstSteps;
  for (const Cell& seeds : seeds_) {
    while (const Bits waiting = seeds.bits & words_[seeds.word].unseen) {
      const Bits seed = waiting & (0 - waiting);
      const std::size_t from = queued_;
      words_[seeds.word].unseen ^= seed;
      queue_[queued_++] = {seed, seeds.word};
      std::size_t head = from;
      const Outcome outcome = explore(head, steps, false);
      if (outcome == Outcome::Closed) {
        close_part(from, parts);
      } else if (outcome == Outcome::MetOpenPart || from == 0) {
        add_to_open_part(from);
        if (from == 0) open_head = head;
      } else {
        for (; queued_ > from; --queued_) {
          words_[queue_[queued_ - 1].word].unseen |= queue_[queued_ - 1].bits;
        }
        steps *= 2;
        if (explore(open_head, steps * kOpenPartShare, true) == Outcome::Closed) {
          for (const Cell& cell : std::span(queue_).first(queued_)) words_[cell.word].open = 0;
          close_part(0, parts);
          steps = kFirstSteps;
        } else {
          add_to_open_part(from);
        }
      }
    }
  }
}

[[gnu::always_inline]] inline ComponentSplitter::Outcome ComponentSplitter::explore(
    std::size_t& head, std::size_t steps, bool is_open_part) {
  Cell* tail = queue_.data() + queued_;
  const Cell* at = queue_.data() + head;
  Word* const words = words_.data();
  const Incidence& incidence = *incidence_;
  std::size_t expanded = 0;
  Bits met = 0;
  for (; at < tail && expanded < steps && (met == 0 || is_open_part); ++at) {
    each_item(at->word, at->bits, [&](std::uint32_t item) {
      for (const Cell cell : incidence.neighbours(item)) {
        Word& word = words[cell.word];
        const Bits found = cell.bits & word.unseen;
        met |= cell.bits & word.open;
        word.unseen ^= found;
        *tail = {found, cell.word};
        tail += found != 0 ? 1 : 0;
      }
      ++expanded;
    });
  }
  head = static_cast<std::size_t>(at - queue_.data());
  queued_ = static_cast<std::size_t>(tail - queue_.data());
  ticks_ += 2 * expanded;
  if (met != 0 && !is_open_part) return Outcome::MetOpenPart;
  return at == tail ? Outcome::Closed : Outcome::Paused;
}

inline void ComponentSplitter::add_to_open_part(std::size_t from) {
  for (std::size_t at = from; at < queued_; ++at) words_[queue_[at].word].open |= queue_[at].bits;
}

void ComponentSplitter::close_part(std::size_t from, std::vector<Handle>& parts) {
  const auto cells = std::span(queue_).subspan(from, queued_ - from);
  queued_ = from;
  if (cells.size() == 1) {
    free_variables_.push_back(lowest_item(cells[0].word, cells[0].bits));
    closed_.push_back(cells[0]);
    return;
  }
  for (const Cell& cell : cells) note(cell.word, cell.bits);
  const auto words = std::span(noted_words_).first(std::exchange(noted_, 0));
  std::sort(words.begin(), words.end());
  const std::size_t first = chunks_.size();
  for (const std::uint32_t word : words) {
    closed_.push_back({notes_[word], word});
    push_chunk({word, 1, std::exchange(notes_[word], 0)}, first);
  }
  parts.push_back(handle_from(first));
}

void ComponentSplitter::push_rest(Handle parent, std::vector<Handle>& parts) {
  const std::size_t first = chunks_.size();
  for (std::size_t at = parent.first; at < parent.first + parent.size; ++at) {
    const Chunk chunk = chunks_[at];
    if (chunk.words == 1) {
      push_chunk({chunk.word, 1, chunk.bits & words_[chunk.word].unseen}, first);
    } else {
      push_rest_of_run(chunk, first);
    }
  }
  ticks_ += parent.size;
  parts.push_back(handle_from(first));
}

/// Of a long run, only the stretch that this split changed is looked at.
void ComponentSplitter::push_rest_of_run(Chunk run, std::size_t first) {
  const std::uint32_t end = run.word + run.words;
  std::uint32_t low = run.word;
  std::uint32_t high = end;
  if (run.words > 16) {
    std::swap(low, high);
    for (const auto cells : {std::span(removed_).subspan(first_removed_), std::span(closed_)}) {
      for (const Cell& cell : cells) {
        if (cell.word < run.word || cell.word >= end) continue;
        low = std::min(low, cell.word);
        high = std::max(high, cell.word + 1);
      }
    }
    high = std::max(low, high);
  }
  if (low > run.word) push_chunk({run.word, low - run.word, kAllBits}, first);
  for (std::uint32_t word = low; word < high; ++word) {
    push_chunk({word, 1, words_[word].unseen}, first);
  }
  if (high < end) push_chunk({high, end - high, kAllBits}, first);
}

/// Appends to the component that starts at `first`.
inline void ComponentSplitter::push_chunk(Chunk chunk, std::size_t first) {
  if (chunk.bits == kAllBits && chunks_.size() > first) {
    Chunk& last = chunks_.back();
    if (last.bits == kAllBits && last.word + last.words == chunk.word) {
      last.words += chunk.words;
      return;
    }
  }
  if (chunk.bits != 0) chunks_.push_back(chunk);
}

bool ComponentSplitter::has_shown_variable(Handle part) const {
  bool hidden = true;
  each_word((*this)[part], incidence_->variable_words(), [&](std::uint32_t word, Bits bits) {
    return hidden = (bits & incidence_->shown(word)) == 0;
  });
  return !hidden;
}

}  // namespace tracekc::search
