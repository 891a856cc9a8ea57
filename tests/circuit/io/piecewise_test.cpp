#include "circuit/io/piecewise.hpp"

#include "circuit/builder.hpp"
#include "query/count.hpp"
#include "tests/support/catch.hpp"

namespace tracekc {
namespace {

/// Exactly `wanted` of the odd variables are true, and each even one is the opposite of the one
/// before it.
Circuit choosing(Var wanted, Var pairs) {
  CircuitBuilder builder;
  std::vector<NodeId> by_count(wanted + 1, kFalse);
  by_count[0] = kTrue;
  for (Var pair = 1; pair <= pairs; ++pair) {
    const NodeId yes = builder.literal(Lit(2 * pair, true));
    const NodeId no = builder.literal(Lit(2 * pair, false));
    for (Var count = wanted + 1; count-- > 0;) {
      const NodeId high = count == 0 ? kFalse : builder.conjoin({no, by_count[count - 1]});
      by_count[count] =
          builder.decision(2 * pair - 1, builder.conjoin({yes, by_count[count]}), high);
    }
  }
  return std::move(builder).finish(by_count[wanted], {2 * pairs});
}

}  // namespace

TEST_CASE("a large circuit is written to the same bytes by any number of threads", "[threads]") {
  const Circuit circuit = choosing(100, 250);
  REQUIRE(circuit.num_nodes() > 4 * NodeRange::kNodes);
  mpz_class choices;
  mpz_bin_uiui(choices.get_mpz_t(), 250, 100);
  for (const Format format : {Format::C2d, Format::D4}) {
    const auto written_by = [&](unsigned threads) {
      std::string text;
      Output out(text);
      write_circuit(circuit, format, out, {.threads = threads});
      out.flush();
      return text;
    };
    const std::string text = written_by(1);
    for (const unsigned threads : {2U, 3U, 4U}) CHECK((written_by(threads) == text));
    CHECK(count_models(read_circuit(Source("text", text))) == choices);

    Output full([](std::string_view /*text*/) { throw InputError("the disk is full"); });
    CHECK_THROWS_WITH(write_circuit(circuit, format, full, {.threads = 2}), "the disk is full");
  }
}

}  // namespace tracekc
