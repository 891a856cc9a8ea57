#pragma once

#include <string>

#include "circuit/base/parallel.hpp"
#include "circuit/io/circuit_file.hpp"

namespace tracekc {

/// The nodes that one thread writes at a time.
struct NodeRange {
  static constexpr NodeId kNodes = 1U << 13U;

  std::size_t number;
  NodeId first;
  NodeId end;
};

/// Writes the nodes up to the root in ranges, on `options.threads` threads. Each thread calls
/// `make_writer()` once, and then `writer(range, text, turns)` with each range that it takes. The
/// texts reach `out` in order. `turns` are for a part of the work that must go in order too.
template <class MakeWriter>
void write_piecewise(const Circuit& circuit, Output& out, const WriteOptions& options,
                     MakeWriter make_writer) {
  detail::Turns own_turns;
  detail::Turns output_turns;
  const auto write = [&](auto& writer, std::string& text, std::size_t number) {
    options.budget.check();
    const auto first = static_cast<NodeId>(number * NodeRange::kNodes);
    const NodeRange range{number, first, std::min(first + NodeRange::kNodes, circuit.root() + 1)};
    if (options.threads <= 1) return writer(range, out, own_turns);
    text.clear();
    Output buffer(text);
    writer(range, buffer, own_turns);
    buffer.flush();
    output_turns.take(number, [&] { out << text; });
  };
  detail::share_jobs(circuit.root() / NodeRange::kNodes + 1, options.threads, [&] {
    return [&, writer = make_writer(), text = std::string()](std::size_t number) mutable {
      try {
        write(writer, text, number);
      } catch (...) {
        own_turns.fail(std::current_exception());
        output_turns.fail(std::current_exception());
        throw;
      }
    };
  });
}

}  // namespace tracekc
